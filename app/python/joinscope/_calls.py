"""What surrounds each call of the engine: its progress, warnings and errors."""

import contextlib
import errno
import os
import re
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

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


def in_keywords(message: str) -> str:
    """The engine's messages name flags, such as --min-similarity."""
    return re.sub(r"(?<![^ (])--([a-z][a-z-]*)", lambda flag: flag[1].replace("-", "_"), message)


@contextlib.contextmanager
def engine_call(progress: Progress) -> Iterator[Listener | None]:
    """Gives the listener for a call, and words its failure for Python."""
    line = _ProgressLine(after_seconds=0 if progress else 1)
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    try:
        yield progress if callable(progress) else line if progress else None
    except ValueError as failure:
        if str(failure).endswith(os.strerror(errno.ENOENT)):
            raise FileNotFoundError(errno.ENOENT, str(failure)) from None
        failure.args = (in_keywords(str(failure)),)
        raise
    finally:
        line.erase()


def pass_on_warnings(answer: dict[str, Any]) -> None:
    for notice in answer["notices"]:
        if notice["warning"]:
            warning = JoinScopeWarning(in_keywords(notice["text"]))
            warning.code, warning.remedy = notice["code"], notice["remedy"]
            warnings.warn(warning, stacklevel=3)


def _as_typed(name: str, value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fsencode(value)
    if isinstance(value, (str, bytes)) or not isinstance(value, Iterable):
        return value
    return ",".join(map(str, value)) if name.endswith("_rows") else list(value)


def keywords_of(options: dict[str, Any], **named: object) -> dict[str, Any]:
    return {name: _as_typed(name, value) for name, value in (options | named).items()}
