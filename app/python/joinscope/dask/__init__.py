"""Joins of sets that one machine cannot hold, on Dask.

    pairs = joinscope.dask.join(data, queries, threshold=0.5)
    pairs.to_csv("pairs-*.csv", index=False)

It runs on the current `distributed.Client`, or else on this machine's threads. Every worker needs
this package, and must see any shards under the same paths.
"""

from typing import Any

import dask.dataframe
import numpy as np

from .. import _engine
from .._calls import engine_call
from ._blocks import Blocks, blocks_of
from ._cells import plan_cells
from ._check import checked_join
from ._exact import Matching, join_blocks, pair_frame
from ._tables import as_table, decision_frame, decisions, with_ranks

__all__ = ["dedup", "join", "knn"]


def _sides(data: Any, queries: Any, data_keys: Any, query_keys: Any) -> tuple[Blocks, Blocks | None]:
    if queries is None and query_keys is not None:
        raise ValueError("query_keys go with queries; one set takes data_keys")
    return blocks_of(data, "data", data_keys), None if queries is None else blocks_of(queries, "queries", query_keys)


def _check_settings(method: str, target_recall: float) -> None:
    if method not in ("auto", "exact", "partition"):
        raise ValueError(f"on Dask the method is auto, exact or partition, not {method}")
    if not 0 <= target_recall <= 1:
        raise ValueError("target_recall lies between 0 and 1")


def _find(rows: Blocks, asked: Blocks | None, matching: Matching, method: str, target_recall: float, seed: int,
          report: dict[str, Any] | None) -> list[Any]:
    """Delayed frames of pairs."""
    if matching.metric not in ("l2", "cosine") and method == "partition":
        raise ValueError("on Dask, partition needs the metric l2 or cosine")
    # A mistake in the settings should not wait for a task.
    with engine_call(progress=False):
        matching.pairs(np.ones((1, rows.dimension)), np.ones((1, (asked or rows).dimension)))

    candidates = rows.count * (rows.count - 1 if asked is None else asked.count)
    candidates //= 2 if asked is None and matching.k is None else 1
    plan = _engine.OutsideJoin(rows.count, asked.count if asked else 0, rows.dimension, matching.metric,
                               0 if matching.k else matching.threshold, matching.k or 0, target_recall, seed)
    may_gain = method == "auto" and matching.metric in ("l2", "cosine") and plan.may_gain_from_cells()
    checked = None
    if target_recall < 1 and (method == "partition" or may_gain):
        cells = plan_cells(rows, asked, matching, plan)
        if cells.report(rows, asked)["distance_computations"] < candidates:
            checked = checked_join(rows, asked, cells, plan)
    frames, facts = checked or (join_blocks(rows, asked, matching),
                                {"method": "exact", "distance_computations": candidates})
    if report is not None:
        report.update(facts)
    return frames


def _keys_of_pairs(rows: Blocks, asked: Blocks | None) -> dict[str, tuple[str, Blocks]]:
    return {"query_key": ("query", asked or rows), "data_key": ("data", rows)}


def join(
    data: Any,
    queries: Any = None,
    *,
    threshold: float | None = None,
    min_similarity: float | None = None,
    metric: str | None = None,
    method: str = "auto",
    target_recall: float = 0.99,
    threads: int = 1,
    seed: int = 0,
    report: dict[str, Any] | None = None,
    data_keys: Any = None,
    query_keys: Any = None,
) -> "dask.dataframe.DataFrame":
    """The pairs of `joinscope.join`, each once, as a lazy frame of `query`, `data` and `distance`.

    Args:
        data, queries: Dask arrays, or shards: a folder, a pattern such as "parts/*.npy", or a list
            of files. Rows count from 0 through all shards. A task holds a few of their chunks.
        threshold, min_similarity, metric: as for `joinscope.join`.
        method: "exact" joins every block with every other. "partition" sends rows to cells, and
            joins within those; it runs at once, checks its recall on a sample, and goes on until it
            passes. It is exact where cells would not help. "auto" tries cells where they can make
            up for moving the rows: in one set, from half a million rows on.
        target_recall: the share of the true pairs that "partition" is tuned to find.
        threads: for each task.
        seed: of the samples.
        report: a dictionary to fill with the `method`, and the expected `distance_computations`.
            "partition" adds `cells`, `nprobe` (the mean), `shuffled_bytes`, and from its check
            `estimated_recall`, `recall_low`, `recall_high` and `recall_note`.
        data_keys, query_keys: an id for each row, as an array or a series, which the frame gets as
            `data_key` and `query_key`. Shards with a column such as "id" bring their own.
    """
    _check_settings(method, target_recall)
    matching = Matching(threshold, min_similarity, metric, threads)
    rows, asked = _sides(data, queries, data_keys, query_keys)
    frames = _find(rows, asked, matching, method, target_recall, seed, report)
    return as_table(frames, pair_frame([]), _keys_of_pairs(rows, asked))


def knn(
    data: Any,
    queries: Any = None,
    k: int = 10,
    *,
    metric: str | None = None,
    method: str = "auto",
    target_recall: float = 0.99,
    threads: int = 1,
    seed: int = 0,
    report: dict[str, Any] | None = None,
    data_keys: Any = None,
    query_keys: Any = None,
) -> "dask.dataframe.DataFrame":
    """The `k` nearest data rows of each query, as a lazy frame of `query`, `rank`, `data` and `distance`.

    Without queries, each data row is one, and is not its own neighbour. The other arguments are those of `join`.
    """
    _check_settings(method, target_recall)
    rows, asked = _sides(data, queries, data_keys, query_keys)
    frames = _find(rows, asked, Matching(None, None, metric, threads, k), method, target_recall, seed, report)
    return as_table(list(map(dask.delayed(with_ranks), frames)), with_ranks(pair_frame([])),
                    _keys_of_pairs(rows, asked))


def dedup(
    data: Any,
    queries: Any = None,
    *,
    threshold: float | None = None,
    min_similarity: float | None = None,
    keep: str = "first",
    metric: str | None = None,
    method: str = "auto",
    target_recall: float = 0.99,
    threads: int = 1,
    seed: int = 0,
    report: dict[str, Any] | None = None,
    data_keys: Any = None,
    query_keys: Any = None,
) -> "dask.dataframe.DataFrame":
    """The decisions of `joinscope.dedup`, as a lazy frame of `row`, `keep`, `kept_row` and `distance`.

    `keep` is "first" or "central". Rows with ids have a `key`, and in one set a `kept_key`. In one set, a single
    task holds all pairs. The other arguments are those of `join`.
    """
    _check_settings(method, target_recall)
    if keep not in ("first", "central"):
        raise ValueError(f"on Dask, keep is first or central, not {keep}")
    matching = Matching(threshold, min_similarity, metric, threads)
    rows, asked = _sides(data, queries, data_keys, query_keys)
    frames = decisions(_find(rows, asked, matching, method, target_recall, seed, report), rows, asked, keep)
    keyed = {"key": ("row", asked)} if asked else {"key": ("row", rows), "kept_key": ("kept_row", rows)}
    return as_table(frames, decision_frame(0, np.empty(0), np.empty(0)), keyed)
