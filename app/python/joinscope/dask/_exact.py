"""The exact join: each block of queries with each block of data."""

from typing import Any, TypeAlias

import dask
import numpy as np
import pandas
from numpy.typing import NDArray

from .. import _engine
from .._inputs import as_sides
from ._blocks import Blocks
from ._routes import folded

Found: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float32]]


class Matching:
    """When two rows match: within a threshold, or among the `k` nearest."""

    def __init__(self, threshold: float | None, min_similarity: float | None, metric: str | None, threads: int,
                 k: int | None = None) -> None:
        if k is None and (threshold is None) == (min_similarity is None):
            raise ValueError("give one of threshold and min_similarity")
        self.metric = metric or ("l2" if min_similarity is None else "cosine")
        self.threshold = 1 - (min_similarity or 0) if threshold is None else threshold
        self.k = k
        self.threads = threads
        self._keywords: dict[str, Any] = {
            "threshold": threshold, "min_similarity": min_similarity, "metric": self.metric, "threads": threads,
            "method": "exact", "no_cache": True,
        }

    def pairs(self, data: NDArray[Any], queries: NDArray[Any] | None = None, spare: int = 0) -> Found:
        """All of them, by the rows' places in these arrays. Under k there are `spare` more for each query."""
        keywords = self._keywords if self.k is None else {**self._keywords, "k": self.k + spare}
        answer = _engine.join(*as_sides(data, queries), keywords, None)
        return np.asarray(answer["query"]), np.asarray(answer["data"]), np.asarray(answer["distance"])

    def pairs_of_rows(self, rows: NDArray[np.int64], vectors: NDArray[Any], data_rows: NDArray[np.int64],
                      data: NDArray[Any], self_join: bool) -> Found:
        """By the rows' numbers. In a self-join, no row is paired with itself."""
        own, partner, distance = self.pairs(data, vectors, int(self_join))
        own, partner = rows[own], data_rows[partner]
        apart = own != partner if self_join else slice(None)
        return own[apart], partner[apart], distance[apart]


def pair_frame(found: list[Found]) -> "pandas.DataFrame":
    types = {"query": np.int64, "data": np.int64, "distance": np.float32}
    return pandas.DataFrame({
        name: np.concatenate([np.empty(0, kind), *(part[column] for part in found)])
        for column, (name, kind) in enumerate(types.items())
    })


def ranks_in(queries: NDArray[np.int64]) -> NDArray[np.int64]:
    """The place of each among those that equal it. They ascend."""
    return np.arange(len(queries)) - np.searchsorted(queries, queries)


def nearest_of(frames: list["pandas.DataFrame"], k: int) -> "pandas.DataFrame":
    """Each query's `k` nearest pairs, by query and then the nearest first."""
    pairs = pandas.concat(frames, ignore_index=True)
    order = np.lexsort((pairs["data"], pairs["distance"], pairs["query"]))
    return pairs.take(order[ranks_in(pairs["query"].to_numpy()[order]) < k]).reset_index(drop=True)


def _join_two(matching: Matching, data: NDArray[Any], data_start: int, queries: NDArray[Any] | None,
              query_start: int) -> "pandas.DataFrame":
    try:
        query, row, distance = matching.pairs(data, queries)
    except ValueError as failure:
        raise ValueError(f"{failure}, counting from data row {data_start} and query {query_start}") from None
    return pair_frame([(query + query_start, row + data_start, distance)])


def join_blocks(data: Blocks, queries: Blocks | None, matching: Matching) -> list[Any]:
    """Delayed frames; under k, one for each block of queries. Within a threshold, a self-join takes each two
    blocks once, with the lower rows as queries."""
    asked = queries or data
    halved = queries is None and matching.k is None
    by_queries = [
        [dask.delayed(_join_two)(matching, data.parts[j], data.starts[j],
                                 None if queries is None and i == j else part, asked.starts[i])
         for j in range(i if halved else 0, len(data.parts))]
        for i, part in enumerate(asked.parts)
    ]
    if matching.k is None:
        return [frame for frames in by_queries for frame in frames]
    return [folded(frames, nearest_of, matching.k) for frames in by_queries]
