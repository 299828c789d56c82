"""Between Python's keywords and the engine's options."""

import operator
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _engine

OPTIONS = _engine.keywords()
_ROW_KEYWORDS = ("query", "row", "build", "build_query", "edge_to")
_FLAG = re.compile(r"(?<![^ (])(?:--([a-z][a-z-]*)|-(k)\b)( (?:\d+(?:\.\d+)?(?:e-?\d+)?\b|[a-z][\w+-]*))?")


def _as_keyword(flag: re.Match[str]) -> str:
    name, after = (flag[1] or flag[2]).replace("-", "_"), flag[3] or ""
    if name not in OPTIONS:
        return name + after
    example, word = OPTIONS[name]["example"], after.strip()
    if isinstance(example, bool):
        return f"{name}=True{after}"
    if word in OPTIONS[name]["choices"] or (name.endswith(("_column", "_columns")) and word in ("all", "none")):
        return f"{name}={word!r}"
    return f"{name}={word}" if word[:1].isdigit() and not isinstance(example, str) else name + after


def in_keywords(message: str) -> str:
    """The engine's messages name flags: `--metric cosine` becomes `metric='cosine'`."""
    return _FLAG.sub(_as_keyword, message)


def keywords_of_flags(flags: Iterable[str]) -> dict[str, object]:
    """From ["--ef", "64"] to {"ef": 64}."""
    keywords: dict[str, object] = {}
    words = iter(flags)
    for flag in words:
        name = flag.lstrip("-").replace("-", "_")
        kind = type(OPTIONS[name]["example"])
        keywords[name] = True if kind is bool else kind(next(words))
    return keywords


def _id_bits(name: str, row: Any) -> int:
    """The engine holds an id of 2**63 or more in the bits of a signed number."""
    try:
        number = operator.index(row)
    except TypeError:
        raise TypeError(f"{name} is a row's number, or its id in an index, and cannot be {row!r}") from None
    return number - 2**64 if 2**63 <= number < 2**64 else number


def _row_list(rows: Iterable[object]) -> str:
    listed = list(rows)
    if listed and all(isinstance(row, (bool, np.bool_)) for row in listed):
        listed = [row for row, chosen in enumerate(listed) if chosen]
    return ",".join(map(str, listed))


def _as_typed(name: str, value: object) -> object:
    if value is not None and name in _ROW_KEYWORDS:
        return _id_bits(name, value)
    if isinstance(value, os.PathLike):
        return os.fsencode(value)
    if isinstance(value, (str, bytes)) or not isinstance(value, Iterable):
        return value
    if name.endswith("_rows"):
        return _row_list(value)
    if not name.endswith("columns"):
        return list(value)
    columns = [str(column) for column in value]
    if any("," in column for column in columns):
        raise ValueError(f"{name} cannot name a column that has a comma in its heading: rename that column")
    return ",".join(columns)


def keywords_of(options: Mapping[str, object]) -> dict[str, Any]:
    """Without those that are None."""
    return {name: _as_typed(name, value) for name, value in options.items() if value is not None}
