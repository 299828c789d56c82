"""`show`, and the window on displays that it cannot use as they are."""

import os
import subprocess
import time
from pathlib import Path

import pytest
from conftest import WINDOW, clustered, needs_window

import joinscope

pytestmark = needs_window
PICTURE = [WINDOW, "--sample", "clusters", "--screenshot", "window.png"]


def test_show_returns_while_the_window_is_open_and_leaves_no_files():
    window = joinscope.show(clustered(300), clustered(20), names=range(300), labels="abc" * 100, threshold=1)
    try:
        assert window.poll() is None
        data = Path(window.args[window.args.index("--data") + 1])
        described = joinscope.load(data, data_metadata=data.with_suffix(".jsonl"))
        assert (described.names[4], described.labels[4]) == ("4", "b")
    finally:
        window.terminate()
        window.wait()
    while data.parent.exists():
        time.sleep(0.05)


def test_show_says_why_it_cannot_start(monkeypatch):
    with pytest.raises(ValueError, match="2 names for 300 rows"):
        joinscope.show(clustered(300), names=["a", "b"])
    with pytest.raises(RuntimeError, match="treshold"):
        joinscope.show(clustered(300), treshold=1)
    monkeypatch.delenv("DISPLAY")
    with pytest.raises(RuntimeError, match="no display"):
        joinscope.show(clustered(300))


def test_wayland_falls_back_with_a_word():
    done = subprocess.run(PICTURE, env=os.environ | {"QT_QPA_PLATFORM": "wayland"}, capture_output=True, text=True)
    assert done.returncode == 0 and "XWayland" in done.stderr and Path("window.png").exists()


def test_a_display_without_opengl_is_named():
    display = ["xvfb-run", "-a", "-s", "-noreset -screen 0 1366x768x24 -extension GLX"]
    done = subprocess.run([*display, *PICTURE], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == 1 and "needs OpenGL 3.2" in done.stdout
