"""What the comparisons with the libraries share. They write into the current folder."""
import json
import subprocess
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.float32]
Labels = NDArray[np.int64]
K = 10


def clustered(count: int, seed: int, dimension: int = 32) -> Rows:
    """Rows of many lengths around the same centres, whatever the seed."""
    centres = np.random.default_rng(0).normal(size=(30, dimension)) + 0.3
    random = np.random.default_rng(seed)
    near = centres[random.integers(30, size=count)] + random.normal(size=(count, dimension))
    return (near * random.uniform(0.7, 1.4, (count, 1))).astype(np.float32)


def unit(rows: Rows) -> Rows:
    return (rows / np.linalg.norm(rows, axis=1, keepdims=True)).astype(np.float32)


def recall(found: Labels, rows: Rows, queries: Rows, by_product: bool) -> float:
    """`found` has row numbers, or -1. A row that is as near as a true neighbour counts for it."""
    wide = rows.astype(np.float64)
    far = -queries.astype(np.float64) @ wide.T
    if not by_product:
        far += (wide * wide).sum(axis=1) / 2
    last = np.partition(far, K - 1, axis=1)[:, K - 1:K]
    return float(np.mean((found >= 0) & (np.take_along_axis(far, np.maximum(found, 0), 1) <= last)))


def rows_of(labels: Labels, ids: Labels) -> Labels:
    place = {int(label): row for row, label in enumerate(ids)}
    return np.array([[place.get(int(label), -1) for label in found] for found in labels])


def run(cli: str, line: str, status: int = 0) -> dict[str, Any]:
    done = subprocess.run([cli, *line.split(), "--no-cache"], capture_output=True, text=True)
    assert done.returncode == status, f"{line}: status {done.returncode}\n{done.stderr}"
    report: dict[str, Any] = json.loads(done.stdout) if done.stdout else {}
    return {**report, "said": done.stderr}
