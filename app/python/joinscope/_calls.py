"""What surrounds each call of the engine: its progress, warnings and errors."""

import contextlib
import errno
import os
import pathlib
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

from ._keywords import in_keywords

Listener: TypeAlias = Callable[[str, float], object]
Progress: TypeAlias = bool | Listener | None


class JoinScopeWarning(UserWarning):
    """Something doubtful in the input, or a recall under the target.

    `code` says which, such as "low_recall". `remedy` holds the keywords that mend it, if any do.
    """

    code = ""
    remedy: Mapping[str, object] = {}


class _ProgressLine:
    """One line on standard error, which is gone when the work ends."""

    def __init__(self, after_seconds: float) -> None:
        self._due = time.monotonic() + after_seconds
        self._width = 0

    def __call__(self, stage: str, fraction: float) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + 0.2
        line = f"{stage} {fraction:.0%}".ljust(self._width)
        self._width = len(line)
        print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)


@contextlib.contextmanager
def engine_call(progress: Progress) -> Iterator[Listener | None]:
    """Gives the listener for a call, and words its failure for Python."""
    line = _ProgressLine(after_seconds=0 if progress else 1)
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    try:
        yield progress if callable(progress) else line if progress else None
    except ValueError as failure:
        if type(failure) is not ValueError:  # The engine raises no subclass.
            raise
        if str(failure).endswith(os.strerror(errno.ENOENT)):
            raise FileNotFoundError(errno.ENOENT, str(failure)) from None
        failure.args = (in_keywords(str(failure)),)
        raise
    finally:
        line.erase()


@contextlib.contextmanager
def scratch_folder() -> Iterator[pathlib.Path]:
    """For what the engine takes only as a file. Messages name such a file without its folder."""
    with tempfile.TemporaryDirectory(prefix="joinscope-") as folder:
        try:
            yield pathlib.Path(folder)
        except ValueError as failure:
            if folder in str(failure):
                failure.args = (str(failure).replace(folder + os.sep, ""),)
            raise


def warn(text: str, code: str, remedy: Mapping[str, object]) -> None:
    """At the line that called into this package."""
    warning = JoinScopeWarning(in_keywords(text))
    warning.code, warning.remedy = code, remedy
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def pass_on_warnings(answer: dict[str, Any]) -> None:
    for notice in answer["notices"]:
        if notice["warning"]:
            warn(notice["text"], notice["code"], notice["remedy"])
