#!/usr/bin/python3
"""Whole commands from a file to the pairs, beside FAISS: cold.py JOINSCOPE_CLI [FILE.npy:SIMILARITY...]

Without files it joins generated near-duplicates. Past a few seconds, the exact join and FAISS's
search are timed on a share of the queries and scaled up, and the line says so.
"""
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

TARGET = 0.99
Matrix = np.ndarray[Any, Any]


def near_duplicates(path: Path, count: int, number_type: str = "f4") -> None:
    """Unit rows of 384 floats in overlapping topics, 3% of them noisy copies of others."""
    random = np.random.default_rng(1)
    fields = random.standard_normal((30, 384), "f4")
    topics = fields[random.integers(30, size=1000)] + random.standard_normal((1000, 384), "f4")
    rows = np.lib.format.open_memmap(path, "w+", number_type, (count, 384))
    for first in range(0, count, 100_000):
        size = min(100_000, count - first)
        copies = size * 3 // 100
        block = topics[random.integers(1000, size=size)]
        block += 0.6 * topics[random.integers(1000, size=size)]
        block += 1.2 * random.standard_normal(block.shape, "f4")
        noise = random.uniform(0.1, 0.9, (copies, 1)) * random.standard_normal((copies, 384), "f4")
        block[size - copies:] = block[:copies] + noise
        rows[first:first + size] = random.permutation(block)
    rows.flush()


def ours(path: Path, similarity: str, *flags: str, cached: bool = False) -> dict[str, Any]:
    report = path.with_name("report.json")
    start = time.monotonic()
    child = subprocess.Popen(
        [sys.argv[1], "join", "--data", str(path), "--min-similarity", similarity, "--threads", "2",
         "--report", str(report), "--output", str(path.with_name("pairs.npz")), *flags,
         *([] if cached else ["--no-cache"])],
        stderr=subprocess.DEVNULL, env={**os.environ, "XDG_CACHE_HOME": str(path.with_name("cache"))})
    peak = os.wait4(child.pid, 0)[2].ru_maxrss * 1024
    return {**json.loads(report.read_text()), "seconds": time.monotonic() - start, "peak": peak}


def pairs_of(path: Path, below: int) -> set[tuple[int, int]]:
    with np.load(path.with_name("pairs.npz")) as pairs:
        chosen = pairs["query"] < below
        return set(zip(pairs["query"][chosen].tolist(), pairs["data"][chosen].tolist()))


def faiss_seconds(rows: Matrix, similarity: float, truth: set[tuple[int, int]]) -> tuple[float, str]:
    """Doubles nlist while that pays, each at the least nprobe at which either row finds 99% of the pairs."""
    import faiss
    faiss.omp_set_num_threads(2)
    ends = np.array(sorted(truth))[::1 + len(truth) // 5000].T
    best = (float("inf"), "")
    for nlist in (2 ** round(np.log2(len(rows)) / 2 + step) for step in range(1, 5)):
        index = faiss.IndexIVFFlat(faiss.IndexFlatIP(rows.shape[1]), rows.shape[1], nlist,
                                   faiss.METRIC_INNER_PRODUCT)
        index.cp.max_points_per_centroid = 40
        start = time.monotonic()
        index.train(rows)
        index.add(rows)
        building = time.monotonic() - start
        one, other = (index.quantizer.search(rows[end], 128)[1] for end in ends)
        found = np.maximum.accumulate((one == other[:, :1]) | (other == one[:, :1]), axis=1)
        index.nprobe = 1 + int(np.count_nonzero(found.mean(axis=0) < TARGET))
        sample = np.ascontiguousarray(rows[::1 + len(rows) // 10_000])
        start = time.monotonic()
        index.range_search(sample, similarity)
        seconds = building + (time.monotonic() - start) * len(rows) / len(sample)
        best = min(best, (seconds, f"nlist {nlist}, nprobe {index.nprobe}, {building:.1f} s to build"))
        # The next takes at least twice as long to build.
        if seconds > best[0] or 2 * building > best[0]:
            break
    return best


def compare(path: Path, similarity: str) -> None:
    count, dimension = np.load(path, "r").shape
    cells = ours(path, similarity, "--method", "partition")
    asked = min(count, int(2e12 / count / dimension))
    found = pairs_of(path, asked)
    auto = ours(path, similarity)
    exact = ours(path, similarity, "--method", "exact",
                 *(["--query-rows", f"0-{asked - 1}"] if asked < count else []))
    truth = {pair for pair in pairs_of(path, asked) if pair[0] < pair[1]}
    scale = count * (count - 1) / 2 / (asked * count) if asked < count else 1
    whole = exact["seconds"] + exact["join_seconds"] * (scale - 1)
    print(f"{count} x {dimension} at {similarity}: partition {cells['seconds']:.2f} s, recall "
          f"{len(found & truth) / len(truth):.4f}, {len(found - truth)} false, peak "
          f"{cells['peak'] / (4 * count * dimension):.2f} times the vectors")
    print(f"  auto ({auto['method']}) {auto['seconds']:.2f} s; exact {whole:.2f} s"
          f"{' (scaled up)' * (asked < count)}: {whole / cells['seconds']:.1f} times", flush=True)
    # In a process of its own, as a child's peak memory starts from that of its parent.
    if os.fork() == 0:
        rows = np.load(path).astype("f4", copy=False)
        rows /= np.sqrt(np.einsum("ij,ij->i", rows, rows))[:, None]
        seconds, setting = faiss_seconds(rows, float(similarity), truth)
        print(f"  FAISS IVFFlat {seconds:.1f} s (search scaled up; {setting}): "
              f"{seconds / cells['seconds']:.1f} times", flush=True)
        os._exit(0)
    os.wait()


def cases(usual: list[str]) -> Iterator[tuple[Path, str]]:
    """Those of the command line, or else the usual ones, each with its rows in a temporary folder."""
    with tempfile.TemporaryDirectory() as folder:
        for case in sys.argv[2:] or usual:
            name, question = case.split(":", 1)
            path = Path(folder, "rows.npy")
            path.unlink(missing_ok=True)
            if not name.isdigit():
                path.symlink_to(Path(name).resolve())
            elif os.fork() == 0:
                near_duplicates(path, int(name))
                os._exit(0)
            else:
                os.wait()
            yield path, question


if __name__ == "__main__":
    for case in cases(["100000:0.9", "1000000:0.9"]):
        compare(*case)
