"""Judges `repair` by the libraries' own search: repair_check.py CLI [CASE...]"""
import sys
from pathlib import Path
from typing import Any, Callable

import faiss
import hnswlib
import numpy as np

from common import K, Labels, Rows, clustered, recall, rows_of, run, unit

DATA, TAUGHT, UNSEEN = clustered(1500, 1), clustered(300, 2), clustered(300, 4)
IDS: Labels = np.random.default_rng(3).permutation(50_000)[:len(DATA)]
# Before 1.7.4, FAISS ends a graph search early, unless it is asked for many rows.
MANY = 500 if faiss.__version__ == "1.7.3" else K


def repair(cli: str, source: str, flags: str = "", output: str = "new.index") -> dict[str, Any]:
    before = Path(source).read_bytes()
    report = run(cli, f"repair --data {source} --output {output} {flags}")
    assert Path(source).read_bytes() == before
    assert report["after"]["bytes"] == Path(output).stat().st_size
    assert report["after"]["unreachable"] == 0
    print(source, flags, "\n" + report["said"], flush=True)
    return report


def loaded(report: dict[str, Any]) -> Any:
    names: dict[str, Any] = {"faiss": faiss, "hnswlib": hnswlib}
    exec(report["load"], names)
    return names["index"]


def check_hnswlib(cli: str, space: str, deleted: int) -> None:
    data = DATA.copy()
    data[:200] = data[200]
    old = hnswlib.Index(space, 32)
    old.init_index(2000, M=4, ef_construction=20)
    old.add_items(data, IDS, num_threads=1)
    for label in IDS[len(IDS) - deleted:]:
        old.mark_deleted(int(label))
    old.save_index("old.bin")
    rows, ids = (unit(data) if space == "cosine" else data)[:len(IDS) - deleted], IDS[:len(IDS) - deleted]
    report = repair(cli, "old.bin", f"--metric {space} --queries taught.npy")
    assert report["before"]["unreachable"] > 0 and report["before"]["deleted"] == deleted
    new = loaded(report)
    assert sorted(new.get_ids_list()) == sorted(ids)
    assert np.array_equal(new.get_items(ids), old.get_items(ids))

    def recall_of(index: Any) -> float:
        return recall(rows_of(index.knn_query(UNSEEN, K)[0], ids), rows, UNSEEN, space != "l2")

    assert recall_of(new) >= 0.975
    new.set_ef(10)
    assert 1 - recall_of(new) <= (1 - recall_of(old)) / 2
    assert abs(recall_of(new) - report["after"]["recall"]) < 0.05
    # The library refuses a search that cannot return as many rows as were asked for.
    assert all(set(found) == set(ids) for found in new.knn_query(UNSEEN[:20], len(ids))[0])
    new.add_items(UNSEEN[:100], np.arange(100) + 60_000)
    new.set_ef(100)
    assert np.mean(new.knn_query(UNSEEN[:100], 1)[0] >= 60_000) > 0.9 or space == "ip"


def kinds(index: Any) -> list[str]:
    index = faiss.downcast_index(index)
    names = ("index", "base_index", "refine_index", "storage")
    inner = [getattr(index, name) for name in names if hasattr(index, name)]
    return [f"{type(index).__name__} {index.d} {index.metric_type}"] + [kind for part in inner for kind in kinds(part)]


def check_faiss(cli: str, factory: str, metric: int, flags: str = "--queries taught.npy", reaches: bool = True) -> Any:
    """Inverted files are trained on one corner of the rows."""
    old = faiss.index_factory(32, factory, metric)
    old.train(DATA[np.argsort(DATA[:, 0])[:300]] / 3 + 3 if "IVF" in factory else DATA)
    has_ids = factory.startswith("IDMap") or (factory.startswith("IVF") and "RFlat" not in factory)
    ids = IDS if has_ids else np.arange(len(DATA))
    old.add_with_ids(DATA, ids) if has_ids else old.add(DATA)
    if factory == "IVF16,Flat":
        old.set_direct_map_type(faiss.DirectMap.Hashtable)
    faiss.write_index(old, "old.faiss")
    old = faiss.read_index("old.faiss")
    np.save("originals.npy", DATA[np.argsort(ids)])
    report = repair(cli, "old.faiss", flags)
    new = loaded(report)
    assert kinds(new) == kinds(old) and new.ntotal == old.ntotal
    rows = unit(DATA) if factory.startswith("L2norm") else DATA

    def recall_of(index: Any) -> float:
        found = index.search(UNSEEN, MANY if "HNSW" in factory and "RFlat" not in factory else K)[1][:, :K]
        return recall(rows_of(found, ids), rows, UNSEEN, old.metric_type == faiss.METRIC_INNER_PRODUCT)

    print(f"FAISS: {recall_of(old):.4f} before, {recall_of(new):.4f} after")
    assert recall_of(new) >= recall_of(old) - 0.01
    if report["truth"] != "decoded":
        assert abs(recall_of(new) - (report["tuned"] or report["after"])["recall"]) < 0.05
        assert not reaches or recall_of(new) >= 0.97
    if factory in ("IDMap2,HNSW4", "IVF16,Flat", "HNSW4_SQ8"):
        assert all(np.array_equal(new.reconstruct(int(label)), old.reconstruct(int(label))) for label in ids[::7])
    if "NSG" not in factory:
        new.add_with_ids(UNSEEN, np.arange(len(UNSEEN)) + 60_000) if has_ids else new.add(UNSEEN)
    return new


