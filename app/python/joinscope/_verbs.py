"""The verbs that find rows, and those that load and save them."""

import json
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._asking import Answer, ask
from ._calls import Progress, engine_call, pass_on_warnings
from ._encoder import Encoder
from ._inputs import Path, is_path, path_of
from ._keywords import keywords_of
from ._results import Deduplication, Groups, Matches, Named, Pairs, Suspects, Vectors
from ._sides import Source
from ._tables import ROLES, Rows

Headings: TypeAlias = str | Iterable[str] | None


def _sides_of(answer: Answer) -> dict[str, Named]:
    return {"query": (answer.queries, np.asarray(answer.raw["query"])),
            "data": (answer.data, np.asarray(answer.raw["data"]))}


def _flags_of(answer: Answer, name: str) -> NDArray[np.bool_]:
    return np.asarray(answer.raw[name]).view(np.bool_)


def join(
    data: "Source | None" = None,
    queries: "Source | None" = None,
    *,
    threshold: float | None = None,
    min_similarity: float | None = None,
    metric: str | None = None,
    method: str | None = None,
    target_recall: float | None = None,
    same: Headings = None,
    where: str | None = None,
    columns: Headings = None,
    encoder: Encoder | None = None,
    output: "Path | None" = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: object,
) -> Pairs:
    """All pairs of a query and a data row that match. Without queries, all pairs within the data.

    Args:
        data, queries: arrays with a vector in each row, frames, lists of texts, paths, FAISS or
            hnswlib objects, or handles. Arrays of float32 or uint8 in row order are not copied, so
            do not change them during the call.
        threshold: pairs nearer than this distance match.
        min_similarity: or else, pairs of at least this cosine similarity match.
        metric: "l2", "cosine", "ip" or "hamming". By default the file's; else cosine with
            `min_similarity` or texts, and l2 otherwise.
        method: by default "auto", the cheapest that reaches `target_recall`. "exact" finds all.
        target_recall: the share of the true pairs to find; 0.99 by default.
        same: only pairs that agree in these columns match.
        where: only pairs that fit this condition match, in SQL: "abs(query.price - data.price) < 10".
        columns: those of both rows to put in the table and the output, or "all".
        encoder: a function from a list of texts to a matrix of their vectors. It gets `batch_size`
            texts at a time, 256 by default. Without it, texts are compared by their spelling.
        output: a file to write the pairs to as well.
        threads: by default one for each core.
        progress: whether to show it, or a function of the stage and its fraction. By default a
            long call shows it in a terminal or a notebook.
        options: the command's other flags, such as `index="hnsw"`, `text_columns=["title"]`,
            `query_rows=range(100)` or `report="run.json"`.
    """
    listed = keywords_of({"columns": columns}).get("columns")
    answer = ask("join", data, queries, progress, dict(
        options, threshold=threshold, min_similarity=min_similarity, metric=metric, method=method,
        target_recall=target_recall, same=same, where=where, columns=listed, encoder=encoder, output=output,
        threads=threads))
    chosen = [name.strip() for name in listed.split(",")] if listed else None
    for name in chosen or ():
        if chosen != ["all"] and answer.data.own_name(name) is None and answer.queries.own_name(name) is None:
            raise ValueError(f"neither side has a column {name!r} for columns")
    sides = _sides_of(answer)
    query, row = (rows.ids_of(at) for rows, at in sides.values())
    return Pairs(query, row, np.asarray(answer.raw["distance"]), json.loads(answer.raw["report"]), sides, chosen)


def knn(
    data: "Source | None" = None,
    queries: "Source | None" = None,
    k: int = 10,
    *,
    metric: str | None = None,
    method: str | None = None,
    target_recall: float | None = None,
    same: Headings = None,
    where: str | None = None,
    encoder: Encoder | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: object,
) -> tuple[NDArray[Any], NDArray[np.float32]]:
    """The `k` nearest data rows of each query, and their distances, the nearest first.

    Both arrays have the shape (queries, k). Where fewer were found, the row is -1 (all bits set,
    for unsigned ids) and the distance is infinite. Without queries, each data row is one, and is
    not its own neighbour. The other arguments are those of `join`; `ef` sets the beam. For the
    same neighbours as a table, call `join` with `k`.
    """
    answer = ask("join", data, queries, progress, dict(
        options, k=k, metric=metric, method=method, target_recall=target_recall, same=same, where=where,
        encoder=encoder, threads=threads))
    query = np.asarray(answer.raw["query"])
    ids = answer.data.ids_of(np.asarray(answer.raw["data"]))
    shape = (answer.queries.count, k)
    rows, distances = np.full(shape, -1).view(ids.dtype), np.full(shape, np.inf, np.float32)
    rank = np.arange(len(query)) - np.searchsorted(query, np.arange(shape[0]))[query]
    rows[query, rank] = ids
    distances[query, rank] = np.asarray(answer.raw["distance"])
    return rows, distances


