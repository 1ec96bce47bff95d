"""SoX, FFmpeg and libsndfile read our files, and measure what the command printed."""

import json
import os
import re
import subprocess
import tomllib

import numpy as np
import pytest
import soundfile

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


def decoded(*arguments):
    return np.frombuffer(subprocess.run(arguments, check=True, capture_output=True).stdout, "<i4")


def describe(program, path):
    flags = ["-v", "error", "-show_streams", "-show_format", "-of", "json"]
    return json.loads(run(program("ffprobe"), *flags, path).stdout)


@pytest.mark.parametrize("bits", [16, 24])
@pytest.mark.parametrize(
    ("rate_hz", "count"), [(8000, 1), (44_100, 2), (96_000, 6), (192_000, 8), (384_000, 3)]
)
def test_every_container_holds_the_same_bits(program, command, tmp_path, bits, rate_hz, count):
    paths = [tmp_path / f"noise.{extension}" for extension in ("wav", "flac", "raw")]
    flags = f"--bit-depth {bits} -r {rate_hz} -c {count} -d {FRAMES}frames --seed 3 --loop"
    for path in paths:
        run(command, "render", path, *flags.split())
    expected = soundfile.read(paths[0], dtype="int32")[0].ravel()
    assert len(expected) == FRAMES * count
    for path in paths:
        to_sox, to_ffmpeg, to_soundfile = "", "", {}
        if path.suffix == ".raw":
            to_sox = f"-r {rate_hz} -c {count} -b {bits} -e signed -L"
            to_ffmpeg = f"-f s{bits}le -ar {rate_hz} -ac {count}"
            to_soundfile = {"samplerate": rate_hz, "channels": count, "subtype": f"PCM_{bits}"}
        samples, read_rate_hz = soundfile.read(path, dtype="int32", **to_soundfile)
        assert read_rate_hz == rate_hz
        assert np.array_equal(samples.ravel(), expected)
        sox = [program("sox"), *to_sox.split(), path, "-t", "s32", "-"]
        assert np.array_equal(decoded(*sox), expected)
        ffmpeg = [program("ffmpeg"), "-nostdin", *to_ffmpeg.split(), "-i", path, "-f", "s32le", "-"]
        assert np.array_equal(decoded(*ffmpeg), expected)


def test_ffmpeg_reads_flac_at_the_highest_rate(program, command, tmp_path):
    path, flags = tmp_path / "noise.flac", "-r 768k -d 0.1 --seed 3"
    run(command, "render", path, *flags.split())
    run(command, "render", path.with_suffix(".wav"), "--preset", path, "--format", "s24")
    assert describe(program, path)["streams"][0]["sample_rate"] == "768000"
    samples = decoded(program("ffmpeg"), "-nostdin", "-i", path, "-f", "s32le", "-")
    assert np.array_equal(
        samples, soundfile.read(path.with_suffix(".wav"), dtype="int32")[0].ravel()
    )


@pytest.mark.parametrize(
    ("layout", "speakers"),
    [
        ("3.0", "FL+FR+FC"),
        ("quad", "FL+FR+BL+BR"),
        ("5.0", "FL+FR+FC+BL+BR"),
        ("5.1", "FL+FR+FC+LFE+BL+BR"),
        ("7.0", "FL+FR+FC+BL+BR+SL+SR"),
        ("7.1", "FL+FR+FC+LFE+BL+BR+SL+SR"),
        ("5.1.2", "FL+FR+FC+LFE+BL+BR+TFL+TFR"),
        ("5.1.4", "FL+FR+FC+LFE+BL+BR+TFL+TFR+TBL+TBR"),
        ("7.1.2", "FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR"),
        ("7.1.4", "FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR+TBL+TBR"),
    ],
)
def test_readers_find_the_layout(program, command, tmp_path, layout, speakers):
    listed = run(program("ffmpeg"), "-layouts").stdout
    names = dict(re.findall(r"^(\S+) +([A-Z+]+)$", listed, re.MULTILINE))
    count = speakers.count("+") + 1
    for extension in ("wav", "flac") if count <= 8 else ("wav",):
        path = tmp_path / f"noise.{extension}"
        run(command, "render", path, "--channels", layout, "--duration", "0.1")
        found = describe(program, path)["streams"][0]["channel_layout"]
        assert names.get(found, found) in (speakers, f"{count} channels ({speakers})")
        assert int(run(program("sox"), "--info", "-c", path).stdout) == count
        assert soundfile.info(path).channels == count
    log = soundfile.info(path.with_suffix(".wav")).extra_info
    assert len(re.search(r"Channel Mask +: \S+ \((.*)\)", log)[1].split(",")) == count


