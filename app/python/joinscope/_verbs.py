"""join, knn, dedup and load."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._calls import Progress, engine_call, keywords_of, pass_on_warnings
from ._inputs import Path, Source, as_side, as_sides, is_path
from ._results import Deduplication, Pairs, Rows, Vectors


def join(
    data: Source,
    queries: "Source | None" = None,
    *,
    threshold: float | None = None,
    min_similarity: float | None = None,
    metric: str | None = None,
    method: str | None = None,
    target_recall: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: object,
) -> Pairs:
    """All pairs of a query and a data row that match. Without queries, all pairs within the data.

    Args:
        data, queries: arrays with a vector in each row, or paths. Arrays of float32 or uint8 in
            row order are not copied, so do not change them during the call.
        threshold: pairs nearer than this distance match.
        min_similarity: or else, pairs of at least this cosine similarity match.
        metric: "l2", "cosine", "ip" or "hamming". By default the file's; else cosine with
            `min_similarity`, and l2 without.
        method: by default "auto", the cheapest that reaches `target_recall`. "exact" finds all.
        target_recall: the share of the true pairs to find; 0.99 by default.
        threads: by default one for each core.
        progress: whether to show it, or a function of the stage and its fraction. By default a
            long call shows it in a terminal or a notebook.
        options: the command line's other flags for inputs, filters and settings, such as
            `index="hnsw"` or `query_rows=range(100)`.
    """
    keywords = keywords_of(options, threshold=threshold, min_similarity=min_similarity, metric=metric,
                           method=method, target_recall=target_recall, threads=threads)
    with engine_call(progress) as listener:
        answer = _engine.join(*as_sides(data, queries), keywords, listener)
    pass_on_warnings(answer)
    sides = {side: (Rows(answer[f"{side}_rows"]), np.asarray(answer[side])) for side in ("query", "data")}
    query, row = (rows.ids_of(at) for rows, at in sides.values())
    return Pairs(query, row, np.asarray(answer["distance"]), json.loads(answer["report"]), sides)


def knn(
    data: Source,
    queries: "Source | None" = None,
    k: int = 10,
    *,
    metric: str | None = None,
    method: str | None = None,
    target_recall: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: object,
) -> tuple[NDArray[Any], NDArray[np.float32]]:
    """The `k` nearest data rows of each query, and their distances, the nearest first.

    Both arrays have the shape (queries, k). Where fewer were found, the row is -1 (all bits set,
    for unsigned ids) and the distance is infinite. Without queries, each data row is one, and is
    not its own neighbour. The other arguments are those of `join`; `ef` sets the beam.
    """
    keywords = keywords_of(options, k=k, metric=metric, method=method, target_recall=target_recall, threads=threads)
    with engine_call(progress) as listener:
        answer = _engine.join(*as_sides(data, queries), keywords, listener)
    pass_on_warnings(answer)
    query = np.asarray(answer["query"])
    ids = Rows(answer["data_rows"]).ids_of(np.asarray(answer["data"]))
    shape = (answer["query_rows"]["rows"], k)
    rows, distances = np.full(shape, -1).view(ids.dtype), np.full(shape, np.inf, np.float32)
    rank = np.arange(len(query)) - np.searchsorted(query, np.arange(shape[0]))[query]
    rows[query, rank] = ids
    distances[query, rank] = np.asarray(answer["distance"])
    return rows, distances


def dedup(
    data: Source,
    queries: "Source | None" = None,
    *,
    threshold: float | None = None,
    min_similarity: float | None = None,
    keep: str = "first",
    names: Iterable[object] | None = None,
    metric: str | None = None,
    method: str | None = None,
    target_recall: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: object,
) -> Deduplication:
    """Which rows to keep, so that each dropped row matches a kept one, and no kept rows match.

    With queries, it drops the queries that match a data row. `keep` prefers the "first" row, the
    one with the "longest" of the data's `names`, or the most "central". The other arguments are
    those of `join`.
    """
    keywords = keywords_of(options, threshold=threshold, min_similarity=min_similarity, metric=metric,
                           method=method, target_recall=target_recall, threads=threads)
    with engine_call(progress) as listener:
        others = None if queries is None else as_side(queries, "queries")
        answer = _engine.join(as_side(data, "data", names), others, keywords, listener, keep)
    pass_on_warnings(answer)
    mask, dropped = np.asarray(answer["keep"]).view(np.bool_), np.asarray(answer["query"])
    row = Rows(answer["query_rows"]).ids_of(np.arange(len(mask)))
    stand_ins = Rows(answer["data_rows"]).ids_of(np.asarray(answer["data"]))
    kept_row = row.astype(np.uint64 if np.uint64 in (row.dtype, stand_ins.dtype) else np.int64)
    distance = np.zeros(len(mask), np.float32)
    kept_row[dropped], distance[dropped] = stand_ins, np.asarray(answer["distance"])
    return Deduplication(row, mask, kept_row, distance, json.loads(answer["report"]))


def load(path: Path, *, progress: Progress = None, **options: object) -> Vectors:
    """Reads any file or store that the window opens; of a project, its data.

    `options` are the command line's corrections, such as `collection="notes"`.
    """
    return load_with_headings(path, progress, options)[0]


def load_with_headings(path: Path, progress: Progress, options: dict[str, object]) -> tuple[Vectors, list[str]]:
    """Also gives the headings of the dimensions, for a table in which each is a column."""
    file = as_side(path, "data") if is_path(path) else None
    if not isinstance(file, bytes):
        raise TypeError(f"load takes a path, and not {type(path).__name__}")
    with engine_call(progress) as listener:
        answer = _engine.load(file, keywords_of(options), listener)
    pass_on_warnings(answer)
    vectors = np.asarray(answer["numbers"]).reshape(answer["rows"], answer["dimension"])
    live = np.arange(len(vectors))
    texts = [answer[kind] for kind in ("names", "labels", "keys")]
    if (deleted := np.asarray(answer["deleted"])).any():
        live = live[deleted == 0]
        vectors, texts = vectors[live], [[some[row] for row in live] if some else [] for some in texts]
    names, labels, keys = (some or None for some in texts)
    loaded = Vectors(vectors, Rows(answer).ids_of(live), names, labels, keys, answer["metric"] or None)
    return loaded, answer["dimension_columns"]
