"""`match` on two generated tables, beside scikit-learn's sparse TF-IDF.

Usage: matching.py CLI [ROWS] [--no-peer]. It prints the time, the peak memory and the F1 of each.
The peer gets the threshold that is best for the known matches, and `match` gets none.
"""
import csv
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

Record = tuple[str, str, str]


def make_tables(rows: int) -> tuple[list[Record], list[Record]]:
    """Product names with Zipf's words. The first half of each table's rows are the same things."""
    rng = random.Random(1)

    def word() -> str:
        return "".join(rng.choice("bcdfghklmnprstvz") + rng.choice("aeiou")
                       for _ in range(rng.randint(2, 4)))

    words = [word() for _ in range(20_000)]
    brands = [word() for _ in range(500)]
    drawn = iter(rng.choices(words, [1 / rank for rank in range(1, 20_001)], k=10 * rows))

    def product() -> Record:
        model = f"{rng.choice('ABCKX')}{rng.choice('LMPT')}-{rng.randint(100, 9999)}"
        title = " ".join(next(drawn) for _ in range(5))
        return f"{title} {model}", rng.choice(brands), f"{rng.uniform(5, 500):.2f}"

    def retyped(record: Record) -> Record:
        kept = " ".join(part for part in record[0].split() if rng.random() > 0.2)
        title = "".join(letter for letter in kept if rng.random() > 0.03)
        brand = record[1] if rng.random() > 0.2 else ""
        return title, brand, f"{float(record[2]) * rng.uniform(0.9, 1.1):.2f}"

    left = [product() for _ in range(rows)]
    return left, [retyped(left[row] if row < rows // 2 else product()) for row in range(rows)]


def run_ours(cli: str, left: list[Record], right: list[Record]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, records in (("left.csv", left), ("right.csv", right)):
            with open(folder / file, "w", newline="") as out:
                csv.writer(out).writerows([("title", "brand", "price"), *records])
        (folder / "known.csv").write_text("".join(f"{i},{i}\n" for i in range(len(left) // 2)))
        start = time.perf_counter()
        subprocess.run([Path(cli).resolve(), "match", "--queries", "left.csv", "--data",
                        "right.csv", "--truth", "known.csv", "--output", "out.csv", "--report",
                        "report.json"], cwd=folder, check=True)
        seconds = time.perf_counter() - start
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        f1 = json.loads((folder / "report.json").read_text())["f1"]
    print(f"match: {seconds:.1f} s ({used.ru_utime + used.ru_stime:.1f} s of processor), "
          f"{used.ru_maxrss / 2**20:.2f} GiB, F1 {f1:.3f}")


def run_peer(left: list[Record], right: list[Record]) -> None:
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.neighbors import NearestNeighbors

    start, processor = time.perf_counter(), time.process_time()
    texts = [f"{title} {brand}".replace("-", "") for title, brand, _ in left + right]
    vectors = TfidfVectorizer(analyzer="char_wb", ngram_range=(3, 5)).fit_transform(texts)
    search = NearestNeighbors(n_neighbors=1, metric="cosine", n_jobs=-1).fit(vectors[len(left):])
    distances, nearest = search.kneighbors(vectors[:len(left)])
    seconds, processor = time.perf_counter() - start, time.process_time() - processor
    taken: set[int] = set()
    right_ones, best = 0, 0.0
    for query in distances[:, 0].argsort():
        if nearest[query, 0] not in taken:
            taken.add(nearest[query, 0])
            right_ones += nearest[query, 0] == query < len(left) // 2
            best = max(best, 2 * right_ones / (len(taken) + len(left) // 2))
    print(f"scikit-learn: {seconds:.1f} s ({processor:.1f} s of processor), F1 {best:.3f}")


if __name__ == "__main__":
    tables = make_tables(int(sys.argv[2]) if len(sys.argv) > 2 else 100_000)
    run_ours(sys.argv[1], *tables)
    if "--no-peer" not in sys.argv:
        run_peer(*tables)
