import gc
import os
import signal
import threading

import dask
import dask.array as da
import numpy as np
import pytest
from conftest import DATA, assert_same_table, clustered
from distributed import Client, LocalCluster, as_completed, futures_of

import joinscope
import joinscope.dask

ROWS = clustered(6000)
QUERIES = clustered(1500, seed=1)
MEMORY_LIMIT = 400_000_000


def in_order(frame):
    return frame.compute().sort_values(["query", "data"], ignore_index=True)


def chunked(rows, size=700):
    return None if rows is None else da.from_array(rows, chunks=(size, 5))


def on_one_machine(data, queries, **keywords):
    return joinscope.join(data, queries, method="exact", **keywords).to_pandas()


def assert_enough_and_each_once(found, truth, target):
    assert not found.duplicated(["query", "data"]).any()
    assert len(found.merge(truth)) == len(found) >= target * len(truth) > 0


@pytest.fixture
def client(tmp_path, monkeypatch):
    # Starting workers sets this here too, which would leave later tests' programs one thread.
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    # Dask 2022.12 waits for ever if the input of a queued task is lost, so nothing is queued.
    settings = {"distributed.scheduler.worker-saturation": "inf", "distributed.comm.timeouts.connect": "10s"}
    with dask.config.set(settings), LocalCluster(
            n_workers=2, threads_per_worker=1, memory_limit=MEMORY_LIMIT, host="127.0.0.1", dashboard_address=None,
            local_directory=str(tmp_path)) as cluster, Client(cluster) as client:
        signal.signal(signal.SIGALRM, lambda *_: pytest.fail("the cluster does not answer"))
        signal.alarm(300)
        yield client
        signal.alarm(0)


@pytest.mark.parametrize("queries", [None, QUERIES])
@pytest.mark.parametrize("keywords", [{"threshold": 1.2}, {"min_similarity": 0.96}])
def test_without_a_cluster(queries, keywords):
    truth = on_one_machine(ROWS, queries, **keywords)
    assert_same_table(in_order(joinscope.dask.join(chunked(ROWS), chunked(queries), **keywords)), truth)
    report = {}
    found = joinscope.dask.join(chunked(ROWS), chunked(queries), method="partition", report=report, **keywords)
    assert_enough_and_each_once(in_order(found), truth, 0.99)
    assert report["method"] == "partition"
    assert report["distance_computations"] < len(ROWS) * len(ROWS if queries is None else queries) / 4


def test_rows_travel_in_stages_among_many_small_blocks():
    rows = np.random.default_rng(0).random((12_000, 4), "f4")
    found = joinscope.dask.join(chunked(rows, 150), threshold=0.07, method="partition", target_recall=0.95)
    assert found.npartitions > 16
    assert_enough_and_each_once(in_order(found), on_one_machine(rows, None, threshold=0.07), 0.95)


def test_duplicates_too_rare_for_the_sample_are_found():
    random = np.random.default_rng(0)
    rows = random.normal(size=(40_000, 12)).astype("f4")
    rows[:200] = rows[-200:] + 0.12 * random.normal(size=(200, 12))
    report = {}
    found = joinscope.dask.join(chunked(rows, 10_000), threshold=0.5, method="partition", report=report)
    assert_enough_and_each_once(in_order(found), on_one_machine(rows, None, threshold=0.5), 0.99)
    assert report["method"] == "partition"


@pytest.mark.parametrize("side", ["queries", "data", "one set"])
def test_a_few_generic_rows_hold_many_of_the_pairs(side):
    random = np.random.default_rng(1)
    centres = random.normal(size=(6, 48)).astype("f4")
    rows = centres[random.integers(6, size=24_000)] + 0.7 * random.normal(size=(24_000, 48)).astype("f4")
    copies = np.r_[rows[:18_000] + np.float32(0.01), centres[:3]]
    sides = {"queries": (rows, copies), "data": (copies, rows), "one set": (np.r_[rows, copies], None)}[side]
    truth = on_one_machine(*sides, threshold=4.3)
    report = {}
    found = in_order(joinscope.dask.join(*(chunked(some, 9000) for some in sides), threshold=4.3, method="partition",
                                         report=report))
    assert_enough_and_each_once(found, truth, 0.99)
    assert report["recall_low"] <= len(found) / len(truth) <= report["recall_high"]
    assert report["estimated_recall"] < 1


