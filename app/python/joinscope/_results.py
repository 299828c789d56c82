"""What the verbs return."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas


class Rows:
    """The ids and texts of a set's rows."""

    def __init__(self, described: dict[str, Any]) -> None:
        self.count: int = described["rows"]
        self._ids = np.asarray(described["ids"])
        self._texts = {kind: described[kind + "s"] for kind in ("name", "label", "key")}

    def ids_of(self, rows: NDArray[np.int64]) -> NDArray[Any]:
        """A saved index has ids of its own; any other set goes by the rows' numbers."""
        return self._ids[rows] if len(self._ids) else rows

    def has(self, kind: str) -> bool:
        return bool(self._texts[kind])

    def texts_of(self, kind: str, rows: NDArray[np.int64]) -> NDArray[Any]:
        return np.array(self._texts[kind] or [""] * self.count, dtype=object)[rows]


@dataclass(frozen=True, eq=False)
class Pairs:
    """The pairs of a join, by query and then by data row. A self-join has each pair once.

    `query` and `data` are row numbers, or the ids of a saved index. `report` has the keys that
    `joinscope-cli join --report` writes.
    """

    query: NDArray[Any]
    data: NDArray[Any]
    distance: NDArray[np.float32]
    report: dict[str, Any]
    _sides: dict[str, tuple[Rows, NDArray[np.int64]]] = field(repr=False)

    def __len__(self) -> int:
        return len(self.distance)

    def to_pandas(self) -> "pandas.DataFrame":
        """With the names, labels and keys of both rows, where a file had them."""
        import pandas

        columns = {"query": self.query, "data": self.data, "distance": self.distance}
        for kind in ("name", "label", "key"):
            if any(rows.has(kind) for rows, _ in self._sides.values()):
                columns |= {f"{side}_{kind}": rows.texts_of(kind, at) for side, (rows, at) in self._sides.items()}
        return pandas.DataFrame(columns)


@dataclass(frozen=True, eq=False)
class Deduplication:
    """What becomes of each row; with two sets, of each query.

    `keep` is a mask. A dropped row's `kept_row` lies within the threshold of it, at `distance`.
    A kept row names itself. So does a deleted row of an index, which is not kept.
    """

    row: NDArray[Any]
    keep: NDArray[np.bool_]
    kept_row: NDArray[Any]
    distance: NDArray[np.float32]
    report: dict[str, Any]

    def to_pandas(self) -> "pandas.DataFrame":
        """With the columns that `joinscope-cli dedup` writes."""
        import pandas

        return pandas.DataFrame({name: getattr(self, name) for name in ("row", "keep", "kept_row", "distance")})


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
