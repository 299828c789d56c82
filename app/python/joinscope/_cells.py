"""One column of a frame, in the form that the engine takes: its kind, and its cells."""

import datetime
import decimal
import json
import numbers
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._inputs import off_device, readable

Cells: TypeAlias = tuple[str, Any]

# The first whose types hold all of a column's values applies. A bool is an int, and a datetime a date.
_SPELLINGS: list[tuple[str, tuple[type, ...], Callable[[Any], str]]] = [
    ("text", (str,), str),
    ("bool", (bool, np.bool_), lambda value: "true" if value else "false"),
    ("integer", (numbers.Integral,), lambda value: str(int(value))),
    ("real", (numbers.Real, decimal.Decimal), lambda value: repr(float(value))),
    ("timestamp", (datetime.datetime,), lambda value: str(value.isoformat(" "))),
    ("date", (datetime.date,), str),
    ("duration", (datetime.timedelta,), lambda value: f"PT{value.total_seconds():f}".rstrip("0").rstrip(".") + "S"),
]


def number_cells(values: NDArray[Any]) -> Cells:
    return "numbers", readable(values)


def vector_cells(end_to_end: NDArray[Any], lengths: ArrayLike) -> Cells:
    """A row of length 0 has no vector."""
    return "vectors", (readable(end_to_end), [0, *np.cumsum(lengths).tolist()])


def matrix_cells(matrix: NDArray[Any]) -> Cells:
    return vector_cells(matrix.reshape(-1), np.full(len(matrix), matrix.size // max(len(matrix), 1)))


def _as_vector(value: object) -> NDArray[Any] | None:
    """None unless it is all numbers. A number that is missing becomes NaN."""
    try:
        vector = np.asarray([] if value is None else off_device(value)).reshape(-1)
    except ValueError:
        return None
    if vector.dtype == object and all(part is None or isinstance(part, numbers.Real) for part in vector):
        return vector.astype(np.float64)
    return vector if vector.dtype.kind in "buif" else None


def _list_cells(values: list[Any]) -> Cells:
    vectors = []
    for value in values:
        if (vector := _as_vector(value)) is None:
            return "list", [None if one is None else json.dumps(list(one), ensure_ascii=False, default=str)
                            for one in values]
        vectors.append(vector)
    filled = [vector for vector in vectors if len(vector)]
    if not filled:
        return "list", [None] * len(values)
    return vector_cells(np.concatenate(filled), [len(vector) for vector in vectors])


def object_cells(values: list[Any]) -> Cells | None:
    """None stands for a missing value. Returns None for a column of records, which the engine does without."""
    values = [None if isinstance(value, float) and value != value else value for value in values]
    types = set(map(type, values)) - {type(None)}
    for kind, fitting, spell in _SPELLINGS:
        if all(issubclass(one, fitting) for one in types):
            return kind, [None if value is None else spell(value) for value in values]
    if all(issubclass(one, (list, tuple, np.ndarray)) or hasattr(one, "detach") for one in types):
        return _list_cells(values)
    if all(issubclass(one, bytes) for one in types):
        return "blobs", [len(value or b"") for value in values]
    if any(issubclass(one, dict) for one in types):
        return None
    return "text", [None if value is None else str(value) for value in values]
