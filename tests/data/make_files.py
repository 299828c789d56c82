#!/usr/bin/python3
"""Has NumPy, pandas, torch, h5py, FAISS and hnswlib write the files in formats/, which are committed.

`./run tools` installs them.
The tests work out the same numbers by the same formulas.
"""
import collections
import gzip
import io
import json
import os
import pickle
import shutil
import sqlite3
import subprocess
import sys
import types
from pathlib import Path

import faiss
import h5py
import hnswlib
import joblib
import numpy as np
import pandas as pd
import torch

ROW, COLUMN = np.mgrid[:12, :4]
WHOLE = (ROW * 7 + COLUMN * 3) % 23 + ROW
# Exact in every float type, the 16-bit ones too.
VECTORS = ((WHOLE - 11) / 4).astype("float32")
NAMES = ["=1+1", "<b>x</b>", 'a, "b"', "two\nlines", "café", "日本語"] + [f"n{i}" for i in range(6, 12)]
LABELS = [i % 3 for i in range(12)]
KEYS = [f"key{i}" for i in range(12)]
# Metres on a map, where floats are half a metre apart.
METRES = VECTORS.astype("f8") / 10 + 5_400_000

POINTS = np.random.default_rng(1).normal(size=(120, 4)).astype("float32")
IDS = 1000 + (np.arange(120) * 37) % 120 * 5


def write_numpy() -> None:
    np.save("f4.npy", VECTORS)
    np.save("f2.npy", VECTORS.astype("<f2"))
    np.save("f8_big_endian.npy", VECTORS.astype(">f8"))
    np.save("fortran.npy", np.asfortranarray(VECTORS))
    np.save("fortran_three_axes.npy", np.asfortranarray(VECTORS.reshape(12, 2, 2)))
    for version in (2, 3):
        with open(f"version{version}.npy", "wb") as file:
            np.lib.format.write_array(file, VECTORS, version=(version, 0))
    np.save("i8.npy", WHOLE.astype("<i8"))
    np.save("u2_big_endian.npy", WHOLE.astype(">u2"))
    np.savez("integers.npz", **{kind: WHOLE.astype(kind) for kind in ("i1", "i2", "i4", "u4", "u8")})
    np.save("pictures.npy", WHOLE.astype("u1").reshape(12, 2, 2))
    np.save("objects.npy", np.array([[1.0], [1.0, 2.0]], dtype=object))
    np.save("names.npy", np.array(NAMES))
    np.savez("stored.npz", vectors=VECTORS, names=NAMES, labels=LABELS)
    np.savez_compressed("deflated.npz", a=VECTORS, b=WHOLE)
    os.mkdir("shards")
    for number, rows in ((2, VECTORS[:5]), (9, VECTORS[5:6]), (10, np.asfortranarray(VECTORS[6:]))):
        np.save(f"shards/part_{number}.npy", rows)
    np.savetxt("savetxt.txt", VECTORS, header="four numbers a row")
    Path("f4.npy.gz").write_bytes(gzip.compress(Path("f4.npy").read_bytes(), mtime=0))
    Path("list.pkl").write_bytes(pickle.dumps(VECTORS.tolist()))


def write_pandas() -> None:
    plain = pd.DataFrame(VECTORS)
    plain.to_csv("default.csv")
    plain.to_csv("no_index.csv", index=False)
    plain.to_csv("bare.tsv", index=False, header=False, sep="\t")
    plain.to_json("records.jsonl", orient="records", lines=True)
    named = pd.DataFrame(VECTORS, columns=list("wxyz"), index=NAMES).assign(label=LABELS)
    named.to_csv("named.csv")
    named.to_csv("named_german.csv", sep=";", decimal=",", encoding="utf-16")
    cells = pd.DataFrame({"id": range(12), "text": NAMES, "label": LABELS})
    cells.assign(embedding=VECTORS.tolist()).to_csv("lists.csv", index=False)
    cells.assign(embedding=list(VECTORS)).to_csv("arrays.csv")
    cells.assign(embedding=VECTORS.tolist()).to_json("lists.jsonl", orient="records", lines=True)
    cells.to_csv("metadata.tsv", index=False, sep="\t")


