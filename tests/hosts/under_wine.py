"""The Windows editor, in the Windows builds of our hosts. `cargo xtask windows` runs this."""

import subprocess

import numpy as np
import pytest
from desktop import until
from test_window import (  # noqa: F401 (pytest runs these here too)
    test_a_drag_is_one_gesture_and_only_typing_keeps_the_space_bar_from_the_host,
    test_closing_the_window_in_a_drag_ends_the_gesture,
    test_the_running_engine_is_drawn_and_a_click_changes_the_type,
)
from window_host import HOSTS, open_playing, starter

from editor import CHOOSE_BUTTON, GRIP, IMPORT_ITEM, NOISE_TAB, PINK, SIZE, fall


def set_scale(screen, scale):
    """Wine reads it, and finds the display, when its server starts."""
    key = r"HKCU\Control Panel\Desktop"
    dpi = round(96 * scale)
    screen.run("wine", "reg", "add", key, "/v", "LogPixels", "/t", "REG_DWORD", "/d", dpi, "/f")
    end_wine(screen)


def end_wine(screen):
    """Only that of the task's own prefix. The call fails if none is running."""
    subprocess.run(["wineserver", "--kill"], env=screen.environment, check=False)
    screen.run("wineserver", "--wait")


@pytest.fixture(params=HOSTS)
def start(request, bundles, probe, screen, tmp_path_factory):
    assert "WINEPREFIX" in screen.environment
    set_scale(screen, 1)
    with starter(request.param, bundles, probe, screen, tmp_path_factory, ["wine"]) as start:
        yield start
    end_wine(screen)


@pytest.mark.parametrize("scale", [1, 1.5])
def test_the_first_window_holds_the_whole_editor(start, screen, probe, scale, request):
    set_scale(screen, scale)
    host = start()
    host.tell("set Seed=7", "play")
    window = host.open()
    until(lambda: screen.size(window) == (scale * SIZE[0], scale * SIZE[1]))
    until(lambda: fall(screen, window, PINK, scale))
    host.play_on(2)
    screen.run(
        "import", "-window", window, probe.with_name(f"editor-{request.node.callspec.id}.png")
    )
    # Only a grip that lies in the window's very corner can be caught there.
    screen.drag(window, np.multiply(GRIP, scale).astype(int), (60, 30))
    until(lambda: screen.size(window) == (scale * SIZE[0] + 60, scale * SIZE[1] + 30))


def test_import_opens_a_dialogue_that_the_hosts_window_owns(start, screen):
    host = start()
    window = open_playing(host, screen)
    for place in (NOISE_TAB, CHOOSE_BUTTON, IMPORT_ITEM):
        screen.click(window, place)
    dialogue = screen.run(
        "xdotool", "search", "--sync", "--onlyvisible", "--name", "Import a curve"
    )
    owner = screen.run("xprop", "-id", int(dialogue), "WM_TRANSIENT_FOR")
    assert int(owner.split()[-1], 16) == window
    host.tell("close")
    host.play_on(1)
    assert host.finish().any()
