"""A set as blocks of whole rows, which only tasks ever load."""

import glob
import math
import os
import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import dask
import dask.array
import numpy as np
from numpy.typing import NDArray

from .._inputs import as_matrix, is_path
from .._verbs import load_with_headings

_BLOCK_BYTES = 32 << 20


@dataclass(frozen=True)
class Blocks:
    """`starts` has the first row of each of the delayed `parts`, and then the number of rows."""

    parts: list[Any]
    starts: list[int]
    dimension: int
    row_bytes: int
    # For each part, the delayed ids of its rows.
    keys: list[Any] | None = None
    key_type: Any = object

    @property
    def count(self) -> int:
        return self.starts[-1]

    @property
    def largest_bytes(self) -> int:
        return int(np.diff(self.starts).max()) * self.row_bytes

    def take(self, rows: NDArray[np.int64]) -> NDArray[Any]:
        """The vectors of these rows, in their order."""
        order = np.argsort(rows)
        by_block = np.split(rows[order], np.searchsorted(rows[order], self.starts[1:-1]))
        taken = [dask.delayed(np.take)(part, some - start, axis=0)
                 for part, start, some in zip(self.parts, self.starts, by_block) if len(some)]
        return np.asarray(np.concatenate(dask.compute(*taken))[np.argsort(order)])


def _is_set_aside(entry: str) -> bool:
    """As on the command line: any shard may lie in `key=value` folders, and Parquet also in others, unless
    their names start with an underscore, as that of Spark's `_temporary` does."""
    *folders, name = entry.split(os.sep)
    return any("=" not in folder and (name.endswith(".npy") or folder.startswith("_")) for folder in folders)


def _natural_key(file: str) -> list[str]:
    """As on the command line, part_9 comes before part_10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), file).split(os.sep)


def _shard_files(source: Any) -> list[str]:
    if not is_path(source):
        return [os.path.abspath(os.path.expanduser(file)) for file in source]
    path = os.path.abspath(os.path.expanduser(source))
    if os.path.isfile(path):
        return [path]
    folder = glob.escape(path)
    is_folder = os.path.isdir(path)
    for pattern in [f"{folder}/**/*.npy", f"{folder}/**/*.parquet"] if is_folder else [path]:
        files = glob.glob(pattern, recursive=True)
        if files := [file for file in files if not (is_folder and _is_set_aside(os.path.relpath(file, path)))]:
            return sorted(files, key=_natural_key)
    raise FileNotFoundError(f"{source}: there are no shards; a folder must hold .npy or .parquet files")


def _open_shard(file: str) -> tuple[NDArray[Any], list[str], list[str] | None]:
    """Its vectors, the headings of their dimensions, and the rows' ids, as far as it has them."""
    if file.endswith(".npy"):
        return np.load(file, "r"), [], None
    try:
        loaded, headings = load_with_headings(file, False, {})
    except ValueError as failure:
        # Dask and Spark write a shard even where a filter has left no rows.
        if "it is empty" not in str(failure):
            raise
        return np.empty((0, 0)), [], None
    return loaded.vectors, headings, loaded.keys


class _Shard(NamedTuple):
    file: str
    rows: int
    dimension: int
    number_bytes: int
    headings: list[str]
    has_keys: bool


def _describe_shard(file: str) -> _Shard | None:
    vectors, headings, keys = _open_shard(file)
    if len(vectors) == 0:
        return None
    return _Shard(file, len(vectors), as_matrix(vectors[:1], file).shape[1], vectors.itemsize, headings, bool(keys))


def _read_shard(file: str, first: int, end: int, order: list[int] | None) -> NDArray[Any]:
    matrix = as_matrix(np.array(_open_shard(file)[0][first:end]), file)
    return matrix if order is None else np.ascontiguousarray(matrix[:, order])


def _read_keys(file: str, rows: int) -> NDArray[Any]:
    return np.array(_open_shard(file)[2] or [""] * rows, object)