def write_hdf5() -> None:
    with h5py.File("angular.hdf5", "w", libver="latest") as file:
        file.attrs["distance"] = "angular"
        file.create_dataset("train", data=VECTORS, chunks=(5, 2), compression="gzip")
        file["test"] = VECTORS[:3].astype("float64")
        file["neighbors"] = np.zeros((3, 2), "int32")
    with h5py.File("lzf.h5", "w", libver="latest") as file:
        # Repeated, as h5py leaves a chunk unpacked where packing gains nothing.
        rows = np.tile(VECTORS, (20, 1))
        for name, options in (("plain", {}), ("shuffled", {"shuffle": True, "fletcher32": True})):
            packed = file.create_dataset(name, data=rows, chunks=(100, 4), compression="lzf", **options)
            assert packed.id.get_storage_size() < rows.nbytes / 2
    with h5py.File("vibe.hdf5", "w", libver="latest") as file:
        file.attrs["distance"] = "ip"
        file["train"] = file["test"] = VECTORS / np.linalg.norm(VECTORS, axis=1)[:, None]
    with h5py.File("nested.h5", "w") as file:
        file["model/embeddings"] = VECTORS.astype("float16")
        file["model/scores"] = np.zeros(12)
    with h5py.File("hamming.hdf5", "w", libver="latest") as file:
        file.attrs["distance"] = np.bytes_("hamming")
        file["train"] = WHOLE.astype("u1")


def write_faiss() -> None:
    faiss.omp_set_num_threads(1)

    def save(name: str, index: faiss.Index, points: np.ndarray = POINTS, ids: np.ndarray | None = None) -> None:
        index.train(points)
        index.add(points) if ids is None else index.add_with_ids(points, ids)
        faiss.write_index(index, name)

    save("flat_l2.faiss", faiss.IndexFlatL2(4), VECTORS)
    save("flat_ip.faiss", faiss.IndexFlatIP(4), VECTORS)
    save("flat_ip_unit.faiss", faiss.IndexFlatIP(4), VECTORS / np.linalg.norm(VECTORS, axis=1)[:, None])
    save("quantised.faiss", faiss.IndexScalarQuantizer(4, faiss.ScalarQuantizer.QT_8bit), VECTORS)
    hnsw = faiss.IndexHNSWFlat(4, 4)
    save("hnsw_ids.faiss", faiss.IndexIDMap(hnsw), ids=IDS)
    flat = faiss.IndexFlatL2(4)
    save("flat_ids.faiss", faiss.IndexIDMap2(flat), ids=IDS)
    neighbours = faiss.vector_to_array(hnsw.hnsw.neighbors)
    starts = faiss.vector_to_array(hnsw.hnsw.offsets)[:-1].astype(int)
    np.save("hnsw_links.npy", np.array([neighbours[start:start + 8] for start in starts], "i2"))
    nsg = faiss.IndexNSGFlat(4, 8)
    nsg.GK = 16
    save("nsg.faiss", nsg)


def write_hnswlib() -> None:
    index = hnswlib.Index("l2", 4)
    index.init_index(max_elements=200, M=4, random_seed=1)
    index.add_items(POINTS, IDS, num_threads=1)
    index.mark_deleted(int(IDS[7]))
    index.save_index("hnswlib.bin")


def write_far_numbers() -> None:
    np.save("metres_fortran.npy", np.asfortranarray(METRES))
    np.savez("metres.npz", vectors=METRES, names=20_240_101_001 + np.arange(12, dtype="f8"))
    pd.DataFrame(METRES).to_csv("metres.csv", index=False)
    Path("metres.json").write_text(json.dumps(METRES.tolist()))
    Path("metres.pkl").write_bytes(pickle.dumps(METRES))
    with h5py.File("metres.h5", "w", libver="latest") as file:
        file["places"] = METRES
    with h5py.File("bits.hdf5", "w", libver="latest") as file:
        file.attrs["distance"] = "hamming"
        file["train"] = file["test"] = WHOLE % 2 == 1
        file["neighbors"] = np.zeros((12, 2), "int32")
    with h5py.File("sets.hdf5", "w", libver="latest") as file:
        file.attrs["distance"] = "jaccard"
        file["train"], file["size_train"] = np.arange(6), np.array([2, 4])
        file["neighbors"] = np.zeros((2, 2), "int32")


