"""Our t-SNE beside umap-learn: beside_umap.py JOINSCOPE_CLI [FILE.npy...]

It maps the first 50,000 rows of Fashion-MNIST and of each file, and then a million generated rows.
Our time is the whole command's. UMAP's leaves out reading, importing and compiling. The Python that
runs this needs NumPy, and without umap-learn it times only ours.
"""
import gzip
import importlib
import importlib.util
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from cold import near_duplicates

Matrix = np.ndarray[Any, Any]
ROWS = 50_000
NEIGHBOURS = 15
FASHION = Path("/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz")


def nearest(rows: Matrix, sample: Matrix) -> Matrix:
    found = []
    lengths = np.einsum("ij,ij->i", rows, rows)
    for part in np.array_split(sample, len(sample) // 50):
        squares = lengths - 2 * (rows[part] @ rows.T)
        squares[np.arange(len(part)), part] = np.inf
        found.append(np.argpartition(squares, NEIGHBOURS)[:, :NEIGHBOURS].copy())
    return np.concatenate(found)


def kept(places: Matrix, sample: Matrix, truth: Matrix) -> float:
    """Of the sampled rows' true neighbours, the share that are their neighbours on the map too."""
    return float((nearest(places.astype("f8"), sample)[:, :, None] == truth[:, None, :]).sum() / truth.size)


def ours(path: Path) -> tuple[float, Matrix]:
    output = path.with_suffix(".csv")
    start = time.monotonic()
    subprocess.run([sys.argv[1], "projection", "--data", str(path), "--kind", "tsne", "--no-cache",
                    "--output", str(output)], check=True, stderr=subprocess.DEVNULL)
    return time.monotonic() - start, np.loadtxt(output, delimiter=",", skiprows=1, usecols=(2, 3))


def theirs(rows: Matrix) -> tuple[float, Matrix]:
    umap = importlib.import_module("umap")
    # Enough rows to compile its approximate search too.
    umap.UMAP(n_epochs=11).fit_transform(rows[:5000])
    start = time.monotonic()
    places = umap.UMAP().fit_transform(rows)
    return time.monotonic() - start, places


def compare(name: str, path: Path, with_peer: bool) -> None:
    seconds, places = ours(path)
    rows = np.asarray(np.load(path, mmap_mode="r"), "f4")
    sample = np.random.default_rng(1).choice(len(rows), 2000 if len(rows) <= ROWS else 500, replace=False)
    truth = nearest(rows, sample)
    line = f"{name}, {len(rows):,} x {rows.shape[1]}: {seconds:.1f} s, keeps {kept(places, sample, truth):.3f}"
    if with_peer:
        peer_seconds, places = theirs(rows)
        line += (f"; umap-learn {peer_seconds:.1f} s, keeps {kept(places, sample, truth):.3f}; "
                 f"{peer_seconds / seconds:.1f} times as fast")
    print(line, flush=True)


def main() -> None:
    sets = {Path(file).stem: np.load(file, mmap_mode="r") for file in sys.argv[2:]}
    if FASHION.exists():
        sets["Fashion-MNIST"] = np.frombuffer(gzip.decompress(FASHION.read_bytes()), "u1", offset=16).reshape(-1, 784)
    print(f"Targets: 4 times as fast, keeping 0.32 of {NEIGHBOURS} neighbours; a million rows in 120 s")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "rows.npy"
        for name, rows in sets.items():
            np.save(path, rows[:ROWS])
            compare(name, path, importlib.util.find_spec("umap") is not None)
        near_duplicates(path, 1_000_000)
        compare("generated", path, False)


if __name__ == "__main__":
    main()
