#!/usr/bin/python3
"""Time and peak memory of loading a million rows of 128 floats: loading.py JOINSCOPE_CLI [FORMAT...]

Each file is written to a temporary folder and read once, from the page cache.
"""
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.dont_write_bytecode = True
from loading_files import DIMENSION, ROWS, WRITERS  # noqa: E402

print("format,file_mb,seconds,cpu_seconds,peak_mb,peak_over_vectors")
for name in sys.argv[2:] or WRITERS:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"vectors.{name}")
        # Elsewhere, as a child's peak memory starts from that of its parent.
        writer = multiprocessing.Process(target=WRITERS[name], args=(path,))
        writer.start()
        writer.join()
        if writer.exitcode != 0:
            print(f"{name},not written", flush=True)
            continue
        os.sync()
        start = time.monotonic()
        child = subprocess.Popen([sys.argv[1], "info", path], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        usage = os.wait4(child.pid, 0)[2]
        seconds = time.monotonic() - start
        assert child.stdout and json.load(child.stdout)["rows"] == ROWS
        size = sum(file.stat().st_size for file in Path(folder).rglob("*"))
        peak = usage.ru_maxrss * 1024
        print(f"{name},{size / 1e6:.0f},{seconds:.2f},{usage.ru_utime + usage.ru_stime:.2f},"
              f"{peak / 1e6:.0f},{peak / (4 * ROWS * DIMENSION):.2f}", flush=True)