def test_shards_unknown_chunks_and_tiny_sets(tmp_path):
    for number, part in zip((2, 9, 10, 11), np.split(ROWS, [1000, 1000, 2500])):
        np.save(f"part_{number}.npy", part)
    (tmp_path / "_temporary").mkdir()
    np.save("_temporary/part_1.npy", ROWS[:10])
    truth = on_one_machine(ROWS, None, threshold=1.2)
    everything = chunked(np.ones(len(ROWS), bool)[:, None])[:, 0]
    for source in tmp_path, "part_*.npy", chunked(ROWS)[everything], ROWS:
        assert_same_table(in_order(joinscope.dask.join(source, threshold=1.2)), truth)
    assert len(joinscope.dask.join(np.ones((3, 2)), threshold=1, method="partition").compute()) == 3


def test_parquet_shards_go_by_their_headings_and_empty_ones_are_passed_over():
    shards = DATA / "current/shuffled_parquet"
    truth = on_one_machine(joinscope.load(shards).vectors, None, threshold=1e9)
    assert_same_table(in_order(joinscope.dask.join(shards, threshold=1e9)), truth)


@pytest.mark.parametrize("queries", [None, QUERIES])
@pytest.mark.parametrize("metric", ["l2", "cosine"])
def test_the_nearest_rows_are_those_on_one_machine(queries, metric):
    truth = on_one_machine(ROWS, queries, k=7, metric=metric).sort_values(["query", "data"], ignore_index=True)
    exact = in_order(joinscope.dask.knn(chunked(ROWS), chunked(queries), 7, metric=metric, method="exact"))
    assert_same_table(exact.drop(columns="rank"), truth)
    assert (exact["rank"] == exact.groupby("query")["distance"].rank(method="first") - 1).all()
    report = {}
    found = in_order(joinscope.dask.knn(chunked(ROWS), chunked(queries), 7, metric=metric, method="partition",
                                        target_recall=0.95, report=report))
    assert report["method"] == "partition"
    assert len(found) == len(truth) == len(found.drop_duplicates(["query", "data"]))
    assert 0.95 <= len(found.merge(truth)) / len(truth) <= report["recall_high"]


@pytest.mark.parametrize("queries, keep", [(None, "first"), (None, "central"), (QUERIES, "first")])
def test_duplicates_are_those_on_one_machine(queries, keep):
    expected = joinscope.dedup(ROWS, queries, threshold=1.05, keep=keep, method="exact").to_pandas()
    assert 0.1 < expected["keep"].mean() < 0.9
    assert_same_table(joinscope.dask.dedup(chunked(ROWS), chunked(queries), threshold=1.05, keep=keep,
                                           method="exact").compute().reset_index(drop=True), expected)


def test_auto_takes_cells_once_they_make_up_for_moving_the_rows():
    rows = np.random.default_rng(0).random((600_000, 3), "f4")
    for count, method in (60_000, "exact"), (600_000, "partition"):
        report = {}
        joinscope.dask.join(da.from_array(rows[:count], chunks=(150_000, 3)), threshold=0.005, report=report)
        assert report["method"] == method


def test_results_carry_the_ids_of_their_rows():
    names = np.array([f"doc {row}" for row in range(len(ROWS))], object)
    numbers = 2**62 + np.arange(len(QUERIES))
    keys = {"data_keys": da.from_array(names, chunks=999), "query_keys": numbers}
    for verb, question in (joinscope.dask.join, {"threshold": 1.2}), (joinscope.dask.knn, {"k": 2}):
        found = in_order(verb(chunked(ROWS), chunked(QUERIES), **question, **keys))
        assert len(found) == len(verb(chunked(ROWS), chunked(QUERIES), **question)) > 0
        assert found["data_key"].tolist() == names[found["data"]].tolist()
        assert found["query_key"].tolist() == numbers[found["query"]].tolist()
    decided = joinscope.dask.dedup(chunked(ROWS), threshold=1.2, data_keys=names).compute().sort_values("row")
    assert decided["key"].tolist() == names.tolist()
    assert decided["kept_key"].tolist() == names[decided["kept_row"]].tolist()
    with pytest.raises(ValueError, match="6000 rows, and its keys"):
        joinscope.dask.join(chunked(ROWS), threshold=1, data_keys=numbers)


