#!/usr/bin/env python3
"""Has a release write projects and a record of its interface: record.py BUILD_FOLDER OUT_FOLDER.

The releases' tests in tests/app and tests/python hold every later version to OUT_FOLDER. The window's own
state comes from window.joinscope, which is saved from that release's window: open a copy of
pictures.joinscope with --data-coordinates and --queries-coordinates, pin the curves of
"Latency and recall", mark a pair in Results, and save. Run this again afterwards.
"""

import dataclasses
import importlib
import inspect
import json
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import sys
import tempfile

FORMATS = pathlib.Path(__file__).resolve().parent.parent / "formats"

PROJECTS = {
    "imported.joinscope": [
        "save --data hnswlib.bin --queries f4.npy --method sws --matches-per-query 4 --output @",
        "sets delete data --rows {first_id} --project @",
    ],
    "union.joinscope": [
        "sets add more more.csv --data data.csv --queries queries.csv --save @",
        "sets unite --project @",
        "map build --map-width 3 --exact-map --project @",
        "map build --query-set more --data-set queries --map-coverage 0.5 --project @",
        "sets insert data more.csv --project @",
        "save --project @ --method mi-adapt --threshold 2.5 --query 3 --step 4 --data-rows 0-49"
        " --output @",
    ],
    "pictures.joinscope": [
        "save --data album.csv --queries queries.csv --metric cosine --index hnsw --seed 7"
        " --method nnmap --threshold 0.02 --output @",
    ],
    "nearest.joinscope": [
        "save --data data.csv --queries queries.csv --index learned --threshold 2.5 --method inlj --output @",
        "save --project @ -k 3 --ef 5 --query-label a --output @",
    ],
    "product.joinscope": ["save --data data.csv --queries queries.csv --min-product 150 --method exact --output @"],
    "cells.joinscope": ["save --data ivf.faiss --queries f4.npy -k 2 --nprobe 1 --output @"],
    "zero.joinscope": [
        "save --data zero.csv --min-similarity 0.99 --method exact --output @",
        "sets delete data --rows 5 --project @",
    ],
}

SETS = "--data data.csv --queries queries.csv"
JOIN = SETS + " --threshold 2.5"
EDIT = "--project union.joinscope --save edited.joinscope"
COMMANDS = [
    f"join {JOIN} --with-labels",
    f"join {JOIN} --output pairs.csv --recall --report -",
    f"join {JOIN} --method mi-sws --output pairs.csv --report -",
    f"trace {JOIN} --method mi-hybrid --query 3",
    f"explain {JOIN} --method inlj --convergence 1 --greedy-beam 1",
    f"explain {JOIN} --method inlj --convergence 1 --greedy-beam 1 --each",
    f"compare {JOIN} --method mi --baseline inlj --query 3",
    f"health {SETS} --merged",
    f"projection {SETS}",
    f"sweep {JOIN} --repeats 1",
    f"ood {JOIN}",
    f"ood {JOIN} --per-query",
    f"ood {JOIN} --query 3",
    f"versus {JOIN} --method mi --baseline inlj",
    f"versus {JOIN} --method mi --baseline inlj --per-query",
    f"cost {JOIN} --repeats 1",
    f"advise {SETS}",
    f"search {SETS} --query 3",
    "groups --data data.csv --threshold 2.5",
    "dedup --data data.csv --threshold 2.5",
    "dedup --data data.csv --threshold 2.5 --output rows.csv --kept -",
    "dedup --data data.csv --threshold 2.5 --output rows.csv --report -",
    f"join {JOIN} --method partition --output pairs.csv --report -",
    f"join {JOIN} --method nnmap --output pairs.csv --report -",
    f"knn {SETS} -k 3",
    f"knn {SETS} -k 3 --output pairs.csv --report -",
    f"knn {SETS} -k 3 --method inlj --recall --output pairs.csv --report -",
    f"explain {SETS} -k 3 --ef 3 --query 3 --row 5",
    f"versus {JOIN} --method mi --baseline inlj --query 3",
    f"sweep {SETS} -k 3 --repeats 1",
    "audit --data hnswlib.bin --queries f4.npy -k 3",
    "audit --data ivf.faiss --queries f4.npy -k 3",
    "info data.csv",
    "info hnswlib.bin",
    "info union.joinscope",
    "info pictures.joinscope",
    "samples",
    "cache",
    "sets list --project union.joinscope",
    f"sets add extra more.csv {EDIT}",
    f"sets copy data part --rows 0-9 {EDIT}",
    f"sets rename more other {EDIT}",
    f"sets remove more {EDIT}",
    f"sets insert data more.csv {EDIT}",
    f"sets delete data --rows 5 {EDIT}",
    f"sets unite --rebuild {EDIT}",
    f"map build {SETS}",
    f"map build {SETS} --output -",
    f"map stats {SETS}",
    "map bounds --project union.joinscope --query-set more --via queries",
    "map plan --project union.joinscope --budget 1KiB",
]


