"""Under --memory the real program stays within the limit, and gives what it gives in memory."""

import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import CLI, clustered

LIMIT = ["--memory", "64MiB"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """74 MB of rows, some of them near copies, as one file and as shards; and as many bytes of half floats."""
    folder = tmp_path_factory.mktemp("large")
    rows = clustered(24_000, 768, spread=1)
    rows[::12] = rows[1::12] + 0.1 * clustered(2000, 768, seed=1)
    rows[5:500:12] = rows[5]
    np.save(folder / "rows.npy", rows)
    np.save(folder / "half.npy", np.r_[rows, clustered(24_000, 768, seed=2, spread=1)].astype("f2"))
    np.save(folder / "batch.npy", rows[:3000:10] + 0.01)
    (folder / "shards").mkdir()
    for number, shard in enumerate(np.split(rows, 8)):
        np.save(folder / f"shards/{number}.npy", shard)
    return folder


def measured(*words):
    """What it prints, its report, and its peak in MiB."""
    done = subprocess.run(["/usr/bin/time", "-f", "%M", CLI, *words, "--threads", "2", "--report", "report.json"],
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout, json.loads(Path("report.json").read_text()), int(done.stderr.split()[-1]) / 1024


@pytest.mark.parametrize("command", [
    "join --data rows.npy --min-similarity 0.9 --method partition",
    "join --data shards --queries batch.npy --threshold 20",
    "join --data batch.npy --queries rows.npy --threshold 20 --method exact",
    "join --data rows.npy --min-similarity 0.9 --data-rows 0-999 --query-rows 0-999",
    "dedup --data half.npy --min-similarity 0.9 --method partition",
    "knn --data rows.npy --queries batch.npy -k 3 --method exact",
    "match --data rows.npy --queries batch.npy",
])
def test_the_result_is_that_in_memory(files, command):
    words = [files / word if (files / word).exists() else word for word in command.split()]
    expected, _, held_peak = measured(*words)
    found, report, peak = measured(*words, *LIMIT)
    assert len(expected.splitlines()) > 50
    assert found == expected
    assert peak < 64 < held_peak
    assert "on_disk" in [notice["code"] for notice in report["notices"]]
    assert report["scratch_bytes_written"] >= 24_000 * 768 * 4


def test_the_kept_rows_come_back_in_their_own_type(files):
    decisions, _, _ = measured("dedup", "--data", files / "half.npy", "--min-similarity", "0.9", "--kept", "kept.npy",
                               *LIMIT)
    keep = np.array([line.split(",")[1] == "1" for line in decisions.splitlines()[1:]])
    assert 2000 < (~keep).sum() < 2100
    assert np.load("kept.npy").tobytes() == np.load(files / "half.npy")[keep].tobytes()


def test_texts_go_to_disk_too():
    rows = clustered(30_000, 8)
    with open("texts.jsonl", "w") as file:
        for number, row in enumerate(rows.tolist()):
            print(json.dumps({"id": f"k{number}", "text": f"{number} " * 500, "embedding": row}), file=file)
    words = ["join", "--data", "texts.jsonl", "--threshold", "0.25"]
    expected, _, held_peak = measured(*words)
    found, _, peak = measured(*words, *LIMIT)
    assert len(expected.splitlines()) > 50
    assert found == expected
    assert peak < 64 < held_peak


@pytest.mark.parametrize("command", ["join --threshold 38 --method partition", "join --threshold 38 --method exact",
                                     "knn -k 3 --method partition --target-recall 0.8"])
def test_a_killed_run_goes_on_from_its_stages(files, command):
    Path("scratch").mkdir()
    words = [*command.split(), "--data", files / "rows.npy", *LIMIT, "--scratch", "scratch"]
    expected, report, _ = measured(*words)
    assert report["stages_taken_up"] == 0
    assert os.listdir("scratch") == []

    # Nobody reads its pairs, so it cannot end by itself.
    with subprocess.Popen([CLI, *words, "--threads", "2"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        while len(stages := [file for file in Path("scratch").glob("*/*") if "draft" not in file.name]) < 5:
            assert run.poll() is None
            time.sleep(0.01)
        run.kill()
    stages[0].write_bytes(stages[0].read_bytes()[:-1] + b"?!")
    for draft in Path("scratch").glob("*/draft*"):
        draft.unlink()

    _, report, _ = measured(*words, "--data", files / "half.npy", "--query-rows", "0-99")
    assert report["stages_taken_up"] == 0
    found, report, _ = measured(*words)
    assert found == expected
    assert report["stages_taken_up"] >= 4
    assert os.listdir("scratch") == []


@pytest.mark.parametrize("before, flags, cause", [
    ("ulimit -f 9000; ", "--scratch .", "a scratch file in . failed: File too large"),
    ("", "--scratch nowhere", "a scratch file in nowhere failed: No such file"),
    ("", "--scratch /dev/shm", "/dev/shm lies in memory"),
    ("", "--method inlj", "a graph needs its rows in memory"),
])
def test_a_failure_names_its_cause_and_leaves_nothing(files, before, flags, cause):
    Path("pairs.csv").write_text("earlier")
    command = f"{before}{CLI} join --data {files}/rows.npy --threshold 20 --memory 64MiB --output pairs.csv {flags}"
    done = subprocess.run(command, shell=True, capture_output=True, text=True)
    assert done.returncode in (1, 2)
    assert cause in done.stderr
    assert os.listdir() == ["pairs.csv"]
    assert Path("pairs.csv").read_text() == "earlier"


def test_a_run_that_could_not_keep_the_limit_says_so():
    np.save("tiny.npy", np.random.default_rng(0).random((1_000_000, 2), "f4"))
    done = subprocess.run([CLI, "join", "--data", "tiny.npy", "--query-rows", "0-99", "--threshold", "0.001", *LIMIT],
                          capture_output=True, text=True)
    assert done.returncode == 0
    assert "more than the 64 MiB that it was given" in done.stderr
