"""Indexes with a known fault, and what must be said of each: audit_cases.py CLI [CASE...]"""
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable

import faiss
import hnswlib
import numpy as np

from common import K, Rows, clustered, recall, run, unit

DATA, QUERIES = clustered(2000, 1), clustered(100, 2)
ASKED = "--data index.faiss --queries queries.npy"
CASES: dict[str, Callable[[str], None]] = {}


def case(check: Callable[[str], None]) -> None:
    CASES[check.__name__] = check


def saved(index: Any, training: Rows = DATA, settings: str = "") -> Any:
    index = faiss.index_factory(32, index) if isinstance(index, str) else index
    index.train(training)
    index.add(DATA)
    faiss.ParameterSpace().set_index_parameters(index, settings)
    faiss.write_index(index, "index.faiss")
    return index


def audit(cli: str, flags: str = "", status: int = 0) -> dict[str, Any]:
    return run(cli, f"audit {ASKED} --no-quantisation {flags}", status)


def titles(report: dict[str, Any]) -> list[str]:
    return [finding["title"] for finding in report["details"]]


def table(cli: str, line: str) -> list[list[str]]:
    text = subprocess.run([cli, *line.split()], capture_output=True, text=True, check=True).stdout
    return [row.split(",") for row in text.splitlines()[1:]]


@case
def flat(cli: str) -> None:
    saved("Flat")
    report = audit(cli, "--require-target")
    assert report["recall"] == 1 and report["findings"] == [] and "nothing is wrong" in report["said"]
    other = audit(cli, "--ef 500 --require-target", 3)
    assert titles(other)[0] == "Not all of this index is replayed" and "nothing is wrong" not in other["said"]
    vectors = run(cli, "audit --data queries.npy --no-quantisation --require-target", 3)
    assert vectors["recall"] == 1 and vectors["verdict"] == "unknown" and vectors["index"] is None


@case
def codes(cli: str) -> None:
    index = saved("IVF16,PQ8x4np", settings="nprobe=16")
    blind = audit(cli, "--require-target", 3)
    assert blind["verdict"] == "unknown" and blind["least_nprobe"] is None and "nothing is wrong" not in blind["said"]
    report = audit(cli, "--originals originals.npy --nprobe 1 --target-recall 0.9")
    assert abs(report["ceiling"] - recall(index.search(QUERIES, K)[1], DATA, QUERIES, False)) < 0.005
    assert abs(report["recall"] + report["lost_to_codes"] + report["lost_to_search"] - 1) < 1e-9
    assert report["causes"]["quantisation"] > report["causes"]["unprobed_cell"] > 0
    assert report["least_nprobe"] is None and titles(report)[0] == "The codes lose too much"
    index.reset()
    index.nprobe = 1
    names = {"faiss": faiss, "index": index}
    exec(report["details"][0]["change"], names)
    names["index"].add(DATA)
    assert recall(names["index"].search(QUERIES, K)[1], DATA, QUERIES, False) >= 0.9
    misses = run(cli, f"explain {ASKED} --originals originals.npy -k {K} --query 0")["missed"]
    assert misses and {miss["cause"] for miss in misses} == {"quantisation"}


@case
def wrong_originals(cli: str) -> None:
    saved("SQ8")
    for rows, cause in ((DATA[::-1], "another order"), (DATA[:-1], "1999 entries"), (DATA[:, :8], "8 numbers")):
        np.save("wrong.npy", rows)
        assert cause in audit(cli, "--originals wrong.npy", 1)["said"]


@case
def project(cli: str) -> None:
    index = saved("PCA16,IVF16,PQ8x4np,RFlat", settings="nprobe=3,k_factor_rf=2")
    run(cli, f"save {ASKED} --threshold 1 --method exact --output kept.joinscope")
    ours = [int(row[2]) for row in table(cli, f"knn --project kept.joinscope -k {K} --nprobe 3")]
    assert np.mean(np.array(ours) == index.search(QUERIES, K)[1].ravel()) > 0.99
    assert run(cli, "audit --project kept.joinscope --no-quantisation")["recall"] == audit(cli)["recall"] < 0.9


