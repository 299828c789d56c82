#!/usr/bin/python3
"""`auto` beside the methods that it chooses from: auto.py JOINSCOPE_CLI [FILE.npy:SIMILARITY[:QUERIES]...]

Each is a whole command, the faster of two. A cached index counts where it reaches the target recall.
"""
from pathlib import Path
from typing import Any

from cold import TARGET, cases, ours


def compare(path: Path, question: str) -> None:
    similarity, *queries = question.split(":")

    def run(method: str, cached: bool = False) -> dict[str, Any]:
        flags = ["--method", method, *(["--queries", *queries] if queries else [])]
        return min((ours(path, similarity, *flags, cached=cached) for _ in range(2)), key=lambda run: run["seconds"])

    runs = [run("exact"), run("partition")]
    print(f"{runs[0]['queries']} queries at {similarity}:")
    for cached in (False, True):
        if cached:
            runs += [run(method, cached) for method in (["mi", "mi-cross"] if queries else ["mi"])]
        fit = [each for each in runs if each["pairs"] >= TARGET * runs[0]["pairs"]]
        auto = run("auto", cached)
        others = ", ".join(f"{each['method']} {each['seconds']:.2f} s" for each in fit)
        limit = 1.25 * min(each["seconds"] for each in fit) + 0.2
        print(f"  {'warm' if cached else 'cold'}: auto ({auto['method']}) {auto['seconds']:.2f} s, "
              f"limit {limit:.2f} s; {others}", flush=True)


for case in cases(["1000:0.9", "10000:0.9", "100000:0.9"]):
    compare(*case)
