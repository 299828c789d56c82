"""Under --memory the real program stays within the limit, and gives what it gives in memory."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import CLI, clustered

LIMIT = ["--memory", "64MiB"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """74 MB of rows, some of them near copies, as one file, as half floats and as shards."""
    folder = tmp_path_factory.mktemp("large")
    rows = clustered(24_000, 768, spread=1)
    rows[::12] = rows[1::12] + 0.1 * clustered(2000, 768, seed=1)
    rows[5:500:12] = rows[5]
    np.save(folder / "rows.npy", rows)
    np.save(folder / "half.npy", rows.astype("f2"))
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
