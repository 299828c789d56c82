"""The verbs that look into an index or a search."""

import json
import os
import pathlib
from typing import Any, Literal, overload

from numpy.typing import ArrayLike

from ._asking import ask
from ._calls import Progress, scratch_folder, warn
from ._inputs import Path
from ._keywords import in_keywords, keywords_of_flags
from ._reports import Audit, Repair, Trace
from ._sides import Source


def audit(
    data: "Source | None" = None,
    queries: "Source | None" = None,
    *,
    k: int = 10,
    ef: int | None = None,
    nprobe: int | None = None,
    target_recall: float | None = None,
    originals: "Path | ArrayLike | None" = None,
    quantisation: bool = True,
    progress: Progress = None,
    **options: object,
) -> Audit:
    """Measures an index's recall, and says what is wrong with it and what to set.

    Args:
        data: a FAISS or hnswlib object, a saved index or store, or a handle. An object is not changed.
        queries: real queries. Without them its own rows ask, which is often easier.
        k: how many nearest rows a search asks for.
        ef, nprobe: the beam, or the number of cells that are probed; by default the index's own.
        target_recall: 0.99 by default.
        originals: the vectors that were put into a quantised index, which give the true distances.
        quantisation: whether to measure what quantising the rows would cost.
        options: the command's other flags, as for `join`.
    """
    answer = ask("audit", data, queries, progress, dict(
        options, k=k, ef=ef, nprobe=nprobe, target_recall=target_recall, originals=originals,
        quantisation=quantisation))
    report = json.loads(answer.raw["report"])
    findings = [in_keywords(finding) for finding in report["findings"]]
    return Audit(report["verdict"], report["recall"], findings, in_keywords(answer.raw["summary"]), report)


def repair(
    data: "Source | None" = None,
    queries: "Source | None" = None,
    *,
    output: Path,
    k: int = 10,
    ef: int | None = None,
    nprobe: int | None = None,
    target_recall: float | None = None,
    originals: "Path | ArrayLike | None" = None,
    library: Literal["hnswlib", "faiss"] | None = None,
    max_m: int | None = None,
    progress: Progress = None,
    **options: object,
) -> Repair:
    """Writes a mended hnswlib or FAISS index to `output`, or a new one for plain vectors.

    `library` says whose file to write, by default the input's. `max_m` is the most that M may grow to,
    by default four times its own. The other arguments are those of `audit`. It warns if the new index
    misses the target.
    """
    answer = ask("repair", data, queries, progress, dict(
        options, output=output, k=k, ef=ef, nprobe=nprobe, target_recall=target_recall, originals=originals,
        library=library, max_m=max_m))
    report = json.loads(answer.raw["report"])
    if report["verdict"] == "missed":
        warn(f"the new index misses the target recall of {report['target_recall']}", "low_recall", {})
    return Repair(pathlib.Path(output), report["verdict"], report["load"], in_keywords(answer.raw["summary"]), report)


@overload
def explain(
    data: "Source | None" = None, queries: "Source | None" = None, *, query: int | None = None,
    row: int | None = None, each: Literal[False] = False, progress: Progress = None, **options: object,
) -> dict[str, Any]: ...


@overload
def explain(
    data: "Source | None" = None, queries: "Source | None" = None, *, query: None = None,
    row: None = None, each: Literal[True], progress: Progress = None, **options: object,
) -> list[dict[str, Any]]: ...


def explain(
    data: "Source | None" = None, queries: "Source | None" = None, *, query: int | None = None,
    row: int | None = None, each: bool = False, progress: Progress = None, **options: object,
) -> dict[str, Any] | list[dict[str, Any]]:
    """Says why matches were missed, with the keys that `joinscope-cli explain` prints.

    With `query`, `missed` lists that query's misses, and each one's `fix` holds the keywords that find it.
    `row` adds where that data row stands for the query. `each=True` gives a list, with every query that
    has a miss. With neither, it counts the whole join's `causes`. The other keywords are those of `join`,
    with a threshold or `k`.
    """
    answer = ask("explain", data, queries, progress, dict(options, query=query, row=row, each=each))
    reports: list[dict[str, Any]] = [json.loads(line) for line in answer.raw["text"].split("\n") if line]
    for report in reports:
        report["method"] = in_keywords(report["method"])
        for miss in report.get("missed", ()):
            miss["fix"] = keywords_of_flags(miss["fix"])
            miss["advice"] = in_keywords(miss["advice"])
    return reports if each else reports[0]


def trace(
    data: "Source | None" = None,
    queries: "Source | None" = None,
    *,
    query: int | None = None,
    cold: bool = False,
    build: int | None = None,
    build_query: int | None = None,
    edge_to: int | None = None,
    output: "Path | None" = None,
    progress: Progress = None,
    **options: object,
) -> Trace:
    """Every step of one query's search. In a notebook it shows as the replay page.

    Args:
        query: the row that searches. Unless a `method` is given, it walks a graph also where "auto"
            would scan, as a scan has no route to show.
        cold: under work sharing, it inherits no seeds.
        build, build_query: in place of a search, how this data row or this query got its edges.
        edge_to: with those, only says why it has an edge to this data row, or has none.
        output: a .jsonl file to write the events to as well.
        options: those of `join`, with a threshold or `k`.
    """
    if output is not None and os.fspath(output) == "-":
        raise ValueError("output must name a file; the trace's events are in its result")
    with scratch_folder() as folder:
        file = pathlib.Path(output or folder / "trace.jsonl")
        options.update(query=query, cold=cold, build=build, build_query=build_query, edge_to=edge_to, output=file)
        raw = ask("trace", data, queries, progress, options, follow="trace_of_scan").raw
        with file.open(encoding="utf-8") as lines:
            events = [json.loads(line) for line in lines]
    return Trace(events, in_keywords(raw["summary"]), None if query is None or cold else (raw["document"], query))
