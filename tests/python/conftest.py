import io
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("JOINSCOPE_BUILD", ROOT / "build"))
CLI = BUILD / "bin/joinscope-cli"
WINDOW = BUILD / "bin/joinscope"
DATA = ROOT / "tests/data"
# Where "./run peers" installs.
PEERS = Path(os.environ.get("JOINSCOPE_PEERS", "/var/tmp/joinscope-peers"))

needs_window = pytest.mark.skipif(not WINDOW.exists(), reason="the window is not built")


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.chdir(tmp_path)


def clustered(rows, dimension=16, seed=0, spread=0.3):
    """Rows around the same 40 centres, whatever the seed."""
    centres = np.random.default_rng(99).normal(size=(40, dimension))
    random = np.random.default_rng(seed)
    return (centres[random.integers(40, size=rows)] + spread * random.normal(size=(rows, dimension))).astype("f4")


def cli_output(*words):
    done = subprocess.run([CLI, *map(str, words)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def cli_table(*words):
    return pd.read_csv(io.StringIO(cli_output(*words)), dtype={"distance": "f4"})


def cli_lines(*words):
    return [json.loads(line) for line in cli_output(*words).splitlines()]


def assert_same_table(ours, theirs):
    assert len(theirs) > 0
    pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, check_exact=True)
