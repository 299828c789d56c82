"""The HTML that notebooks show. It has no script, and every text passes through `escape`."""

import collections
import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from ._keywords import in_keywords

# These read on a light and on a dark background.
_VERDICTS = {
    "met": ("#2e9e5b", "The target is met"),
    "missed": ("#e5484d", "The target is missed"),
    "unknown": ("#c77d00", "The audit cannot tell whether the target is met"),
}
_ACCENT = "#3b82f6"
_MOST_ROWS = 20


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _cell(value: object) -> str:
    return "" if value is None else escape(f"{value:.4g}" if isinstance(value, float) else str(value))


def _table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Empty without rows."""
    body = "".join("<tr>" + "".join(f"<td>{_cell(value)}</td>" for value in row) + "</tr>" for row in rows)
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    return body and f"<h4>{escape(caption)}</h4><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _section(parts: Iterable[str]) -> str:
    # These classes keep MathJax from reading a user's dollar signs as formulas.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:56em">{"".join(parts)}</div>'


def whole_page(title: str, body: str) -> str:
    style = "body{font-family:sans-serif;margin:2em}td,th{padding:.2em .8em;text-align:right}"
    return (f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
            f"<style>{style}</style></head><body>{body}</body></html>\n")


def framed(page: str, title: str) -> str:
    """A whole page within a notebook. Its script runs, and cannot reach the notebook."""
    return (f'<iframe title="{escape(title)}" sandbox="allow-scripts" style="width:100%;height:820px;border:0" '
            f'srcdoc="{escape(page)}"></iframe>')


def _recall_chart(curve: Sequence[Mapping[str, float]], width_name: str, target: float) -> str:
    if len(curve) < 2 or curve[0][width_name] >= curve[-1][width_name]:
        return ""
    narrowest, widest = curve[0][width_name], curve[-1][width_name]
    lowest = min(math.floor(10 * min(target, *(point["recall"] for point in curve))) / 10, 0.9)

    def x_of(width: float) -> float:
        return round(60 + 400 * math.log(width / narrowest) / math.log(widest / narrowest), 1)

    def y_of(recall: float) -> float:
        return round(170 - 150 * (recall - lowest) / (1 - lowest), 1)

    def label(x: float, y: float, text: str, anchor: str = "middle") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'

    points = [(x_of(point[width_name]), y_of(point["recall"])) for point in curve]
    line = " ".join(f"{x},{y}" for x, y in points)
    title = f"Recall by {width_name}"
    return "".join([
        f'<h4>{title}</h4><svg role="img" aria-label="{title}" width="560" height="215" viewBox="0 0 560 215" '
        'font-size="12" fill="currentColor"><path d="M60 20V170H460" fill="none" stroke="currentColor"/>',
        f'<path d="M60 {y_of(target)}H460" stroke="currentColor" stroke-dasharray="4"/>',
        f'<polyline points="{line}" fill="none" stroke="{_ACCENT}" stroke-width="2"/>',
        *(f'<circle cx="{x}" cy="{y}" r="3" fill="{_ACCENT}"/>' for x, y in points),
        label(466, y_of(target) + 4, f"target {target:g}", "start"),
        label(54, 24, "1", "end"), label(54, 174, f"{lowest:g}", "end"), label(54, 99, "recall", "end"),
        label(60, 187, f"{narrowest:g}"), label(460, 187, f"{widest:g}"),
        label(260, 205, f"{width_name} (logarithmic)"), "</svg>",
    ])


def audit_html(report: Mapping[str, Any], headline: str) -> str:
    colour, verdict = _VERDICTS[report["verdict"]]
    width_name = "nprobe" if "nprobe" in report else "ef"
    findings = []
    for sentence, details in zip(report["findings"], report["details"]):
        title, change = details["title"], details["change"]
        sentence = sentence.removeprefix(f"{title}. ").removesuffix(f" In your code: {change}")
        findings.append(f"<li><b>{escape(title)}.</b> {escape(in_keywords(sentence))}"
                        + (f"<pre>{escape(change)}</pre>" if change else "") + "</li>")
    codes = (report["quantisation"] or {}).get("codes", [])
    return _section([
        f'<h3 style="color:{colour}">{verdict}</h3>',
        _paragraph(headline),
        *(_paragraph(in_keywords(reason)) for reason in report["not_replayed"]),
        f"<h4>Findings</h4><ol>{''.join(findings)}</ol>" if findings else "",
        _recall_chart(report["curve"], width_name, report["target_recall"]),
        _table("Why rows were missed", ["Cause", "Misses"], report["causes"].items()),
        _table("What quantising the rows would cost", ["Code", "Bytes a row", "Recall", "With re-ranking"],
               ([code["title"], code["bytes_per_row"], code["recall"], code["reranked_recall"]] for code in codes)),
    ])


def trace_summary_html(events: Sequence[Mapping[str, Any]], summary: str, reason: str) -> str:
    """Stands in for the replay page, and says for what `reason`."""
    counts = collections.Counter(event["event"] for event in events if "event" in event)
    kept = [event for event in events if event.get("event") in ("match", "keep")]
    caption = "Rows that it kept" + (f" (the last {_MOST_ROWS} of {len(kept)})" if len(kept) > _MOST_ROWS else "")
    keys = ["step", "row", "distance", *(["name"] if any("name" in event for event in kept) else [])]
    return _section([
        f"<h3>{escape(summary)}</h3>",
        _paragraph(f"This is a summary and not the replay page, because {reason}."),
        *(_paragraph(event["explanation"]) for event in events if "explanation" in event),
        _table("Events", ["Event", "Count"], counts.most_common()),
        _table(caption, [key.capitalize() for key in keys],
               ([event.get(key) for key in keys] for event in kept[-_MOST_ROWS:])),
    ])
