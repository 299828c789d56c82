"""What the verbs that find rows return.

Rows go by their numbers from 0, also in a frame, or by the ids of an index. `report` has the keys that
the command line writes. The tables have the rows' own columns too, and the index of a pandas frame.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._frames import is_instance
from ._tables import ROLES, Columns, Rows, Table, prefixed

if TYPE_CHECKING:
    import pandas

# A set, and the numbers of the rows that a result names in it.
Named: TypeAlias = tuple[Rows, NDArray[np.int64]]


def _descriptions(named: Named) -> Columns:
    rows, numbers = named
    return rows.descriptions_of(numbers, filter(rows.has, ROLES))


@dataclass(frozen=True, eq=False)
class Pairs(Table):
    """The pairs of a join, by query and then by data row. A self-join has each pair once.

    Its table has a frame's columns as `query_NAME` and `data_NAME`. Of a file it has the names, labels and
    keys, or the `columns` that were asked for.
    """

    query: NDArray[Any]
    data: NDArray[Any]
    distance: NDArray[np.float32]
    report: dict[str, Any]
    _sides: dict[str, Named] = field(repr=False)
    _chosen: list[str] | None = field(default=None, repr=False)

    def __len__(self) -> int:
        return len(self.distance)

    def _columns(self) -> Columns:
        columns: Columns = [("query", self.query), ("data", self.data), ("distance", self.distance)]
        of_files = {side: named for side, named in self._sides.items() if named[0].frame is None and not self._chosen}
        for role in ROLES:
            if any(rows.has(role) for rows, _ in of_files.values()):
                columns += [(f"{side}_{role}", rows.texts_of(role, at)) for side, (rows, at) in of_files.items()]
        for side, (rows, at) in self._sides.items():
            if side not in of_files:
                columns += prefixed(side, rows.columns_of(at, None if self._chosen == ["all"] else self._chosen))
        return columns


@dataclass(frozen=True, eq=False)
class Deduplication(Table):
    """What becomes of each row; with two sets, of each query.

    `keep` is a mask. A dropped row's `kept_row` lies within the threshold of it, at `distance`.
    A kept row names itself. So does a row that takes no part, such as one that is deleted or that a
    filter leaves out, and its `keep` is False.
    """

    row: NDArray[Any]
    keep: NDArray[np.bool_]
    kept_row: NDArray[Any]
    distance: NDArray[np.float32]
    report: dict[str, Any]
    _rows: Rows = field(repr=False)
    _array: Any = field(repr=False)
    _is_dropped: NDArray[np.bool_] = field(repr=False)

    @cached_property
    def kept(self) -> Any:
        """The frame, array or list that was passed, less the duplicates. Rows that took no part stay."""
        return self._pick(np.flatnonzero(~self._is_dropped))

    @cached_property
    def dropped(self) -> Any:
        """The rest of it."""
        return self._pick(np.flatnonzero(self._is_dropped))

    def _pick(self, rows: NDArray[np.int64]) -> Any:
        if (frame := self._rows.frame) is not None:
            return frame.pick(frame.source, rows)
        if self._array is None:
            raise TypeError("the rows of a file or an index are not handed back: use the mask `keep`, "
                            "or let dedup write them with kept='clean.parquet'")
        if isinstance(self._array, (list, tuple)):
            return [self._array[row] for row in rows.tolist()]
        return (self._array if hasattr(self._array, "shape") else np.asarray(self._array))[rows]

    def _columns(self) -> Columns:
        return [(name, getattr(self, name)) for name in ("row", "keep", "kept_row", "distance")]

    def to_pandas(self) -> "pandas.DataFrame":
        """It has the index of a pandas frame that was passed, so that the two can be joined."""
        table, frame = super().to_pandas(), self._rows.frame
        if frame is not None and is_instance(frame.source, "pandas", "DataFrame", "Series"):
            table.index = frame.source.index
        return table


@dataclass(frozen=True, eq=False)
class Matches(Table):
    """Each query's partner, by query. Where `is_match` is False, the pair is worth a review.

    Its table has the `verdict` "match" or "review", and all columns of both rows.
    """

    query: NDArray[Any]
    data: NDArray[Any]
    similarity: NDArray[np.float32]
    is_match: NDArray[np.bool_]
    report: dict[str, Any] = field(repr=False)
    summary: str
    _sides: dict[str, Named] = field(repr=False)

    def __len__(self) -> int:
        return len(self.query)

    def _columns(self) -> Columns:
        verdict = np.where(self.is_match, "match", "review").astype(object)
        columns: Columns = [
            ("query", self.query), ("data", self.data), ("similarity", self.similarity), ("verdict", verdict),
        ]
        for side, (rows, at) in self._sides.items():
            columns += prefixed(side, rows.columns_of(at))
        return columns


@dataclass(frozen=True, eq=False)
class Groups(Table):
    """The rows that chains of pairs connect. Iterating gives each group's rows.

    The arrays have an entry for each `row` that is in a group: the number of its `group`, and that group's `size`.
    """

    group: NDArray[np.int64]
    size: NDArray[np.int64]
    row: NDArray[Any]
    summary: str
    _named: Named = field(repr=False)

    def __len__(self) -> int:
        return int(self.group[-1]) + 1 if len(self.group) else 0

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return iter(np.split(self.row, np.flatnonzero(np.diff(self.group)) + 1) if len(self) else ())

    def _columns(self) -> Columns:
        return [("group", self.group), ("size", self.size), ("row", self.row), *_descriptions(self._named)]


@dataclass(frozen=True, eq=False)
class Suspects(Table):
    """Rows among neighbours of another label, and then outliers, each with the strongest first.

    `strength` is the share of the neighbours that carry the label of `neighbour`, or an outlier's mean
    distance to its neighbours.
    """

    row: NDArray[Any]
    is_outlier: NDArray[np.bool_]
    strength: NDArray[np.float32]
    neighbour: NDArray[Any]
    summary: str
    _named: Named = field(repr=False)

    def __len__(self) -> int:
        return len(self.row)

    def _columns(self) -> Columns:
        issue = np.where(self.is_outlier, "outlier", "label").astype(object)
        return [("row", self.row), ("issue", issue), ("strength", self.strength), ("neighbour", self.neighbour),
                *_descriptions(self._named)]


@dataclass(frozen=True, eq=False)
class Vectors:
    """The live rows of a file or a store.

    `vectors` is uint8 where all numbers are whole and from 0 to 255, float64 where the file's
    digits matter, and else float32. `ids` are a saved index's, or else the rows' numbers. What the
    file does not have is None.
    """

    vectors: NDArray[Any]
    ids: NDArray[Any]
    names: list[str] | None = field(repr=False)
    labels: list[str] | None = field(repr=False)
    keys: list[str] | None = field(repr=False)
    metric: str | None

    def __len__(self) -> int:
        return len(self.vectors)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.vectors, dtype) if copy else np.asarray(self.vectors, dtype)
