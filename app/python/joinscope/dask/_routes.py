"""Sends pieces of rows, or of pairs, to the tasks that need them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import dask
import pandas

# Pieces travel in stages of this many ways, so that tasks do not number senders times receivers.
_WAYS = 16


def _with_list(function: Callable[..., Any], count: int, *values: object) -> Any:
    return function(list(values[:count]), *values[count:])


def gathered(function: Callable[..., Any], parts: list[Any], *arguments: object) -> Any:
    """Delayed: `function` of the list of these delayed parts. Given that list itself, a current Dask would copy
    the parts' graphs, compute them again for each task, and let go of those that were persisted."""
    return dask.delayed(_with_list)(function, len(parts), *parts, *arguments)


def folded(parts: list[Any], fold: Callable[..., Any], *arguments: object) -> Any:
    """Delayed: `fold` of all parts, which takes a list of them or of its own results."""
    while True:
        parts = [gathered(fold, parts[at:at + _WAYS], *arguments) for at in range(0, len(parts), _WAYS)]
        if len(parts) == 1:
            return parts[0]


def route(pieces: list[Any], bounds: list[int], pick: Callable[[Any, int, int], Any],
          merge: Callable[[list[Any]], Any]) -> Iterator[Any]:
    """For each range between two `bounds`, a delayed piece of all that belongs to it, in order. `pick` takes
    from a piece what belongs to a range, and `merge` makes one piece of several."""
    ranges = len(bounds) - 1
    step = -(-ranges // _WAYS)
    ways = -(-ranges // step)
    for at in range(0, ranges, step):
        some = bounds[at:at + step + 1]
        picked = [dask.delayed(pick)(piece, some[0], some[-1]) for piece in pieces]
        if len(some) == 2:
            yield gathered(merge, picked)
            continue
        # Half as many as would fill a block, as a row may go more ways than one.
        group = max(2, ways // 2)
        merged = [gathered(merge, picked[i:i + group]) for i in range(0, len(picked), group)]
        yield from route(merged, some, pick, merge)


def _between(column: str, frame: "pandas.DataFrame", first: int, end: int) -> "pandas.DataFrame":
    return frame[(frame[column] >= first) & (frame[column] < end)]


def _stacked(frames: list["pandas.DataFrame"]) -> "pandas.DataFrame":
    return pandas.concat(frames, ignore_index=True)


def by_block(frames: list[Any], column: str, starts: list[int]) -> list[Any]:
    """For each block, a delayed frame of the lines in which this column names one of its rows."""
    return list(route(frames, starts, partial(_between, column), _stacked))
