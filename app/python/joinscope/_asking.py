"""One request to the engine, from a verb's arguments to its answer."""

import csv
import dataclasses
import pathlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _engine
from ._calls import Progress, engine_call, pass_on_warnings, scratch_folder
from ._frames import as_list, frame_of
from ._inputs import as_matrix, is_path
from ._keywords import OPTIONS, keywords_of
from ._sides import Opened, Side, SideReader
from ._tables import Rows


@dataclasses.dataclass(frozen=True)
class Answer:
    """What the engine returned, with the rows of both sides. In a self-join the queries are the data."""

    raw: dict[str, Any]
    data: Rows
    queries: Rows
    # The queries as they were passed, if that was an array.
    query_array: Any


def _write_known_matches(truth: Any, file: pathlib.Path) -> None:
    frame = frame_of(truth, "truth")
    if frame is not None and not frame.is_lone:
        pairs: Iterable[Any] = zip(*map(as_list, frame.columns))
    else:
        pairs = truth.items() if isinstance(truth, Mapping) else truth
    with file.open("w", encoding="utf-8", newline="") as text:
        try:
            csv.writer(text).writerows([("the query's id", "the data row's id"), *pairs])
        except (csv.Error, TypeError):
            raise TypeError("truth must be a path, a frame of two columns, or pairs of ids") from None


def with_files(options: Mapping[str, object], folder: pathlib.Path) -> dict[str, object]:
    """The engine takes these keywords as files, and they may have been given in memory."""
    given = dict(options)
    for name in ("originals", "learn_from", "truth"):
        if given.get(name) is None or is_path(given[name]):
            continue
        if name == "truth":
            file = folder / "truth.csv"
            _write_known_matches(given[name], file)
        else:
            file = folder / f"{name}.npy"
            np.save(file, as_matrix(given[name], name))
        given[name] = file
    return given


def _refuse_late_corrections(keywords: Mapping[str, object], sources: Mapping[str, object]) -> None:
    """A correction would do nothing if every side that it is for has been read already."""
    for name in keywords:
        if name not in OPTIONS or OPTIONS[name]["kind"] != "correction":
            continue
        roles = [role for role in sources if name.startswith(f"{role}_")] or list(sources)
        if roles and all(isinstance(sources[role], Opened) and f"{role}_metadata" not in keywords for role in roles):
            raise TypeError(f"{name} says how to read a set, and a handle has been read: give it to open")


def run_task(verb: str, data: object, queries: object, progress: Progress, options: Mapping[str, object],
             names: Iterable[object] | None = None, follow: str | None = None,
             ) -> tuple[dict[str, Any], dict[str, Side | None]]:
    """Runs the verb's task, and raises its errors and warnings in Python's words. Returns the engine's answer
    and the sides as they were passed.

    If a notice has the code `follow`, the task runs again with its remedy, unless that overrules a keyword.
    """
    sources = {role: source for role, source in (("data", data), ("queries", queries)) if source is not None}
    with engine_call(progress) as listener, scratch_folder() as folder:
        keywords = keywords_of(with_files(options, folder))
        _refuse_late_corrections(keywords, sources)
        reader = SideReader(keywords, listener, prefers_texts=verb == "match")
        data_side = None if data is None else reader.side(data, "data", names)
        query_side = None if queries is None else reader.side(queries, "queries")
        reader.check_encoder_was_used()
        if data_side is not None:
            keywords = {**data_side.defaults, **keywords}
        inputs = [None if side is None else side.for_engine for side in (data_side, query_side)]
        raw = _engine.run(verb, inputs[0], inputs[1], keywords, listener)
        remedy = {notice["code"]: notice["remedy"] for notice in raw["notices"]}.get(follow)
        if remedy and remedy.keys().isdisjoint(keywords):
            raw = _engine.run(verb, inputs[0], inputs[1], keywords | remedy, listener)
    pass_on_warnings(raw)
    return raw, {"data": data_side, "queries": query_side}


def ask(verb: str, data: object, queries: object, progress: Progress, options: Mapping[str, object],
        names: Iterable[object] | None = None, follow: str | None = None) -> Answer:
    """The same for a task whose answer names rows."""
    raw, sides = run_task(verb, data, queries, progress, options, names, follow)
    # `swap` and `query_set` may have given the sets other parts than their arguments did.
    data_side, query_side = sides.get(raw["data_set"]), sides.get(raw["query_set"])
    return Answer(raw, Rows(raw["data_rows"], data_side), Rows(raw["query_rows"], query_side),
                  None if query_side is None else query_side.array)
