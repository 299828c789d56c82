"""Usage: parquet_readers.py CLI. Checks, in the working folder, that pyarrow, Polars and DuckDB read the Parquet
files that we write to equal values. It needs the Python of the peers."""
import datetime
import decimal
import subprocess
import sys
from pathlib import Path

import duckdb
import polars
import pyarrow as pa
import pyarrow.parquet as pq


def without_duplicates(source: Path) -> Path:
    kept = source.with_name("kept.parquet")
    subprocess.run([sys.argv[1], "dedup", "--data", source, "--threshold", "0.01", "--kept", kept],
                   check=True, capture_output=True)
    return kept


def check_a_copy_of_parquet() -> None:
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
    source = Path("docs.parquet")
    pq.write_table(table, source, row_group_size=3, compression="zstd")
    kept, whole = pq.read_table(without_duplicates(source)), pq.read_table(source)
    assert kept.schema == whole.schema
    assert kept.drop(["seen"]).to_pylist() == whole.drop(["seen"]).take([0, 2, 3]).to_pylist()
    assert kept["seen"].cast(pa.int64()).to_pylist() == [1, None, 4]
    assert polars.read_parquet("kept.parquet").equals(polars.read_parquet(source)[[0, 2, 3]])


def check_the_types_of_csv() -> None:
    source = Path("docs.csv")
    source.write_text("zip,count,big,ok,day,at,embedding\n"
                      '007,-1,18446744073709551615,true,1969-12-31,2024-03-01 09:00:00.25,"[0,1]"\n'
                      '=1,,2,,,,"[0.1,5]"\n')
    kept = str(without_duplicates(source))
    rows = [("007", -1, 2**64 - 1, True, datetime.date(1969, 12, 31),
             datetime.datetime(2024, 3, 1, 9, 0, 0, 250_000), [0, 1]),
            ("=1", None, 2, None, None, None, [0.1, 5])]
    assert duckdb.read_parquet(kept).fetchall() == rows
    assert polars.read_parquet(kept).rows() == rows
    assert [tuple(row.values()) for row in pq.read_table(kept).to_pylist()] == rows


if __name__ == "__main__":
    check_a_copy_of_parquet()
    check_the_types_of_csv()
