"""The frames of pandas, Polars and Arrow, behind one interface. None of them is imported here."""

import abc
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._cells import Cells, matrix_cells, number_cells, object_cells, vector_cells

# The heading of a column that came alone and without a name.
LONE_COLUMN = "text"


def is_instance(value: object, library: str, *classes: str) -> bool:
    """A library that is not imported has made no objects."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, name, ()) for name in classes))


def as_list(column: Any) -> list[Any]:
    """A column of any of the libraries as plain values, with None for the missing ones."""
    if is_instance(column, "pandas", "Series"):
        return [None if missing else value for value, missing in zip(column.tolist(), column.isna().tolist())]
    for method in ("to_pylist", "to_list", "tolist"):
        if hasattr(column, method):
            return list(getattr(column, method)())
    return list(column)


class Frame(abc.ABC):
    """A table, or a column that came alone."""

    def __init__(self, source: Any, headings: Sequence[object], columns: Sequence[Any], is_lone: bool) -> None:
        self.source = source
        self.headings = list(headings)
        self.columns = list(columns)
        self.is_lone = is_lone

    @abc.abstractmethod
    def cells(self, column: Any) -> Cells | None:
        """For the engine."""

    @abc.abstractmethod
    def pick(self, part: Any, rows: NDArray[np.int64]) -> Any:
        """These rows of the source, or of one of its columns."""

    def index_levels(self) -> list[tuple[str | None, Any]]:
        """The name and the values of each level of its own index."""
        return []


class _PandasFrame(Frame):
    def __init__(self, source: Any) -> None:
        # A copy without the values, so that sorting the caller's frame in place does not move our rows.
        source = source.copy(deep=False)
        if source.ndim == 1:
            super().__init__(source, [LONE_COLUMN if source.name is None else str(source.name)], [source], True)
        else:
            super().__init__(source, source.columns, [column for _, column in source.items()], False)

    def cells(self, column: Any) -> Cells | None:
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf":
            return number_cells(column.to_numpy())
        return object_cells(as_list(column))

    def pick(self, part: Any, rows: NDArray[np.int64]) -> Any:
        return part.take(rows)

    def index_levels(self) -> list[tuple[str | None, Any]]:
        pandas, index = sys.modules["pandas"], self.source.index
        if index.name is None and index.equals(pandas.RangeIndex(len(index))):
            return []
        return [(None if name is None else str(name), pandas.Series(index.get_level_values(level)))
                for level, name in enumerate(index.names)]


class _PolarsFrame(Frame):
    def __init__(self, source: Any) -> None:
        source = source.clone()
        if is_instance(source, "polars", "Series"):
            super().__init__(source, [source.name or LONE_COLUMN], [source], True)
        else:
            super().__init__(source, source.columns, source.get_columns(), False)

    def cells(self, column: Any) -> Cells | None:
        polars = sys.modules["polars"]
        inner = getattr(column.dtype, "inner", column.dtype)
        is_in_numpy = (inner.is_integer() or inner.is_float()) and not str(inner).endswith("128")
        if len(column) == 0 or column.null_count() > 0 or not is_in_numpy:
            return object_cells(column.to_list())
        if isinstance(column.dtype, polars.List):
            lengths = column.list.len()
            if lengths.min() != lengths.max() or lengths.min() == 0:
                return object_cells(column.to_list())
            column = column.list.to_array(lengths.min())
        values = column.to_numpy()
        return matrix_cells(values) if values.ndim > 1 else number_cells(values)

    def pick(self, part: Any, rows: NDArray[np.int64]) -> Any:
        return part[rows]


class _ArrowFrame(Frame):
    def __init__(self, source: Any) -> None:
        if is_instance(source, "pyarrow", "Table", "RecordBatch"):
            super().__init__(source, source.schema.names, source.columns, False)
        else:
            super().__init__(source, [LONE_COLUMN], [source], True)

    def cells(self, column: Any) -> Cells | None:
        import pyarrow
        import pyarrow.compute

        def is_number(kind: Any) -> bool:
            return bool(pyarrow.types.is_integer(kind) or pyarrow.types.is_floating(kind))

        if isinstance(column, pyarrow.Array):
            column = pyarrow.chunked_array([column])
        if isinstance(column.type, pyarrow.BaseExtensionType):
            column = pyarrow.chunked_array([chunk.storage for chunk in column.chunks], column.type.storage_type)
        if is_number(column.type) and column.null_count == 0:
            return number_cells(column.to_numpy())
        lists = (pyarrow.ListType, pyarrow.LargeListType, pyarrow.FixedSizeListType)
        if isinstance(column.type, lists) and is_number(column.type.value_type):
            lengths = pyarrow.compute.list_value_length(column).fill_null(0)
            return vector_cells(pyarrow.compute.list_flatten(column).to_numpy(), lengths.to_numpy())
        return object_cells(column.to_pylist())

    def pick(self, part: Any, rows: NDArray[np.int64]) -> Any:
        return part.take(rows)


class _Texts(Frame):
    """A list, a tuple or an array of strings."""

    def __init__(self, source: Any) -> None:
        source = source.copy() if isinstance(source, np.ndarray) else list(source)
        super().__init__(source, [LONE_COLUMN], [source], True)

    def cells(self, column: Any) -> Cells | None:
        return object_cells(as_list(column))

    def pick(self, part: Any, rows: NDArray[np.int64]) -> Any:
        return part[rows] if isinstance(part, np.ndarray) else [part[row] for row in rows.tolist()]


def _is_texts(source: object) -> bool:
    if isinstance(source, np.ndarray):
        if source.ndim != 1 or source.dtype.kind not in "OUT":
            return False
    elif not isinstance(source, (list, tuple)):
        return False
    return isinstance(next((value for value in source if value is not None), None), str)


def frame_of(source: object, title: str) -> Frame | None:
    """None for what is no frame and no texts."""
    if is_instance(source, "pandas", "DataFrame", "Series"):
        return _PandasFrame(source)
    if is_instance(source, "polars", "DataFrame", "Series"):
        return _PolarsFrame(source)
    if is_instance(source, "polars", "LazyFrame"):
        raise TypeError(f"{title}: it is a LazyFrame; collect() it first")
    if is_instance(source, "pyarrow", "Table", "RecordBatch", "Array", "ChunkedArray"):
        return _ArrowFrame(source)
    return _Texts(source) if _is_texts(source) else None
