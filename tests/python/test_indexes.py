"""Handles, and the audit and the repair of FAISS and hnswlib objects."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from conftest import DATA, assert_same_table, cli_lines, clustered

import joinscope

ROWS = clustered(1000, spread=1)
QUERIES = clustered(100, seed=1, spread=1)
pytestmark = pytest.mark.filterwarnings("ignore::joinscope.JoinScopeWarning")


def recall_of(found, space="l2"):
    """Against NumPy's ten nearest rows."""
    unit = ROWS / np.linalg.norm(ROWS, axis=1, keepdims=True)
    far = np.linalg.norm(QUERIES[:, None] - ROWS, axis=2) if space == "l2" else -QUERIES @ unit.T
    return np.mean([len(set(one) & set(true)) / 10 for one, true in zip(found.tolist(), np.argsort(far)[:, :10])])


def poor_hnswlib(space="l2"):
    index = pytest.importorskip("hnswlib").Index(space, 16)
    index.init_index(len(ROWS), M=3, ef_construction=8, random_seed=1)
    index.add_items(ROWS, num_threads=1)
    index.set_ef(17)
    return index


def test_a_handle_answers_as_its_file_does_after_that_is_gone():
    shutil.copy(DATA / "formats/hnswlib.bin", "index.bin")
    queries = np.load(DATA / "formats/f4.npy")
    expected = joinscope.knn("index.bin", queries, k=3), joinscope.join("index.bin", threshold=2)
    audited = joinscope.audit("index.bin").report
    index = joinscope.open("index.bin")
    os.remove("index.bin")
    with ThreadPoolExecutor(2) as pool:
        for found in pool.map(lambda _: index.knn(queries, k=3), range(4)):
            assert np.array_equal(found, expected[0])
    assert_same_table(index.join(threshold=2).to_pandas(), expected[1].to_pandas())
    assert index.audit().report == audited and audited["index"]
    assert index.dimension == queries.shape[1]


def test_a_handle_is_changed_neither_by_a_question_nor_by_its_source():
    rows = ROWS.copy()
    handle = joinscope.open(rows)
    rows[:] = 0
    for keywords in {"min_similarity": 0.9}, {"threshold": 3}:
        assert_same_table(handle.join(**keywords).to_pandas(), joinscope.join(ROWS, **keywords).to_pandas())
    assert len(handle) == len(joinscope.join(handle, handle, threshold=1e-3)) == 1000


def test_a_handle_keeps_its_settings_and_its_frame():
    frame = pd.DataFrame({"one": [[1.0, 0.0], [5.0, 0.0]], "other": [[1.0, 0.0], [0.0, 1.0]]}, index=["a", "b"])
    handle = joinscope.open(frame, vector_column="one", metric="cosine")
    assert list(handle.dedup(threshold=0.1).kept.index) == ["a"]
    assert list(handle.dedup(threshold=0.1, metric="l2").kept.index) == ["a", "b"]
    with pytest.raises(TypeError, match="give it to open"):
        handle.join(threshold=1, vector_column="other")
    with pytest.raises(TypeError, match="open takes no keyword 'threshold'"):
        joinscope.open(frame, threshold=1)


def test_no_output_replaces_the_files_of_a_handle(monkeypatch):
    np.save("rows.npy", ROWS)
    pd.DataFrame({"name": range(1000)}).to_csv("names.csv", index=False)
    handle = joinscope.open("rows.npy", data_metadata="names.csv")
    os.mkdir("elsewhere")
    monkeypatch.chdir("elsewhere")
    for keywords in {"kept": "../rows.npy"}, {"output": "../names.csv"}:
        with pytest.raises(ValueError, match="would replace"):
            handle.dedup(threshold=3, **keywords)


@pytest.mark.parametrize("space", ["l2", "cosine"])
def test_a_live_hnswlib_index_is_audited_at_its_own_metric_and_ef(space):
    index = poor_hnswlib(space)
    audit = joinscope.audit(index, QUERIES, quantisation=False)
    assert (audit.verdict, audit.report["metric"], audit.report["ef"]) == ("missed", space, 17)
    assert audit.recall == pytest.approx(recall_of(index.knn_query(QUERIES, 10)[0], space), abs=0.005)
    index.save_index("index.bin")
    np.save("queries.npy", QUERIES)
    theirs = cli_lines("audit", "--data", "index.bin", "--queries", "queries.npy", "--metric", space, "--ef", 17,
                       "--no-quantisation")[0]
    assert audit.report == theirs


def test_an_audit_claims_nothing_of_an_ef_that_it_did_not_try():
    rows = np.random.default_rng(0).standard_normal((6000, 64), "f4")
    index = pytest.importorskip("hnswlib").Index("l2", 64)
    index.init_index(len(rows) - 50, M=3, ef_construction=8, random_seed=1)
    index.add_items(rows[50:], num_threads=1)
    report = joinscope.audit(index, rows[:50], quantisation=False).report
    assert "No ef up to 1024 is sure to reach it." in str(report["findings"])
    assert report["curve"][-1]["ef"] == 1024
    assert report["curve"][-1]["recall"] < 0.99


@pytest.mark.parametrize("factory", ["IVF16,Flat", "HNSW4", "IVF16,SQ4"])
def test_a_live_faiss_index_is_audited_as_it_searches(factory):
    faiss = pytest.importorskip("faiss")
    if factory == "HNSW4" and faiss.__version__ == "1.7.3":
        pytest.skip("the audit searches a graph as FAISS does from 1.7.4 on")
    index = faiss.index_factory(16, factory)
    index.train(ROWS)
    index.add(ROWS)
    if factory.startswith("IVF"):
        index.nprobe = 2
    audit = joinscope.audit(index, QUERIES, originals=ROWS if "SQ" in factory else None, quantisation=False)
    assert audit.recall == pytest.approx(recall_of(index.search(QUERIES, 10)[1]), abs=0.005)
    assert audit.recall < 0.99 and audit.findings


def test_a_repaired_index_loads_in_its_library_and_finds_more():
    index = poor_hnswlib()
    repair = joinscope.open(index).repair(output="mended.bin")
    loaded = {"hnswlib": pytest.importorskip("hnswlib")}
    exec(repair.load, loaded)
    assert repair.report["before"]["ef"] == 17
    assert repair.path.exists() and repair.report["after"]["recall"] > repair.report["before"]["recall"]
    assert recall_of(loaded["index"].knn_query(QUERIES, 10)[0]) > recall_of(index.knn_query(QUERIES, 10)[0]) + 0.1


def test_an_empty_index_is_refused():
    for index in pytest.importorskip("hnswlib").Index("l2", 4), pytest.importorskip("faiss").IndexFlatL2(4):
        with pytest.raises(ValueError, match="data: the index is empty"):
            joinscope.audit(index)
