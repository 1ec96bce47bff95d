"""The CLAP bundle, loaded from disk, plays the command line's samples."""

import subprocess

import numpy as np
import pytest


@pytest.mark.parametrize("plugin_id", ["org.noisewright.instrument", "org.noisewright.effect"])
def test_it_plays_what_the_command_line_writes(probe, bundles, render, plugin_id):
    host = [probe, bundles / "Noisewright.clap", plugin_id, "2", "Seed=7", "Low Cut=1.5 kHz"]
    played = np.frombuffer(subprocess.check_output(host), "<f4").reshape(-1, 2).T
    assert np.array_equal(played, render(2, "--seed 7 --low-cut 1500"))
