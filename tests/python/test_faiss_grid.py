"""The audit and the repair against the current FAISS and hnswlib of `./run peers`."""
import subprocess

import pytest

from conftest import CLI, PEERS, ROOT

PYTHON = PEERS / "python/bin/python3"
GROUPS = {"audit_grid.py": "flat transforms cells nsg graphs more bits bit_graphs",
          "repair_check.py": "l2 cosine ip hnsw nsg plain bits more"}


@pytest.mark.skipif(not PYTHON.exists(), reason="./run peers has not installed the current libraries")
@pytest.mark.parametrize("script, group", [(script, group) for script in GROUPS for group in GROUPS[script].split()])
def test_the_libraries_agree(script: str, group: str) -> None:
    done = subprocess.run([PYTHON, "-B", ROOT / "tests/peers" / script, CLI, group], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
