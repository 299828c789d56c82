"""The module against the command line, and against NumPy."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import CLI, DATA, assert_same_table, cli_table, clustered

import joinscope

ROWS = clustered(1500)
QUERIES = clustered(200, seed=1)


@pytest.fixture
def files():
    np.save("data.npy", ROWS)
    np.save("queries.npy", QUERIES)
    return ["--data", "data.npy", "--queries", "queries.npy", "--no-cache"]


@pytest.mark.filterwarnings("ignore:the recall")
@pytest.mark.parametrize("keywords, flags", [
    ({"threshold": 1.3}, "--threshold 1.3"),
    ({"min_similarity": 0.95, "method": "exact"}, "--min-similarity 0.95 --method exact"),
    ({"threshold": 1.3, "method": "mi", "bridge": True, "index": "hnsw", "hnsw_m": 5, "margin": 1},
     "--threshold 1.3 --method mi --bridge --index hnsw --hnsw-m 5"),
    ({"matches_per_query": 3, "normalize": True, "threads": 1}, "--matches-per-query 3 --normalize --threads 1"),
])
def test_join_equals_the_command_line(files, keywords, flags):
    pairs = joinscope.join(ROWS, QUERIES, no_cache=True, **keywords)
    assert_same_table(pairs.to_pandas(), cli_table("join", *files, *flags.split(), "--report", "run.json"))
    report = json.loads(Path("run.json").read_text())
    assert pairs.report.keys() == report.keys()
    times = {key: value for key, value in report.items() if key.endswith("seconds")}
    assert pairs.report | times == report


@pytest.mark.parametrize("change", [
    np.asfortranarray, lambda rows: rows[::2, ::-1], lambda rows: rows.astype("f2"), lambda rows: rows.astype(">f4"),
    lambda rows: rows.astype("f8") + 5e6, lambda rows: (rows > 0).astype("u1"), lambda rows: (2 * rows).astype("i8"),
    lambda rows: rows.reshape(-1, 4, 4),
])
def test_any_array_gives_what_its_file_does(change):
    rows = change(ROWS[:500])
    np.save("rows.npy", rows)
    expected = cli_table("join", "--data", "rows.npy", "--threshold", 2.1)
    assert_same_table(joinscope.join(rows, threshold=2.1).to_pandas(), expected)


def test_whatever_converts_to_an_array():
    rows = ROWS[:200]
    unaligned = np.frombuffer(b"x" + rows.tobytes(), "f4", offset=1).reshape(rows.shape)
    expected = joinscope.join(rows, threshold=1.5).to_pandas()
    for form in rows.tolist(), list(rows), pd.DataFrame(rows), pd.Series(list(rows)), rows.astype("g"), unaligned:
        assert_same_table(joinscope.join(form, threshold=1.5).to_pandas(), expected)


def test_floats_in_row_order_are_not_copied():
    script = """if True:
        import joinscope, numpy
        def peak():
            return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
        rows = numpy.random.default_rng(0).random((200_000, 256), "f4")
        rows.flags.writeable = False
        before = peak()
        assert len(joinscope.join(rows, rows[:2], threshold=0.1, method="exact")) == 2
        assert peak() - before < rows.nbytes / 2
    """
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_store_brings_its_texts_and_an_index_its_ids():
    for source, threshold in (DATA / "formats/langchain", 2), (DATA / "formats/hnswlib_l2_hashed.bin", 1.5):
        ours = joinscope.join(source, threshold=threshold, method="exact").to_pandas()
        theirs = cli_table("join", "--data", source, "--threshold", threshold, "--method", "exact")
        assert_same_table(ours[theirs.columns], theirs)
    assert ours["data"].max() > 2**63


def test_arrays_files_and_projects_mix(files):
    expected = joinscope.join(ROWS, QUERIES, threshold=1.3).to_pandas()
    subprocess.run([CLI, "save", *files, "--threshold", "1.3", "--output", "a.joinscope"], check=True)
    assert_same_table(joinscope.join("data.npy", QUERIES, threshold=1.3).to_pandas(), expected)
    assert_same_table(joinscope.join(ROWS, Path("queries.npy"), threshold=1.3).to_pandas(), expected)
    assert_same_table(joinscope.join("a.joinscope").to_pandas(), expected)
    assert np.array_equal(joinscope.load("a.joinscope").vectors, ROWS)


def test_no_pairs_is_an_empty_result():
    pairs = joinscope.join(ROWS, threshold=0)
    assert len(pairs) == 0 and list(pairs.to_pandas()) == ["query", "data", "distance"]


@pytest.mark.parametrize("metric", ["l2", "ip"])
def test_exact_neighbours_are_numpys(metric):
    rows, distances = joinscope.knn(ROWS, QUERIES, k=5, metric=metric, method="exact")
    wide = QUERIES.astype("f8")
    true = np.linalg.norm(wide[:, None] - ROWS, axis=2) if metric == "l2" else 1 - wide @ ROWS.T
    assert np.array_equal(rows, np.argsort(true, axis=1)[:, :5])
    assert np.allclose(distances, np.sort(true, axis=1)[:, :5], atol=1e-4)


@pytest.mark.filterwarnings("ignore:the recall")
def test_knn_equals_the_command_line(files):
    rows, distances = joinscope.knn(ROWS, QUERIES, k=5, index="hnsw", ef=6, no_cache=True)
    expected = cli_table("knn", *files, "-k", 5, "--index", "hnsw", "--ef", 6)
    assert np.array_equal(rows.ravel(), expected["data"]) and np.array_equal(distances.ravel(), expected["distance"])


def test_missing_neighbours_are_padded():
    rows, distances = joinscope.knn([[0.0], [1.0], [3.0]], k=3)
    assert rows.tolist() == [[1, 2, -1], [0, 2, -1], [1, 0, -1]]
    assert distances[2].tolist() == [2, 3, np.inf]


def test_dedup_equals_the_command_line(files):
    result = joinscope.dedup(ROWS, min_similarity=0.96, keep="central")
    expected = cli_table("dedup", *files[:2], "--min-similarity", 0.96, "--keep", "central", "--report", "run.json")
    assert_same_table(result.to_pandas().astype({"keep": int}), expected)
    assert result.report.keys() == json.loads(Path("run.json").read_text()).keys()
    assert 0 < len(ROWS[result.keep]) == result.report["kept"] < len(ROWS)
    leaks = joinscope.dedup(ROWS, QUERIES, threshold=1.1).to_pandas().astype({"keep": int})
    assert_same_table(leaks, cli_table("dedup", *files, "--threshold", 1.1))
    assert joinscope.dedup([[1], [1]], threshold=1, keep="longest", names=["a", "bc"]).keep.tolist() == [False, True]


def test_load_gives_the_live_rows_with_their_texts():
    store = joinscope.load(DATA / "formats/langchain")
    assert np.array_equal(store.vectors, np.load(DATA / "formats/f4.npy"))
    assert (store.names[4], store.keys[4], store.metric) == ("café", "key4", "l2")
    assert len(joinscope.load(DATA / "stores/chroma", collection="saved")) > 0
    index = joinscope.load(DATA / "formats/hnswlib.bin")
    everyone = joinscope.join(DATA / "formats/hnswlib.bin", threshold=1e9, method="exact")
    assert set(index.ids) == {*everyone.query, *everyone.data} and len(index) == len(index.ids)


@pytest.mark.parametrize("arguments, keywords, kind, words", [
    ([ROWS], {}, ValueError, "give one of threshold, min_similarity"),
    ([ROWS], {"threshold": 1, "min_similarity": 0.5}, ValueError, "only one"),
    ([ROWS], {"min_similarity": 0.5, "metric": "l2"}, ValueError, "cosine"),
    ([ROWS], {"threshold": 1, "method": "best"}, ValueError, "no method 'best'"),
    ([ROWS], {"threshold": 1, "target_recall": 2}, ValueError, "target_recall"),
    ([ROWS], {"threshold": 1, "threads": 0}, ValueError, "threads"),
    ([ROWS], {"treshold": 1}, TypeError, "treshold"),
    ([ROWS], {"threshold": "1"}, TypeError, "threshold cannot be '1'"),
    ([ROWS, ROWS[:, :3]], {"threshold": 1}, ValueError, "dimensions differ"),
    ([np.float32([[1, 2], [3, np.nan]])], {"threshold": 1}, ValueError, "data: row 1, column 1 is NaN"),
    ([ROWS, [[np.inf] * 16]], {"threshold": 1}, ValueError, "queries: row 0, column 0 is infinite"),
    ([ROWS[0]], {"threshold": 1}, ValueError, "two axes"),
    ([ROWS[:0]], {"threshold": 1}, ValueError, "empty"),
    ([np.array([[1, 2], [3]], object)], {"threshold": 1}, ValueError, "differ in length"),
    ([ROWS + 1j], {"threshold": 1}, TypeError, "real numbers"),
    (["missing.npy"], {"threshold": 1}, FileNotFoundError, "missing.npy"),
])
def test_mistakes_raise_ordinary_exceptions(arguments, keywords, kind, words):
    with pytest.raises(kind, match=words):
        joinscope.join(*arguments, **keywords)


def test_doubts_are_warnings_at_the_callers_line():
    with pytest.warns(joinscope.JoinScopeWarning, match="zero vector") as caught:
        joinscope.join([[0, 0], [1, 2]], min_similarity=0.9)
    assert caught[0].filename == __file__
    with pytest.warns(joinscope.JoinScopeWarning, match="under the target"):
        joinscope.join(ROWS, QUERIES, threshold=1.3, method="inlj", max_degree=2)