def write_arrow_frames():
    """Debian has no pyarrow, so stand-ins make the calls that pyarrow's __reduce__ methods make."""
    sys.modules["pyarrow"] = types.ModuleType("pyarrow")
    lib = sys.modules["pyarrow.lib"] = types.ModuleType("pyarrow.lib")

    class Call:
        def __init__(self, name, *arguments):
            made = vars(lib).setdefault(name, type(name, (), {"__module__": lib.__name__}))
            self.__reduce_ex__ = lambda protocol: (made, arguments)

    def array(entries, alias):
        """A slice, which starts after the first entry."""
        texts = [b"before"] + [b"" if entry is pd.NA else entry.encode() for entry in entries]
        starts = np.cumsum([0, *map(len, texts)]).astype("i4" if alias == "string" else "i8")
        nulls = pd.isna(entries)
        present = Call("py_buffer", np.packbits([True, *~nulls], bitorder="little").tobytes()) if nulls.any() else None
        buffers = [present, Call("py_buffer", bytearray(starts)), Call("py_buffer", bytearray(b"".join(texts)))]
        parts = (Call("type_for_alias", alias), len(entries), int(nulls.sum()), 1, buffers, [], None)
        return Call("_restore_array", parts)

    def dump(name, frame, protocol, alias):
        class Pickler(pickle.Pickler):
            def reducer_override(self, value):
                if not isinstance(value, pd.arrays.StringArray):
                    return NotImplemented
                return object.__new__, (pd.arrays.ArrowStringArray,), {"_pa_array": array(value, alias)}

        with open(f"{name}.pkl", "wb") as file:
            Pickler(file, protocol).dump(frame)

    frame = pd.DataFrame({"id": KEYS, "text": NAMES, "label": LABELS, "embedding": list(VECTORS)})
    backed = frame.astype({"id": "string", "text": "string", "label": "string"})
    backed.columns = backed.columns.astype("string")
    for protocol, alias in ((2, "string"), (4, "large_string"), (5, "large_string")):
        dump(f"pickles/full_frame_of_arrow_{protocol}", backed, protocol, alias)
    backed.loc[9, "text"] = pd.NA
    dump("arrow_texts", backed, 5, "large_string")
    dump("arrow_vectors", frame.assign(embedding=backed["id"]), 5, "binary")


def write_pickles() -> None:
    def dump(name: str, value: object, protocol: int = 4) -> None:
        Path(f"pickles/{name}.pkl").write_bytes(pickle.dumps(value, protocol))

    os.mkdir("pickles")
    for protocol in range(6):
        dump(f"array_{protocol}", VECTORS, protocol)
        dump(f"named_lists_{protocol}", dict(zip(NAMES, VECTORS.tolist())), protocol)
    dump("array_fortran", np.asfortranarray(VECTORS.astype(">f8").reshape(12, 2, 2)))
    dump("array_of_scalars", [list(row) for row in VECTORS])
    dump("array_rows", [row[None].astype("f2") for row in VECTORS])
    dump("array_tensor", torch.tensor(VECTORS))
    Path("pickles/array_in_parts.pkl").write_bytes(b"".join(pickle.dumps(row) for row in VECTORS))
    dump("named_arrays", collections.OrderedDict(zip(NAMES, VECTORS)))
    dump("named_pairs", list(zip(NAMES, VECTORS)))
    dump("named_tuple", (np.array(NAMES), VECTORS))
    dump("named_series", pd.Series(list(VECTORS), index=NAMES))
    dump("named_columns", pd.DataFrame(VECTORS, index=NAMES))
    texts = {"ids": KEYS, "texts": NAMES, "labels": np.array(LABELS)}
    dump("full_lists", {"model": "m", "embeddings": VECTORS} | texts)
    rows = [dict(id=k, text=n, label=c, embedding=v) for k, n, c, v in zip(KEYS, NAMES, LABELS, VECTORS)]
    dump("full_objects", [types.SimpleNamespace(**row) for row in rows])
    frame = pd.DataFrame(rows).assign(day=pd.Timestamp("2024-01-01"))
    dump("full_frame", frame, 5)
    dump("full_frame_of_types", frame.astype({"label": "category", "text": "string"}), 2)
    write_arrow_frames()
    dump("several", {"a": VECTORS[:5], "b": VECTORS[5:]})

    joblib.dump(VECTORS, "joblib.pkl")
    joblib.dump(VECTORS, "joblib_packed.pkl", compress=3)

    tensor = torch.tensor(VECTORS)
    torch.save(tensor.t().contiguous().t().bfloat16(), "pickles/array_turned.pt")
    torch.save(torch.nn.Embedding.from_pretrained(tensor).state_dict(), "pickles/array_weights.pt")
    torch.save(dict(zip(NAMES, tensor)), "pickles/named_views.pt")
    torch.save({"embeddings": tensor.double()} | texts, "pickles/full_old.pt", _use_new_zipfile_serialization=False)


