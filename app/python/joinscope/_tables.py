"""Results as frames, with the columns of the rows that they name."""

import abc
import json
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._frames import as_list, is_instance
from ._sides import Side

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

# Each column is an array, a list, or a column of the library that its frame came from.
Columns = list[tuple[str, Any]]

ROLES = ("name", "label", "key")
_PARSERS: dict[str, Callable[[str], object]] = {
    "integer": int, "real": float, "bool": lambda text: text == "true", "list": json.loads,
}


class Rows:
    """The ids and the columns of a set's rows. Its methods take the numbers of rows."""

    def __init__(self, known: _engine.Rows, side: Side | None = None) -> None:
        self.count = known.count
        self.frame = None if side is None else side.frame
        self._known = known
        self._own_columns = () if side is None else side.own_columns
        self._ids = np.asarray(known.ids)

    def ids_of(self, rows: NDArray[np.int64]) -> NDArray[Any]:
        """A saved index has ids of its own; any other set goes by the rows' numbers."""
        return self._ids[rows] if len(self._ids) else rows

    def has(self, role: str) -> bool:
        return role in self._known.roles()

    def texts_of(self, role: str, rows: NDArray[np.int64]) -> NDArray[Any]:
        """Empty texts where there are none."""
        if not self.has(role):
            return np.full(len(rows), "", object)
        distinct, places = np.unique(rows, return_inverse=True)
        _, cells = self._known.cells(self._known.roles()[role], distinct.tolist())
        return np.array([cell or "" for cell in cells], dtype=object)[places]

    def own_name(self, name: str) -> str | None:
        """The heading of the column that the engine takes this name for."""
        return self._known.find(name)

    def columns_of(self, rows: NDArray[np.int64], chosen: Sequence[str] | None = None) -> Columns:
        """All but the vectors, or the chosen ones. A frame's own index comes first."""
        wanted = None if chosen is None else list(filter(None, map(self.own_name, chosen)))
        if self.frame is None:
            return [(name, self._values_of(name, rows)) for name in (self._known.names() if wanted is None else wanted)]
        parts = [(name or "index", level) for name, level in self.frame.index_levels()]
        own = [(str(self.frame.headings[place]), self.frame.columns[place]) for place in self._own_columns]
        parts += [(name, column) for name, column in own if wanted is None or name in wanted]
        return [(name, self.frame.pick(part, rows)) for name, part in parts]

    def descriptions_of(self, rows: NDArray[np.int64], roles: Iterable[str]) -> Columns:
        """A frame's own columns, or else the texts of these roles."""
        if self.frame is not None:
            return self.columns_of(rows)
        return [(role, self.texts_of(role, rows)) for role in roles]

    def _values_of(self, name: str, rows: NDArray[np.int64]) -> list[object]:
        kind, cells = self._known.cells(name, rows.tolist())
        parse = _PARSERS.get(kind, str)
        return [None if cell is None else parse(cell) for cell in cells]


def prefixed(prefix: str, columns: Columns) -> Columns:
    return [(f"{prefix}_{name}", column) for name, column in columns]


class Table(abc.ABC):
    """A result that can become a frame. A column whose name is taken gets an underscore after it."""

    @abc.abstractmethod
    def _columns(self) -> Columns:
        """In their order."""

    def _by_name(self, is_native: Callable[[object], bool]) -> dict[str, Any]:
        named: dict[str, Any] = {}
        for name, column in self._columns():
            while name in named:
                name += "_"
            is_plain = isinstance(column, np.ndarray) and column.dtype != object
            named[name] = column if is_plain or is_native(column) else as_list(column)
        return named

    def to_pandas(self) -> "pandas.DataFrame":
        import pandas

        named = self._by_name(lambda column: isinstance(column, (pandas.Series, np.ndarray)))
        return pandas.DataFrame({name: column.reset_index(drop=True) if isinstance(column, pandas.Series) else column
                                 for name, column in named.items()})

    def to_polars(self) -> "polars.DataFrame":
        import polars

        return polars.DataFrame(self._by_name(lambda column: isinstance(column, polars.Series)), strict=False)

    def to_arrow(self) -> "pyarrow.Table":
        import pyarrow

        return pyarrow.table(self._by_name(lambda column: is_instance(column, "pyarrow", "Array", "ChunkedArray")))
