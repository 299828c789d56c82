"""Makes the tables that the verbs return out of frames of pairs."""

from typing import Any

import dask
import dask.dataframe
import numpy as np
import pandas
from numpy.typing import NDArray

from .. import _engine
from ._blocks import Blocks
from ._exact import nearest_of, pair_frame, ranks_in
from ._routes import by_block, gathered


def _with_key(frame: "pandas.DataFrame", column: str, name: str, keys: NDArray[Any], start: int) -> "pandas.DataFrame":
    return frame.assign(**{name: pandas.Series(keys[frame[column].to_numpy() - start], frame.index, keys.dtype)})


def as_table(frames: list[Any], empty: "pandas.DataFrame",
             keyed: dict[str, tuple[str, Blocks]]) -> "dask.dataframe.DataFrame":
    """`keyed` has for each column of keys the column of rows that it stands for, and their set."""
    for name, (column, blocks) in keyed.items():
        if blocks.keys is None:
            continue
        frames = [dask.delayed(_with_key)(frame, column, name, keys, start)
                  for frame, keys, start in zip(by_block(frames, column, blocks.starts), blocks.keys, blocks.starts)]
        empty = _with_key(empty, column, name, np.empty(0, blocks.key_type), 0)
    return dask.dataframe.from_delayed(frames, meta=empty, verify_meta=False)


def with_ranks(nearest: "pandas.DataFrame") -> "pandas.DataFrame":
    return nearest.assign(rank=ranks_in(nearest["query"].to_numpy()))[["query", "rank", "data", "distance"]]


def decision_frame(start: int, kept_rows: NDArray[Any], distances: NDArray[Any],
                   keep: NDArray[np.bool_] | None = None) -> "pandas.DataFrame":
    rows = start + np.arange(len(kept_rows))
    return pandas.DataFrame({"row": rows, "keep": kept_rows == rows if keep is None else keep,
                             "kept_row": kept_rows.astype(np.int64), "distance": distances.astype(np.float32)})


def _decide_queries(pairs: "pandas.DataFrame", start: int, end: int) -> "pandas.DataFrame":
    nearest = nearest_of([pairs], 1)
    dropped = nearest["query"].to_numpy() - start
    keep, kept_rows, distances = np.ones(end - start, bool), np.arange(start, end), np.zeros(end - start)
    keep[dropped], kept_rows[dropped], distances[dropped] = False, nearest["data"], nearest["distance"]
    return decision_frame(start, kept_rows, distances, keep)


def _decide_all(frames: list["pandas.DataFrame"], starts: list[int], keep: str) -> list["pandas.DataFrame"]:
    pairs = pandas.concat([pair_frame([]), *frames]).sort_values(["query", "data"])
    query, row, distance = (np.ascontiguousarray(pairs[name]) for name in ("query", "data", "distance"))
    kept_rows, distances = map(np.asarray, _engine.decide_by_pairs(starts[-1], query, row, distance, keep))
    return [decision_frame(start, kept_rows[start:end], distances[start:end]) for start, end in zip(starts, starts[1:])]


def decisions(frames: list[Any], data: Blocks, queries: Blocks | None, keep: str) -> list[Any]:
    """Delayed, for each block. In one set a row's fate hangs on chains of others, so one task takes all pairs."""
    if queries is None:
        decided = gathered(_decide_all, frames, data.starts, keep)
        return [decided[block] for block in range(len(data.parts))]
    return [dask.delayed(_decide_queries)(*block)
            for block in zip(by_block(frames, "query", queries.starts), queries.starts, queries.starts[1:])]
