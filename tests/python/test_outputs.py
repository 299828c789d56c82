"""No command loses a file: every output against every kind of input, failures, and two writers at once."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import CLI, DATA, ROOT, clustered

sys.path.insert(0, str(ROOT / "resources/install"))
from from_help import commands_of  # noqa: E402

# Each command with what it needs beside its inputs, and its outputs.
WRITERS = {
    "join": ("--threshold 1", ["--output", "--report", "--traffic"]),
    "knn": ("-k 2", ["--output", "--report", "--traffic"]),
    "match": ("", ["--output", "--report"]),
    "repair": ("", ["--output"]),
    "suspects": ("", ["--output"]),
    "dedup": ("--threshold 1", ["--output", "--report", "--kept"]),
    "groups": ("--threshold 1", ["--output"]),
    "trace": ("--threshold 1 --query 0", ["--output"]),
    "search": ("--query 0", ["--trace"]),
    "projection": ("", ["--output"]),
    "save": ("--threshold 1", ["--output"]),
    "sets add": ("new more.npy", ["--save"]),
    "sets copy": ("data new", ["--save"]),
    "sets rename": ("data new", ["--save"]),
    "sets remove": ("data", ["--save"]),
    "sets insert": ("data more.npy", ["--save"]),
    "sets delete": ("data --rows @list.csv", ["--save"]),
    "sets unite": ("", ["--save"]),
    "map build": ("", ["--output", "--save"]),
    "map drop": ("", ["--save"]),
    "map bounds": ("", ["--output"]),
    "map plan": ("--budget 1KiB --build", ["--save"]),
}
FILTERED = ["join", "knn", "dedup", "groups", "trace", "search", "save"]

# The flags that read a file, that file, and the commands that take them if not all do.
INPUTS = [
    ("--data rows.npy", "rows.npy", None),
    ("--data rows.npy --queries more.npy", "more.npy", None),
    ("--data rows.npy --data-metadata names.txt", "names.txt", None),
    ("--data more.npy --queries rows.npy --queries-metadata names.txt", "names.txt", None),
    ("--data described.npy", "described.rows.jsonl", None),
    ("--data vectors.tsv", "metadata.tsv", None),
    ("--data rows.npy --learn-from more.npy", "more.npy", None),
    ("--data index.bin --data-graph graph.bin", "graph.bin", None),
    ("--data arrays.npz:rows", "arrays.npz", None),
    ("--data shards", "shards/1.npy", None),
    ("--data langchain", "langchain/index.pkl", None),
    ("--data llamaindex/default__vector_store.json", "llamaindex/index_store.json", None),
    ("--data points.sqlite", "points.sqlite", None),
    ("--project saved.joinscope", "saved.joinscope", None),
    ("--data rows.npy --query-rows @list.csv", "list.csv", FILTERED),
    ("--data rows.npy --data-rows @list.csv", "list.csv", FILTERED),
    ("--data rows.npy", "list.csv", ["sets delete"]),
    ("--data rows.npy", "more.npy", ["sets add", "sets insert"]),
]


def shell(line):
    return subprocess.run(["bash", "-c", f'cli() {{ "$0" "$@"; }}; {line}', CLI], capture_output=True, text=True)


def cli(line):
    return subprocess.run([CLI, *shlex.split(line)], capture_output=True, text=True)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file() and path.parts[0] != "cache"}


@pytest.fixture
def files():
    rows = clustered(40)
    Path("shards").mkdir()
    for name in ["rows", "more", "described", "shards/0", "shards/1"]:
        np.save(name, rows)
    np.savez("arrays", rows=rows, other=rows)
    np.savetxt("vectors.tsv", rows, delimiter="\t")
    for name in ["names.txt", "metadata.tsv"]:
        Path(name).write_text("".join(f"note {row}\n" for row in range(40)))
    Path("described.rows.jsonl").write_text("".join(json.dumps({"name": f"note {row}"}) + "\n" for row in range(40)))
    Path("list.csv").write_text("0\n3\n")
    for name in ["index.bin", "graph.bin"]:
        shutil.copy(DATA / "formats/hnswlib.bin", name)
    shutil.copy(DATA / "formats/points.sqlite", ".")
    for store in ["langchain", "llamaindex"]:
        shutil.copytree(DATA / "formats" / store, store)
    assert cli("save --data rows.npy --threshold 1 --output saved.joinscope").returncode == 0


def test_the_table_has_every_output_of_every_command():
    declared = {
        " ".join(command.words): sorted(names)
        for command in commands_of(str(CLI), [])
        if (names := {entry.names for entries in command.groups.values() for entry in entries}
            & {"--output", "--report", "--kept", "--trace", "--traffic", "--save"})
    }
    # There it names an input.
    assert declared.pop("compare") == ["--trace"]
    assert declared == {command: sorted(flags) for command, (_, flags) in WRITERS.items()}


@pytest.mark.parametrize("command", WRITERS)
def test_no_output_replaces_an_input(files, command):
    before = contents()
    needs, outputs = WRITERS[command]
    for number, (inputs, victim, commands) in enumerate(INPUTS):
        for flag in outputs if command in (commands or WRITERS) else []:
            if victim == "saved.joinscope" and (flag == "--save" or command == "save"):
                continue
            # Under a name with no extension, so that nothing but the file itself can be the reason.
            (os.symlink if number % 2 else os.link)(victim, "alias")
            done = cli(f"{command} {needs} {inputs} {flag} shards/../alias")
            os.unlink("alias")
            assert done.returncode == 2 and "would replace" in done.stderr and victim in done.stderr, done
    assert contents() == before


@pytest.mark.parametrize("line, cause", [
    ("sets rename --data rows.npy data d2 --save rows.npy", "which --data reads"),
    ("dedup --data described.npy --threshold 1 --output described.rows.jsonl", "is an input"),
    ("dedup --data rows.npy --data-metadata described.rows.jsonl --threshold 1 --kept described.npy", "metadata reads"),
    ("join --data vectors.tsv --threshold 1 >> vectors.tsv", "is an input"),
    ("join --data rows.npy --threshold 1 --output both.jsonl --report ./both.jsonl", "is written too"),
    ("dedup --data rows.npy --threshold 1 --kept z.npy --output z.rows.jsonl", "is written too"),
    ("map build --data rows.npy --output both --save both", "is written too"),
    ("join --data rows.npy --threshold 1 --output chart.pdf", "cannot be written as .pdf"),
    ("join --data rows.npy --threshold 1 --report run.html", "cannot be written as .html"),
    ("projection --data rows.npy --output map.svg", "cannot be written as .svg"),
    ("trace --data rows.npy --threshold 1 --query 0 --output steps.csv", "cannot be written as .csv"),
])
def test_is_refused_before_anything_is_written(files, line, cause):
    before = contents()
    done = shell(f"cli {line}")
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr, done
    assert contents() == before


def test_the_outputs_of_a_command_that_fails_stay_as_they_were():
    for name, seed in [("old", 1), ("new", 2)]:
        np.save(name, clustered(700, seed=seed))
        Path(f"{name}.rows.jsonl").write_text("".join(json.dumps({"name": f"{name} {n}"}) + "\n" for n in range(700)))
    outputs = "--threshold 0.01 --kept z.npy --output rows.csv --report run.json"
    assert cli(f"dedup --data old.npy {outputs}").returncode == 0
    before = contents()
    # All but the vectors fit.
    done = shell(f"ulimit -f 30; cli dedup --data new.npy {outputs}")
    assert done.returncode == 1 and "z.npy cannot be written" in done.stderr
    assert contents() == before


def test_changes_to_one_project_at_once_are_all_kept(files):
    line = [CLI, "sets", "insert", "data", "more.npy", "--project", "saved.joinscope"]
    writers = [subprocess.Popen(line, stdout=subprocess.DEVNULL) for _ in range(8)]
    assert [writer.wait() for writer in writers] == [0] * 8
    assert json.loads(cli("info saved.joinscope").stdout)["rows"] == 9 * 40


def test_a_closed_standard_stream_spoils_no_file(files):
    join = "cli join --data rows.npy --threshold 1.5 --report run.json"
    done = shell(f"{join} >&-")
    assert done.returncode == 1 and "standard output cannot be written" in done.stderr
    assert not Path("run.json").exists()
    assert shell(f"{join} --method inlj --max-degree 2 --output pairs.csv <&- >&- 2>&-").returncode == 0
    assert json.loads(Path("run.json").read_text())["pairs"] == len(Path("pairs.csv").read_text().splitlines()) - 1 > 0
