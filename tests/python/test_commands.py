"""Groups, suspects, explanations, traces and saving, against the command line."""

import json
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import DATA, assert_same_table, cli_lines, cli_table, clustered

import joinscope

ROWS = clustered(600)
QUERIES = clustered(40, seed=1)
POOR = {"threshold": 1.6, "method": "inlj", "max_degree": 3}
POOR_FLAGS = "--data data.npy --queries queries.npy --threshold 1.6 --method inlj --max-degree 3".split()


@pytest.fixture(autouse=True)
def files(own_folders):
    np.save("data.npy", ROWS)
    np.save("queries.npy", QUERIES)


def test_groups_equal_the_command_lines():
    groups = joinscope.groups(ROWS, threshold=1, output="ours.csv")
    expected = cli_table("groups", "--data", "data.npy", "--threshold", 1)
    assert_same_table(groups.to_pandas(), expected)
    assert_same_table(pd.read_csv("ours.csv"), expected)
    assert [rows.tolist() for rows in groups] == expected.groupby("group")["row"].agg(list).tolist()
    assert list(joinscope.groups(ROWS, threshold=1e-6)) == []


def test_suspects_equal_the_command_lines():
    frame = pd.DataFrame(np.r_[ROWS[:100, :2] / 9, ROWS[:100, :2] / 9 + 5, [[90, 90]]], columns=["x", "y"])
    frame["label"] = ["near"] * 100 + ["far"] * 101
    frame.loc[3, "label"] = "far"
    frame.to_csv("points.csv", index=False)
    ours = joinscope.suspects(frame).to_pandas()
    shared = ["row", "issue", "neighbour", "label"]
    assert_same_table(ours[shared], cli_table("suspects", "--data", "points.csv")[shared])
    assert {(3, "label"), (200, "outlier")} <= set(zip(ours["row"], ours["issue"]))


@pytest.mark.filterwarnings("ignore::joinscope.JoinScopeWarning")
def test_an_explanation_equals_the_command_lines_and_its_fix_finds_the_row():
    assert joinscope.explain(ROWS, QUERIES, **POOR) == cli_lines("explain", *POOR_FLAGS)[0]
    first = joinscope.explain(ROWS, QUERIES, each=True, **POOR)[0]
    query, miss = first["query"], first["missed"][0]
    theirs = cli_lines("explain", *POOR_FLAGS, "--query", query)[0]
    assert first["found"] == theirs["found"] and miss["explanation"] == theirs["missed"][0]["explanation"]
    assert "--" not in json.dumps(first)
    mended = joinscope.explain(ROWS, QUERIES, query=query, row=miss["row"], **POOR | miss["fix"])
    assert mended["asked"]["returned"]


def test_a_trace_equals_the_command_lines():
    trace = joinscope.trace(ROWS, QUERIES, query=7, **POOR)
    assert trace.events == cli_lines("trace", *POOR_FLAGS, "--query", 7)
    assert list(trace.to_pandas()["step"]) == list(range(len(trace)))
    built = joinscope.trace(ROWS, build=5, output="build.jsonl")
    assert built.events == cli_lines("trace", "--data", "data.npy", "--build", 5)
    assert len(Path("build.jsonl").read_text().splitlines()) == len(built) > 0


def test_a_trace_walks_a_graph_unless_a_method_is_given():
    assert joinscope.trace(ROWS, QUERIES, query=7, threshold=1.6).summary.startswith("inlj")
    assert joinscope.trace(ROWS, QUERIES, query=7, threshold=1.6, method="auto").summary.startswith("exact")


def test_a_query_is_named_by_an_id_of_64_bits():
    file = DATA / "formats/hnswlib_l2_hashed.bin"
    largest = joinscope.load(file).ids.max()
    assert joinscope.explain(file, query=largest, k=3)["query"] == int(largest) > 2**63


def test_a_saved_project_gives_the_same_pairs_on_the_command_line():
    joinscope.save(ROWS, QUERIES, threshold=1.3, output=Path("a.joinscope"), query=3)
    assert_same_table(joinscope.join(ROWS, QUERIES, threshold=1.3).to_pandas(),
                      cli_table("join", "--project", "a.joinscope"))
    assert cli_lines("info", "a.joinscope")[0]["query"] == 3


def test_the_files_of_a_join_and_of_a_dedup_are_written():
    frame = pd.DataFrame({"title": [f"row {row}" for row in range(600)], "embedding": list(ROWS)})
    pairs = joinscope.join(frame, threshold=1, columns=["title"], output="pairs.csv", report="run.json", recall=True)
    assert_same_table(pairs.to_pandas(), pd.read_csv("pairs.csv", dtype={"distance": "f4"})[list(pairs.to_pandas())])
    assert json.loads(Path("run.json").read_text()) == pairs.report and pairs.report["recall"] == 1
    result = joinscope.dedup(frame, threshold=1, kept="clean.parquet")
    clean = joinscope.load("clean.parquet")
    assert clean.names == list(result.kept["title"]) and np.array_equal(clean.vectors, ROWS[result.keep])


def test_results_can_pass_between_processes():
    frame = pd.DataFrame({"title": ["a red car", "a red car"]}, index=[4, 9])
    for source in DATA / "formats/langchain", DATA / "formats/hnswlib_l2_hashed.bin", frame:
        for verb in joinscope.join, joinscope.dedup:
            result = verb(source, threshold=1.9, method="exact")
            assert_same_table(pickle.loads(pickle.dumps(result)).to_pandas(), result.to_pandas())


def test_a_sample_needs_no_data():
    assert_same_table(joinscope.join(sample="clusters").to_pandas()[["query", "data"]],
                      cli_table("join", "--sample", "clusters")[["query", "data"]])


@pytest.mark.parametrize("verb, keywords, kind, words", [
    ("join", {"min_similarity": 0.5, "metric": "l2"}, ValueError, "min_similarity needs metric='cosine'"),
    ("join", {"threshold": 1, "output": "data.npy"}, ValueError, "would replace data.npy"),
    ("join", {"threshold": 1, "same": "shop"}, ValueError, "no column .shop"),
    ("join", {"threshold": 1, "columns": ["shop"]}, ValueError, "column 'shop'"),
    ("explain", {"threshold": 1, "k": 3}, ValueError, "only one of k and a threshold"),
    ("explain", {"threshold": 1, "row": 3}, ValueError, "row needs query"),
    ("explain", {"threshold": 1, "query": "first"}, TypeError, "query is a row's number"),
    ("trace", {"threshold": 1}, ValueError, "one of query, build and build_query"),
    ("trace", {"threshold": 1, "query": 600}, ValueError, "no query 600"),
    ("dedup", {"threshold": 1, "whole_rows": True}, ValueError, "whole_rows needs kept"),
    ("dedup", {"threshold": 1, "keep": "best"}, ValueError, "keep is one of"),
    ("match", {}, ValueError, "two tables, queries and data"),
    ("match", {"threshold": 1}, TypeError, "match takes no keyword 'threshold'"),
    ("audit", {"k": 0}, ValueError, "k lies between"),
    ("audit", {"ef": 8, "nprobe": 2}, ValueError, "only one of ef and nprobe"),
    ("repair", {"output": "new.bin", "library": "annoy"}, ValueError, "library is hnswlib or faiss"),
])
def test_a_mistake_names_keywords_and_no_flag(verb, keywords, kind, words):
    with pytest.raises(kind, match=words) as caught:
        getattr(joinscope, verb)("data.npy", **keywords)
    assert not re.search(r"(^| )-", str(caught.value))
