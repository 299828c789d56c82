#!/usr/bin/python3
"""Fills FOLDER/NAME/ with starting inputs for each fuzzer: seeds.py FOLDER"""
import json
import sys
import zipfile
from pathlib import Path
from struct import pack

DATA = Path(__file__).resolve().parent.parent / "data"


def written(*patterns: str) -> list[bytes]:
    return [file.read_bytes() for pattern in patterns for file in (DATA / "formats").glob(pattern)]


def store(folder: Path) -> list[bytes]:
    files = sorted(str(file) for file in folder.rglob("*") if file.is_file())
    return [bytes([i]) + (b"" if name.endswith(".sqlite3") else Path(name).read_bytes())
            for i, name in enumerate(files)]


TENSORS = b'{"a":{"dtype":"F16","shape":[2,1],"data_offsets":[0,4]},"__metadata__":{}}'
LINKS = pack("7I", 1, 1, 1, 0, 2, 0, 1)
SEEDS = {
    "npy": written("*.npy", "*.npy.gz", "../current/*.npy"),
    "npz": written("*.npz", "../current/*.npz"),
    "fvecs": [pack("iffiff", 2, 1, 2.5, 2, 3, 4)],
    "fbin": [pack("iiffff", 2, 2, 1, 2.5, 3, 4)],
    "idx": [pack(">4I", 0x803, 1, 2, 2) + b"abcd", pack(">3Id", 0xE02, 1, 1, 0.5)],
    "csv": written("*.csv", "*.tsv", "*.txt") + [b'Title\nthe 1 2\n. . . 3 4\n" 5 6\n']
    + [b"a\tarray([1.5, 2. ], dtype=float32)\t2024-03-01 09:00:00+01:00\nb\ttensor([[3, 4]])\tPT1S\n",
       b"text,zip,e\na,007,AADAPwAAAMAAAIA+AABAQA==\nb,True,\n"],
    "jsonl": written("*.jsonl") + [b'{"a":{"name":"x","b":["y",{}]},"v":[1,NaN]}\n', b"[1,2]\n"],
    "safetensors": [pack("Q", len(TENSORS)) + TENSORS + b"\0\x3c\0\x40"],
    "word2vec-text": [b"2 2\na 1 2\nb 3 4\n"],
    "word2vec-binary": [b"2 1\na " + pack("f", 1.5) + b"\nb " + pack("f", 2)],
    "json": written("metres.json", "llamaindex/*.json")
    + [b'{"texts":["a\\ud83d","b"],"v":[[1,NaN],[2,3]]}', b'[{"id":1,"m":{"text":"a"},"v":[1.5]}]',
       b'{"a":[[1],[2]],"b":[[3]]}', b'{"dim":2,"data":[{"a":1},{"a":[""]}],"matrix":"AADAPwAAAMAAAIA+AABAQA=="}'],
    "pickle": written("*.pkl", "pickles/*.pkl", "../current/*.pkl"),
    "torch": written("pickles/*.pt"),
    # All but the bomb, which takes long under the sanitizers.
    "parquet": written("../stores/*[!b].parquet", "../current/*.parquet"),
    "sqlite": written("*.sqlite"),
    "usearch": written("../stores/*.usearch"),
    "hnswlib": written("hnswlib.bin"),
    "faiss": written("*.faiss", "faiss/*.faiss", "../current/*.faiss"),
    "diskann": [pack("QIIQ", 52, 2, 2, 1) + LINKS],
    "nsg": [pack("II", 2, 2) + LINKS],
    "metadata": written("names.npy", "metadata.tsv", "lists.jsonl")
    + [b"a\nb\nc\n", b"name\tlabel\na\t1\nb\t1\nc.png\t2\n", pack(">II", 0x801, 3) + b"abc"],
}
SEEDS["any"] = [seed for seeds in SEEDS.values() for seed in seeds]
SEEDS["diskann-tags"] = [pack("5I", 3, 1, 9, 4, 0), pack("II3Q", 3, 1, 2, 1, 0)]
SEEDS["diskann-del"] = [pack("3I", 1, 1, 0), pack("4I", 2, 1, 1, 0)]
SEEDS["diskann-metadata"] = [pack("4Q", 0, 2, 3, 1)]
SEEDS["chroma"] = store(DATA / "stores/chroma")
for name in ("langchain", "llamaindex", "llamaindex-faiss"):
    SEEDS[name] = store(DATA / "formats" / name.replace("-", "_"))
