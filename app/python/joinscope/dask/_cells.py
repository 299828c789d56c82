"""Cells for the partitioned join, and how many of them each query must visit.

A data row lives in the cell of its nearest centre, and a query visits its `nprobe` nearest. Their
number grows as the root of the rows, so the work grows as rows to the power of 1.5, times `nprobe`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dask
import dask.array
import numpy as np
from numpy.typing import NDArray

from .._inputs import as_matrix
from .._verbs import knn
from ._blocks import Blocks
from ._exact import Matching

_SAMPLED_PER_CELL = 32
_ROUNDS = 6
_ENOUGH_WITH_MATCHES = 300
_MOST_PROBES = 128


class Centres:
    """Cells are Euclidean: under cosine, among the rows scaled to length 1."""

    def __init__(self, points: NDArray[Any], matching: Matching) -> None:
        self.points = points
        self.matching = matching

    def __len__(self) -> int:
        return len(self.points)

    def nearest(self, vectors: NDArray[Any], count: int) -> NDArray[np.int32]:
        cells, _ = knn(self.points, _placed(vectors, self.matching), count, metric="l2", method="exact",
                       threads=self.matching.threads, progress=False, no_cache=True)
        return cells.astype(np.int32)


@dataclass(frozen=True)
class Cells:
    """`bounds` cuts the cells into runs of neighbours, each of which one task can hold."""

    centres: Centres
    nprobe: int
    bounds: list[int]
    report: dict[str, Any]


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
        home = Centres(points, matching).nearest(sample, 1)[:, 0]
        order = np.argsort(home, kind="stable")
        _, firsts, sizes = np.unique(home[order], return_index=True, return_counts=True)
        points = np.add.reduceat(placed[order], firsts, dtype=np.float64) / sizes[:, None]
    return Centres(_in_spatial_order(points), matching)


def _places_in(probes: NDArray[np.int32], owners: NDArray[Any], cells: NDArray[np.int32]) -> NDArray[np.int64]:
    """Where each cell stands in its owner's row of `probes`; their width if it is not there."""
    places = np.full(len(cells), probes.shape[1])
    for place, column in enumerate(probes.T):
        places[column[owners] == cells] = place
    return places


def _count_by_need(centres: Centres, probes: NDArray[np.int32], query: NDArray[Any], partners: NDArray[Any],
                   partner: NDArray[Any], both_ways: bool) -> NDArray[np.int64]:
    """For each trial query, how many of its pairs its first probe finds, its second, and so on."""
    counts = np.zeros((len(probes), probes.shape[1] + 1), np.int64)
    if len(query):
        theirs = centres.nearest(partners, probes.shape[1] if both_ways else 1)
        need = _places_in(probes, query, theirs[partner, 0])
        if both_ways:
            need = np.minimum(need, _places_in(theirs, partner, probes[query, 0]))
        np.add.at(counts, (query, need), 1)
    return counts


@dataclass(frozen=True)
class _Trial:
    """Sampled queries, whose true pairs tell what each further probe gains."""

    centres: Centres
    vectors: NDArray[Any]
    probes: NDArray[np.int32]
    # In a self-join, which rows they are.
    rows: NDArray[np.int64] | None

    def in_block(self, block: NDArray[Any], start: int) -> NDArray[np.int64]:
        query, row, _ = self.centres.matching.pairs(block, self.vectors)
        if self.rows is not None:
            others = self.rows[query] != row + start
            query, row = query[others], row[others]
        partners, partner = np.unique(row, return_inverse=True)
        return _count_by_need(self.centres, self.probes, query, block[partners], partner, self.rows is not None)

    def in_set(self, data: Blocks) -> NDArray[np.int64]:
        shared = dask.delayed(self, traverse=False)
        shape = (len(self.probes), self.probes.shape[1] + 1)
        counts = [dask.array.from_delayed(shared.in_block(part, start), shape, np.int64)
                  for part, start in zip(data.parts, data.starts)]
        return np.asarray(dask.array.stack(counts).sum(axis=0).compute())

    def at_the_threshold(self, others: NDArray[Any]) -> NDArray[np.int64]:
        """For want of true pairs: each query with a point at the threshold, towards a data row."""
        matching = self.centres.matching
        reach = math.sqrt(2 * matching.threshold) if matching.metric == "cosine" else matching.threshold
        here = _placed(self.vectors, matching).astype(np.float64)
        way = np.resize(_placed(others[::-1], matching), here.shape) - here
        length = np.linalg.norm(way, axis=1, keepdims=True)
        each = np.arange(len(here))
        partners = here + way * (reach / np.where(length > 0, length, 1))
        return _count_by_need(self.centres, self.probes, each, partners, each, self.rows is not None)


