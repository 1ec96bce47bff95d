"""The editor in a real window: inside a CLAP host, under Xvfb and a window manager."""

import contextlib
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

INSTRUMENT = "org.noisewright.instrument"
# Places are in points, at the size that the editor first has.
SIZE = (920, 600)
BROWN_BUTTON = (230, 552)
LEVEL_KNOB = (55, 428)
LEVEL_VALUE = (55, 466)
# Rows and columns of the spectrum: below its legend, and from about 100 Hz to 5 kHz.
PLOT = np.s_[115:285, 220:600]
PINK = (255, 112, 170)
AMBER = (240, 166, 76)


def until(condition):
    """Waits for a true result and returns it. The limit is only there to end a hang."""
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return result


@contextlib.contextmanager
def running(*arguments, **options):
    with subprocess.Popen(arguments, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


class Screen:
    def __init__(self, environment):
        self.environment = environment

    def run(self, *arguments, **options):
        options |= {"env": self.environment, "check": True, "capture_output": True}
        return subprocess.run(map(str, arguments), **options).stdout

    def picture(self, window):
        ppm = self.run("import", "-depth", 8, "-window", window, "ppm:-")
        _, size, _, pixels = ppm.split(b"\n", 3)
        width, height = map(int, size.split())
        return np.frombuffer(pixels, np.uint8).reshape(height, width, 3).astype(int)

    def size(self, window):
        return self.picture(window).shape[1::-1]

    def do(self, window, *action):
        """Acts, and lets frames pass so that the editor sees it alone. Sound must be playing."""
        self.run("xdotool", *action)
        for _ in range(3):
            before = self.picture(window)
            until(lambda before=before: not np.array_equal(self.picture(window), before))

    def point(self, window, place):
        self.do(window, "mousemove", "--window", window, *place)

    def click(self, window, place):
        self.point(window, place)
        self.do(window, "click", 1)

    def drag(self, window, place, by):
        self.point(window, place)
        self.do(window, "mousedown", 1)
        for share in (0.25, 0.5, 1):
            self.point(window, np.add(place, np.multiply(share, by)).astype(int))
        self.do(window, "mouseup", 1)

    def fall(self, window, colour, scale=1):
        """How steeply a trace of this colour falls on the screen, or None if none is drawn."""
        plot = self.picture(window)[::scale, ::scale][PLOT]
        is_trace = np.abs(plot - colour).max(axis=2) < 60
        columns = np.flatnonzero(is_trace.any(axis=0))
        if len(columns) < 0.5 * plot.shape[1]:
            return None
        return np.polyfit(columns, is_trace.argmax(axis=0)[columns], 1)[0]


class Host:
    def __init__(self, process, output):
        self.process, self.output = process, output

    def ask(self, command):
        print(command, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        assert answer, f"the host died at {command!r}"
        return answer.strip()

    def tell(self, *commands):
        for command in commands:
            assert self.ask(command) == "ok"

    def open(self):
        return int(self.ask("open"))

    def play_on(self, seconds):
        wanted = self.output.stat().st_size + seconds * 48_000 * 8
        until(lambda: self.output.stat().st_size >= wanted)

    def gather_log(self, last):
        log = []
        until(lambda: log.extend(self.ask("log").split()) or last in log)
        return log

    def count(self, folder):
        return len(list(Path(f"/proc/{self.process.pid}/{folder}").iterdir()))

    def finish(self):
        """Everything that was played, a channel to a row."""
        self.process.stdin.close()
        assert self.process.wait(60) == 0
        return np.fromfile(self.output, "<f4").reshape(-1, 2).T


@pytest.fixture
def screen(program, tmp_path):
    for name in ("xdotool", "import", "xrdb", "xprop"):
        program(name)
    options = ["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "2400x1600x24"]
    with running(program("Xvfb"), *options, stdout=subprocess.PIPE, text=True) as server:
        display = f":{server.stdout.readline().strip()}"
        screen = Screen(os.environ | {"DISPLAY": display, "NOISEWRIGHT_PRESETS": str(tmp_path)})
        with running(program("openbox"), env=screen.environment):
            until(lambda: b"window id" in screen.run("xprop", "-root", "_NET_SUPPORTING_WM_CHECK"))
            yield screen


@pytest.fixture
def start(bundles, probe, screen, tmp_path_factory):
    """Starts a host with the instrument loaded."""
    with contextlib.ExitStack() as stack:

        def start(**variables):
            output = tmp_path_factory.mktemp("host") / "output.f32"
            arguments = [probe.with_name("clap-window"), bundles / "Noisewright.clap", INSTRUMENT]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            process = running(*arguments, output, env=screen.environment | variables, **pipes)
            return Host(stack.enter_context(process), output)

        yield start


def open_playing(host, screen):
    host.tell("set Seed=7", "play")
    window = host.open()
    until(lambda: screen.fall(window, PINK))
    return window


def assert_is_plain_pink(played, render):
    expected = render(played.shape[1] // 48_000 + 1, "--seed 7")[:, : played.shape[1]]
    assert played.shape[1] > 48_000
    assert played.tobytes() == expected.tobytes()


def test_the_running_engine_is_drawn_and_a_click_changes_the_type(start, screen):
    host = start()
    window = host.open()
    until(lambda: (screen.picture(window) == PINK).all(axis=2).any())
    assert screen.fall(window, PINK) is None, "a trace was drawn before any sound"
    host.tell("set Seed=7", "play")
    host.play_on(5)
    pink_fall = screen.fall(window, PINK)
    assert pink_fall > 0

    screen.click(window, BROWN_BUTTON)
    assert host.gather_log("end") == ["begin", "value", "end"]
    assert host.ask("get Type") == "brown"
    host.play_on(5)
    assert screen.fall(window, AMBER) / pink_fall == pytest.approx(2, abs=0.2)


def test_a_drag_is_one_gesture_and_only_typing_keeps_the_space_bar_from_the_host(start, screen):
    host = start()
    window = open_playing(host, screen)
    screen.drag(window, LEVEL_KNOB, (0, 60))
    log = host.gather_log("end")
    assert (log[0], set(log[1:-1]), log[-1]) == ("begin", {"value"}, "end")
    assert float(host.ask("get Level").removesuffix(" dB")) < -30

    screen.click(window, LEVEL_VALUE)
    screen.do(window, "type", "--", "-18.5 dB")
    screen.do(window, "key", "Return")
    assert host.gather_log("end") == ["begin", "value", "end"]
    assert host.ask("get Level") == "-18.5 dB"
    screen.do(window, "key", "space")
    assert host.gather_log("key") == ["key"]


def test_the_size_is_saved_with_the_project(start, screen, tmp_path):
    host = start()
    window = open_playing(host, screen)
    assert screen.size(window) == SIZE
    screen.drag(window, (SIZE[0] - 8, SIZE[1] - 8), (120, 80))
    larger = (SIZE[0] + 120, SIZE[1] + 80)
    until(lambda: screen.size(window) == larger)
    host.tell(f"save {tmp_path}/project")

    reopened = start()
    reopened.tell(f"load {tmp_path}/project")
    assert screen.size(reopened.open()) == larger


@pytest.mark.parametrize("source", ["desktop", "host"])
def test_at_200_percent_it_is_twice_as_large_each_time_it_opens(start, screen, source):
    if source == "desktop":
        screen.run("xrdb", "-nocpp", "-merge", input=b"Xft.dpi: 192\n")
    host = start()
    host.tell("play")
    for _ in range(2):
        window = host.open()
        if source == "host":
            host.tell("scale 2")
        until(lambda window=window: screen.size(window) == (2 * SIZE[0], 2 * SIZE[1]))
        until(lambda window=window: screen.fall(window, PINK, scale=2))
        host.tell("close")


def test_it_draws_again_after_the_host_has_hidden_it(start, screen):
    host = start()
    window = open_playing(host, screen)
    screen.run("xdotool", "windowunmap", "--sync", window)
    host.tell("set Type=brown")
    host.play_on(1)
    screen.run("xdotool", "windowmap", "--sync", window)
    until(lambda: screen.fall(window, AMBER))


def test_opening_it_100_times_changes_no_sample_and_leaves_nothing_behind(start, screen, render):
    closed, opened = start(), start()
    closed.tell("set Seed=7", "play")
    open_playing(opened, screen)
    opened.play_on(1)
    opened.tell("close")
    # The graphics driver keeps some of what it first took.
    threads, files = opened.count("task"), opened.count("fd")
    for _ in range(99):
        opened.open()
        opened.play_on(0.1)
        opened.tell("close")
    until(lambda: opened.count("task") <= threads and opened.count("fd") <= files)
    window = opened.open()
    until(lambda: screen.fall(window, PINK))
    for host in (closed, opened):
        assert_is_plain_pink(host.finish(), render)


def test_without_opengl_it_fails_to_open_and_the_sound_goes_on(start, render, tmp_path):
    for library in ("libEGL.so", "libEGL.so.1", "libGLX.so.0"):
        (tmp_path / library).touch()
    host = start(LD_LIBRARY_PATH=str(tmp_path))
    host.tell("set Seed=7", "play")
    for _ in range(2):
        assert host.ask("open").startswith("error")
        host.play_on(1)
    assert_is_plain_pink(host.finish(), render)