def dedup(
    data: "Source | None" = None,
    queries: "Source | None" = None,
    *,
    threshold: float | None = None,
    min_similarity: float | None = None,
    keep: str = "first",
    keep_by: str | None = None,
    names: Iterable[object] | None = None,
    metric: str | None = None,
    method: str | None = None,
    target_recall: float | None = None,
    same: Headings = None,
    where: str | None = None,
    encoder: Encoder | None = None,
    output: "Path | None" = None,
    kept: "Path | None" = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: object,
) -> Deduplication:
    """Which rows to keep, so that each dropped row matches a kept one, and no kept rows match.

    With queries, it drops the queries that match a data row. `keep` prefers the "first" row, the
    one with the "longest" of the data's `names`, or the most "central". `keep_by="stars"` prefers
    the highest value in that column, and "stars:min" the lowest. `kept` is a file to write the
    kept rows to. The other arguments are those of `join`.
    """
    answer = ask("dedup", data, queries, progress, dict(
        options, threshold=threshold, min_similarity=min_similarity, keep=keep, keep_by=keep_by, metric=metric,
        method=method, target_recall=target_recall, same=same, where=where, encoder=encoder, output=output,
        kept=kept, threads=threads), names)
    listed, keeps = _flags_of(answer, "listed"), _flags_of(answer, "keep")
    dropped = np.asarray(answer.raw["query"])
    row = answer.queries.ids_of(np.arange(len(listed)))
    stand_ins = answer.data.ids_of(np.asarray(answer.raw["data"]))
    kept_row = row.astype(np.uint64 if np.uint64 in (row.dtype, stand_ins.dtype) else np.int64)
    distance = np.zeros(len(listed), np.float32)
    kept_row[dropped], distance[dropped] = stand_ins, np.asarray(answer.raw["distance"])
    return Deduplication(row, listed & keeps, kept_row, distance, json.loads(answer.raw["report"]), answer.queries,
                         answer.query_array, listed & ~keeps)


def match(
    data: "Source | None" = None,
    queries: "Source | None" = None,
    *,
    many: bool = False,
    truth: "Source | Iterable[tuple[object, object]] | None" = None,
    text_columns: Headings = None,
    same: Headings = None,
    where: str | None = None,
    encoder: Encoder | None = None,
    output: "Path | None" = None,
    progress: Progress = None,
    **options: object,
) -> Matches:
    """Gives each query at most one partner in the data, and needs no threshold.

    With `many`, many queries may share a data row. `truth` holds known matches as pairs of ids, the
    query's first, and adds `precision`, `match_recall` and `f1` to the report. A row's id is its value
    in a named pandas index or in a column such as "id", and else its number. The other arguments are
    those of `join`.
    """
    answer = ask("match", data, queries, progress, dict(
        options, many=many, truth=truth, text_columns=text_columns, same=same, where=where, encoder=encoder,
        output=output))
    sides = _sides_of(answer)
    query, row = (rows.ids_of(at) for rows, at in sides.values())
    return Matches(query, row, np.asarray(answer.raw["similarity"]), _flags_of(answer, "is_match"),
                   json.loads(answer.raw["report"]), answer.raw["summary"], sides)


def groups(
    data: "Source | None" = None,
    *,
    threshold: float | None = None,
    min_similarity: float | None = None,
    same: Headings = None,
    where: str | None = None,
    encoder: Encoder | None = None,
    output: "Path | None" = None,
    progress: Progress = None,
    **options: object,
) -> Groups:
    """The groups of near-duplicates in one set. The arguments are those of `join`."""
    answer = ask("groups", data, None, progress, dict(
        options, threshold=threshold, min_similarity=min_similarity, same=same, where=where, encoder=encoder,
        output=output))
    members, sizes = np.asarray(answer.raw["members"]), np.asarray(answer.raw["sizes"])
    return Groups(np.repeat(np.arange(len(sizes)), sizes), np.repeat(sizes, sizes), answer.data.ids_of(members),
                  answer.raw["summary"], (answer.data, members))


def suspects(
    data: "Source | None" = None,
    *,
    encoder: Encoder | None = None,
    output: "Path | None" = None,
    progress: Progress = None,
    **options: object,
) -> Suspects:
    """Outliers, and rows whose neighbours carry another label. `label_column` names the labels."""
    answer = ask("suspects", data, None, progress, dict(options, encoder=encoder, output=output))
    sides = _sides_of(answer)
    row, neighbour = (rows.ids_of(at) for rows, at in sides.values())
    return Suspects(row, _flags_of(answer, "is_outlier"), np.asarray(answer.raw["strength"]), neighbour,
                    answer.raw["summary"], sides["query"])


def save(
    data: "Source | None" = None,
    queries: "Source | None" = None,
    *,
    output: Path,
    progress: Progress = None,
    **options: object,
) -> None:
    """Builds what a join needs, and saves it all as a .joinscope project.

    The window opens that file, and every verb takes its path as the data. `query` and `step` say what
    the window will show. The other keywords are those of `join`.
    """
    ask("save", data, queries, progress, dict(options, output=output))


def load(path: Path, *, progress: Progress = None, **options: object) -> Vectors:
    """Reads any file or store that the window opens; of a project, its data.

    `options` are the command line's corrections, such as `collection="notes"`.
    """
    return load_with_headings(path, progress, options)[0]


def load_with_headings(path: Path, progress: Progress, options: dict[str, object]) -> tuple[Vectors, list[str]]:
    """Also gives the headings of the dimensions, for a table in which each is a column."""
    if not is_path(path):
        raise TypeError(f"load takes a path, and not {type(path).__name__}")
    with engine_call(progress) as listener:
        held = _engine.read(path_of(path), "data", keywords_of(options), False, listener)
    described = held.describe()
    pass_on_warnings(described)
    rows = Rows(described["rows"])
    vectors = np.asarray(held.numbers()).reshape(rows.count, described["dimension"])
    live = np.arange(len(vectors))
    if (excluded := np.asarray(held.excluded())).any():
        live = live[excluded == 0]
        vectors = vectors[live]
    names, labels, keys = (rows.texts_of(role, live).tolist() if rows.has(role) else None for role in ROLES)
    loaded = Vectors(vectors, rows.ids_of(live), names, labels, keys, described["metric"] or None)
    return loaded, described["dimension_columns"]
