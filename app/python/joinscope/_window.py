"""Opens the window, which is a program of its own."""

import contextlib
import json
import os
import pathlib
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _engine
from ._inputs import Path, as_matrix, is_path, texts_for
from ._keywords import in_keywords, keywords_of

_Texts = Iterable[object] | None
_MOST_PAGE_SECONDS = 300


def _program() -> str:
    built = pathlib.Path(__file__).resolve().parents[2] / "bin"
    found = shutil.which("joinscope", path=built) or shutil.which("joinscope")
    if found is None:
        raise FileNotFoundError("the program joinscope is not on the PATH: build it, or install its package")
    return found


@contextlib.contextmanager
def _folder_for_window() -> Iterator[tuple[pathlib.Path, int]]:
    """A folder and a descriptor. The folder goes once no process, us included, holds that open."""
    folder = tempfile.mkdtemp(prefix="joinscope-")
    ended, held = os.pipe()
    try:
        # In the background, so that it outlives us and leaves no child to wait for.
        subprocess.run(["sh", "-c", 'exec 3<&0; (cat <&3; rm -r "$0") &', folder], stdin=ended,
                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True, check=True)
        yield pathlib.Path(folder), held
    finally:
        os.close(ended)
        os.close(held)


def _side_flags(side: str, source: Any, names: _Texts, labels: _Texts, folder: pathlib.Path) -> list[str]:
    if source is None:
        return []
    texts = {key: list(given) for key, given in (("name", names), ("label", labels)) if given is not None}
    if is_path(source):
        file, rows = os.path.expanduser(source), max(map(len, texts.values()), default=0)
    else:
        matrix = as_matrix(source, side)
        file, rows = str(folder / f"{side}.npy"), len(matrix)
        np.save(file, matrix)
    if side == "data" and file.endswith(".joinscope"):
        return ["--project", file]
    if not texts:
        return [f"--{side}", file]
    columns = [texts_for(rows, given, f"{key}s") for key, given in texts.items()]
    described = folder / f"{side}.jsonl"
    described.write_text("".join(json.dumps(dict(zip(texts, row))) + "\n" for row in zip(*columns)))
    roles = [f"--{side}-{key}-column={key if key in texts else 'none'}" for key in ("name", "label")]
    return [f"--{side}", file, f"--{side}-metadata", str(described), *roles]


def _option_flags(options: dict[str, object]) -> Iterator[str]:
    for name, value in options.items():
        if value is None or value is False:
            continue
        flag = "--" + name.replace("_", "-")
        yield f"-{name}{value}" if len(name) == 1 else flag if value is True else f"{flag}={value}"


def replay_page(document: _engine.Document, query: int) -> str:
    """The web page that replays a query's search. The window's program makes it, and needs no display for that.

    Raises FileNotFoundError where there is no such program, and RuntimeError if it fails.
    """
    program = _program()
    with tempfile.TemporaryDirectory(prefix="joinscope-") as folder:
        project, page = pathlib.Path(folder, "trace.joinscope"), pathlib.Path(folder, "trace.html")
        document.save_traced(os.fsencode(project), keywords_of({"query": query})["query"])
        # Recording other methods and thresholds for the page's switches would take several times as long.
        flags = _option_flags({"project": project, "query": query, "workspace": "explore", "html": page,
                               "html_methods": "none", "html_thresholds": "none"})
        try:
            done = subprocess.run([program, *flags], stdin=subprocess.DEVNULL, capture_output=True,
                                  timeout=_MOST_PAGE_SECONDS)
        except subprocess.TimeoutExpired:
            raise RuntimeError(f"the program joinscope took more than {_MOST_PAGE_SECONDS} seconds") from None
        if done.returncode != 0 or not page.exists():
            complaint = done.stderr.decode(errors="replace").strip() or f"it ended with status {done.returncode}"
            raise RuntimeError(f"the program joinscope failed: {in_keywords(complaint)}")
        return page.read_text(encoding="utf-8")


def show(
    data: "Path | ArrayLike",
    queries: "Path | ArrayLike | None" = None,
    *,
    names: Iterable[object] | None = None,
    labels: Iterable[object] | None = None,
    query_names: Iterable[object] | None = None,
    query_labels: Iterable[object] | None = None,
    **options: object,
) -> "subprocess.Popen[bytes]":
    """Opens the window on these sets, and returns its process without waiting for it to close.

    `names` and `labels` have an entry for each data row. `options` are the window's flags, such as
    `min_similarity=0.9`. Arrays reach it as temporary files, which go when it closes.
    For a frame or a handle, `save` a project and show its path.
    Raises RuntimeError if it cannot start, as where there is no display.
    """
    command = [_program(), *_option_flags(options)]
    with _folder_for_window() as (folder, held), tempfile.TemporaryFile() as complaints:
        command += _side_flags("data", data, names, labels, folder)
        command += _side_flags("queries", queries, query_names, query_labels, folder)
        # In a session of its own, so that interrupting a cell does not close it.
        window = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=complaints,
                                  env=os.environ | {"JOINSCOPE_ANNOUNCE": "1"}, pass_fds=[held], start_new_session=True)
        assert window.stdout is not None
        with window.stdout as announcement:
            is_open = announcement.readline()
        if not is_open and window.wait() != 0:
            complaints.seek(0)
            message = complaints.read().decode(errors="replace").partition("\nRun with --help")[0].strip()
            raise RuntimeError(in_keywords(message))
    return window
