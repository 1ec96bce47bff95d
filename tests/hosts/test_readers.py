"""SoX and FFmpeg read our files, and measure what the command printed."""

import json
import re
import subprocess

import pytest

CODECS = {"f32": "pcm_f32le", "s24": "pcm_s24le", "s16": "pcm_s16le"}
FRAMES = 110_251
# Both sides print to 0.01 dB.
ROUNDING_DB = 0.0101


def run(*arguments):
    return subprocess.run(arguments, check=True, capture_output=True, text=True)


def last_number_after(label, text):
    return float(re.findall(rf"{label}\s+(-?[\d.]+)", text)[-1])


@pytest.fixture(params=CODECS)
def sample_format(request):
    return request.param


@pytest.fixture(params=[1, 2, 6])
def channels(request):
    return request.param


@pytest.fixture
def wav(command, tmp_path, sample_format, channels):
    """A file's path, and the RMS and peak that were printed for it."""
    path = tmp_path / "noise.wav"
    flags = f"--format {sample_format} --channels {channels} --sample-rate 44100 --level -18"
    flags += f" --seed 3 --duration {FRAMES / 44100}"
    report = run(command, "render", path, *flags.split()).stderr
    printed_db = [last_number_after(label, report) for label in ("RMS", "peak")]
    return path, pytest.approx(printed_db, abs=ROUNDING_DB)


def test_sox_agrees(program, wav, sample_format, channels):
    path, printed_db = wav
    stats = run(program("sox"), path, "-n", "stats").stderr
    assert [last_number_after(f"{name} lev dB", stats) for name in ("RMS", "Pk")] == printed_db
    if sample_format == "f32" and channels > 2:
        # SoX 14.4 says this of every extensible float header, FFmpeg's too.
        stats = stats.replace("WARN wav: wave header missing extended part of fmt chunk", "")
    assert "WARN" not in stats
    assert int(run(program("sox"), "--info", "-s", path).stdout) == FRAMES


def test_ffmpeg_agrees(program, wav, sample_format, channels):
    path, printed_db = wav
    probed = run(program("ffprobe"), "-v", "warning", "-show_streams", "-of", "json", path)
    (stream,) = json.loads(probed.stdout)["streams"]
    fields = [stream[key] for key in ("codec_name", "channels", "sample_rate", "duration_ts")]
    assert fields == [CODECS[sample_format], channels, "44100", FRAMES]
    assert probed.stderr == ""

    stats = run(
        program("ffmpeg"), "-nostdin", "-i", path, "-af", "astats", "-f", "null", "-"
    ).stderr
    assert [last_number_after(f"{name} level dB:", stats) for name in ("RMS", "Peak")] == printed_db


def test_ffprobe_reads_the_length_of_a_stream_past_4_gib(program, command):
    night = [command, "render", "-", "--type", "brown", "--duration", "8h", "--format", "s16"]
    ffprobe = [program("ffprobe"), "-show_entries", "stream=duration", "-of", "csv=p=0", "-"]
    with subprocess.Popen(night, stdout=subprocess.PIPE) as writer:
        duration_s = float(subprocess.check_output(ffprobe, stdin=writer.stdout))
    assert (duration_s, writer.returncode) == (8 * 3600, 0)
