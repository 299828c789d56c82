"""Joins of sets that one machine cannot hold, on Dask.

    pairs = joinscope.dask.join(data, queries, threshold=0.5)
    pairs.to_csv("pairs-*.csv", index=False)

It runs on the current `distributed.Client`, or else on this machine's threads. Every worker needs
this package, and must see any shards under the same paths.
"""

from typing import Any

import dask.dataframe
import numpy as np

from .._calls import engine_call
from ._blocks import Blocks, blocks_of
from ._cells import plan_cells
from ._check import checked_join
from ._exact import Matching, join_blocks, pair_frame

__all__ = ["join"]

# Up to this many candidate pairs, the exact join takes some minutes of CPU at most.
_EXACT_UP_TO = 1e11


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
) -> "dask.dataframe.DataFrame":
    """The pairs of `joinscope.join`, each once, as a lazy frame of `query`, `data` and `distance`.

    Args:
        data, queries: Dask arrays, or shards: a folder, a pattern such as "parts/*.npy", or a list
            of files. Rows count from 0 through all shards. A task holds a few of their chunks.
        threshold, min_similarity, metric: as for `joinscope.join`.
        method: "exact" joins every block with every other. "partition" sends rows to cells, and
            joins within those; it runs at once, checks its recall on a sample, and goes on until it
            passes. It is exact where cells would not help. "auto" is "exact" up to 1e11
            candidate pairs.
        target_recall: the share of the true pairs that "partition" is tuned to find.
        threads: for each task.
        seed: of the samples.
        report: a dictionary to fill with the `method`, and the expected `distance_computations`.
            "partition" adds `cells`, `nprobe` (the mean), `shuffled_bytes`, and from its check
            `estimated_recall`, `recall_low`, `recall_high` and `recall_note`.
    """
    if method not in ("auto", "exact", "partition"):
        raise ValueError(f"on Dask the method is auto, exact or partition, not {method}")
    if not 0 <= target_recall <= 1:
        raise ValueError("target_recall lies between 0 and 1")
    matching = Matching(threshold, min_similarity, metric or ("l2" if min_similarity is None else "cosine"), threads)
    if matching.metric not in ("l2", "cosine") and method == "partition":
        raise ValueError("on Dask, partition needs the metric l2 or cosine")
    rows = blocks_of(data, "data")
    asked: Blocks | None = None if queries is None else blocks_of(queries, "queries")
    # A mistake in the settings should not wait for a task.
    with engine_call(progress=False):
        matching.pairs(np.ones((1, rows.dimension)), np.ones((1, (asked or rows).dimension)))

    candidates = rows.count * (rows.count - 1) // 2 if asked is None else rows.count * asked.count
    is_large = candidates > _EXACT_UP_TO and matching.metric in ("l2", "cosine")
    checked = None
    if target_recall < 1 and (method == "partition" or (method == "auto" and is_large)):
        cells = plan_cells(rows, asked, matching, target_recall, seed)
        if cells is not None and cells.report(rows, asked)["distance_computations"] < candidates:
            checked = checked_join(rows, asked, matching, cells, target_recall, seed)
    parts, facts = checked or (join_blocks(rows, asked, matching),
                               {"method": "exact", "distance_computations": candidates})
    if report is not None:
        report.update(facts)
    return dask.dataframe.from_delayed(parts, meta=pair_frame([]), verify_meta=False)
