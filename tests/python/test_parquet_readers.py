import subprocess
from pathlib import Path

import pytest
from conftest import CLI, PEERS

PYTHON = PEERS / "python/bin/python3"


@pytest.mark.skipif(not PYTHON.exists(), reason="the peers are not installed")
def test_other_programs_read_our_parquet_to_equal_values() -> None:
    subprocess.run([PYTHON, "-I", Path(__file__).with_name("parquet_readers.py"), CLI], check=True)
