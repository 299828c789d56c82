"""Compares the audit's recall with FAISS's own: audit_grid.py CLI [GROUP...]

Each index is audited under both metrics and at two settings. Where the audit advises a line, FAISS
must reach the target after it.
"""
import sys

import faiss
import numpy as np

from common import K, Labels, clustered, recall, rows_of, run, unit

GROUPS = {
    "flat": ["Flat", "SQ4", "PQ8x4np", "IDMap,SQfp16", "PQ8x4np,RFlat"],
    "transforms": ["L2norm,Flat", "PCA8,Flat", "PCAW16,IVF16,Flat", "L2norm,PCA16,IVF16,SQ8"],
    "cells": ["IVF16,Flat", "IVF16,PQ8x4np", "IVF16,PQ8x4np,RFlat", "IDMap,IVF16,SQ4"],
    "nsg": ["NSG16,Flat"],
    "graphs": ["HNSW8", "IDMap2,HNSW4", "PCA8,HNSW8,RFlat", "HNSW8_SQ4", "IVF100_HNSW4,Flat"],
    "more": ["SQ6", "SQ8", "SQbf16", "HNSW8_PQ8x4np", "HNSW8_SQ4,RFlat", "IDMap,NSG16,Flat", "NSG16,SQ4",
             "NSG16,PQ8x4np", "OPQ8,IVF16,PQ8x4np", "OPQ8_16,IVF16,PQ8x4np,Refine(SQ8)", "RR32,SQ4",
             "PCA16,L2norm,HNSW8", "PCAR16,IVF16,SQfp16", "Pad40,IVF16,Flat", "IVF64_HNSW4,PQ8x4np,RFlat",
             "IVF128_NSG8,Flat", "IVF64(SQ4),Flat", "IVF64(IVF8,Flat),Flat", "IDMap,PCA16,HNSW8,RFlat",
             "PCAW16,IVF16,Flat,RFlat", "IVF16,PQ16x6np"],
    "bits": ["BFlat", "BIVF16"],
    "bit_graphs": ["BHNSW8", "BIVF64_HNSW4"],
}
DATA, QUERIES = clustered(2000, 1), clustered(200, 2)
TARGET = 0.9
worst = 0.0


def widen(index: faiss.Index, step: int) -> None:
    """Sets every setting that the index has."""
    index = (faiss.downcast_IndexBinary if isinstance(index, faiss.IndexBinary) else faiss.downcast_index)(index)
    for owner, name, values in ((index, "nprobe", (2, 7)), (index, "k_factor", (1, 3.5)),
                                (getattr(index, "hnsw", None), "efSearch", (6, 40)),
                                (getattr(index, "nsg", None), "search_L", (12, 50))):
        if hasattr(owner, name):
            setattr(owner, name, values[step])
    for name in ("index", "base_index", "quantizer"):
        if hasattr(index, name):
            widen(getattr(index, name), step)


def expect_same(case: str, ours: float, theirs: float) -> None:
    global worst
    worst = max(worst, abs(ours - theirs))
    print(f"{case:50} audit {ours:.4f}  FAISS {theirs:.4f}", flush=True)
    assert abs(ours - theirs) <= 0.02, case


def check_floats(cli: str, factory: str, metric: int) -> None:
    index = faiss.index_factory(DATA.shape[1], factory, metric)
    index.train(DATA)
    ids: Labels = np.arange(len(DATA))
    if factory.startswith("IDMap"):
        ids = np.random.default_rng(3).permutation(50_000)[:len(DATA)]
        index.add_with_ids(DATA, ids)
    else:
        index.add(DATA)
    np.save("originals.npy", DATA[np.argsort(ids)])
    rows = unit(DATA) if factory.startswith("L2norm") else DATA

    def own_recall() -> float:
        found = rows_of(index.search(QUERIES, K)[1], ids)
        return recall(found, rows, QUERIES, index.metric_type == faiss.METRIC_INNER_PRODUCT)

    line = f"audit --data index.faiss --queries queries.npy --no-quantisation --target-recall {TARGET}"
    for step in (1, 0):
        widen(index, step)
        faiss.write_index(index, "index.faiss")
        report = run(cli, line)
        if report["truth"] == "decoded":
            assert report["verdict"] != "met" and not report.get("least_nprobe") and not report["least_ef"]
            report = run(cli, line + " --originals originals.npy")
        case = f"{factory} {'L2' if metric else 'IP'} {'wide' if step else 'narrow'}"
        if report["not_replayed"]:
            print(f"{case:50} not replayed: {report['not_replayed']}")
            assert report["verdict"] == "unknown"
            continue
        expect_same(case, report["recall"], own_recall())
    for finding in report["details"]:
        if finding["title"] in ("The recall is too low", "The codes lose too much") \
                and finding["change"] and not finding["change"].startswith("index = "):
            exec(finding["change"], {"faiss": faiss, "index": index})
            assert own_recall() >= TARGET - 0.005, finding["change"]


def check_bits(cli: str, factory: str) -> None:
    data, queries = clustered(2000, 1, 128), clustered(200, 2, 128)
    np.save("packed.npy", np.packbits(queries > 0, axis=1))
    np.save("floats.npy", queries)
    np.save("originals.npy", data)
    index = faiss.index_binary_factory(128, factory)
    index.train(np.packbits(data > 0, axis=1))
    index.add(np.packbits(data > 0, axis=1))
    for step in (1, 0):
        widen(index, step)
        faiss.write_index_binary(index, "index.faiss")
        found = index.search(np.load("packed.npy"), K)[1]
        line = "audit --data index.faiss --no-quantisation --queries "
        expect_same(factory, run(cli, line + "packed.npy")["recall"],
                    recall(found, (data > 0).astype(np.float32), (queries > 0).astype(np.float32), False))
        expect_same(factory + " with originals", run(cli, line + "floats.npy --originals originals.npy")["recall"],
                    recall(found, unit(data), queries, True))


def main(cli: str, *groups: str) -> None:
    faiss.omp_set_num_threads(1)
    np.save("queries.npy", QUERIES)
    for group in groups or GROUPS:
        for factory in GROUPS.get(group, [group]):
            if factory.startswith("B"):
                check_bits(cli, factory)
                continue
            for metric in (faiss.METRIC_L2, faiss.METRIC_INNER_PRODUCT):
                check_floats(cli, factory, metric)
    print(f"FAISS {faiss.__version__}: the largest difference is {worst:.4f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
