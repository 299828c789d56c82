"""What the verbs that look into an index or a search return."""

import pathlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

from . import _engine
from ._html import audit_html, framed, trace_summary_html, whole_page
from ._tables import Columns, Table
from ._window import replay_page

Verdict: TypeAlias = Literal["met", "missed", "unknown"]


@dataclass(frozen=True, eq=False, repr=False)
class Audit:
    """What is wrong with an index, and what to set. A notebook shows it as a report.

    `verdict` says whether the `recall` meets the target. `findings` has a few sentences for each fault,
    the worst first. `report` is all that `joinscope-cli audit` prints.
    """

    verdict: Verdict
    recall: float
    findings: list[str]
    summary: str
    report: dict[str, Any]

    def __repr__(self) -> str:
        return "\n".join([self._headline(), *(f"- {finding}" for finding in self.findings)])

    def to_html(self) -> str:
        """The report as a page that needs no other file."""
        return whole_page("Audit", self._repr_html_())

    def _repr_html_(self) -> str:
        return audit_html(self.report, self._headline())

    def _headline(self) -> str:
        report = self.report
        width = "".join(f" at {name} {report[name]}" for name in ("ef", "nprobe") if report.get(name))
        figures = (f"{report['index'] or 'A graph that was built here'}, {report['rows']} rows: the recall of the "
                   f"{report['k']} nearest is {self.recall:.4f}{width}, over {report['queries']} queries.")
        return f"{figures} {self.summary[0].upper()}{self.summary[1:].rstrip('.')}." if self.summary else figures


@dataclass(frozen=True, eq=False, repr=False)
class Repair:
    """The index that was written to `path`.

    `verdict` says whether it meets the target, and `load` is Python that loads it. `report` is all that
    `joinscope-cli repair` prints, with the figures `before` and `after`.
    """

    path: pathlib.Path
    verdict: Verdict
    load: str
    summary: str
    report: dict[str, Any]

    def __repr__(self) -> str:
        return self.summary


@dataclass(frozen=True, eq=False)
class Trace(Table):
    """Every step of one search, or of one row's part in a build. A notebook shows a search as the replay page.

    `events` are the lines that `joinscope-cli trace` prints. The page is made when it is first shown, by
    the program `joinscope` and from the arrays that were passed, so do not change those before that.
    Without the program, a plain summary is shown.
    """

    events: list[dict[str, Any]] = field(repr=False)
    summary: str
    # The project and the query, if it is a search that the window replays.
    _replay: tuple[_engine.Document, int] | None = field(repr=False)

    def __len__(self) -> int:
        return len(self.events)

    def to_html(self) -> str:
        """The replay, or else the summary, as a page that needs no other file."""
        html, is_replay = self._html
        return html if is_replay else whole_page(self.summary, html)

    def _repr_html_(self) -> str:
        html, is_replay = self._html
        return framed(html, self.summary) if is_replay else html

    @cached_property
    def _html(self) -> tuple[str, bool]:
        """With whether it is the replay page."""
        reason = "the page replays neither a build nor a cold search"
        if self._replay is not None:
            try:
                return replay_page(*self._replay), True
            except (OSError, RuntimeError) as failure:
                reason = str(failure)
        return trace_summary_html(self.events, self.summary, reason), False

    def _columns(self) -> Columns:
        keys = dict.fromkeys(key for event in self.events for key in event)
        return [(key, [event.get(key) for event in self.events]) for key in keys]
