#!/usr/bin/env python3
"""Has current libraries write the files in current/, which are committed.

Debian's are too old for these. Name the writers to run, or none for all that are installed:

    micromamba create -p ENV -c conda-forge numpy pandas pyarrow polars faiss-cpu hnswlib datasets langchain-community
    micromamba create -p ENV2 -c conda-forge 'hdf5>=2' h5py

The tests work out the same numbers by the same formulas.
"""
import base64
import datetime
import decimal
import importlib
import os
import pickle
import shutil
import sys
from pathlib import Path
from typing import Any

import numpy as np

ROW, COLUMN = np.mgrid[:12, :4]
WHOLE = (ROW * 7 + COLUMN * 3) % 23 + ROW
VECTORS = ((WHOLE - 11) / 4).astype("float32")
TEXTS = [f"note {i}" for i in range(12)]
AXES = ["a", "b", "c", "d"]
IDS = 1000 + 5 * np.arange(12)


def library(name: str) -> Any:
    return importlib.import_module(name)


def dump(name: str, value: object) -> None:
    Path(name).write_bytes(pickle.dumps(value, 5))


def fresh(name: str) -> Path:
    shutil.rmtree(name, ignore_errors=True)
    Path(name).mkdir(parents=True)
    return Path(name)


def write_numpy() -> None:
    channels_first = np.ascontiguousarray(VECTORS.reshape(12, 1, 2, 2).transpose(0, 3, 1, 2))
    dump("transposed.pkl", channels_first.transpose(0, 2, 3, 1))
    dump("string_dtype.pkl", {"vectors": VECTORS, "names": np.array(TEXTS, dtype="T")})
    np.savez("object_names.npz", vectors=VECTORS, names=np.array(TEXTS, dtype=object))
    np.savez("chunks.npz", vectors=VECTORS, chunks=TEXTS, day=np.datetime64("2024-03-01") + np.arange(12),
             model=np.array("m"))
    holed = np.where(ROW == 3, np.nan, VECTORS)
    np.save("nan_row.npy", holed)
    np.save("nan_row_fortran.npy", np.asfortranarray(holed))


