"""Cells for the partitioned join, and how far each query must probe.

A data row lives in the cell of its nearest centre, and a query visits the cells within its reach. The
cells number half the root of the rows, so the work grows as rows to the power of 1.5.
"""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dask
import dask.array
import numpy as np
from numpy.typing import NDArray

from .. import _engine
from .._inputs import as_matrix
from .._verbs import knn
from ._blocks import Blocks
from ._exact import Matching

_SAMPLED_PER_CELL = 32
_ROUNDS = 6
_MOST_PROBES = 128
# The reaches that are tried, as multiples of the least.
_STEPS = 2 ** (np.arange(64) / 2)
# Of the made-up pairs, this share is found even where true pairs are plenty.
_LEAST_MADE_UP_RECALL = 0.9


class Centres:
    """Cells are Euclidean: under cosine, among the rows scaled to length 1."""

    def __init__(self, points: NDArray[Any], matching: Matching) -> None:
        self.points = points
        self.matching = matching

    def __len__(self) -> int:
        return len(self.points)

    def ranked(self, vectors: NDArray[Any], count: int) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        """The nearest cells, and the reach at which each is probed. As in the engine, that is the excess of
        its squared distance over the least, times the squared number of nearer cells."""
        cells, distances = knn(self.points, _placed(vectors, self.matching), min(count, len(self)), metric="l2",
                               method="exact", threads=self.matching.threads, progress=False, no_cache=True)
        squares = np.square(distances, dtype=np.float64)
        return cells.astype(np.int32), (squares - squares[:, :1]) * np.arange(cells.shape[1]) ** 2

    def homes(self, vectors: NDArray[Any]) -> NDArray[np.int32]:
        return self.ranked(vectors, 1)[0][:, 0]

    def within(self, vectors: NDArray[Any], reach: float, most: int) -> NDArray[np.int32]:
        """For each row the cells that it probes, padded with -1."""
        cells, needs = self.ranked(vectors, most)
        cells[needs > reach] = -1
        return cells


@dataclass(frozen=True)
class Cells:
    """The centres and the reach, with samples of both sides from which the cost is foreseen."""

    centres: Centres
    reach: float
    homes: NDArray[np.int32]
    ranked: tuple[NDArray[np.int32], NDArray[np.float64]]
    expected_pairs: float

    @property
    def visits(self) -> NDArray[np.int32]:
        """Of the sampled queries. No query probes more cells than this has columns."""
        cells, needs = self.ranked
        return np.where(needs <= self.reach, cells, -1)[:, :(needs <= self.reach).sum(axis=1).max()]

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
        return [0, *_runs(self._load(data, queries), 0, len(self.centres), most_bytes)]

    def report(self, data: Blocks, queries: Blocks | None) -> dict[str, Any]:
        asked, visits, bounds = queries or data, self.visits, self.bounds(data, queries)
        # The last size is that of the padding.
        sizes = np.bincount(self.homes, minlength=len(self.centres) + 1) * (data.count / len(self.homes))
        examined = sizes[visits].sum(axis=1) - (sizes[visits[:, 0]] / 2 if queries is None else 0)
        assigned = (asked.count + (0 if queries is None else data.count)) * len(self.centres)
        return {
            "method": "partition",
            "cells": len(self.centres),
            "nprobe": math.ceil((visits >= 0).sum(axis=1).mean()),
            "distance_computations": int(examined.mean() * asked.count + assigned),
            "shuffled_bytes": int(sum(map(self._load(data, queries), bounds, bounds[1:]))),
        }


def _placed(vectors: NDArray[Any], matching: Matching) -> NDArray[Any]:
    matrix = as_matrix(vectors, "a block")
    if matching.metric != "cosine":
        return matrix
    lengths = np.sqrt(np.einsum("ij,ij->i", matrix, matrix, dtype=np.float64))[:, None]
    return np.divide(matrix, np.where(lengths > 0, lengths, 1), out=np.empty(matrix.shape, np.float32))


def _in_spatial_order(points: NDArray[Any]) -> NDArray[Any]:
    """Halves them again and again along their widest direction, so that a run holds neighbours."""
    if len(points) < 3:
        return points
    centred = points - points.mean(axis=0)
    direction = centred[np.argmax(np.square(centred).sum(axis=1))]
    for _ in range(4):
        direction = centred.T @ (centred @ direction)
        direction /= np.abs(direction).max() or 1
    halves = np.array_split(points[np.argsort(centred @ direction)], 2)
    return np.concatenate([_in_spatial_order(half) for half in halves])


def _k_means(sample: NDArray[Any], count: int, matching: Matching) -> Centres:
    placed = _placed(sample, matching)
    points = placed[:count].astype(np.float64)
    for _ in range(_ROUNDS):
        home = Centres(points, matching).homes(sample)
        order = np.argsort(home, kind="stable")
        _, firsts, sizes = np.unique(home[order], return_index=True, return_counts=True)
        points = np.add.reduceat(placed[order], firsts, dtype=np.float64) / sizes[:, None]
    return Centres(_in_spatial_order(points), matching)


def _needs_of(ranked: tuple[NDArray[np.int32], NDArray[np.float64]], owners: NDArray[Any],
              cells: NDArray[np.int32]) -> NDArray[np.float64]:
    """The reach at which each owner probes its cell; infinite if that is not among its ranked ones."""
    needs = np.full(len(cells), np.inf)
    for column, column_needs in zip(ranked[0].T, ranked[1].T):
        here = column[owners] == cells
        needs[here] = column_needs[owners[here]]
    return needs