@pytest.mark.parametrize("extension", ["wav", "flac"])
def test_others_read_the_comment_and_carry_it_over(program, command, tmp_path, extension):
    name = "Café 雨 \"a\" 'b' \\ #\n[c]"
    preset, path = tmp_path / f"{name}.toml", tmp_path / f"noise.{extension}"
    preset.write_text('type = "brown"')
    run(command, "render", path, "--preset", preset, "-d", "0.1", "--format", "s24", "--loop")
    tags = {key.lower(): text for key, text in describe(program, path)["format"]["tags"].items()}
    with soundfile.SoundFile(path) as file:
        assert file.comment == tags["comment"]
        assert extension == "flac" or re.search(r"Start : +0 +End : +4799 ", file.extra_info)
    comment = tomllib.loads(tags["comment"])
    assert (comment["type"], comment["render"]["preset"]) == ("brown", name)

    converted = tmp_path / ("converted.flac" if extension == "wav" else "converted.wav")
    run(program("ffmpeg"), "-nostdin", "-i", path, converted)
    again = path.with_stem("again")
    run(command, "render", again, "--preset", converted, "--format", "s24")
    assert again.read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("a.mp3", "mp3"),
        ("it's $a b.ogg", "vorbis"),
        ("a:b.m4a", "aac"),
        ("-a.opus", "opus"),
        ("a.aiff", "pcm_s16be"),
    ],
)
def test_the_pipe_that_a_warning_gives_works(program, command, tmp_path, name, codec):
    program("ffmpeg")
    here = {"cwd": tmp_path, "check": True, "capture_output": True, "text": True}
    flags = ["-t", "brown", "--level", "-30 dB", "--mono", "-d", "1"]
    report = subprocess.run([command, "render", *flags, "--", name], **here).stderr
    pipe = report.splitlines()[0].split("type: ")[1]
    path = f"{command.parent}{os.pathsep}{os.environ['PATH']}"
    assert "1 s of brown" in subprocess.run(["sh", "-c", pipe], env={"PATH": path}, **here).stderr
    (stream,) = describe(program, tmp_path / name)["streams"]
    assert (stream["codec_name"], stream["channels"]) == (codec, 1)


@pytest.mark.parametrize("rate_hz", [44_100, 48_000, 96_000, 192_000])
@pytest.mark.parametrize(
    "sound",
    [
        "--preset ebu-alignment",
        "--mono --weighting lufs --level -23",
        "--mono --weighting lufs --level -23 --type violet",
        "--mono --weighting lufs --level -23 --curve speech",
    ],
)
def test_ffmpeg_reads_the_loudness_that_was_set(program, command, tmp_path, rate_hz, sound):
    path = tmp_path / "noise.wav"
    run(command, "render", path, *f"{sound} -r {rate_hz} -d 40 --seed 3".split())
    meter = "ebur128=metadata=1,ametadata=print:key=lavfi.r128.I"
    log = run(program("ffmpeg"), "-nostdin", "-i", path, "-af", meter, "-f", "null", "-").stderr
    assert float(re.findall(r"r128\.I=(\S+)", log)[-1]) == pytest.approx(-23, abs=0.1)
