"""The 15 nearest of every row, beside pynndescent and FAISS: neighbour_graph.py JOINSCOPE_CLI [FILE.npy...]

Our time is the whole command's. Each peer's is that of the cheapest of its settings that reaches the
target recall, without reading, importing or compiling. A peer that is not installed is left out.
"""
import importlib
import importlib.util
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from beside_umap import NEIGHBOURS, Matrix, nearest
from cold import near_duplicates

TARGETS = (0.9, 0.99)
# No wider setting is tried once a peer takes so many times as long as we do.
GIVEN_UP_AT = 4


def recall(found: Matrix, truth: Matrix) -> float:
    return float((found[:, :, None] == truth[:, None, :]).any(axis=1).mean())


def ours(path: Path, target: float, output: Path) -> tuple[float, int, Matrix]:
    start = time.monotonic()
    # GNU time gives the peak, as a child of this process would start with this one's.
    child = subprocess.run(["/usr/bin/time", "-f", "%M", sys.argv[1], "knn", "--data", path, "-k", str(NEIGHBOURS),
                            "--no-cache", "--target-recall", str(target), "--output", output],
                           capture_output=True, check=True)
    peak = int(child.stderr.split()[-1]) * 1024
    seconds = time.monotonic() - start
    with output.open() as table:
        column = table.readline().strip().split(",").index("data")
        return seconds, peak, np.loadtxt(table, "i4", delimiter=",", usecols=column).reshape(-1, NEIGHBOURS)


def pynndescent(rows: Matrix) -> Iterator[tuple[float, Matrix]]:
    build = importlib.import_module("pynndescent").NNDescent
    build(rows[:5000])
    for width in (16, 24, 36, 54, 80):
        start = time.monotonic()
        found = build(rows, n_neighbors=width).neighbor_graph[0]
        yield time.monotonic() - start, found[:, :NEIGHBOURS + 1]


def faiss(rows: Matrix) -> Iterator[tuple[float, Matrix]]:
    start = time.monotonic()
    index = importlib.import_module("faiss").IndexHNSWFlat(rows.shape[1], 32)
    index.add(rows)
    built = time.monotonic() - start
    for width in (16, 32, 64, 128, 256):
        index.hnsw.efSearch = width
        start = time.monotonic()
        found = index.search(rows, NEIGHBOURS + 1)[1]
        yield built + time.monotonic() - start, found


def compare(path: Path, output: Path) -> None:
    runs = [ours(path, target, output) for target in TARGETS]
    rows = np.asarray(np.load(path), "f4")
    sample = np.random.default_rng(1).choice(len(rows), 2000, replace=False)
    truth = nearest(rows, sample)
    print(f"{path.stem}, {len(rows):,} x {rows.shape[1]}, {rows.nbytes / 1e6:.0f} MB:")
    for target, (seconds, peak, found) in zip(TARGETS, runs):
        print(f"  ours for {target}: {seconds:.1f} s, recall {recall(found[sample], truth):.3f}, {peak / 1e6:.0f} MB")
    for peer in (pynndescent, faiss):
        if importlib.util.find_spec(peer.__name__) is None:
            continue
        left = list(zip(TARGETS, runs))
        for seconds, found in peer(rows):
            reached = recall(found[sample], truth)
            while left and reached >= left[0][0]:
                target, run = left.pop(0)
                print(f"  {peer.__name__} for {target}: {seconds:.1f} s, recall {reached:.3f}; "
                      f"we are {seconds / run[0]:.1f} times as fast (target 3)", flush=True)
            if not left or seconds > GIVEN_UP_AT * left[-1][1][0]:
                break
        for target, run in left:
            print(f"  {peer.__name__} does not reach {target} in {seconds / run[0]:.1f} times our time: "
                  f"{seconds:.1f} s, recall {reached:.3f}", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(file) for file in sys.argv[2:]]
        if not paths:
            paths = [Path(folder) / "generated.npy"]
            near_duplicates(paths[0], 50_000)
        for path in paths:
            compare(path, Path(folder) / "pairs.csv")


if __name__ == "__main__":
    main()
