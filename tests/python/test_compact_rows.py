"""Half floats, bfloat16, signed bytes and bits are held as they came, and give what their widened numbers give."""

import json
import struct
import subprocess

import numpy as np
import pytest
from conftest import CLI, cli_lines, cli_output, clustered

import joinscope


def save_as(kind, name, rows):
    """Writes the rows in that type, and the same numbers as `name`_wide.npy. Returns the first file."""
    if kind == "bfloat16":
        upper = (rows.view("u4") >> 16).astype("u2")
        np.save(f"{name}_wide.npy", (upper.astype("u4") << 16).view("f4"))
        header = json.dumps({"rows": {"dtype": "BF16", "shape": rows.shape, "data_offsets": [0, upper.nbytes]}})
        with open(f"{name}.safetensors", "wb") as file:
            file.write(struct.pack("<Q", len(header)) + header.encode() + upper.tobytes())
        return f"{name}.safetensors"
    stored = (rows * 25).round().clip(-128, 127).astype("i1") if kind == "int8" else rows.astype("f2")
    np.save(f"{name}.npy", stored)
    np.save(f"{name}_wide.npy", stored.astype("f4"))
    return f"{name}.npy"


COMMANDS = [
    "join --matches-per-query 3 --method exact",
    "join --matches-per-query 3 --method partition",
    "join --matches-per-query 3 --method mi-adapt --queries",
    "join --matches-per-query 3 --method inlj --index hnsw --queries",
    "knn -k 4 --method exact --queries",
    "dedup --matches-per-query 1",
    "match --queries",
]


@pytest.mark.parametrize("kind, metric", [("float16", "l2"), ("float16", "cosine"), ("bfloat16", "cosine"),
                                          ("int8", "cosine"), ("int8", "l2")])
def test_every_method_gives_what_it_gives_on_floats(kind, metric):
    rows = clustered(1500, 37)
    rows[7] = 0
    data, queries = save_as(kind, "data", rows), save_as(kind, "queries", clustered(200, 37, seed=1))
    assert cli_lines("info", data)[0]["element_type"] == kind
    for command in COMMANDS:
        def output(data, queries):
            return cli_output(*command.split(), *([queries] if command.endswith("--queries") else []), "--data", data,
                              "--metric", metric, "--no-cache", "--threads", 1)

        expected = output("data_wide.npy", "queries_wide.npy")
        assert len(expected.splitlines()) > 20, command
        assert output(data, queries) == expected, command
        if command.startswith("knn"):
            assert output(data, "queries_wide.npy") == expected


def test_the_inner_product_and_a_saved_project_agree_too():
    data = save_as("float16", "data", clustered(500, 20))
    question = ["knn", "-k", 3, "--method", "exact"]
    assert (cli_output(*question, "--data", data, "--metric", "ip")
            == cli_output(*question, "--data", "data_wide.npy", "--metric", "ip"))
    cli_output("save", "--data", data, "--min-similarity", 0.9, "--method", "inlj", "--output", "saved.joinscope")
    assert (cli_output(*question, "--project", "saved.joinscope")
            == cli_output(*question, "--data", data, "--metric", "cosine"))


@pytest.mark.parametrize("bits", [24, 200])
def test_packed_bits_give_the_counts_of_numpy(bits):
    rows = clustered(400, bits, spread=0.5) > 0
    differing = (rows[:, None] != rows[None]).sum(axis=2)
    query, data = np.nonzero(np.triu(differing < bits // 5, 1))
    packed = np.packbits(rows, axis=1)
    for given in rows, packed, (packed.astype("i2") - 128).astype("i1"):
        pairs = joinscope.join(given, threshold=bits // 5, metric="hamming", method="exact")
        assert (pairs.query.tolist(), pairs.data.tolist()) == (query.tolist(), data.tolist())
        assert pairs.distance.tolist() == differing[query, data].tolist() != []


def test_shards_of_several_types_are_widened_as_far_as_they_need(tmp_path):
    parts = [np.array([[1, 200]], "u1"), np.array([[-3, 5]], "i1"), np.array([[0.1, 2]], "f2"),
             np.array([[1e-3, 7e4]], "f4")]
    for count in 2, 3, 4:
        (folder := tmp_path / f"{count}").mkdir()
        for number, part in enumerate(parts[:count]):
            np.save(folder / f"{number}.npy", part)
        assert joinscope.load(folder).vectors.tolist() == np.concatenate(parts[:count], dtype="f4").tolist()


def test_a_half_float_that_is_not_finite_is_named():
    rows = clustered(70_000, 2).astype("f2")
    rows[-1, 1] = np.inf
    with pytest.raises(ValueError, match="row 69999, column 1 is infinite"):
        joinscope.join(rows, threshold=1)


@pytest.mark.parametrize("method", ["exact", "partition"])
def test_many_compact_rows_are_never_widened(method):
    rows = clustered(24_000, 1024, spread=1)
    rows[::12] = rows[1::12] + 0.1 * clustered(2000, 1024, seed=1)
    data = save_as("float16", "data", rows)

    def run(file):
        done = subprocess.run(["/usr/bin/time", "-f", "%M", CLI, "join", "--data", file, "--min-similarity", "0.9",
                               "--method", method, "--threads", "2"], capture_output=True, text=True, check=True)
        return done.stdout, int(done.stderr.split()[-1]) * 1024

    found, peak = run(data)
    assert len(found.splitlines()) > 2000
    assert found == run("data_wide.npy")[0]
    assert peak < rows.nbytes
