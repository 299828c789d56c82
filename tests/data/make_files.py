#!/usr/bin/python3
"""Has NumPy, pandas, h5py, FAISS and hnswlib write the files in formats/, which are committed.

Needs Debian's python3-numpy, python3-pandas, python3-h5py, python3-faiss and python3-hnswlib.
The tests work out the same numbers by the same formulas.
"""
import gzip
import os
import pickle
import shutil
from pathlib import Path

import faiss
import h5py
import hnswlib
import numpy as np
import pandas as pd

ROW, COLUMN = np.mgrid[:12, :4]
WHOLE = (ROW * 7 + COLUMN * 3) % 23 + ROW
# Exact in every float type, the 16-bit ones too.
VECTORS = ((WHOLE - 11) / 4).astype("float32")
NAMES = ["=1+1", "<b>x</b>", 'a, "b"', "two\nlines", "café", "日本語"] + [f"n{i}" for i in range(6, 12)]
LABELS = [i % 3 for i in range(12)]

POINTS = np.random.default_rng(1).normal(size=(120, 4)).astype("float32")
IDS = 1000 + (np.arange(120) * 37) % 120 * 5


def write_numpy():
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


def write_pandas():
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


def write_hdf5():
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


def write_faiss():
    faiss.omp_set_num_threads(1)

    def save(name, index, points=POINTS, ids=None):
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
    np.save("hnsw_links.npy", np.array([neighbours[start : start + 8] for start in starts], "i2"))
    nsg = faiss.IndexNSGFlat(4, 8)
    nsg.GK = 16
    save("nsg.faiss", nsg)


def write_hnswlib():
    index = hnswlib.Index("l2", 4)
    index.init_index(max_elements=200, M=4, random_seed=1)
    index.add_items(POINTS, IDS, num_threads=1)
    index.mark_deleted(int(IDS[7]))
    index.save_index("hnswlib.bin")


def main():
    folder = Path(__file__).resolve().parent / "formats"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    os.chdir(folder)
    np.save("points.npy", POINTS)
    for write in (write_numpy, write_pandas, write_hdf5, write_faiss, write_hnswlib):
        write()


if __name__ == "__main__":
    main()