def _recalls(counts: NDArray[np.int64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """By the number of probes: the recall, and that less a margin for the luck of the sample."""
    found, pairs = counts.cumsum(axis=1)[:, :-1], counts.sum(axis=1, keepdims=True)
    recall = found.sum(axis=0) / pairs.sum()
    # The pairs of one query are lost together, so the error is that of a ratio over queries.
    error = np.sqrt(np.square(found - recall * pairs).sum(axis=0)) / pairs.sum()
    return recall, recall - 2.5 * error


def _runs(load: Callable[[int, int], float], first: int, end: int, most_bytes: int) -> list[int]:
    """The ends of runs of cells, halved until each is light enough."""
    if end - first == 1 or load(first, end) <= most_bytes:
        return [end]
    middle = first + (end - first + 1) // 2
    return _runs(load, first, middle, most_bytes) + _runs(load, middle, end, most_bytes)


def plan_cells(data: Blocks, queries: Blocks | None, matching: Matching, target_recall: float,
               random: np.random.Generator) -> Cells | None:
    """None where no overlap that is tried reaches the target."""
    asked = queries or data
    count = math.ceil(math.sqrt(data.count) / 2)
    # Few trials call for a wide margin, whose extra probes cost a large set more than the trials would.
    trials = min(max(2000, 24 * count), 16_000)
    rows, sample = data.sample(_SAMPLED_PER_CELL * count + trials, random)
    centres = _k_means(sample[-_SAMPLED_PER_CELL * count:], count, matching)
    tried = sample[:trials] if queries is None else queries.sample(trials, random)[1]
    probes = centres.nearest(tried, min(len(centres), _MOST_PROBES))
    trial = _Trial(centres, tried, probes, rows[:trials] if queries is None else None)

    counts = trial.in_set(data)
    tables = [counts] if counts.any() else []
    if counts.any(axis=1).sum() < _ENOUGH_WITH_MATCHES and len(tried) < asked.count:
        tables.append(trial.at_the_threshold(sample))
    estimates = [_recalls(table) for table in tables or [trial.at_the_threshold(sample)]]
    enough = np.flatnonzero(np.min([assured for _, assured in estimates], axis=0) >= target_recall)
    if len(enough) == 0:
        return None
    nprobe = int(enough[0]) + 1

    visits, homes = probes[:, :nprobe], centres.nearest(sample, 1)

    def load(first: int, end: int) -> float:
        def share(cells: NDArray[np.int32]) -> float:
            return float(((cells >= first) & (cells < end)).any(axis=1).mean())

        of_data = 0 if queries is None else share(homes) * data.count * (data.row_bytes + 12)
        return of_data + share(visits) * asked.count * (asked.row_bytes + 8 + 4 * nprobe)

    bounds = [0, *_runs(load, 0, len(centres), 2 * max(data.largest_bytes, asked.largest_bytes))]
    sizes = np.bincount(homes[:, 0], minlength=len(centres)) * (data.count / len(homes))
    examined = sizes[visits].sum(axis=1) - (sizes[visits[:, 0]] / 2 if queries is None else 0)
    assigned = (asked.count + (0 if queries is None else data.count)) * len(centres)
    return Cells(centres, nprobe, bounds, {
        "method": "partition",
        "cells": len(centres),
        "nprobe": nprobe,
        "estimated_recall": float(estimates[0][0][nprobe - 1]),
        "distance_computations": int(examined.mean() * asked.count + assigned),
        "shuffled_bytes": int(sum(map(load, bounds, bounds[1:]))),
    })
