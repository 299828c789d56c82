"""Makes a side of a request from whatever was passed as the data or the queries."""

import dataclasses
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, Protocol, TypeAlias

from numpy.typing import ArrayLike

from . import _engine, _inputs
from ._calls import Listener
from ._cells import matrix_cells, object_cells
from ._encoder import USUAL_BATCH_SIZE, Encoder, encoded
from ._frames import Frame, as_list, frame_of
from ._inputs import Path, as_matrix, as_side, is_path, path_of
from ._keywords import OPTIONS
from ._live import is_live_index, read_live_index


class _Table(Protocol):
    @property
    def columns(self) -> Any: ...


class _FaissIndex(Protocol):
    ntotal: int


class _HnswlibIndex(Protocol):
    def save_index(self, path: str, /) -> None: ...


Source: TypeAlias = "Path | ArrayLike | _Table | _FaissIndex | _HnswlibIndex | Opened"

# The keywords that name a further file of one side.
_FURTHER_FILES = {"data": ("data_metadata", "data_graph", "originals"), "queries": ("queries_metadata",)}


@dataclasses.dataclass(frozen=True)
class Side:
    for_engine: _inputs.Side | _engine.Held
    # What the caller passed, if its rows can be handed back.
    frame: Frame | None = None
    array: Any = None
    # The places of the frame's columns that are not its vectors.
    own_columns: tuple[int, ...] = ()
    # Keywords that hold wherever it is the data, unless the call gives others.
    defaults: Mapping[str, object] = dataclasses.field(default_factory=dict)


class Opened:
    """What a Handle is to the verbs."""

    def __init__(self, side: Side, encoder: Encoder | None, batch_size: int | None) -> None:
        self._side = side
        self._encoder = encoder
        self._batch_size = batch_size


def _is_matrix(frame: Frame, kinds: list[str | None]) -> bool:
    """All its columns are dimensions, whatever the engine would make of their headings."""
    has_headings = not frame.is_lone and all(isinstance(heading, str) for heading in frame.headings)
    return bool(kinds) and set(kinds) <= ({"bool"} if has_headings else {"bool", "numbers"})


class SideReader:
    """Reads the sides of one call. It removes the keywords that it has used up from `keywords`."""

    def __init__(self, keywords: dict[str, Any], listener: Listener | None, prefers_texts: bool = False) -> None:
        self._keywords = keywords
        self._listener = listener
        self._prefers_texts = prefers_texts
        self.encoder: Encoder | None = keywords.pop("encoder", None)
        self.batch_size: int | None = keywords.pop("batch_size", None)
        self._awaits_texts = self.encoder is not None
        if self.encoder is not None and not callable(self.encoder):
            raise TypeError("encoder must be a function from texts to vectors, such as model.encode, "
                            f"and not a {type(self.encoder).__name__}")
        if self.batch_size is not None and not (isinstance(self.batch_size, Integral) and self.batch_size > 0):
            raise ValueError(f"batch_size is a whole number above 0, and cannot be {self.batch_size!r}")

    def side(self, source: Any, role: str, names: Iterable[object] | None = None, hold: bool = False) -> Side:
        """`role` is "data" or "queries". With `hold`, the side no longer depends on its source."""
        side = self._unencoded(source, role, names, hold)
        held = side.for_engine
        if self.encoder is None or not isinstance(held, _engine.Held) or not held.describe()["has_texts"]:
            return side
        self._awaits_texts = False
        with_vectors = encoded(held, self.encoder, self.batch_size or USUAL_BATCH_SIZE, role, self._listener)
        return dataclasses.replace(side, for_engine=with_vectors)

    def check_encoder_was_used(self) -> None:
        if self._awaits_texts:
            raise ValueError("encoder has no texts to encode, as the input holds vectors; "
                             "name the texts with text_columns")

    def _unencoded(self, source: Any, role: str, names: Iterable[object] | None, hold: bool) -> Side:
        frame = frame_of(source, role)
        if names is not None:
            if isinstance(source, Opened) or is_live_index(source):
                raise TypeError(f"names go with an array; an index takes {role}_metadata")
            return Side(as_side(source, role, names), frame, source)
        if isinstance(source, Opened):
            self.encoder = self.encoder or source._encoder
            self.batch_size = self.batch_size or source._batch_size
            return source._side
        if is_live_index(source):
            held, defaults = read_live_index(source, role, self._read)
            return Side(held, defaults=defaults)
        if is_path(source):
            path = path_of(source)
            needs_reading = hold or (self.encoder is not None and not _engine.is_project(path))
            return Side(self._read(path, role) if needs_reading else path)
        if frame is not None:
            return self._frame_side(frame, role, hold)
        return self._matrix_side(source, role, hold)

    def _matrix_side(self, source: Any, role: str, hold: bool) -> Side:
        if not hold:
            return Side(as_side(source, role), array=source)
        matrix = as_matrix(source, role).copy()
        return Side(self._read([("vector", *matrix_cells(matrix))], role), array=matrix)

    def _frame_side(self, frame: Frame, role: str, hold: bool) -> Side:
        cells = [frame.cells(column) for column in frame.columns]
        if _is_matrix(frame, [None if one is None else one[0] for one in cells]):
            return dataclasses.replace(self._matrix_side(frame.source, role, hold), frame=frame)
        columns = [(str(heading), *one) for heading, one in zip(frame.headings, cells) if one is not None]
        corrections: dict[str, str] = {}
        # The columns that the keywords name are those of the other side.
        if frame.is_lone and columns:
            heading, kind, _ = columns[0]
            corrections[f"{role}_text_columns"] = heading if kind == "text" else "none"
            corrections[f"{role}_vector_column"] = "" if kind == "text" else heading
        keys = self._keys_in_index(frame, role)
        if keys is not None:
            corrections[f"{role}_key_column"] = ""
        held = self._read(columns, role, corrections)
        if keys is not None:
            held = held.with_keys([keys])
        described = held.describe()
        vectors = {described["vector_column"], *described["dimension_columns"]}
        own = tuple(place for place, heading in enumerate(frame.headings) if str(heading) not in vectors)
        return Side(held, frame, own_columns=own)

    def _keys_in_index(self, frame: Frame, role: str) -> tuple[str, str, Any] | None:
        """An index with a name identifies the rows, unless `key_column` names another column."""
        levels = frame.index_levels()
        name = levels[0][0] if len(levels) == 1 else None
        chosen = self._keywords.get(f"{role}_key_column", self._keywords.get("key_column", name))
        if not name or name != chosen or name in frame.headings:
            return None
        cells = object_cells(as_list(levels[0][1]))
        return None if cells is None or cells[0] in ("vectors", "blobs") else (name, *cells)

    def _read(self, source: bytes | list[tuple[str, str, Any]], role: str,
              corrections: Mapping[str, str] | None = None) -> _engine.Held:
        keywords = {name: value for name, value in self._keywords.items()
                    if name in OPTIONS and OPTIONS[name]["kind"] != "question"}
        for name in _FURTHER_FILES[role]:
            self._keywords.pop(name, None)
        prefers_texts = self._prefers_texts or self.encoder is not None
        return _engine.read(source, role, {**keywords, **(corrections or {})}, prefers_texts, self._listener)
