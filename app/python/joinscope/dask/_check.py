"""The partitioned join with its check. The engine says which rows to measure, and judges the counts."""

from dataclasses import replace
from typing import Any

import dask
import numpy as np
import pandas
from numpy.typing import NDArray

from .. import _engine
from ._blocks import Blocks
from ._cells import Cells
from ._exact import Found, Matching, pair_frame
from ._partition import join_cells

_MOST_RUNS = 5
_MOST_WIDENINGS = 2
# More pairs than this are not held during the check, but found again when the frame is computed.
_MOST_HELD_PAIRS = 50_000_000

_Ids = NDArray[np.int64]


def _pairs_of_rows(matching: Matching, rows: _Ids, vectors: NDArray[Any], block: NDArray[Any], start: int,
                   self_join: bool) -> Found:
    """Each pair as one of `rows`, its partner in the block, and their distance."""
    own, partner, distance = matching.pairs(block, vectors)
    own, partner = rows[own], partner + start
    apart = own != partner if self_join else slice(None)
    return own[apart], partner[apart], distance[apart]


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
        return [dask.delayed(_pairs_of_rows)(self.matching, *shared, part, start, self.self_join)
                for part, start in zip(other.parts, other.starts)]

    def counts(self, side: int, occurrences: Any) -> NDArray[np.uint32]:
        counts = np.zeros(self.sets[side].count, np.uint32)
        for rows, times in occurrences:
            counts[rows] += times.astype(np.uint32)
        return counts

    def true_counts(self, side: int, rows: list[int]) -> list[int]:
        tasks = [dask.delayed(_occurrences)(found[0]) for found in self.exact_pairs(side, np.array(rows, np.int64))]
        return list(self.counts(side, dask.compute(*tasks))[rows].tolist())

    def found_counts(self, frames: list[Any]) -> list[NDArray[np.uint32]]:
        names = [["query", "data"]] if self.self_join else [["query"], ["data"]]
        tasks = [[dask.delayed(_occurrences)(*(frame[name] for name in its)) for frame in frames] for its in names]
        return [self.counts(side, occurrences) for side, occurrences in enumerate(dask.compute(*tasks))]

    def followed_up(self, frames: list[Any], exact: list[_Ids]) -> list[Any]:
        """With the pairs of these rows of each side taken from the exact join."""
        if not any(map(len, exact)):
            return frames
        rest = [dask.delayed(_without)(frame, exact[0], exact[-1]) for frame in frames]
        return rest + [dask.delayed(_listed)(found, side, exact[0], self.self_join)
                       for side, rows in enumerate(exact) for found in self.exact_pairs(side, rows)]


def checked_join(data: Blocks, queries: Blocks | None, matching: Matching, cells: Cells, target_recall: float,
                 seed: int) -> tuple[list[Any], dict[str, Any]] | None:
    """Delayed frames that have passed their check, and the report. None if only the exact join is left."""
    sides = _Sides(data, queries, matching)
    exact = [np.empty(0, np.int64) for _ in sides.sets]
    probed: list[Any] = []
    widenings = 0
    for runs in range(_MOST_RUNS):
        facts = cells.report(data, queries)
        if not probed:
            probed = join_cells(data, queries, matching, cells)
            if cells.expected_pairs <= _MOST_HELD_PAIRS:
                probed = list(dask.persist(*probed))
        frames = sides.followed_up(probed, exact)
        counted = [(found, rows.tolist()) for found, rows in zip(sides.found_counts(frames), exact)]
        verdict = _engine.check_run(counted, sides.true_counts, target_recall, seed, runs,
                                    facts["distance_computations"])
        if verdict["passed"]:
            return frames, facts | verdict["report"]
        exact = [np.array(rows, np.int64) for rows in verdict["follow_up"][:len(exact)]]
        if "report" in verdict:
            if widenings == _MOST_WIDENINGS:
                break
            cells, probed, widenings = replace(cells, reach=8 * cells.reach), [], widenings + 1
    return None
