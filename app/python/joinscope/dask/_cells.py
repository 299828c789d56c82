"""The cells of a partitioned join. The engine makes and tunes them as on one machine, from a sample."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import dask
import numpy as np
import pandas
from numpy.typing import NDArray

from .. import _engine
from .._inputs import as_matrix
from ._blocks import Blocks
from ._exact import Matching, nearest_of, pair_frame
from ._routes import folded

_MOST_SAMPLED_PROBES = 1 << 23


@dataclass(frozen=True)
class Probing:
    """A data row lives in the cell of its nearest centre, and a query visits the cells within its reach."""

    centres: NDArray[Any]
    reach: float
    matching: Matching

    def cells_of(self, vectors: NDArray[Any], most: int) -> NDArray[np.int32]:
        """For each row the cells that it probes, the nearest first, padded with -1."""
        cells = _engine.cells_to_probe(self.centres, self.reach if most > 1 else 0, self.matching.metric,
                                       as_matrix(vectors, "a block"), most, self.matching.threads)
        return np.asarray(cells).reshape(-1, most)


@dataclass(frozen=True)
class Cells:
    """With samples of both sides, from which the cost is foreseen."""

    probing: Probing
    homes: NDArray[np.int32]
    tried: NDArray[Any]
    expected_pairs: float

    @property
    def count(self) -> int:
        return len(self.probing.centres)

    @cached_property
    def visits(self) -> NDArray[np.int32]:
        """Of sampled queries. No query probes more cells than this has columns."""
        cells = self.probing.cells_of(self.tried[:1 + _MOST_SAMPLED_PROBES // self.count], self.count)
        return cells[:, :(cells >= 0).sum(axis=1).max()].copy()

    def _load(self, data: Blocks, queries: Blocks | None) -> Callable[[int, int], float]:
        """How many bytes travel to a run of cells."""
        asked, visits = queries or data, self.visits

        def load(first: int, end: int) -> float:
            def share(cells: NDArray[np.int32]) -> float:
                return float(((cells >= first) & (cells < end)).any(axis=1).mean())

            of_data = 0 if queries is None else share(self.homes[:, None]) * data.count * (data.row_bytes + 12)
            return of_data + share(visits) * asked.count * (asked.row_bytes + 8 + 4 * visits.shape[1])

        return load

    def bounds(self, data: Blocks, queries: Blocks | None) -> list[int]:
        """Cuts the cells into runs of neighbours, each of which one task can hold."""
        most_bytes = 2 * max(data.largest_bytes, (queries or data).largest_bytes)
        return [0, *_runs(self._load(data, queries), 0, self.count, most_bytes)]

    def report(self, data: Blocks, queries: Blocks | None) -> dict[str, Any]:
        asked, visits, bounds = queries or data, self.visits, self.bounds(data, queries)
        # The last size is that of the padding.
        sizes = np.bincount(self.homes, minlength=self.count + 1) * (data.count / len(self.homes))
        halved = queries is None and self.probing.matching.k is None
        examined = sizes[visits].sum(axis=1) - (sizes[visits[:, 0]] / 2 if halved else 0)
        assigned = (asked.count + (0 if queries is None else data.count)) * self.count
        return {
            "method": "partition",
            "cells": self.count,
            "nprobe": math.ceil((visits >= 0).sum(axis=1).mean()),
            "distance_computations": int(examined.mean() * asked.count + assigned),
            "shuffled_bytes": int(sum(map(self._load(data, queries), bounds, bounds[1:]))),
        }


def _runs(load: Callable[[int, int], float], first: int, end: int, most_bytes: int) -> list[int]:
    """The ends of runs of cells, halved until each is light enough."""
    if end - first == 1 or load(first, end) <= most_bytes:
        return [end]
    middle = first + (end - first + 1) // 2
    return _runs(load, first, middle, most_bytes) + _runs(load, middle, end, most_bytes)


# How many pairs each tried query has, and the ones of them with the lowest `distance`.
_Sampled = tuple["pandas.Series[int]", "pandas.DataFrame"]


def _with_lots(pairs: "pandas.DataFrame", seed: int) -> "pandas.DataFrame":
    """A random number takes the place of each distance."""
    return pairs.assign(distance=np.random.default_rng(seed).random(len(pairs)))


def _sampled_in_block(matching: Matching, rows: NDArray[np.int64], vectors: NDArray[Any], block: NDArray[Any],
                      start: int, self_join: bool, wanted: int) -> _Sampled:
    pairs = pair_frame([matching.pairs_of_rows(rows, vectors, start + np.arange(len(block)), block, self_join)])
    return pairs["query"].value_counts(), nearest_of([pairs if matching.k else _with_lots(pairs, start)], wanted)


def _sampled_in_all(parts: list[_Sampled], wanted: int) -> _Sampled:
    counts = pandas.concat([counts for counts, _ in parts]).groupby(level=0).sum()
    return counts, nearest_of([pairs for _, pairs in parts], wanted)


def plan_cells(data: Blocks, queries: Blocks | None, matching: Matching, join: _engine.OutsideJoin) -> Cells:
    *drawn, wanted = join.draw()
    rows, trained = (np.asarray(some).astype(np.int64) for some in drawn)
    tried = as_matrix((queries or data).take(rows), "queries")
    shared = [dask.delayed(array, traverse=False) for array in (rows, tried)]
    kept = matching.k or wanted
    counts, pairs = folded([dask.delayed(_sampled_in_block)(matching, *shared, part, start, queries is None, kept)
                            for part, start in zip(data.parts, data.starts)], _sampled_in_all, kept).compute()
    if matching.k:
        counts, pairs = pairs["query"].value_counts(), nearest_of([_with_lots(pairs, 0)], wanted)
    counts = counts.reindex(rows, fill_value=0)
    in_order = np.argsort(pandas.Index(rows).get_indexer(pairs["query"]), kind="stable")
    sample = as_matrix(data.take(np.concatenate([trained, pairs["data"].to_numpy()[in_order]])), "data")

    centres, reach = join.make_cells(tried, sample, counts.tolist())
    probing = Probing(np.array(centres).reshape(-1, data.dimension), reach, matching)
    return Cells(probing, probing.cells_of(sample[:len(trained)], 1)[:, 0], tried,
                 float(counts.mean() * (queries or data).count))
