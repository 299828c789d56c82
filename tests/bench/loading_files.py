"""Writes the files of the loading benchmark. Rows have short texts where the format's have texts."""
import gzip
import io
import json
import os
import pickle
import sqlite3
import subprocess
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from struct import pack
from types import SimpleNamespace

import h5py
import numpy as np

ROWS, DIMENSION, REPEATS = 1_000_000, 128, 500
# A few rows, repeated: writing is then quick, and reading no quicker.
BLOCK = np.random.default_rng(1).normal(size=(ROWS // REPEATS, DIMENSION)).astype("<f4")
LINES = [",".join(f"{value:.8g}" for value in row) for row in BLOCK.tolist()]
FVECS = np.insert(BLOCK.view("<i4"), 0, DIMENSION, axis=1).tobytes()
Writer = Callable[[Path], None]


def matrix() -> np.ndarray:
    return np.tile(BLOCK, (REPEATS, 1))


def write_pieces(path: Path, pieces: Iterable[bytes]) -> None:
    with open(path, "wb") as file:
        file.writelines(pieces)


def repeating(block: Callable[[], bytes], head: bytes = b"") -> Writer:
    return lambda path: write_pieces(path, [head] + [block()] * REPEATS)


def npy(dtype: str, fortran: bool = False) -> Writer:
    header = io.BytesIO()
    fields = {"descr": dtype, "fortran_order": fortran, "shape": (ROWS, DIMENSION)}
    np.lib.format.write_array_header_1_0(header, fields)
    return repeating((BLOCK.astype(dtype) / np.array(3, dtype)).tobytes, header.getvalue())


def lines(pattern: str) -> Writer:
    return repeating(lambda: "".join(pattern % line for line in LINES).encode())


def json_of(head: str, entry: Callable[[int, str], str], tail: str) -> Iterator[bytes]:
    yield head.encode()
    for row in range(ROWS):
        yield (("," if row else "") + entry(row, LINES[row % len(LINES)])).encode()
    yield tail.encode()


def write_records(path: Path) -> None:
    write_pieces(path, json_of("[", lambda row, line: f'{{"text":"text {row}","embedding":[{line}]}}', "]"))


def write_hdf5(path: Path) -> None:
    with h5py.File(path, "w") as file:
        file["train"] = matrix()


def write_shards(path: Path) -> None:
    path.mkdir()
    for part in range(10):
        write_pieces(path / f"{part}.fvecs", [FVECS] * (REPEATS // 10))


def write_frame(path: Path) -> None:
    import pandas

    pandas.DataFrame({"text": [f"text {row}" for row in range(ROWS)], "embedding": list(matrix())}).to_pickle(path)


def write_torch(path: Path) -> None:
    import torch

    torch.save(torch.from_numpy(matrix()), path)


def parquet(select: str, codec: str) -> Writer:
    """By the DuckDB that "./run peers" installs."""
    python = Path(os.environ.get("JOINSCOPE_PEERS", "/var/tmp/joinscope-peers"), "python/bin/python3")

    def write(path: Path) -> None:
        query = (f"COPY (SELECT 'text ' || i AS text, {select} FROM range({ROWS}) r(i)) "
                 f"TO '{path}' (COMPRESSION {codec})")
        subprocess.run([python, "-c", "import duckdb, sys; duckdb.sql(sys.argv[1])", query], check=True)

    return write


def faiss_index(recipe: str) -> Writer:
    def write(path: Path) -> None:
        import faiss

        index = faiss.index_factory(DIMENSION, recipe)
        index.train(np.tile(BLOCK, (5, 1)))
        index.add(matrix())
        faiss.write_index(index, str(path))

    return write


def cycle_links(slots: int) -> np.ndarray:
    """Each node's count of links and its slots, of which half are used."""
    links = (np.arange(ROWS, dtype="<u4")[:, None] + np.arange(slots + 1, dtype="<u4")) % ROWS
    links[:, 0] = slots // 2
    return links.astype("<u4")


def write_usearch(path: Path) -> None:
    nodes = np.zeros(ROWS, [("key", "<u8"), ("level", "<i2"), ("links", "<u4", 33)])
    nodes["key"], nodes["links"] = np.arange(ROWS), cycle_links(32)
    head = b"usearch" + pack("<3H4B3Q", 2, 16, 0, ord("e"), 11, 14, 15, ROWS, 0, DIMENSION).ljust(57, b"\0")
    write_pieces(path, [pack("2I", ROWS, 4 * DIMENSION), matrix().tobytes(), head,
                        pack("5Q", ROWS, 16, 32, 0, 0), bytes(2 * ROWS), nodes.tobytes()])


def write_sqlite(path: Path) -> None:
    with sqlite3.connect(path) as database:
        database.execute("CREATE TABLE chunks (text, embedding)")
        rows = ((f"text {row}", BLOCK[row % len(BLOCK)].tobytes()) for row in range(ROWS))
        database.executemany("INSERT INTO chunks VALUES (?, ?)", rows)


def write_langchain(path: Path) -> None:
    path.mkdir()
    faiss_index("Flat")(path / "index.faiss")
    documents = {f"id{row}": SimpleNamespace(page_content=f"text {row}") for row in range(ROWS)}
    (path / "index.pkl").write_bytes(pickle.dumps((SimpleNamespace(_dict=documents), dict(enumerate(documents)))))


def write_llamaindex(path: Path) -> None:
    path.mkdir()
    vectors = json_of('{"embedding_dict":{', lambda row, line: f'"id{row}":[{line}]', "}}")
    write_pieces(path / "default__vector_store.json", vectors)
    nodes = {f"id{row}": {"__data__": {"text": f"text {row}"}} for row in range(ROWS)}
    (path / "docstore.json").write_text(json.dumps({"docstore/data": nodes}))


def write_chroma(path: Path) -> None:
    """The test store's tables, with one collection whose rows are all in its segment."""
    (path / "vectors").mkdir(parents=True)
    sample = Path(__file__).resolve().parent.parent / "data/stores/chroma/chroma.sqlite3"
    (path / sample.name).write_bytes(sample.read_bytes())
    with sqlite3.connect(path / sample.name) as database:
        database.executescript(f"""DELETE FROM embeddings; DELETE FROM embedding_metadata;
            INSERT INTO collections (id, name, database_id) VALUES ('big', 'big', '');
            INSERT INTO segments VALUES ('vectors', '', 'VECTOR', 'big'), ('texts', '', 'METADATA', 'big');
            WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r WHERE i < {ROWS})
            INSERT INTO embeddings (id, segment_id, embedding_id, seq_id) SELECT i, 'texts', 'id' || i, i FROM r;
            INSERT INTO embedding_metadata (id, key, string_value)
            SELECT id, 'chroma:document', 'text ' || id FROM embeddings""")
    nodes = np.zeros(ROWS, [("links", "<u4", 33), ("vector", "<f4", DIMENSION), ("label", "<u8")])
    nodes["links"], nodes["vector"], nodes["label"] = cycle_links(32), matrix(), np.arange(ROWS) + 1
    labels = {f"id{row}": row for row in range(1, ROWS + 1)}
    maps = {"id_to_label": labels, "label_to_id": {row: key for key, row in labels.items()}, "id_to_seq_id": {}}
    header = pack("<I6QiI3QdQ", 1, 0, ROWS, ROWS, nodes.itemsize, nodes.itemsize - 8, 132, 0, 0, 16, 32, 16, 0.36, 100)
    for name, contents in (("header.bin", header), ("data_level0.bin", nodes.tobytes()),
                           ("link_lists.bin", bytes(4 * ROWS)), ("index_metadata.pickle", pickle.dumps(maps))):
        (path / "vectors" / name).write_bytes(contents)


RANDOM_LIST = f"list_transform(range({DIMENSION}), x -> (hash(i, x) / 2e19)::FLOAT) AS embedding"
RANDOM_COLUMNS = ", ".join(f"(hash(i, {axis}) / 2e19)::FLOAT AS f{axis}" for axis in range(DIMENSION))
WRITERS: dict[str, Writer] = {
    "npy": npy("<f4"),
    "float64.npy": npy("<f8"),
    "fortran.npy": npy("<f4", True),
    "fvecs": repeating(lambda: FVECS),
    "fvecs.gz": repeating(lambda: gzip.compress(FVECS, 1)),
    "shards": write_shards,
    "hdf5": write_hdf5,
    "csv": lines("%s\n"),
    "jsonl": lines('{"vector":[%s]}\n'),
    "json": write_records,
    "parquet": parquet(RANDOM_LIST, "snappy"),
    "zstd.parquet": parquet(RANDOM_LIST, "zstd"),
    "columns.parquet": parquet(RANDOM_COLUMNS, "snappy"),
    "pkl": lambda path: write_pieces(path, [pickle.dumps(matrix(), 4)]),
    "rows.pkl": lambda path: write_pieces(path, [pickle.dumps(list(matrix()), 4)]),
    "frame.pkl": write_frame,
    "pt": write_torch,
    "ivf_sq8.faiss": faiss_index("IVF16,SQ8"),
    "pq.faiss": faiss_index("PQ16x4np"),
    "usearch": write_usearch,
    "sqlite": write_sqlite,
    "langchain": write_langchain,
    "llamaindex": write_llamaindex,
    "chroma": write_chroma,
}