SEEDS["rows"] = [b"0, 1-2\n", b'row\n"1";2 # two\n', "```\n0\n```".encode("utf-16")]
SEEDS["rows"] += [b'v```\narray([1, np.float32(2e-3), "3"], dtype=f4)\n```', b"v0,5;1.250,75\t(2)"]
SEEDS["where"] = [b"query.shop = data.shop and abs(query.price - data.price) < 10", b"data.day > date '2024-06-01'",
                  b"not (lower(query.shop) like '%a_' or data.stock % 2 in (1, null)) and sold is not null",
                  b'coalesce(query."price", 0) between least(1, 2e3) and greatest(length(id), -stock / 0)',
                  b"query.shop is distinct from data.shop or 'it''s' <> id"]
SEEDS["grams"] = ["KX-TG 4/Caf\xe9 \u6771\u4eac \ufb01 \u0130 \U0001f600 e\u0301".encode()]
SEEDS["texts"] = [b'id,title,price\n1,"a, b",2.5\n2,c,\n', b"one line\nanother\n", b'{"t":"a"}\n{"t":null,"u":1}\n',
                  b'["a","b"]']
SEEDS["truth"] = [b"left,right\na,b\nc,c\n", b"0\t1\n"]
SEEDS["visits"] = [b"0\n2\n1\n", b"[0, 1] # seen\n", b'{"event":"distance","set":"data","row":1,"distance":2.8}\n']
EDGES = [pack("4Q", 0, 1, 2, 3), pack("3I", 1, 2, 0)]
SEEDS["cache"] = [
    b"".join(pack("Q", len(array)) + array for array in arrays)
    for arrays in (
        [pack("d", 1), pack("I", 0), *EDGES, pack("3I", 0, 1, 2), *EDGES],
        [pack("If", 1, 0.5) * 3, pack("6f", *range(6))],
    )
]
COUNTS = """threshold beam convergence pairs exact_pairs recall distance_computations join_seconds
    fastest_seconds slowest_seconds repeats threads build_seconds planning_seconds ood_ratio
    sharing_cache_bytes recall_low recall_high greedy_seconds expansion_seconds order_seconds
    other_seconds queries data_rows greedy_beam hybrid_beam ood_cutoff margin"""
RUN = dict.fromkeys(COUNTS.split(), 1)
RUN |= dict.fromkeys(["recall_estimated", "merged", "nnmap", "bridge"], False)
RUN |= {"method": "sws", "index": "nsg", "work_sharing": "soft", "hybrid": "off"}
SEEDS["runs"] = [json.dumps(RUN).encode()]
STEP = {"show": {"threshold": 1}, "text": "{found}", "claims": ["found > 2 * recall and found != 1"]}
LESSON = {"title": "T", "scene": {"queries": [[0, 0]], "data": [[1, 0]]}, "steps": [STEP]}
SEEDS["lesson"] = [json.dumps(LESSON).encode()]
SEEDS["lesson"] += [file.read_bytes() for file in sorted(DATA.glob("../../resources/lessons/*.json"))]
with zipfile.ZipFile(DATA / "version1.joinscope") as project:
    SEEDS["project"] = [bytes([i]) + project.read(name) for i, name in enumerate(project.namelist())]
    # That project has no pictures, so its names stand in for their paths and their files.
    manifest = json.loads(project.read("manifest.json"))
    names = manifest["sets"][1]["names"]
    manifest["pictures"] = {"paths": names, "files": names | {"bytes": names["utf8"]}}
    SEEDS["project"].append(b"\0" + json.dumps(manifest).encode())
    manifest["version"] = 3
    manifest["sets"][1] |= {"columns": [names | {"name": "a", "type": "date", "roles": ["name", "key"]}],
                            "left_out": [{"name": "b", "reason": "c"}], "source_type": "int8"}
    SEEDS["project"].append(b"\0" + json.dumps(manifest).encode())

for name, seeds in SEEDS.items():
    folder = Path(sys.argv[1], name)
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / f"seed-{number}").write_bytes(seed)