def check_cells(cli: str) -> None:
    index = check_faiss(cli, "IVF16,Flat", faiss.METRIC_L2)
    assert index.invlists.imbalance_factor() < 1.6
    check_faiss(cli, "IVF16,PQ8x4np,RFlat", faiss.METRIC_INNER_PRODUCT)


def check_codes(cli: str) -> None:
    check_faiss(cli, "IVF16,SQ8", faiss.METRIC_L2, "--queries taught.npy --originals originals.npy", False)
    check_faiss(cli, "IVF16,PQ8x4np", faiss.METRIC_L2, reaches=False)
    check_faiss(cli, "HNSW4_SQ8", faiss.METRIC_L2, "", False)


def check_more(cli: str) -> None:
    for metric in (faiss.METRIC_L2, faiss.METRIC_INNER_PRODUCT):
        for factory in ("Flat", "HNSW4", "L2norm,HNSW4", "IDMap,NSG16,Flat", "PCA16,HNSW8,RFlat", "IVF16_HNSW4,Flat",
                        "IDMap,IVF16,Flat", "PQ8x4np,RFlat", "RR32,IVF16,Flat"):
            check_faiss(cli, factory, metric, reaches="PCA" not in factory)
        for factory in ("IVF16,SQfp16", "IVF16,SQ4", "IVF16,SQ6", "IVF16,PQ16x6np", "OPQ8,IVF16,PQ8x4np"):
            check_faiss(cli, factory, metric, "--originals originals.npy", False)
        check_index_at_its_ceiling(cli, metric)


def check_index_at_its_ceiling(cli: str, metric: int) -> None:
    """Its codes lose so much that a better graph may find less. Then nothing may be written."""
    Path("new.index").unlink()
    try:
        check_faiss(cli, "HNSW8_PQ8x4np", metric, "--originals originals.npy", False)
    except AssertionError as failure:
        assert "no index was written" in str(failure) and not Path("new.index").exists()


def check_plain(cli: str) -> None:
    np.save("rows.npy", DATA)
    for output, metric in (("new.bin", "l2"), ("new.faiss", "cosine")):
        index = loaded(repair(cli, "rows.npy", f"--metric {metric} --target-recall 0.95", output))
        found = index.knn_query(UNSEEN, K)[0] if output == "new.bin" else index.search(UNSEEN, MANY)[1][:, :K]
        rows: Rows = DATA if metric == "l2" else unit(DATA)
        assert recall(found.astype(np.int64), rows, UNSEEN, metric != "l2") >= 0.9
    assert loaded(repair(cli, "rows.npy", "--max-m 4", "narrow.bin")).M == 4


def check_bits(cli: str) -> None:
    bits = clustered(1500, 1, 128) > 0
    asked = clustered(300, 2, 128) > 0
    np.save("packed.npy", np.packbits(bits, axis=1))
    sources = [("packed.npy", "--metric hamming --library faiss")]
    for factory in ("BHNSW4", "BIVF16"):
        old = faiss.index_binary_factory(128, factory)
        old.train(np.packbits(bits[:200] & (np.arange(128) < 8), axis=1))
        old.add(np.packbits(bits, axis=1))
        faiss.write_index_binary(old, f"{factory}.faiss")
        sources.append((f"{factory}.faiss", ""))
    for source, flags in sources:
        found = loaded(repair(cli, source, flags)).search(np.packbits(asked, axis=1), MANY)[1][:, :K]
        assert recall(found, bits.astype(np.float32), asked.astype(np.float32), False) >= 0.97


CASES: dict[str, Callable[[str], Any]] = {
    "l2": lambda cli: check_hnswlib(cli, "l2", 50),
    "cosine": lambda cli: check_hnswlib(cli, "cosine", 600),
    "ip": lambda cli: check_hnswlib(cli, "ip", 0),
    "hnsw": lambda cli: check_faiss(cli, "IDMap2,HNSW4", faiss.METRIC_L2),
    "nsg": lambda cli: check_faiss(cli, "NSG16,Flat", faiss.METRIC_L2),
    "cells": check_cells,
    "codes": check_codes,
    "plain": check_plain,
    "bits": check_bits,
    "more": check_more,
}

if __name__ == "__main__":
    faiss.omp_set_num_threads(1)
    np.save("taught.npy", TAUGHT)
    for name in sys.argv[2:] or CASES:
        CASES[name](sys.argv[1])