def write_frameworks() -> None:
    """Debian has neither LangChain nor LlamaIndex: these have the layout of the files that they save."""
    module = sys.modules["langchain_like"] = types.ModuleType("langchain_like")
    as_pydantic = {"__getstate__": lambda self: {"__dict__": vars(self), "__fields_set__": {"page_content"}}}
    for name, methods in (("InMemoryDocstore", {}), ("Document", as_pydantic)):
        setattr(module, name, type(name, (types.SimpleNamespace,), {"__module__": module.__name__,
                "__reduce__": object.__reduce__} | methods))
    sources = [{"page": 1, "source": str(label)} for label in LABELS]
    documents = {k: module.Document(page_content=n, metadata=m) for k, n, m in zip(KEYS, NAMES, sources)}
    store = module.InMemoryDocstore(_dict=dict(reversed(documents.items())))
    os.mkdir("langchain")
    shutil.copy("flat_l2.faiss", "langchain/index.faiss")
    Path("langchain/index.pkl").write_bytes(pickle.dumps((store, dict(enumerate(KEYS)))))

    nodes = {k: {"__data__": {"text": n, "metadata": m}} for k, n, m in zip(KEYS, NAMES, sources)}
    numbers = {"__data__": json.dumps({"nodes_dict": dict(enumerate(KEYS))})}
    for folder in (Path("llamaindex"), Path("llamaindex_faiss")):
        folder.mkdir()
        (folder / "docstore.json").write_text(json.dumps({"docstore/data": dict(reversed(nodes.items()))}))
        (folder / "index_store.json").write_text(json.dumps({"index_store/data": {"index": numbers}}))
        (folder / "image__vector_store.json").write_text(json.dumps({"embedding_dict": {}}))
    vectors = {"embedding_dict": dict(zip(KEYS, VECTORS.tolist())), "metadata_dict": dict(zip(KEYS, sources))}
    Path("llamaindex/default__vector_store.json").write_text(json.dumps(vectors))
    shutil.copy("flat_l2.faiss", "llamaindex_faiss/default__vector_store.json")


def write_sqlite() -> None:
    def as_npy(row: np.ndarray) -> bytes:
        np.save(saved := io.BytesIO(), row)
        return saved.getvalue()

    forms = {
        "floats": np.ndarray.tobytes,
        "doubles": lambda row: row.astype("f8").tobytes(),
        "halves": lambda row: row.astype("f2").tobytes(),
        "texts": lambda row: json.dumps(row.tolist()),
        "pickles": pickle.dumps,
        "arrays": as_npy,
    }
    with sqlite3.connect("tables.sqlite") as database:
        database.execute("PRAGMA page_size = 512")
        for table, stored in forms.items():
            database.execute(f"CREATE TABLE {table} (id, text, label, embedding)")
            database.executemany(f"INSERT INTO {table} VALUES (?, ?, ?, ?)",
                                 zip(KEYS, NAMES, LABELS, map(stored, VECTORS)))
        database.execute("CREATE TABLE settings AS SELECT 'model' AS name")
    # As Qdrant's client keeps its points.
    with sqlite3.connect("points.sqlite") as database:
        database.execute("PRAGMA page_size = 512")
        database.execute("CREATE TABLE points (id, point)")
        for key, name, label, row in zip(KEYS, NAMES, LABELS, VECTORS.tolist()):
            point = types.SimpleNamespace(id=key, vector={"dense": row}, payload={"text": name, "label": label})
            database.execute("INSERT INTO points VALUES (?, ?)", (key[::-1], pickle.dumps(point)))