def write_inputs(folder: pathlib.Path) -> None:
    def point(row: int, salt: int) -> str:
        steps = [(row * (7 + 4 * axis) + salt * axis) % 23 for axis in range(3)]
        return ",".join(str(step / 2 + row / 50) for step in steps)

    for name, rows, salt in [("data", 60, 1), ("queries", 20, 2), ("more", 12, 3)]:
        lines = [f"{name} é{row},{'ab'[row % 2]},{point(row, salt)}" for row in range(rows)]
        (folder / f"{name}.csv").write_text("\n".join(["name,label,x,y,z", *lines, ""]))
    for shade in range(2):
        (folder / f"{shade}.pgm").write_text(f"P2 1 1 1 {shade}\n")
    lines = [f"{row % 2}.pgm,{point(row, 1)}" for row in range(1, 41)]
    (folder / "album.csv").write_text("\n".join(["photo,x,y,z", *lines, ""]))
    lines = [f"row {row},{'0,0,0' if row == 2 else point(row + 1, 1)}" for row in range(12)]
    (folder / "zero.csv").write_text("\n".join(["name,x,y,z", *lines, ""]))
    for name in ["hnswlib.bin", "f4.npy"]:
        shutil.copy(FORMATS / name, folder)
    shutil.copy(FORMATS / "faiss/IVF3_Flat.faiss", folder / "ivf.faiss")


def run(program: pathlib.Path, line: str) -> str:
    return subprocess.run(
        [program, *shlex.split(line)], check=True, capture_output=True, text=True
    ).stdout


def key_paths(value: object, path: str = "") -> set[str]:
    if isinstance(value, dict):
        return {
            found
            for key, inner in value.items()
            for found in {f"{path}/{key}"} | key_paths(inner, f"{path}/{key}")
        }
    if isinstance(value, list):
        return {found for inner in value for found in key_paths(inner, path)}
    return set()


def shape_of(output: str) -> dict[str, object]:
    lines = output.splitlines()
    if not lines[0].startswith("{"):
        return {"columns": lines[0]}
    return {"keys": sorted({key for line in lines for key in key_paths(json.loads(line))})}


def flags_of(program: pathlib.Path, command: str = "") -> dict[str, list[str]]:
    text = run(program, f"{command} --help")
    below = "".join(re.findall(r"^.*commands:\n((?: .*\n)+)", text, re.MULTILINE))
    names = re.findall(r"^  (-[\w,-]+)", text, re.MULTILINE)
    flags = {command: sorted({flag for name in names for flag in name.split(",")})}
    for name in re.findall(r"^  (\w+)", below, re.MULTILINE):
        flags |= flags_of(program, f"{command} {name}".strip())
    return flags


def contents_of(cli: pathlib.Path, project: str) -> dict[str, str]:
    commands = {"cells": ["knn"], "nearest": ["knn", "join"], "window": ["join", "dedup"], "zero": ["join", "dedup"]}
    asked = commands.get(project.removesuffix(".joinscope"), ["join"])
    lines = [f"info {project}", *(f"{command} --project {project}" for command in ["sets list", *asked])]
    return {line: run(cli, line) for line in lines}


def python_names(module: str) -> dict[str, list[str]]:
    """The parameters of each function, and the public fields and methods of each class."""
    names = {}
    found = importlib.import_module(module)
    for name in found.__all__:
        member = getattr(found, name)
        if inspect.isfunction(member):
            parts = [f"{each.name} {each.kind.name}" for each in inspect.signature(member).parameters.values()]
        else:
            fields = dataclasses.fields(member) if dataclasses.is_dataclass(member) else ()
            parts = [field.name for field in fields] + (list(vars(member)) if inspect.isclass(member) else [])
        names[f"{module}.{name}"] = [part for part in parts if not part.startswith("_")]
    return names


def main() -> None:
    build, out = (pathlib.Path(name).resolve() for name in sys.argv[1:3])
    sys.path.insert(0, str(build / "python"))
    programs = build / "bin"
    cli = programs / "joinscope-cli"
    with tempfile.TemporaryDirectory(prefix="joinscope-") as scratch:
        os.chdir(scratch)
        os.environ["XDG_CACHE_HOME"] = scratch
        write_inputs(pathlib.Path())
        listed = run(cli, "join --data hnswlib.bin --threshold 1e9").splitlines()
        for project, steps in PROJECTS.items():
            if (out / project).exists():
                continue
            for step in steps:
                run(cli, step.format(first_id=listed[1].split(",")[0]).replace("@", project))
            shutil.copy(project, out)
        projects = sorted(file.name for file in out.glob("*.joinscope"))
        for project in projects:
            shutil.copy(out / project, project)
        for name in ["data.csv", "queries.csv", "more.csv", "hnswlib.bin", "ivf.faiss", "f4.npy"]:
            shutil.copy(name, out)
        record = {
            "flags": flags_of(cli),
            "window_flags": flags_of(programs / "joinscope")[""],
            "python": python_names("joinscope") | python_names("joinscope.dask"),
            "outputs": {line: shape_of(run(cli, line)) for line in COMMANDS},
            "projects": {project: contents_of(cli, project) for project in projects},
        }
    (out / "interface.json").write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n")


if __name__ == "__main__":
    main()
