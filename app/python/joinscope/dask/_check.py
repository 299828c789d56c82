"""The partitioned join with its check. The engine says which rows to measure, and judges the counts."""

from dataclasses import replace
from functools import partial
from typing import Any

import dask
import numpy as np
import pandas
from numpy.typing import NDArray

from .. import _engine
from ._blocks import Blocks
from ._cells import Cells
from ._exact import Found, Matching, nearest_of, pair_frame
from ._partition import join_cells
from ._routes import folded, gathered

_MOST_RUNS = 5
_MOST_WIDENINGS = 2
# More pairs than this are not held during the check, but found again when the frame is computed.
_MOST_HELD_PAIRS = 50_000_000

_Ids = NDArray[np.int64]


def _pairs_in_block(matching: Matching, rows: _Ids, vectors: NDArray[Any], block: NDArray[Any], start: int,
                    self_join: bool) -> Found:
    return matching.pairs_of_rows(rows, vectors, start + np.arange(len(block)), block, self_join)


def _of_queries(frame: "pandas.DataFrame", queries: _Ids) -> "pandas.DataFrame":
    return frame[np.isin(frame["query"], queries)]


def _occurrences(*columns: Any) -> tuple[_Ids, _Ids]:
    rows, counts = np.unique(np.concatenate(columns), return_counts=True)
    return rows, counts


def _without(frame: "pandas.DataFrame", queries: _Ids, rows: _Ids) -> "pandas.DataFrame":
    return frame[~(np.isin(frame["query"], queries) | np.isin(frame["data"], rows))]


def _listed(found: Found, side: int, exact_queries: _Ids, self_join: bool) -> "pandas.DataFrame":
    """A pair whose rows are both joined exactly is left to its query."""
    own, partner, distance = found
    if self_join:
        once = (own < partner) | ~np.isin(partner, exact_queries)
        return pair_frame([(np.minimum(own, partner)[once], np.maximum(own, partner)[once], distance[once])])
    if side == 0:
        return pair_frame([found])
    once = ~np.isin(partner, exact_queries)
    return pair_frame([(partner[once], own[once], distance[once])])


class _Sides:
    """The queries and the data, or the one set of a self-join."""

    def __init__(self, data: Blocks, queries: Blocks | None, matching: Matching) -> None:
        self.sets = [data] if queries is None else [queries, data]
        self.self_join = queries is None
        self.matching = matching

    def exact_pairs(self, side: int, rows: _Ids) -> list[Any]:
        """Delayed, for each block of the other side."""
        if len(rows) == 0:
            return []
        shared = [dask.delayed(array, traverse=False) for array in (rows, self.sets[side].take(rows))]
        other = self.sets[-1 - side]
        return [dask.delayed(_pairs_in_block)(self.matching, *shared, part, start, self.self_join)
                for part, start in zip(other.parts, other.starts)]

    def counts(self, side: int, occurrences: Any) -> NDArray[np.uint32]:
        counts = np.zeros(self.sets[side].count, np.uint32)
        for rows, times in occurrences:
            counts[rows] += times.astype(np.uint32)
        return counts

    def recalls_within(self, found: list[NDArray[np.uint32]], side: int, rows: list[int]) -> list[tuple[int, int]]:
        """No false pair is ever found, so a row's recall is its count over its true count."""
        tasks = [dask.delayed(_occurrences)(pairs[0]) for pairs in self.exact_pairs(side, np.array(rows, np.int64))]
        return list(zip(found[side][rows].tolist(), self.counts(side, dask.compute(*tasks))[rows].tolist()))

    def recalls_of_nearest(self, frames: list[Any], _side: int, rows: list[int]) -> list[tuple[int, int]]:
        """A row that is as near as the last true one stands in for it."""
        queries = np.array(rows, np.int64)
        exact = [gathered(pair_frame, [pairs]) for pairs in self.exact_pairs(0, queries)]
        ours = [dask.delayed(_of_queries)(frame, queries) for frame in frames]
        truth, found = dask.compute(*(folded(parts, nearest_of, self.matching.k) for parts in (exact, ours)))
        last = truth.groupby("query")["distance"].max()
        hits = found[found["distance"] <= found["query"].map(last)]
        return list(zip(*(pairs["query"].value_counts().reindex(queries, fill_value=0).tolist()
                          for pairs in (hits, truth))))

    def found_counts(self, frames: list[Any]) -> list[NDArray[np.uint32]]:
        names = [["query"]] if self.matching.k else [["query", "data"]] if self.self_join else [["query"], ["data"]]
        tasks = [[dask.delayed(_occurrences)(*(frame[name] for name in its)) for frame in frames] for its in names]
        return [self.counts(side, occurrences) for side, occurrences in enumerate(dask.compute(*tasks))]

    def followed_up(self, frames: list[Any], exact: list[_Ids]) -> list[Any]:
        """With the pairs of these rows of each side taken from the exact join."""
        if not any(map(len, exact)):
            return frames
        rest = [dask.delayed(_without)(frame, exact[0], exact[-1]) for frame in frames]
        return rest + [dask.delayed(_listed)(found, side, exact[0], self.self_join)
                       for side, rows in enumerate(exact) for found in self.exact_pairs(side, rows)]


def checked_join(data: Blocks, queries: Blocks | None, cells: Cells,
                 plan: _engine.OutsideJoin) -> tuple[list[Any], dict[str, Any]] | None:
    """Delayed frames that have passed their check, and the report. None if only the exact join is left."""
    sides = _Sides(data, queries, cells.probing.matching)
    exact = [np.empty(0, np.int64) for _ in sides.sets]
    probed: list[Any] = []
    widenings = 0
    for runs in range(_MOST_RUNS):
        facts = cells.report(data, queries)
        if not probed:
            probed = join_cells(data, queries, cells)
            if cells.expected_pairs <= _MOST_HELD_PAIRS:
                probed = list(dask.persist(*probed))
        frames = sides.followed_up(probed, exact)
        found = sides.found_counts(frames)
        measure = (partial(sides.recalls_of_nearest, frames) if sides.matching.k
                   else partial(sides.recalls_within, found))
        verdict = _engine.check_run([(counts, rows.tolist()) for counts, rows in zip(found, exact)], measure, plan,
                                    runs, facts["distance_computations"])
        if verdict["passed"]:
            return frames, facts | verdict["report"]
        exact = [np.array(rows, np.int64) for rows in verdict["follow_up"][:len(exact)]]
        if "report" in verdict:
            if widenings == _MOST_WIDENINGS:
                break
            wider = replace(cells.probing, reach=8 * cells.probing.reach)
            cells, probed, widenings = replace(cells, probing=wider), [], widenings + 1
    return None