@dataclass(frozen=True)
class _Trial:
    """Sampled queries, whose true pairs tell what each wider reach gains."""

    centres: Centres
    vectors: NDArray[Any]
    ranked: tuple[NDArray[np.int32], NDArray[np.float64]]
    reaches: NDArray[np.float64]
    # In a self-join, which rows they are.
    rows: NDArray[np.int64] | None

    def count_by_need(self, query: NDArray[Any], partners: NDArray[Any], partner: NDArray[Any]) -> NDArray[np.int64]:
        """For each query, how many of its pairs each reach adds. The last column has those that none finds."""
        counts = np.zeros((len(self.vectors), len(self.reaches) + 1), np.int64)
        if len(query):
            theirs = self.centres.ranked(partners, 1 if self.rows is None else _MOST_PROBES)
            needs = _needs_of(self.ranked, query, theirs[0][partner, 0])
            if self.rows is not None:
                needs = np.minimum(needs, _needs_of(theirs, partner, self.ranked[0][query, 0]))
            np.add.at(counts, (query, np.searchsorted(self.reaches, needs)), 1)
        return counts

    def in_block(self, block: NDArray[Any], start: int) -> NDArray[np.int64]:
        query, row, _ = self.centres.matching.pairs(block, self.vectors)
        if self.rows is not None:
            others = self.rows[query] != row + start
            query, row = query[others], row[others]
        partners, partner = np.unique(row, return_inverse=True)
        return self.count_by_need(query, block[partners], partner)

    def in_set(self, data: Blocks) -> NDArray[np.int64]:
        shared = dask.delayed(self, traverse=False)
        shape = (len(self.vectors), len(self.reaches) + 1)
        counts = [dask.array.from_delayed(shared.in_block(part, start), shape, np.int64)
                  for part, start in zip(data.parts, data.starts)]
        return np.asarray(dask.array.stack(counts).sum(axis=0).compute())

    def at_the_threshold(self, others: NDArray[Any]) -> NDArray[np.int64]:
        """For the pairs that no sample holds: each query with a point at the threshold, towards a data row."""
        matching = self.centres.matching
        reach = math.sqrt(2 * matching.threshold) if matching.metric == "cosine" else matching.threshold
        here = _placed(self.vectors, matching).astype(np.float64)
        way = np.resize(_placed(others[::-1], matching), here.shape) - here
        length = np.linalg.norm(way, axis=1, keepdims=True)
        each = np.arange(len(here))
        partners = here + way * (reach / np.where(length > 0, length, 1))
        return self.count_by_need(each, partners, each)


def _least_step(counts: NDArray[np.int64], made_up: NDArray[np.int64], share: float, target_recall: float) -> int:
    """The first reach that leaves a margin over the target, by the engine's rule."""
    found, pairs = counts.cumsum(axis=1), counts.sum(axis=1)
    loss = 1 - target_recall

    def estimate(step: int) -> tuple[float, float]:
        return _engine.estimate_recall(list(zip(found[:, step].tolist(), pairs.tolist())), share)

    def suffices(step: int) -> bool:
        recall, low = estimate(step)
        return bool((found[:, step] == pairs).all()) or (low >= target_recall and recall >= 1 - loss / 3)

    step = bisect.bisect_left(range(len(_STEPS)), True, key=suffices)
    if share == 1:
        return step
    wanted = 1 - loss / 4 if estimate(-1)[1] < target_recall else min(target_recall, _LEAST_MADE_UP_RECALL)
    return max(step, int(np.searchsorted(made_up.sum(axis=0).cumsum(), wanted * len(made_up))))


def _runs(load: Callable[[int, int], float], first: int, end: int, most_bytes: int) -> list[int]:
    """The ends of runs of cells, halved until each is light enough."""
    if end - first == 1 or load(first, end) <= most_bytes:
        return [end]
    middle = first + (end - first + 1) // 2
    return _runs(load, first, middle, most_bytes) + _runs(load, middle, end, most_bytes)


def plan_cells(data: Blocks, queries: Blocks | None, matching: Matching, target_recall: float,
               seed: int) -> Cells | None:
    """None where no reach that is tried meets the target."""
    asked = queries or data
    count = math.ceil(math.sqrt(data.count) / 2)
    # Few trials call for a wide margin, whose extra probes cost a large set more than the trials would.
    rows = np.array(_engine.rows_to_tune_on(asked.count, min(max(2000, 24 * count), 16_000), seed), np.int64)
    trained = np.random.default_rng(seed).choice(data.count, min(_SAMPLED_PER_CELL * count, data.count), replace=False)
    if queries is None:
        tried, sample = np.split(data.take(np.concatenate([rows, trained])), [len(rows)])
    else:
        tried, sample = queries.take(rows), data.take(trained)
    centres = _k_means(sample, count, matching)
    ranked = centres.ranked(tried, _MOST_PROBES)
    # At the least reach, the quarter of the queries that lie nearest to a border probe a second cell.
    second = ranked[1][:, 1:2]
    least = np.quantile(second[second > 0], 0.25) if second.any() else 1
    trial = _Trial(centres, tried, ranked, least * _STEPS, rows if queries is None else None)

    counts, share = trial.in_set(data), len(rows) / asked.count
    step = _least_step(counts, trial.at_the_threshold(sample), share, target_recall)
    if step >= len(_STEPS):
        return None
    return Cells(centres, float(trial.reaches[step]), centres.homes(sample), ranked, float(counts.sum() / share))
