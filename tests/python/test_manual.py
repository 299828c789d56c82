"""Runs the manual's blocks of shell and Python, a page at a time, in a copy of the checkout made of links."""

import gzip
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, DATA, ROOT, clustered, needs_window

import joinscope

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Their blocks of text quote what their commands print.
WALK_THROUGHS = {"README.md", "results.md", "top-k.md", "tour.md"}
FASHION = "/usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz"

# These run this test, or take the machine for a long time, or change the system.
NOT_RUN = re.compile(r"\./run (test|lint|sanitize|bench|peers|tools)\b|sudo |cmake --(preset|build)")
OPENS_WINDOW = re.compile(r"(\./run( -|$)|(build/bin/)?joinscope( |$))(?!.*--(gif|screenshot))")

# A window saves its picture and exits, in place of waiting for a person.
PYTHON_START = """import functools, joinscope
def _show(show, *sets, **options):
    assert show(*sets, screenshot="window.png", **options).wait() == 0
joinscope.show = functools.partial(_show, joinscope.show)
"""


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def as_run(line):
    line = re.sub(r"\s+#.*", "", line)
    if NOT_RUN.match(line):
        return ""
    if line == "./run":
        line += " --sample fashion-mnist"
    if re.search(r"joinscope-cli (join|dedup) ", line):
        return line
    # The experiments and the window take minutes on all of Fashion-MNIST, so they run on a part of it.
    threshold = "" if re.search(r"--(threshold|min-|matches-per)| -k ", line) else " --threshold 750"
    if " sweep " in line and threshold:
        threshold = " --thresholds 750"
    line = re.sub(r"--sample fashion-\w+", "--data fashion.npy --queries fashion_queries.npy" + threshold, line)
    return line + " --screenshot window.png" if OPENS_WINDOW.match(line) else line


def pattern_of(quoted, page):
    """An ellipsis stands for a part that is left out, such as a time."""
    pattern = ".*".join(re.escape(part.strip()) for part in quoted.split("…"))
    # That page's index is built by hnswlib, whose graph may differ between its versions.
    return re.sub(r"\d+", r"\\d+", pattern) if page.name == "top-k.md" else pattern


def lay_out_the_readers_files():
    for entry in ROOT.iterdir():
        if not entry.name.startswith(("build", ".")):
            Path(entry.name).symlink_to(entry)
    Path("build").symlink_to(BUILD)
    Path("shards").mkdir()
    for seed, name in enumerate(["docs", "train", "test", "more", "shards/0", "shards/1"]):
        np.save(name, clustered(600, seed=seed, spread=0.2))
    with gzip.open(FASHION) as file:
        pictures = np.frombuffer(file.read(16 + 2000 * 784), "u1", offset=16).reshape(-1, 28, 28)
    np.save("fashion", pictures[400:])
    np.save("fashion_queries", pictures[:400])
    for seed, name in enumerate(["frames", "captions"]):
        rows = clustered(200, 64, seed, spread=1.5)
        np.save(name, rows / np.linalg.norm(rows, axis=1, keepdims=True))
    Path("titles.txt").write_text("".join(f"Title {row}\n" for row in range(600)))
    Path("left.csv").write_text("id,title,brand,price\n1,Turntable PS-LX350H,Sony,149\n2,Speaker AM53,Bose,399\n")
    Path("right.csv").write_text("id,title,brand,price\n7,PSLX350H turntable,Sony,145\n8,Switch FS105,Netgear,25\n")
    Path("known.csv").write_text("left,right\n1,7\n")
    shutil.copy(DATA / "stores/duckdb_snappy.parquet", "docs.parquet")
    shutil.copy(DATA / "formats/hnswlib.bin", "index.bin")
    shutil.copy(DATA / "formats/f4.npy", "queries.npy")
    shutil.copytree(DATA / "stores/chroma", "chroma_db")
    Path("visited.txt").write_text("".join(f"{id}\n" for id in joinscope.load("index.bin").ids[:3]))


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@needs_window
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_of(page, tmp_path, cache):
    lay_out_the_readers_files()
    environment = os.environ | {"PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}", "XDG_CACHE_HOME": str(cache)}
    environment |= {"HOME": str(tmp_path), "PIP_NO_INDEX": "1", "PIP_CONFIG_SETTINGS": f"build-dir={BUILD}"}
    lines = "\n".join(blocks_of(page, "sh")).replace("\\\n", "").splitlines()
    if any(line.startswith("pip ") for line in lines):
        subprocess.run([sys.executable, "-m", "venv", "--system-site-packages", "environment"], check=True)
        environment["PATH"] = f"{tmp_path / 'environment/bin'}:{environment['PATH']}"
        del environment["PYTHONPATH"]
    shell = ["bash", "-euxo", "pipefail", "-c", "\n".join(map(as_run, lines))]
    done = subprocess.run(shell, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == 0, done.stdout[-5000:]
    if page.name in WALK_THROUGHS:
        for quoted in "".join(blocks_of(page, "text")).splitlines():
            assert re.search(f"^{pattern_of(quoted, page)}$", done.stdout, re.MULTILINE), done.stdout[-5000:]
    if python := blocks_of(page, "python"):
        program = shutil.which("python3", path="environment/bin") or sys.executable
        subprocess.run([program, "-c", PYTHON_START + "\n".join(python)], env=environment, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], file


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_named_by(page):
    for path in re.findall(r"`((?:app|core|ui|resources|tests)/[\w./-]*)`", page.read_text()):
        assert (ROOT / path).exists(), path


def test_the_readme_links_every_page():
    linked = set(re.findall(r"\]\(docs/([\w-]+\.md)", PAGES[0].read_text()))
    assert linked == {page.name for page in PAGES[1:]}