def _order_of_columns(shard: _Shard, first: _Shard) -> list[int] | None:
    """What puts its dimensions in the first shard's order, unless they stand so."""
    if shard.dimension != first.dimension:
        raise ValueError(
            f"{shard.file}: it has {shard.dimension} dimensions, and the shards before it have {first.dimension}")
    if shard.headings == first.headings or not (shard.headings and first.headings):
        return None
    if lacking := [heading for heading in first.headings if heading not in shard.headings]:
        raise ValueError(f"{shard.file}: it lacks the column {lacking[0]}, which the shards before it have")
    return [shard.headings.index(heading) for heading in first.headings]


def _blocks_of_shards(files: list[str]) -> Blocks:
    shards = [shard for shard in dask.compute(*map(dask.delayed(_describe_shard), files)) if shard]
    dimension = shards[0].dimension if shards else 0
    row_bytes = dimension * max((shard.number_bytes for shard in shards), default=0)
    parts, keys, starts = [], [], [0]
    for shard in shards:
        file, rows, order = shard.file, shard.rows, _order_of_columns(shard, shards[0])
        # Only a .npy file can be read in part.
        step = max(1, _BLOCK_BYTES // max(1, row_bytes) if file.endswith(".npy") else rows)
        for first in range(0, rows, step):
            parts.append(dask.delayed(_read_shard)(file, first, first + step, order))
            starts.append(starts[-1] + min(step, rows - first))
            keys.append(dask.delayed(_read_keys)(file, starts[-1] - starts[-2]))
    return Blocks(parts, starts, dimension, row_bytes, keys if any(shard.has_keys for shard in shards) else None)


def _blocks_of_array(source: Any, title: str) -> Blocks:
    if hasattr(source, "to_dask_array"):
        source = source.to_dask_array(lengths=True)
    if not isinstance(source, dask.array.Array):
        matrix = as_matrix(source, title)
        source = dask.array.from_array(matrix, chunks=(max(1, _BLOCK_BYTES // max(1, matrix[:1].nbytes)), -1))
    if source.ndim != 2:
        raise ValueError(f"{title}: its shape is {source.shape}, and a set of vectors needs two axes")
    if any(map(math.isnan, source.shape)):
        source = source.copy().compute_chunk_sizes()
    source = source.rechunk({1: -1})
    filled = [(part, rows) for part, rows in zip(source.to_delayed().ravel(), source.chunks[0]) if rows]
    starts = np.cumsum([0, *(rows for _, rows in filled)]).tolist()
    return Blocks([part for part, _ in filled], starts, source.shape[1], source.shape[1] * source.itemsize)


def _with_keys(blocks: Blocks, keys: Any, title: str) -> Blocks:
    if hasattr(keys, "to_dask_array"):
        keys = keys.to_dask_array(lengths=True)
    if not isinstance(keys, dask.array.Array):
        keys = dask.array.from_array(np.asarray(keys), chunks=-1)
    if any(map(math.isnan, keys.shape)):
        keys = keys.copy().compute_chunk_sizes()
    if keys.shape != (blocks.count,):
        raise ValueError(f"{title}: it has {blocks.count} rows, and its keys have the shape {keys.shape}")
    kind = keys.dtype if keys.dtype.kind in "biufM" else object
    parts = keys.rechunk((tuple(np.diff(blocks.starts).tolist()),)).to_delayed()
    return replace(blocks, keys=[dask.delayed(np.asarray)(part, kind) for part in parts], key_type=kind)


def blocks_of(source: Any, title: str, keys: Any) -> Blocks:
    is_list_of_files = isinstance(source, (list, tuple)) and len(source) > 0 and all(map(is_path, source))
    if is_path(source) or is_list_of_files:
        blocks = _blocks_of_shards(_shard_files(source))
    else:
        blocks = _blocks_of_array(source, title)
    if blocks.count == 0:
        raise ValueError(f"{title} is empty: it holds no vectors")
    return blocks if keys is None else _with_keys(blocks, keys, title)
