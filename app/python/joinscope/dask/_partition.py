"""The partitioned join: rows travel to the tasks that hold their cells, and are joined there."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import dask
import numpy as np
import pandas
from numpy.typing import NDArray

from ._blocks import Blocks
from ._cells import Cells, Probing
from ._exact import Found, Matching, nearest_of, pair_frame
from ._routes import by_block, gathered, route


class _Rows(NamedTuple):
    """A tuple of arrays, as Dask can weigh that and spill it to disk. A row's first cell is its home."""

    numbers: NDArray[np.int64]
    vectors: NDArray[Any]
    cells: NDArray[np.int32]


def _assign(probing: Probing, block: NDArray[Any], start: int, most: int) -> _Rows:
    return _Rows(start + np.arange(len(block)), block, probing.cells_of(block, most))


def _bound_for(rows: _Rows, first: int, end: int) -> _Rows:
    chosen = np.flatnonzero(((rows.cells >= first) & (rows.cells < end)).any(axis=1))
    return _Rows(*(column.take(chosen, axis=0) for column in rows))


def _merge(pieces: list[_Rows]) -> _Rows:
    return _Rows(*(np.concatenate(columns) for columns in zip(*pieces)))


def _places_by_cell(cells: NDArray[np.int32], first: int, end: int) -> list[NDArray[np.int64]]:
    """For each cell of a run, the lines of `cells` that name it, ascending."""
    places, ranks = np.nonzero((cells >= first) & (cells < end))
    named = cells[places, ranks]
    order = np.argsort(named, kind="stable")
    return np.split(places[order], np.searchsorted(named[order], np.arange(first + 1, end)))


def _within_one_set(matching: Matching, rows: _Rows, homed: NDArray[Any], visitors: NDArray[Any]) -> Iterator[Found]:
    """Each pair once. The visitors live in other cells."""
    if len(homed) > 1:
        query, row, distance = matching.pairs(rows.vectors[homed])
        yield rows.numbers[homed[query]], rows.numbers[homed[row]], distance
    if len(visitors) == 0:
        return
    query, row, distance = matching.pairs_of_rows(visitors, rows.vectors[visitors], homed, rows.vectors[homed], False)
    # Where each of two rows visits the other's home, the pair is reported for the lower visitor.
    once = query < row
    once[~once] = (rows.cells[row[~once]] != rows.cells[query[~once], :1]).all(axis=1)
    query, row = query[once], row[once]
    yield rows.numbers[np.minimum(query, row)], rows.numbers[np.maximum(query, row)], distance[once]


def _join_run(matching: Matching, first: int, end: int, rows: _Rows, queries: _Rows | None) -> "pandas.DataFrame":
    asked = rows if queries is None else queries
    once = queries is None and matching.k is None
    found: list[Found] = []
    for homed, visitors in zip(_places_by_cell(rows.cells[:, :1], first, end),
                               _places_by_cell(asked.cells[:, int(once):], first, end)):
        if len(homed) and once:
            found += _within_one_set(matching, rows, homed, visitors)
        elif len(homed) and len(visitors):
            found.append(matching.pairs_of_rows(asked.numbers[visitors], asked.vectors[visitors], rows.numbers[homed],
                                                rows.vectors[homed], queries is None))
    return pair_frame(found) if matching.k is None else nearest_of([pair_frame(found)], matching.k)


def join_cells(data: Blocks, queries: Blocks | None, cells: Cells) -> list[Any]:
    """Delayed frames; under k, one for each block of queries. A data row has one home, so no pair is found twice."""
    probing, matching = dask.delayed(cells.probing, traverse=False), cells.probing.matching
    bounds, most_probes = cells.bounds(data, queries), cells.visits.shape[1]

    def routed(blocks: Blocks, most: int) -> list[Any]:
        pieces = [dask.delayed(_assign)(probing, *block, most) for block in zip(blocks.parts, blocks.starts)]
        return list(route(pieces, bounds, _bound_for, _merge))

    homes = routed(data, most_probes if queries is None else 1)
    visitors: list[Any] = [None] * len(homes) if queries is None else routed(queries, most_probes)
    frames = [dask.delayed(_join_run)(matching, *run) for run in zip(bounds, bounds[1:], homes, visitors)]
    if matching.k is None:
        return frames
    return [gathered(nearest_of, [frame], matching.k) for frame in by_block(frames, "query", (queries or data).starts)]
