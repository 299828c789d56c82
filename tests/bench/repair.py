"""Repairs an index, and judges it by its library: repair.py CLI DATA.npy QUERIES.npy [hnswlib|faiss] [M]

The rows have length 1. Half of the queries go to the repair, and the other half measure it.
"""
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import faiss
import hnswlib
import numpy as np

K = 10


def main(cli: str, data: str, asked: str, library: str = "hnswlib", links: str = "8") -> None:
    faiss.omp_set_num_threads(1)
    rows = np.load(data)
    taught, unseen = np.array_split(np.random.default_rng(0).permutation(np.load(asked)), 2)
    products = unseen @ rows.T
    last = np.partition(products, -K, axis=1)[:, -K, None]

    def measure(file: Path) -> None:
        index: Any = faiss.read_index(str(file)) if library == "faiss" else hnswlib.Index("ip", rows.shape[1])
        if library != "faiss":
            index.load_index(str(file))
        for ef in (10, 16, 40, 100, 200):
            start = time.process_time()
            if library == "faiss":
                index.hnsw.efSearch = ef
                found = index.search(unseen, K)[1]
            else:
                index.set_ef(ef)
                found = index.knn_query(unseen, K, num_threads=1)[0].astype(np.int64)
            each = 1e6 * (time.process_time() - start) / len(unseen)
            misses = np.sum(np.take_along_axis(products, found, 1) < last)
            print(f"{file.stem}: {file.stat().st_size / 1e6:.1f} MB, ef {ef}: {misses} of {found.size} missed, "
                  f"{each:.0f} microseconds a query")

    with tempfile.TemporaryDirectory() as name:
        before, after, queries = (Path(name) / file for file in ("before.index", "after.index", "queries.npy"))
        if library == "faiss":
            index = faiss.IndexHNSWFlat(rows.shape[1], int(links), faiss.METRIC_INNER_PRODUCT)
            index.add(rows)
            faiss.write_index(index, str(before))
        else:
            index = hnswlib.Index("ip", rows.shape[1])
            index.init_index(len(rows), M=int(links))
            index.add_items(rows, num_threads=1)
            index.save_index(str(before))
        np.save(queries, taught)
        subprocess.run([cli, "repair", "--data", before, "--metric", "ip", "--queries", queries, "--output", after],
                       stdout=subprocess.DEVNULL, check=True)
        measure(before)
        measure(after)


if __name__ == "__main__":
    main(*sys.argv[1:])
