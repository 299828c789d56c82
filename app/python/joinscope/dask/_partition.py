"""The partitioned join: rows travel to the tasks that hold their cells, and are joined there."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import dask
import numpy as np
import pandas
from numpy.typing import NDArray

from ._blocks import Blocks
from ._cells import Cells, Centres
from ._exact import Found, Matching, pair_frame

# Rows travel in stages of this many ways, so that tasks do not number blocks times runs.
_WAYS = 16


class _Rows(NamedTuple):
    """A tuple of arrays, as Dask can weigh that and spill it to disk. A row's first cell is its home."""

    numbers: NDArray[np.int64]
    vectors: NDArray[Any]
    cells: NDArray[np.int32]


def _assign(centres: Centres, block: NDArray[Any], start: int, reach: float, most: int) -> _Rows:
    return _Rows(start + np.arange(len(block)), block, centres.within(block, reach, most))


def _bound_for(rows: _Rows, first: int, end: int) -> _Rows:
    chosen = ((rows.cells >= first) & (rows.cells < end)).any(axis=1)
    return _Rows(*(column[chosen] for column in rows))


def _merge(pieces: list[_Rows]) -> _Rows:
    return _Rows(*(np.concatenate(columns) for columns in zip(*pieces)))


def _route(pieces: list[Any], bounds: list[int]) -> Iterator[list[Any]]:
    """For each run of cells, the delayed pieces that hold its rows, in the order of their numbers."""
    runs = len(bounds) - 1
    step = -(-runs // _WAYS)
    ways = -(-runs // step)
    for at in range(0, runs, step):
        some = bounds[at:at + step + 1]
        picked = [dask.delayed(_bound_for)(piece, some[0], some[-1]) for piece in pieces]
        if len(some) == 2:
            yield picked
            continue
        # Half as many as would fill a block, as the overlap sends a row more ways than one.
        group = max(2, ways // 2)
        yield from _route([dask.delayed(_merge)(picked[i:i + group]) for i in range(0, len(picked), group)], some)


def _pairs_with_visitors(matching: Matching, data: _Rows, homed: NDArray[Any], queries: _Rows,
                         visitors: NDArray[Any]) -> Found:
    """By their places in `queries` and `data`."""
    query, row, distance = matching.pairs(data.vectors[homed], queries.vectors[visitors])
    return visitors[query], homed[row], distance


def _in_cell(matching: Matching, cell: int, data: _Rows, queries: _Rows | None) -> Iterator[Found]:
    homed = np.flatnonzero(data.cells[:, 0] == cell)
    visitors = np.flatnonzero(((data.cells[:, 1:] if queries is None else queries.cells) == cell).any(axis=1))
    if queries is None and len(homed) > 1:
        query, row, distance = matching.pairs(data.vectors[homed])
        yield data.numbers[homed[query]], data.numbers[homed[row]], distance
    if len(homed) == 0 or len(visitors) == 0:
        return
    query, row, distance = _pairs_with_visitors(matching, data, homed, data if queries is None else queries, visitors)
    if queries is not None:
        yield queries.numbers[query], data.numbers[row], distance
        return
    # Where each of two rows visits the other's home, the pair is reported for the lower visitor.
    once = query < row
    once[~once] = (data.cells[row[~once]] != data.cells[query[~once], :1]).all(axis=1)
    query, row = query[once], row[once]
    yield data.numbers[np.minimum(query, row)], data.numbers[np.maximum(query, row)], distance[once]


def _join_run(matching: Matching, first: int, end: int, data: list[_Rows],
              queries: list[_Rows] | None) -> "pandas.DataFrame":
    rows, asked = _merge(data), None if queries is None else _merge(queries)
    return pair_frame([found for cell in range(first, end) for found in _in_cell(matching, cell, rows, asked)])


def join_cells(data: Blocks, queries: Blocks | None, matching: Matching, cells: Cells) -> list[Any]:
    """Delayed frames. A data row has one home, so no pair is found twice."""
    centres = dask.delayed(cells.centres, traverse=False)
    bounds, most_probes = cells.bounds(data, queries), cells.visits.shape[1]

    def routed(blocks: Blocks, most: int) -> list[list[Any]]:
        pieces = [dask.delayed(_assign)(centres, *block, cells.reach, most)
                  for block in zip(blocks.parts, blocks.starts)]
        return list(_route(pieces, bounds))

    homes = routed(data, most_probes if queries is None else 1)
    visitors: list[Any] = [None] * len(homes) if queries is None else routed(queries, most_probes)
    return [dask.delayed(_join_run)(matching, *run) for run in zip(bounds, bounds[1:], homes, visitors)]
