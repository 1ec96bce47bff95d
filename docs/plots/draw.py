"""Draws each type's waveform and spectrum from the command line's output.

Run it with `cargo xtask plots`, which passes the path of the `noisewright` binary.
"""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import signal
from scipy.io import wavfile

RATE_HZ = 48_000
RANGE_DB = 72

# Each plot's colour, and its rows as the flags that follow `--type`.
PLOTS = {
    "colours": ("#ff7fae", ["white", "pink", "brown", "blue", "violet", "grey", "slope"]),
    "textures": ("#ffb454", ["sample-hold", "sample-hold --slew 100", "dust", "velvet", "crackle"]),
    "coherent": ("#5fd4b0", ["perlin", "simplex", "worley", "fractal"]),
    "motion": ("#b79bff", [f"perlin --motion {motion}" for motion in ("fm", "pm", "shape")]),
    "classics": ("#79b8ff", ["xorshift", "kellet", "voss", "leaky"]),
}

THEME = {
    "figure.facecolor": "#14161b",
    "savefig.facecolor": "#14161b",
    "axes.facecolor": "#1b1e25",
    "axes.edgecolor": "#1b1e25",
    "axes.grid": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "grid.color": "#2c313c",
    "font.size": 8,
    "xtick.color": "#9aa3b2",
    "ytick.color": "#9aa3b2",
    "axes.labelcolor": "#9aa3b2",
}


def render(binary: str, flags: str) -> np.ndarray:
    fixed = f"render - --duration 60 --channels 1 --seed 7 --sample-rate {RATE_HZ} --type"
    wav = subprocess.run([binary, *fixed.split(), *flags.split()], check=True, capture_output=True)
    return wavfile.read(io.BytesIO(wav.stdout))[1]


def draw_waveform(axes: Axes, samples: np.ndarray, colour: str) -> None:
    frames = RATE_HZ // 50
    axes.plot(np.arange(frames) * 1000 / RATE_HZ, samples[:frames], colour, linewidth=0.7)
    limit = max(0.4, 1.1 * np.abs(samples[:frames]).max())
    axes.set(xlim=(0, 20), ylim=(-limit, limit))


def draw_spectrum(axes: Axes, samples: np.ndarray, colour: str) -> None:
    frequencies_hz, densities = signal.welch(samples, RATE_HZ, nperseg=1 << 15)
    # Each point is the mean of a 24th of an octave, or one bin where that is wider.
    edges = np.unique(np.searchsorted(frequencies_hz, np.geomspace(15, 23_000, 255)))
    centres_hz, means = (
        np.add.reduceat(values, edges)[:-1] / np.diff(edges)
        for values in (frequencies_hz, densities)
    )
    levels_db = 10 * np.log10(means + 1e-20)
    top_db = 10 * np.ceil(levels_db.max() / 10 + 0.3)
    axes.semilogx(centres_hz, levels_db, colour, linewidth=1.1)
    axes.set(xlim=(20, 20_000), ylim=(top_db - RANGE_DB, top_db), ylabel="dB/Hz")
    axes.set_xticks([20, 100, 1000, 10_000], ["20", "100", "1k", "10k"])


def draw(binary: str, name: str, colour: str, rows: list[str]) -> None:
    figure = Figure(figsize=(9, 1.4 * len(rows) + 0.3), layout="constrained")
    for flags, (left, right) in zip(rows, figure.subplots(len(rows), 2), strict=True):
        samples = render(binary, flags)
        left.set_title(flags)
        draw_waveform(left, samples, colour)
        draw_spectrum(right, samples, colour)
    left.set_xlabel("ms")
    right.set_xlabel("Hz")
    path = Path(__file__).with_name(f"{name}.png")
    figure.savefig(path, dpi=100, metadata={"Software": None})
    print(path.name)


if __name__ == "__main__":
    style.use(["dark_background", THEME])
    for plot, (plot_colour, plot_rows) in PLOTS.items():
        draw(sys.argv[1], plot, plot_colour, plot_rows)
