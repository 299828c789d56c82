"""The exact join: each block of queries with each block of data."""

from typing import Any, TypeAlias

import dask
import numpy as np
import pandas
from numpy.typing import NDArray

from .. import _engine
from .._inputs import as_sides
from ._blocks import Blocks

Found: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float32]]


class Matching:
    """When two rows match."""

    def __init__(self, threshold: float | None, min_similarity: float | None, metric: str, threads: int) -> None:
        if (threshold is None) == (min_similarity is None):
            raise ValueError("give one of threshold and min_similarity")
        self.metric = metric
        self.threshold = 1 - (min_similarity or 0) if threshold is None else threshold
        self._keywords = {"threshold": threshold, "min_similarity": min_similarity, "metric": metric,
                          "threads": threads, "method": "exact", "no_cache": True}
        self.threads = threads

    def pairs(self, data: NDArray[Any], queries: NDArray[Any] | None = None) -> Found:
        """All of them, by the rows' places in these arrays."""
        answer = _engine.join(*as_sides(data, queries), self._keywords, None)
        return np.asarray(answer["query"]), np.asarray(answer["data"]), np.asarray(answer["distance"])


def pair_frame(found: list[Found]) -> "pandas.DataFrame":
    types = {"query": np.int64, "data": np.int64, "distance": np.float32}
    return pandas.DataFrame({
        name: np.concatenate([np.empty(0, kind), *(part[column] for part in found)])
        for column, (name, kind) in enumerate(types.items())
    })


def _join_two(matching: Matching, data: NDArray[Any], data_start: int, queries: NDArray[Any] | None,
              query_start: int) -> "pandas.DataFrame":
    try:
        query, row, distance = matching.pairs(data, queries)
    except ValueError as failure:
        raise ValueError(f"{failure}, counting from data row {data_start} and query {query_start}") from None
    return pair_frame([(query + query_start, row + data_start, distance)])


def join_blocks(data: Blocks, queries: Blocks | None, matching: Matching) -> list[Any]:
    """Delayed frames. A self-join takes each two blocks once, with the lower rows as queries."""
    asked = queries or data
    return [
        dask.delayed(_join_two)(matching, data.parts[j], data.starts[j],
                                None if queries is None and i == j else part, asked.starts[i])
        for i, part in enumerate(asked.parts)
        for j in range(i if queries is None else 0, len(data.parts))
    ]
