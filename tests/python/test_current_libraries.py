"""Runs the module's tests again under NumPy 2, with the current pandas, Polars, Arrow, Dask, FAISS and hnswlib."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import PEERS

PYTHON = PEERS / "python/bin/python3"
FILES = ["test_verbs.py", "test_frames.py", "test_encoder.py", "test_commands.py", "test_indexes.py",
         "test_python_page.py", "test_dask.py"]

START = """import sys
import faiss, hnswlib, numpy, polars, pyarrow, pytest
assert int(numpy.__version__.partition(".")[0]) >= 2
sys.exit(pytest.main(["-q", *sys.argv[1:]]))
"""


@pytest.mark.skipif(not (PEERS / "python/bin/python{}.{}".format(*sys.version_info)).exists(),
                    reason="./run peers has installed no Python of the version that the module is built for")
def test_the_module_works_under_numpy_2():
    files = [Path(__file__).with_name(name) for name in FILES]
    done = subprocess.run([PYTHON, "-B", "-c", START, *files], text=True,
                          capture_output=True, env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"})
    assert done.returncode == 0, done.stdout + done.stderr
    assert "skipped" not in done.stdout.splitlines()[-1], done.stdout