def write_faiss_codes() -> None:
    """Each index, and in expected.npz what FAISS itself decodes from it, in the order of the ids."""
    os.mkdir("faiss")
    expected = {}
    for recipe in ("SQ8", "SQ4", "SQ6", "SQfp16", "IDMap,SQ8", "PQ2x5np", "IVF3,Flat", "IVF3,SQ8", "IVF3,PQ2x4np",
                   "IVF3_HNSW4,SQ6", "HNSW4_SQ8", "HNSW4_PQ2", "PCA3,Flat", "RR4,IVF3,Flat", "OPQ2,PQ2x4np",
                   "L2norm,Flat", "Pad6,SQ8", "SQ4,RFlat", "PCAW3,Flat"):
        index = faiss.index_factory(4, recipe)
        index.train(np.tile(POINTS, (3, 1)))
        inverted = faiss.try_extract_index_ivf(index)
        if inverted:
            inverted.set_direct_map_type(faiss.DirectMap.Hashtable)
        index.add_with_ids(POINTS, IDS) if inverted or recipe.startswith("ID") else index.add(POINTS)
        name = recipe.replace(",", "_")
        faiss.write_index(index, f"faiss/{name}.faiss")
        # FAISS undoes neither an IDMap nor a whitening.
        coded = index.index if recipe.startswith(("ID", "PCAW")) else index
        order = np.sort(IDS) if inverted else np.argsort(IDS) if recipe.startswith("ID") else range(120)
        expected[name] = np.array([coded.reconstruct(int(row)) for row in order])
    np.savez_compressed("faiss/expected.npz", **expected)
    for name, recipe, metric in (("fast_scan", "IVF3,PQ4x4fs", faiss.METRIC_L2),
                                 ("fast_scan_ip", "IDMap,PQ4x4fs", faiss.METRIC_INNER_PRODUCT)):
        index = faiss.index_factory(4, recipe, metric)
        index.train(100 * POINTS)
        index.add_with_ids(100 * POINTS, IDS)
        faiss.write_index(index, f"{name}.faiss")
    bits = faiss.IndexBinaryFlat(32)
    bits.add(WHOLE.astype("u1"))
    faiss.write_index_binary(bits, "binary.faiss")


def write_other_indexes() -> None:
    rows = np.random.default_rng(2).normal(size=(120, 8)) * np.linspace(0.2, 5, 120)[:, None]
    for space in ("l2", "ip"):
        index = hnswlib.Index(space, 8)
        index.init_index(max_elements=120, M=16, random_seed=1)
        index.add_items(rows, np.uint64(2**63 - 60) + np.arange(120, dtype="u8")[::-1], num_threads=1)
        index.save_index(f"hnswlib_{space}_hashed.bin")
    script = """a <- new(RcppAnnoy::AnnoyEuclidean, 4); a$setSeed(1); x <- as.matrix(read.table('bare.tsv'))
        for (i in 1:12) a$addItem(i - 1, x[i, ]); a$build(2); a$save('euclidean.ann')"""
    for text in (script, script.replace("Euclidean", "Angular").replace("euclidean", "angular")):
        subprocess.run(["Rscript", "-e", text], check=True)


def main() -> None:
    folder = Path(__file__).resolve().parent / "formats"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    os.chdir(folder)
    np.save("points.npy", POINTS)
    for write in (write_numpy, write_pandas, write_hdf5, write_faiss, write_hnswlib, write_far_numbers,
                  write_pickles, write_frameworks, write_sqlite, write_faiss_codes, write_other_indexes):
        write()


if __name__ == "__main__":
    main()
