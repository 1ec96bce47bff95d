"""Measures the command line beside SoX and FFmpeg: `cargo xtask peers`.

Speed is the wall time to write ten minutes of mono pink noise to an f32 WAV file. Colour is the
largest distance of a third-octave band, from 20 Hz to 20 kHz, from the ideal slope.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import fft
from scipy.signal.windows import hann

RATE_HZ = 48_000
SPEED_S = 600
RUNS = 15
# An hour leaves 0.04 dB of chance in the lowest band; white shows that floor.
COLOUR_S = 3600
SEGMENT_FRAMES = 1 << 17
# Power goes with frequency raised to this.
EXPONENTS = {"white": 0, "pink": -1, "brown": -2, "blue": 1, "violet": 2}
SOX_COLOURS = ("white", "pink", "brown")
OURS = "Noisewright"


def commands(binary: str, colour: str, seconds: int, out: str) -> dict[str, list[str]]:
    """Each program's way to write mono f32 WAV with a fixed seed. An `out` of `-` is a pipe."""
    ours = f"--type {colour} --duration {seconds} --channels 1 --seed 1"
    source = f"anoisesrc=c={colour}:d={seconds}:r={RATE_HZ}:a=0.25:s=1"
    ffmpeg = f"ffmpeg -v error -nostdin -f lavfi -i {source} -c:a pcm_f32le -f wav"
    sox = f"sox -V1 -R -r {RATE_HZ} -n -c 1 -e float -b 32 -t wav"
    found = {OURS: [binary, "render", out, *ours.split()], "FFmpeg": [*ffmpeg.split(), out]}
    if colour in SOX_COLOURS:
        found["SoX"] = [*sox.split(), out, "synth", str(seconds), f"{colour}noise"]
    return found


def time_writing(binary: str) -> dict[str, float]:
    """Median seconds. The programs take turns, so that a busy spell slows them all."""
    times_s: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pink.wav")
        for _ in range(RUNS):
            for name, command in commands(binary, "pink", SPEED_S, str(path)).items():
                start_s = time.perf_counter()
                subprocess.run(command, check=True, capture_output=True)
                times_s.setdefault(name, []).append(time.perf_counter() - start_s)
                if path.stat().st_size < SPEED_S * RATE_HZ * 4:
                    sys.exit(f"{name} wrote too little")
                path.unlink()
    return {name: statistics.median(runs_s) for name, runs_s in times_s.items()}


def power_spectrum(command: list[str]) -> np.ndarray:
    window = hann(SEGMENT_FRAMES, sym=False).astype(np.float32)
    power = np.zeros(SEGMENT_FRAMES // 2 + 1)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        stream = process.stdout
        stream.read(12)
        while (header := stream.read(8)) and not header.startswith(b"data"):
            stream.read(int.from_bytes(header[4:], "little"))
        half_bytes = SEGMENT_FRAMES // 2 * 4
        earlier = stream.read(half_bytes)
        while len(later := stream.read(half_bytes)) == half_bytes:
            power += np.abs(fft.rfft(np.frombuffer(earlier + later, "<f4") * window)) ** 2
            earlier = later
    if process.returncode:
        sys.exit(f"{command[0]} failed")
    return power


def colour_error_db(power: np.ndarray, exponent: int) -> float:
    """Half the bands' spread, which is the error at the level that suits the program best."""
    hertz = fft.rfftfreq(SEGMENT_FRAMES, 1 / RATE_HZ)[1:]
    bands, _ = np.histogram(hertz, edges_hz := np.geomspace(20, 20_000, 31), weights=power[1:])
    ideal, _ = np.histogram(hertz, edges_hz, weights=hertz**exponent)
    return float(np.ptp(10 * np.log10(bands / ideal)) / 2)


def main(binary: str) -> None:
    if not (shutil.which("sox") and shutil.which("ffmpeg")):
        sys.exit("this needs sox and ffmpeg on the path")
    print(f"{SPEED_S} s of mono pink to an f32 WAV file, median of {RUNS} runs")
    times_s = time_writing(binary)
    for name, time_s in times_s.items():
        print(f"  {name:<12} {time_s:.3f} s  {time_s / times_s[OURS]:.1f}x", flush=True)
    print("Largest third-octave error from 20 Hz to 20 kHz")
    for colour, exponent in EXPONENTS.items():
        for name, command in commands(binary, colour, COLOUR_S, "-").items():
            error_db = colour_error_db(power_spectrum(command), exponent)
            print(f"  {colour:<7} {name:<12} ±{error_db:.2f} dB", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