def write_pandas() -> None:
    pd = library("pandas")
    plain = pd.DataFrame(VECTORS, columns=AXES)
    indexes = {"floats": pd.Index(IDS + 0.5, name="time"), "range": pd.RangeIndex(1000, 1060, 5),
               "levels": pd.MultiIndex.from_arrays([IDS, np.arange(12) % 2], names=["id", "page"])}
    for name, index in indexes.items():
        plain.set_index(index).to_parquet(f"index_{name}.parquet")
        dump(f"index_{name}.pkl", plain.set_index(index))
    timed = plain.assign(seen=pd.Timestamp("2024-03-01 09:00") + pd.to_timedelta(np.arange(12), "D"),
                         left=pd.Timestamp("2024-03-01 09:00:00.25"), took=pd.to_timedelta(1500 * np.arange(12), "ms"),
                         day=datetime.date(2024, 3, 1))
    timed.to_parquet("times.parquet")
    dump("times.pkl", timed)
    dummies = pd.get_dummies(plain.assign(colour=["red", "blue"] * 6))
    dummies.to_parquet("dummies.parquet")
    dummies.to_parquet("dummies_v2.parquet", data_page_version="2.0", version="2.6")
    for dtype in ("Int64", "Float32"):
        masked = pd.DataFrame(WHOLE, columns=AXES).astype(dtype)
        masked.loc[3, "b"] = pd.NA
        dump(f"masked_{dtype}.pkl", masked)
    dump("bytes.pkl", pd.DataFrame({"page": np.arange(12) // 3, "embedding": [row.tobytes() for row in VECTORS]}))

    named = plain.assign(text=TEXTS)
    for kind in ("parquet", "csv"):
        folder = fresh(f"shuffled_{kind}")
        parts = (named[:0], named[:5], named[5:5], named[5:][["d", "text", "b", "a", "c"]])
        for number, part in enumerate(parts):
            getattr(part, f"to_{kind}")(folder / f"part.{number}.{kind}", index=False)
    fresh("partitioned")
    for rows, path in ((named[:6], "year=2024/a=1/b=1/c=1/d=1/label=a%2Fb"), (named[6:], "year=2025/label=c"),
                       (named, "_temporary/0")):
        rows.rename(columns=str.upper).to_parquet(fresh(f"partitioned/{path}") / "0.parquet", index=False)
    fresh("splits")
    named[:4].to_parquet("splits/test-00000-of-00001.parquet", index=False)
    named[4:].to_parquet("splits/train-00000-of-00001.parquet", index=False)


def write_pyarrow() -> None:
    pa, pq = library("pyarrow"), library("pyarrow.parquet")

    def table(name: str, options: dict[str, Any] = {}, **columns: Any) -> None:
        pq.write_table(pa.table({"text": TEXTS, "tokens": np.arange(12) // 3, **columns}), name, **options)

    rows = VECTORS.tolist()
    raw = [row.tobytes() for row in VECTORS]
    hashes = [bytes((7 * i + 101 * j) % 256 for j in range(16)) for i in range(12)]
    table("nested.parquet", embedding=[[row] for row in rows])
    table("binary.parquet", minilm=raw, md5=hashes)
    table("fixed_binary.parquet", embedding=pa.array(raw, pa.binary(16)))
    table("base64.parquet", embedding=[base64.b64encode(row).decode() for row in raw])
    table("one_null.parquet", embedding=[None if i == 3 else row for i, row in enumerate(rows)])
    table("structs.parquet", spans=[[{"start": j, "end": None} for j in range(i % 3)] for i in range(12)], minilm=rows)
    moment = datetime.datetime(1969, 12, 31, 23, 59, 58, 500000)
    table("types.parquet", embedding=rows, tags=[["a", None, 'b"']] * 12, sold=[None, True] * 6,
          price=[decimal.Decimal("-12345678901234567890.50")] * 12, small=[decimal.Decimal("0.05")] * 12,
          utc=pa.array([moment] * 12, pa.timestamp("ms", "UTC")), clock=[datetime.time(9, 30)] * 12,
          other=[list(range(40))] * 12, photo=[b"\0" * (i + 1) for i in range(12)])
    table("spark_times.parquet", {"use_deprecated_int96_timestamps": True}, embedding=rows, seen=[moment] * 12)
    dump("arrow.pkl", pa.table({"text": TEXTS, "embedding": rows}))


def write_polars() -> None:
    frame = library("polars").DataFrame({**dict(zip(AXES, VECTORS.T)), "text": TEXTS,
                                         "took": [datetime.timedelta(seconds=1.5 * i) for i in range(12)]})
    frame.write_parquet("polars_times.parquet")
    dump("polars.pkl", frame)


def write_faiss() -> None:
    faiss = library("faiss")
    flat = faiss.IndexFlatL2(4)
    flat.add(VECTORS)
    dump("faiss.pkl", flat)
    dump("faiss_inside.pkl", {"index": flat, "chunks": [{"text": text, "page": 1} for text in TEXTS]})
    unit = VECTORS / np.linalg.norm(VECTORS, axis=1, keepdims=True)
    for name, recipe, rows in (("nearly_unit", "Flat", unit * np.linspace(0.997, 1.003, 12)[:, None]),
                               ("coded_unit", "SQ8", unit)):
        index = faiss.index_factory(4, recipe, faiss.METRIC_INNER_PRODUCT)
        index.train(rows)
        index.add(rows)
        faiss.write_index(index, f"{name}.faiss")
    twice = faiss.index_factory(4, "IDMap,Flat")
    twice.add_with_ids(VECTORS, 1000 + np.arange(12) % 9)
    faiss.write_index(twice, "repeated_ids.faiss")
    flat.remove_ids(np.arange(2, 4))
    faiss.write_index(flat, "shortened.faiss")
    for name in ("BFlat", "BIVF2", "BHNSW4", "BHash4"):
        bits = faiss.index_binary_factory(32, name)
        index = bits if name == "BIVF2" else faiss.IndexBinaryIDMap(bits)
        index.train(WHOLE.astype("u1"))
        index.add_with_ids(WHOLE.astype("u1"), IDS)
        faiss.write_index_binary(index, f"{name}.faiss")
    lsh = faiss.IndexIDMap(faiss.IndexLSH(4, 4, False))
    lsh.add_with_ids(VECTORS, IDS)
    faiss.write_index(lsh, "lsh.faiss")


def write_hnswlib() -> None:
    index = library("hnswlib").Index("l2", 4)
    index.init_index(12, M=2)
    index.add_items(VECTORS, num_threads=1)
    dump("hnswlib.pkl", index)


def write_datasets() -> None:
    datasets = library("datasets")
    whole = datasets.Dataset.from_dict({"text": TEXTS, "embedding": VECTORS.tolist()})
    whole.save_to_disk(fresh("saved_dataset"), num_shards=2)
    splits = datasets.DatasetDict(test=whole.select(range(4)), train=whole.select(range(4, 12)))
    splits.save_to_disk(fresh("saved_splits"))


def write_langchain_community() -> None:
    store = library("langchain_community.vectorstores").FAISS.from_embeddings(
        list(zip(TEXTS, VECTORS.tolist())), None, [{"page": i} for i in range(12)], [f"key{i}" for i in range(12)])
    dump("langchain_store.pkl", store)
    Path("langchain_bytes.pkl").write_bytes(store.serialize_to_bytes())


def write_h5py() -> None:
    h5py = library("h5py")
    if h5py.version.hdf5_version_tuple[0] >= 2:
        with h5py.File("latest.h5", "w", libver="latest") as file:
            file.create_dataset("vectors", data=VECTORS, compression="gzip")


if __name__ == "__main__":
    folder = Path(__file__).resolve().parent / "current"
    folder.mkdir(exist_ok=True)
    os.chdir(folder)
    for writer in sys.argv[1:] or [name.removeprefix("write_") for name in dir() if name.startswith("write_")]:
        try:
            globals()[f"write_{writer}"]()
        except ModuleNotFoundError as missing:
            print(f"{writer} is passed over: {missing}")
