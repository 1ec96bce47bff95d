"""The VST3 bundle in a real DAW, with no screen and no sound card."""

import math
from collections import defaultdict

import numpy as np
import pytest
from ardour import install, run_script
from conftest import PINK_DB_PER_OCTAVE, rms_db, slope_db_per_octave
from scipy.io import wavfile

# Uniform noise peaks at the square root of three times its RMS.
PEAK_DB = -30 + 10 * math.log10(3)


both_plugins = pytest.mark.parametrize("plugin", ["Noisewright", "Noisewright FX"])


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def findings(program, bundles, home):
    """What ardour.lua found, by stage and plugin, and then by name."""
    output = run_script("ardour.lua", install(program, bundles, home))
    print(output)
    found = defaultdict(dict)
    for line in output.splitlines():
        if line.startswith("found|"):
            _, stage, plugin, name, value = line.split("|")
            found[stage, plugin][name] = float(value)
    return found


@both_plugins
def test_it_sounds_and_reopens_with_the_same_values(findings, plugin):
    saved, reopened = findings["saved", plugin], findings["reopened", plugin]
    peaks_db = [saved.pop("peak_db"), reopened.pop("peak_db")]
    assert peaks_db == pytest.approx([PEAK_DB, PEAK_DB], abs=0.2)
    assert [saved[name] for name in ("Type", "Level", "Chaos")] == pytest.approx([15, 0.575, 0.25])
    assert reopened == pytest.approx(saved)


@both_plugins
@pytest.mark.parametrize("channels", [1, 2, 6])
@pytest.mark.filterwarnings("ignore::scipy.io.wavfile.WavFileWarning")
def test_it_plays_pink_at_minus_20_db_on_a_track_of_any_width(findings, home, plugin, channels):
    assert -20 < findings["live", f"{plugin} {channels}"]["peak_db"] < -2
    files = sorted(home.glob(f"session/interchange/*/audiofiles/{plugin} {channels}*.wav"))
    sound = np.array([wavfile.read(file)[1] for file in files])
    # Ardour keeps a plugin in stereo. On a wider track it runs copies, but only of an effect.
    outputs = max(channels, 2) if plugin == "Noisewright FX" else 2
    assert rms_db(sound)[:outputs] == pytest.approx([-20] * outputs, abs=0.1)
    assert slope_db_per_octave(sound[:outputs]) == pytest.approx(PINK_DB_PER_OCTAVE, abs=0.02)
