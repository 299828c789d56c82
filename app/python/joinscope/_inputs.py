"""What people pass as a set of vectors, in the form that the engine takes."""

import math
import os
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Path: TypeAlias = "str | os.PathLike[str]"
Side: TypeAlias = bytes | tuple[NDArray[Any], list[str]]


def is_path(source: object) -> bool:
    return isinstance(source, (str, os.PathLike))


def path_of(source: Any) -> bytes:
    return os.fsencode(os.path.expanduser(source))


def off_device(source: Any) -> Any:
    """A tensor may be on a GPU, or in a type that NumPy lacks. Anything else is returned as it is."""
    if not hasattr(source, "detach"):
        return source
    source = source.detach().cpu()
    return source.float() if "bfloat" in str(source.dtype) else source


def readable(array: NDArray[Any]) -> NDArray[Any]:
    """In row order, and in a type that the engine reads."""
    kind = "u" if array.dtype.kind == "b" else array.dtype.kind
    return np.require(array, f"={kind}{min(array.dtype.itemsize, 8)}", ["C", "A"])


def as_matrix(source: Any, title: str) -> NDArray[Any]:
    """In row order. An array that is so already, in a type that the engine reads, is not copied."""
    source = off_device(source)
    if np.ma.is_masked(source):
        raise ValueError(f"{title}: some of its numbers are masked; fill them, or drop their rows")
    try:
        array = np.asarray(source)
        if array.dtype == object:  # Such as a column of a data frame, with a vector in each cell.
            array = np.array(array.tolist())
    except ValueError as failure:
        raise ValueError(f"{title}: its rows differ in length") from failure
    if array.dtype.kind not in "buif":
        given = f"an array of {array.dtype}" if array.ndim else f"a {type(source).__name__}"
        raise TypeError(f"{title}: it must be a path, a frame, texts or an array of real numbers, and not {given}")
    if array.ndim < 2:
        raise ValueError(
            f"{title}: its shape is {array.shape}, and a set of vectors needs two axes: reshape it to (rows, dimension)"
        )
    return readable(array).reshape(len(array), math.prod(array.shape[1:]))


def texts_for(rows: int, texts: Iterable[object] | None, title: str) -> list[str]:
    if texts is None:
        return []
    listed = [str(text).encode(errors="replace").decode() for text in texts]
    if len(listed) != rows:
        raise ValueError(f"there are {len(listed)} {title} for {rows} rows")
    return listed


def as_side(source: Any, title: str, names: Iterable[object] | None = None) -> Side:
    if not is_path(source):
        matrix = as_matrix(source, title)
        return matrix, texts_for(len(matrix), names, "names")
    if names is not None:
        raise TypeError(f"names go with an array; a file takes {title}_metadata")
    return path_of(source)


def as_sides(data: Any, queries: Any) -> tuple[Side, Side | None]:
    return as_side(data, "data"), None if queries is None else as_side(queries, "queries")
