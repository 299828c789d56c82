"""Calls the user's function from texts to vectors, and checks what it returns."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._calls import Listener
from ._inputs import off_device

Encoder: TypeAlias = Callable[[list[str]], object]

USUAL_BATCH_SIZE = 256


class EncoderError(ValueError):
    """The encoder failed, or returned something other than a finite vector for each text.

    `rows` are the numbers of the rows at fault. The encoder's own exception is the `__cause__`.
    """

    rows: tuple[int, ...] = ()


def _failure(title: str, rows: list[int], fault: str) -> EncoderError:
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1:
        named = f"rows {rows[0]} to {rows[-1]}"
    else:
        named = ("row " if len(rows) == 1 else "rows ") + ", ".join(map(str, rows[:10]))
        named += f" and {len(rows) - 10} more up to row {rows[-1]}" if len(rows) > 10 else ""
    failure = EncoderError(f"{title}: for {named}, the encoder {fault}")
    failure.rows = tuple(rows)
    return failure


def _encode_batch(encoder: Encoder, texts: list[str], rows: list[int], title: str) -> NDArray[np.float32]:
    try:
        returned: Any = encoder([texts[row] for row in rows])
    except Exception as cause:
        raise _failure(title, rows, f"raised {type(cause).__name__}: {cause}") from cause
    try:
        # scikit-learn's vectorisers return sparse matrices.
        vectors = np.asarray(returned.toarray() if hasattr(returned, "toarray") else off_device(returned))
    except ValueError as cause:
        raise _failure(title, rows, "returned vectors that differ in length") from cause
    if vectors.dtype.kind not in "buif":
        raise _failure(title, rows, f"returned a {type(returned).__name__} that is no matrix of real numbers")
    if vectors.ndim != 2 or len(vectors) != len(rows) or vectors.size == 0:
        raise _failure(title, rows, f"returned the shape {vectors.shape}, and ({len(rows)}, dimension) is needed")
    with np.errstate(over="ignore"):
        floats = vectors.astype(np.float32)
    if faulty := np.flatnonzero(~np.isfinite(floats).all(axis=1)).tolist():
        raise _failure(title, [rows[place] for place in faulty], "returned NaN or an infinite number")
    return floats


def encoded(held: _engine.Held, encoder: Encoder, batch_size: int, title: str,
            listener: Listener | None) -> _engine.Held:
    """A set of texts with the encoder's vectors. Rows without a text are not sent to it."""
    texts = held.texts()
    filled = [row for row, text in enumerate(texts) if text]
    if not filled:
        raise ValueError(f"{title}: none of its rows has a text to encode")
    vectors = np.empty((0, 0), np.float32)
    for start in range(0, len(filled), batch_size):
        if listener is not None:
            listener(f"Encoding the {title}", start / len(filled))
        rows = filled[start:start + batch_size]
        batch = _encode_batch(encoder, texts, rows, title)
        if start == 0:
            vectors = np.zeros((len(texts), batch.shape[1]), np.float32)
        if batch.shape[1] != vectors.shape[1]:
            raise _failure(title, rows, f"returned {batch.shape[1]} dimensions, and {vectors.shape[1]} before them")
        vectors[rows] = batch
    return held.with_vectors(vectors, [row for row, text in enumerate(texts) if not text])
