"""Other programs read the Parquet files that we write to equal values."""
import datetime
import decimal
import subprocess
from pathlib import Path

import pytest
from conftest import CLI

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")


def without_duplicates(source: Path) -> Path:
    kept = source.with_name("kept.parquet")
    subprocess.run([CLI, "dedup", "--data", source, "--threshold", "0.01", "--kept", kept],
                   check=True, capture_output=True)
    return kept


def test_a_parquet_file_keeps_its_schema_and_every_value(tmp_path: Path) -> None:
    table = pa.table({
        "text": ["=a", "b", None, "d"],
        "embedding": pa.array([[0, 1], [0, 1], [2, 3], [4, 5]], pa.list_(pa.float32(), 2)),
        "flag": [True, False, None, False],
        "price": [decimal.Decimal("1.50"), None, decimal.Decimal("-2.25"), None],
        "seen": pa.array([1, 2, None, 4], pa.timestamp("ns", "Europe/Zurich")),
        "photo": [b"\0\xff", b"", None, b"x"],
        "kind": pa.array(["x", "y", "x", None]).dictionary_encode(),
        "parts": [[{"name": "a", "tags": ["b", None]}], [], None, [None, {"tags": []}]],
        "notes": pa.array([[("a", "b")], [], None, [("c", None)]],
                          pa.map_(pa.string(), pa.string())),
    })
    source = tmp_path / "docs.parquet"
    pq.write_table(table, source, row_group_size=3, compression="zstd")
    kept, whole = pq.read_table(without_duplicates(source)), pq.read_table(source)
    assert kept.schema == whole.schema
    assert kept.drop(["seen"]).to_pylist() == whole.drop(["seen"]).take([0, 2, 3]).to_pylist()
    assert kept["seen"].cast(pa.int64()).to_pylist() == [1, None, 4]


@pytest.mark.parametrize("reader", ["pyarrow", "polars", "duckdb"])
def test_a_csv_file_gets_its_types(tmp_path: Path, reader: str) -> None:
    library = pytest.importorskip(reader)
    source = tmp_path / "docs.csv"
    source.write_text("zip,count,big,ok,day,at,embedding\n"
                      '007,-1,18446744073709551615,true,1969-12-31,2024-03-01 09:00:00.25,"[0,1]"\n'
                      '=1,,2,,,,"[0.1,5]"\n')
    kept = str(without_duplicates(source))
    if reader == "duckdb":
        rows = library.read_parquet(kept).fetchall()
    elif reader == "polars":
        rows = library.read_parquet(kept).rows()
    else:
        rows = [tuple(row.values()) for row in pq.read_table(kept).to_pylist()]
    assert rows == [("007", -1, 2**64 - 1, True, datetime.date(1969, 12, 31),
                     datetime.datetime(2024, 3, 1, 9, 0, 0, 250_000), [0, 1]),
                    ("=1", None, 2, None, None, None, [0.1, 5])]
