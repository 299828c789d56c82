"""Builds indexes with hnswlib or FAISS, and writes their own answers: ask_libraries.py LIBRARY

Each line of cases.txt is a file of answers, and the flags with which `knn` should give the same.
"""
import sys

import numpy as np

random = np.random.default_rng(1)
centres = random.normal(size=(30, 24))


def rows(count):
    near = centres[random.integers(30, size=count)] + random.normal(size=(count, 24))
    return (near * random.uniform(0.5, 2, (count, 1))).astype("f4")


data, queries = rows(4000), rows(2000)
ids = random.permutation(40000)[:4000]
np.save("queries.npy", queries)
kept = ids[::3]
np.savetxt("kept.txt", kept, "%d")
cases = []


def note(labels, flags):
    name = f"answers{len(cases)}.txt"
    np.savetxt(name, labels, "%d")
    cases.append(f"{name} {flags}\n")


def ask_hnswlib():
    import hnswlib
    for space in ("l2", "ip", "cosine"):
        index = hnswlib.Index(space, 24)
        index.init_index(4000, M=6, ef_construction=40)
        index.add_items(data, ids, num_threads=1)
        for label in ids[1::5] if space == "l2" else []:
            index.mark_deleted(int(label))
        index.save_index(f"{space}.bin")
        flags = f"--data {space}.bin --metric {space}"
        note(index.knn_query(queries, 10)[0], f"{flags} -k 10")
        index.set_ef(37)
        note(index.knn_query(queries, 3)[0], f"{flags} -k 3 --ef 37")
        note(index.knn_query(queries, 50)[0], f"{flags} -k 50 --ef 37")
    # The library treats rows that a filter leaves out as it does deleted ones.
    for label in np.setdiff1d(ids, kept):
        index.mark_deleted(int(label))
    note(index.knn_query(queries, 10)[0], f"{flags} -k 10 --ef 37 --data-rows @kept.txt")


def ask_faiss(kinds):
    import faiss
    faiss.omp_set_num_threads(1)
    for number, (kind, metric) in enumerate(kinds):
        index = faiss.index_factory(24, kind, getattr(faiss, metric))
        index.train(data)
        flags = f"--data {number}.faiss"
        if kind.startswith("IVF"):
            index.add_with_ids(data, ids)
            index.nprobe = 2
            faiss.write_index(index, f"{number}.faiss")
            note(index.search(queries, 10)[1], f"{flags} -k 10")
            index.nprobe = 5
            note(index.search(queries, 4)[1], f"{flags} -k 4 --nprobe 5")
            continue
        index.add(data)
        index.hnsw.efSearch = 20
        faiss.write_index(index, f"{number}.faiss")
        # 1.7.3 miscounts the waiting nodes once their heap, of max(efSearch, k), is full, and stops
        # early. Asked for many rows it never fills, and the first k are those of later versions.
        many = 1000 if faiss.__version__ == "1.7.3" else 0
        note(index.search(queries, max(10, many))[1][:, :10], f"{flags} -k 10")
        note(index.search(queries, max(40, many))[1][:, :40], f"{flags} -k 40")
        tenth = faiss.IDSelectorRange(0, 400)
        settings = faiss.SearchParametersHNSW(efSearch=20, sel=tenth)
        labels = index.search(queries, max(5, many), params=settings)[1]
        note(labels[:, :5], f"{flags} -k 5 --data-rows 0-399")


if sys.argv[1] == "hnswlib":
    ask_hnswlib()
elif sys.argv[1] == "ivf":
    ask_faiss([("IVF20,Flat", "METRIC_L2"), ("IVF20,Flat", "METRIC_INNER_PRODUCT"),
               ("IVF20,SQ8", "METRIC_L2")])
else:
    ask_faiss([("HNSW6", "METRIC_L2"), ("HNSW6", "METRIC_INNER_PRODUCT")])
with open("cases.txt", "w") as listing:
    listing.writelines(cases)