def test_shards_bring_their_own_ids():
    shards = [DATA / f"stores/duckdb_{codec}.parquet" for codec in ("snappy", "zstd")]
    found = in_order(joinscope.dask.join(shards, threshold=1e-3))
    assert found["data"].tolist() == list(range(12, 24))
    assert found["query_key"].tolist() == found["data_key"].tolist() == [f"key{row}" for row in range(12)]


def test_mistakes_are_raised_before_any_task_runs():
    for keywords, words in ({}, "give one of"), ({"threshold": -1}, "threshold"), ({"method": "mi"}, "partition"):
        with pytest.raises(ValueError, match=words):
            joinscope.dask.join(chunked(ROWS), **keywords)
    with pytest.raises(ValueError, match="dimensions differ"):
        joinscope.dask.join(chunked(ROWS), chunked(ROWS[:, :3]), threshold=1)
    with pytest.raises(FileNotFoundError, match="no shards"):
        joinscope.dask.join("missing", threshold=1)


@pytest.mark.parametrize("method", ["exact", "partition"])
def test_killing_a_worker_midway_loses_and_repeats_nothing(client, method):
    frame = joinscope.dask.join(chunked(ROWS, 600), threshold=1.2, method=method)
    undisturbed = in_order(frame)
    if method == "exact":
        assert_same_table(undisturbed, on_one_machine(ROWS, None, threshold=1.2))

    # Each part takes a while, so that some are done and some are not when the worker dies.
    slowed = frame.map_partitions(lambda part: (threading.Event().wait(0.1), part)[1], meta=frame._meta).persist()
    first = next(iter(as_completed(futures_of(slowed))))
    holder = client.who_has([first]).popitem()[1][0]
    os.kill(client.run(os.getpid, workers=[holder])[holder], signal.SIGKILL)
    assert_same_table(in_order(slowed), undisturbed)
    assert holder not in client.scheduler_info()["workers"]


@pytest.mark.parametrize("verb, question", [("dedup", {"threshold": 1.2}), ("knn", {"k": 5})])
def test_a_worker_may_die_while_the_rows_travel_to_their_cells(client, tmp_path, verb, question):
    def block(rows, reads_left):
        """The worker that makes a given read of the rows dies of it."""
        with open(tmp_path / "reads", "a") as reads:
            reads.write("x")
            reads.flush()
            if reads.tell() == reads_left:
                os.kill(os.getpid(), signal.SIGKILL)
        return rows

    def run(fatal_read):
        (tmp_path / "reads").write_text("")
        rows = chunked(ROWS, 1500).rechunk({1: -1}).map_blocks(block, fatal_read, meta=ROWS[:0])
        return getattr(joinscope.dask, verb)(rows, method="partition", **question).compute().reset_index(drop=True)

    undisturbed, workers = run(0), set(client.scheduler_info()["workers"])
    # Planning reads the four blocks three times, the join once, and the check up to four times.
    assert 16 <= (tmp_path / "reads").stat().st_size <= 32
    assert_same_table(run(15), undisturbed)
    assert not workers <= set(client.scheduler_info()["workers"])


def test_a_result_outlives_the_call_that_made_it(client):
    decided = joinscope.dask.dedup(chunked(ROWS), threshold=1.2, method="partition")
    dropped = decided[~decided["keep"]]
    del decided
    gc.collect()
    client.submit(int).result()
    assert len(dropped.compute()) > 1000


def test_a_set_larger_than_a_worker_completes(client):
    def block(number):
        random = np.random.default_rng(number)
        centres = np.random.default_rng(999).random((200, 512), "f4")
        return centres[random.integers(200, size=4000)] + np.float32(0.1) * random.random((4000, 512), "f4")

    numbers = da.arange(55, chunks=1)[:, None]
    data = numbers.map_blocks(lambda one: block(int(one[0, 0])), chunks=(4000, 512), meta=np.empty((0, 0), "f4"))
    assert data.nbytes > MEMORY_LIMIT
    queries = np.concatenate([block(number)[:10].copy() for number in range(55)])
    expected = [(query, query // 10 * 4000 + query % 10) for query in range(550)]
    for method in "exact", "partition":
        report = {}
        found = in_order(joinscope.dask.join(data, queries, threshold=0.1, method=method, report=report))
        assert list(zip(found["query"], found["data"])) == expected
        assert report["method"] == method