@case
def transformed_queries(cli: str) -> None:
    for factory, threshold in (("L2norm,Flat", 0.8), ("PCAW8,Flat", 1.0), ("L2norm,PCA8,Flat", 0.25)):
        theirs = len(saved(factory).range_search(QUERIES, threshold ** 2)[2])
        assert theirs > 100 and abs(len(table(cli, f"join {ASKED} --threshold {threshold}")) - theirs) <= 1


@case
def packed_bits(cli: str) -> None:
    data, queries = (np.packbits(clustered(count, count, 256) > 0, axis=1) for count in (3000, 600))
    index = faiss.IndexBinaryFlat(256)
    index.add(data)
    faiss.write_index_binary(index, "bits.faiss")
    np.save("asked.npy", queries)
    np.save("signed.npy", (data.astype(np.int16) - 128).astype(np.int8))
    limits, distances, rows = index.range_search(queries, 70)
    theirs = sorted(zip(np.repeat(np.arange(600), np.diff(limits).astype(int)), rows, distances))
    for flags in ("--data bits.faiss", "--data signed.npy --metric hamming"):
        ours = table(cli, f"join {flags} --queries asked.npy --threshold 70 --method exact")
        assert len(theirs) > 100 and [tuple(map(int, row)) for row in ours] == theirs


@case
def cells(cli: str) -> None:
    saved(faiss.IndexIVFFlat(faiss.IndexFlatL2(32), 32, 16, faiss.METRIC_INNER_PRODUCT))
    assert "The quantiser has another metric" in titles(audit(cli))
    saved("IVF16,Flat", DATA[:700] / 10 + 6)
    assert "Very unequal cells" in titles(audit(cli))
    saved("IVF16,Flat", settings="nprobe=16")
    assert titles(audit(cli)) == []


@case
def repeated_ids(cli: str) -> None:
    index = faiss.index_factory(32, "IDMap,Flat")
    index.add_with_ids(DATA, np.arange(len(DATA)) % 1950)
    faiss.write_index(index, "index.faiss")
    assert "The id of 50 rows" in audit(cli)["findings"][0]


@case
def not_replayed(cli: str) -> None:
    index = faiss.IndexPQ(32, 4, 4)
    index.search_type = faiss.IndexPQ.ST_SDC
    saved(index)
    report = audit(cli, "--originals originals.npy --target-recall 0.01 --require-target", 3)
    assert report["verdict"] == "unknown" and titles(report)[0] == "Not all of this index is replayed"
    assert "could not be measured" in run(cli, f"repair {ASKED} --output new.faiss", 1)["said"]
    assert not Path("new.faiss").exists()


@case
def quantisation_table(cli: str) -> None:
    saved("Flat")
    for cost in run(cli, f"audit {ASKED}")["quantisation"]["codes"]:
        is_product = cost["factory"].startswith("PQ")
        inner = faiss.index_factory(32, cost["factory"] + ("np" if is_product else ""))
        index = faiss.IndexRefineFlat(inner)
        index.train(DATA)
        index.add(DATA)
        assert inner.sa_code_size() == cost["bytes_per_row"]
        for index.k_factor, ours in ((1, cost["recall"]), (4, cost["reranked_recall"])):
            theirs = recall(index.search(QUERIES, K)[1], DATA, QUERIES, False)
            print(cost["factory"], index.k_factor, ours, theirs)
            assert abs(ours - theirs) < (0.04 if is_product else 0.02)


@case
def repair_refusals(cli: str) -> None:
    index = hnswlib.Index("ip", 32)
    index.init_index(len(DATA), M=6)
    index.add_items(unit(DATA) * np.linspace(0.2, 3, len(DATA))[:, None], num_threads=1)
    index.save_index("old.bin")
    before = Path("old.bin").read_bytes()
    for flags, cause in (("--output old.bin", "would replace"), ("--output new.bin", "--metric"),
                         ("--output new.csv", "cannot be written"), ("--output new.faiss", "--library"),
                         ("--output new.bin --metric ip --nprobe 3", "no nprobe")):
        assert cause in run(cli, "repair --data old.bin " + flags, 2)["said"]
    assert Path("old.bin").read_bytes() == before and not list(Path().glob("new.*"))


if __name__ == "__main__":
    faiss.omp_set_num_threads(1)
    np.save("queries.npy", QUERIES)
    np.save("originals.npy", DATA)
    for name in sys.argv[2:] or CASES:
        CASES[name](sys.argv[1])
