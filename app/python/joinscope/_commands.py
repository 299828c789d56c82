"""The commands that have no function of their own."""

import csv
import io
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ._asking import run_task
from ._calls import Progress, scratch_folder
from ._inputs import Path
from ._keywords import OPTIONS, keywords_of
from ._sides import Source

_HAVE_FUNCTIONS = {"join", "knn", "dedup", "groups", "suspects", "match", "audit", "repair", "explain", "trace", "save"}
# These print their table unless they are given a file for it.
_WRITE_TABLES = {"projection", "map bounds"}
# These take their flag once for each value, where the others take a list with commas.
_REPEATED = {"label", "query_label", "data_label", "same", "via", "join"}
# The sides' readers take these, and no command does.
_OF_ENCODERS = {"encoder", "batch_size"}


def _word(value: object) -> bytes:
    return value if isinstance(value, bytes) else os.fsencode(value if isinstance(value, os.PathLike) else str(value))


def _flag_words(name: str, value: object) -> Iterator[bytes]:
    flag = b"-k" if name == "k" else b"--" + name.replace("_", "-").encode()
    if isinstance(value, bool):
        yield from [flag] if value else []
    elif not isinstance(value, list):
        yield from (flag, _word(value))
    elif name not in _REPEATED:
        yield from (flag, b",".join(map(_word, value)))
    else:
        for each in value:
            yield from (flag, *map(_word, each if isinstance(each, tuple) else [each]))


def _cell(text: str) -> object:
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            continue
    return {"": None, "true": True, "false": False}.get(text, text)


def _records(text: str) -> list[dict[str, Any]]:
    if text.startswith("{"):
        return [json.loads(line) for line in text.split("\n") if line]
    return [{name: _cell(cell) for name, cell in row.items()} for row in csv.DictReader(io.StringIO(text))]


def command(
    name: str,
    data: "Source | None" = None,
    queries: "Source | None" = None,
    *,
    arguments: Sequence[Path] = (),
    progress: Progress = None,
    **options: object,
) -> list[dict[str, Any]]:
    """Runs a command such as "sweep", "health" or "sets insert", and returns its lines of JSON or rows of CSV.

    Args:
        data, queries: as for `join`. A project's path goes in `data`.
        arguments: those that have no flag on the command line, such as a set's name and a file.
        options: the command's flags, as for `join`. A list stands for values with commas between them.
    """
    if name in _HAVE_FUNCTIONS:
        raise ValueError(f"{name} has a function of its own: call joinscope.{name}")
    for_inputs = {key: value for key, value in options.items()
                  if key in _OF_ENCODERS or (key in OPTIONS and OPTIONS[key]["kind"] != "question")}
    flags = keywords_of({key: value for key, value in options.items() if key not in for_inputs})
    with scratch_folder() as folder:
        table = folder / "table.jsonl"
        if name in _WRITE_TABLES:
            flags.setdefault("output", table)
        words: Iterable[bytes] = [*map(_word, [*name.split(), *arguments]),
                                  *(word for key, value in flags.items() for word in _flag_words(key, value))]
        answer, _ = run_task("command", data, queries, progress, {**for_inputs, "words": words})
        return _records(table.read_text("utf-8") if table.exists() else answer["text"])
