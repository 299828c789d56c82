"""Every command reaches Python, with what the command line prints."""

import json
import subprocess
import sys

import numpy as np
import pytest
from conftest import CLI, ROOT, cli_table, clustered

import joinscope

sys.path.insert(0, str(ROOT / "resources/install"))
from from_help import commands_of  # noqa: E402

DATA, QUERIES = clustered(300), clustered(40, seed=1)
FILES = ["--data", "data.npy", "--queries", "queries.npy"]
AS_JSON = {
    "info": ({}, ""),
    "health": ({"merged": True}, "--merged"),
    "advise": ({"matches_per_query": [1, 5]}, "--matches-per-query 1,5"),
    "compare": ({"baseline": "inlj", "method": "mi", "query": 3, "threshold": 2},
                "--baseline inlj --method mi --query 3 --threshold 2"),
    "ood": ({"query": 3, "threshold": 2}, "--query 3 --threshold 2"),
    "search": ({"query": 3, "k": 4}, "--query 3 -k 4"),
    "map stats": ({"thresholds": [1.5, 2]}, "--thresholds 1.5,2"),
    "sets list": ({}, ""),
}


@pytest.fixture(autouse=True)
def files(own_folders):
    np.save("data.npy", DATA)
    np.save("queries.npy", QUERIES)


def without_times(value):
    if isinstance(value, dict):
        return {key: without_times(each) for key, each in value.items() if "seconds" not in key}
    return [without_times(each) for each in value] if isinstance(value, list) else value


@pytest.mark.parametrize("name", AS_JSON)
def test_the_lines_of_json_are_the_command_lines(name):
    keywords, flags = AS_JSON[name]
    printed = subprocess.run([CLI, *name.split(), *FILES, *flags.split()], capture_output=True, text=True, check=True)
    expected = [json.loads(line) for line in printed.stdout.splitlines()]
    assert expected
    assert without_times(joinscope.command(name, "data.npy", "queries.npy", **keywords)) == without_times(expected)


def test_tables_come_back_as_rows_also_for_arrays():
    runs = joinscope.command("sweep", DATA, QUERIES, methods=["inlj", "mi"], thresholds=[1.5, 2], repeats=2)
    expected = cli_table("sweep", *FILES, "--methods", "inlj,mi", "--thresholds", "1.5,2", "--repeats", 2)
    assert [(run["method"], run["pairs"]) for run in runs] == list(zip(expected["method"], expected["pairs"]))
    points = joinscope.command("projection", DATA, QUERIES)
    assert [point["x"] for point in points] == pytest.approx(list(cli_table("projection", *FILES)["x"]), rel=1e-5)


def test_a_project_is_changed():
    joinscope.save(DATA, QUERIES, output="p.joinscope", threshold=2)
    joinscope.command("sets insert", "p.joinscope", arguments=["data", "queries.npy"])
    assert len(joinscope.join("p.joinscope", threshold=1e-3).query) == len(QUERIES)


def test_a_mistake_names_the_keyword():
    with pytest.raises(ValueError, match="^baseline is required"):
        joinscope.command("versus", DATA, QUERIES, threshold=2)
    with pytest.raises(ValueError, match="call joinscope.join"):
        joinscope.command("join", DATA)


def test_no_command_is_unknown():
    names = {" ".join(listed.words) for listed in commands_of(str(CLI), [])} - {"", "sets", "map"}
    assert len(names) > 30
    for name in sorted(names - set(joinscope.__all__)):
        with pytest.raises(ValueError, match="not expected|is required"):
            joinscope.command(name, no_such_flag=True)
    assert "clusters" in [sample["name"] for sample in joinscope.command("samples")]
