#!/usr/bin/python3
"""Time and peak memory of loading a million rows of 128 floats: loading.py JOINSCOPE_CLI [FORMAT...]

Each file is written to a temporary folder and read once, from the page cache.
"""
import gzip
import io
import json
import os
import subprocess
import sys
import tempfile
import time

import h5py
import numpy as np

ROWS, DIMENSION, REPEATS = 1_000_000, 128, 500
# A few rows, repeated: writing is then quick, and reading no quicker.
BLOCK = np.random.default_rng(1).normal(size=(ROWS // REPEATS, DIMENSION)).astype("<f4")


def npy_header(dtype, fortran=False):
    header = io.BytesIO()
    fields = {"descr": dtype, "fortran_order": fortran, "shape": (ROWS, DIMENSION)}
    np.lib.format.write_array_header_1_0(header, fields)
    return header.getvalue()


def head_and_block(name):
    fvecs = np.insert(BLOCK.view("<i4"), 0, DIMENSION, axis=1).tobytes()
    lines = [",".join(f"{value:.8g}" for value in row) for row in BLOCK.tolist()]
    return {
        "npy": (npy_header("<f4"), BLOCK.tobytes()),
        "float64.npy": (npy_header("<f8"), BLOCK.astype("<f8").tobytes()),
        "fortran.npy": (npy_header("<f4", True), BLOCK.tobytes()),
        "fvecs": (b"", fvecs),
        "fvecs.gz": (b"", gzip.compress(fvecs, 1)),
        "csv": (b"", "".join(line + "\n" for line in lines).encode()),
        "jsonl": (b"", "".join('{"vector":[' + line + "]}\n" for line in lines).encode()),
    }[name]


def write(path, name):
    if name == "hdf5":
        with h5py.File(path, "w") as file:
            train = file.create_dataset("train", (ROWS, DIMENSION), "<f4")
            for start in range(0, ROWS, len(BLOCK)):
                train[start : start + len(BLOCK)] = BLOCK
        return
    head, block = head_and_block(name)
    with open(path, "wb") as file:
        file.writelines([head] + [block] * REPEATS)


print("format,file_mb,seconds,peak_mb,peak_over_vectors")
ALL = ["npy", "float64.npy", "fortran.npy", "fvecs", "fvecs.gz", "hdf5", "csv", "jsonl"]
for name in sys.argv[2:] or ALL:
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/vectors.{name}"
        write(path, name)
        start = time.monotonic()
        child = subprocess.Popen([sys.argv[1], "info", path], stdout=subprocess.PIPE)
        peak = os.wait4(child.pid, 0)[2].ru_maxrss * 1024
        seconds = time.monotonic() - start
        assert json.load(child.stdout)["rows"] == ROWS
        print(f"{name},{os.path.getsize(path) / 1e6:.0f},{seconds:.2f},{peak / 1e6:.0f},"
              f"{peak / (4 * ROWS * DIMENSION):.2f}", flush=True)
