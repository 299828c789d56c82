"""Joins of rows as their files have them, in memory and from disk: disk.py JOINSCOPE_CLI compact|disk|large

Each time is the whole command's. For a cold run the input is dropped from the page cache, and this
process takes all memory but a little more than the limit, so that the scratch files cannot stay there.
"""
import contextlib
import json
import math
import mmap
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cold import near_duplicates

MIB = 1 << 20
SIMILAR = ("--min-similarity", "0.9")


class Run(NamedTuple):
    seconds: float
    peak: int
    output: bytes


def measure(title: str, command: str, rows: Path, *flags: str) -> Run:
    report, output = rows.with_name("report.json"), rows.with_name("output.csv")
    start = time.monotonic()
    # GNU time gives the peak, as a child of this process would start with this one's.
    child = subprocess.run(
        ["/usr/bin/time", "-f", "%I %M", sys.argv[1], command, "--data", rows, "--no-cache", "--report", report,
         "--output", output, *flags], capture_output=True, text=True, check=True)
    seconds = time.monotonic() - start
    blocks, peak = map(int, child.stderr.split()[-2:])
    figures = json.loads(report.read_text())
    written, read = (figures.get(f"scratch_bytes_{way}", 0) / 1e9 for way in ("written", "read"))
    print(f"{command} {title}: {seconds:.1f} s, {peak >> 10} MiB; scratch {written:.1f} GB written and {read:.1f} GB "
          f"read; {blocks * 512 / 1e9:.1f} GB came from the device; recall at least {figures.get('recall_low', 1):.3f}",
          flush=True)
    return Run(seconds, peak << 10, output.read_bytes())


@contextlib.contextmanager
def cold_cache(rows: Path, limit: int) -> Iterator[None]:
    with rows.open("rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    memory = dict(line.split()[:2] for line in Path("/proc/meminfo").read_text().splitlines())
    size = int(memory["MemAvailable:"]) * 1024 - limit - 512 * MIB
    with mmap.mmap(-1, size, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS | mmap.MAP_POPULATE):
        yield


def compact(folder: Path) -> None:
    near_duplicates(folder / "float16.npy", 1_000_000, "f2")
    halves = np.load(folder / "float16.npy")
    np.save(folder / "int8.npy", (halves * np.float16(14)).round().clip(-127, 127).astype("i1"))
    np.save(folder / "bits.npy", np.packbits(halves > 0, axis=1))
    for name, *question in [("float16", "--threshold", "17"), ("float16", *SIMILAR), ("int8", "--threshold", "240"),
                            ("int8", *SIMILAR), ("bits", "--metric", "hamming", "--threshold", "55")]:
        rows = folder / f"{name}.npy"
        run = measure(f"{name} {' '.join(question)}", "join", rows, *question)
        print(f"  {run.peak / rows.stat().st_size:.2f} times the file (target 1.6)")


def million(folder: Path) -> None:
    rows, limit = folder / "rows.npy", ("--memory", "300MiB")
    near_duplicates(rows, 1_000_000)
    for command in ("join", "dedup"):
        held = measure("in memory", command, rows, *SIMILAR)
        read = measure("under 300 MiB", command, rows, *SIMILAR, *limit)
        print(f"  {read.seconds / held.seconds:.2f} times as long (target 2), with "
              f"{'the same' if read.output == held.output else 'another'} result")
    with cold_cache(rows, 300 * MIB):
        measure("under 300 MiB, cold", "dedup", rows, *SIMILAR, *limit)


def large(folder: Path) -> None:
    rows, limit, seconds = folder / "rows.npy", ("--memory", "1GiB"), []
    for count in 1_000_000, 10_000_000:
        near_duplicates(rows, count, "f2")
        seconds.append(measure(f"{count:,} rows under 1 GiB", "dedup", rows, *SIMILAR, *limit).seconds)
    print(f"  the time grows as the rows to the power of {math.log10(seconds[1] / seconds[0]):.2f}")
    with cold_cache(rows, 1024 * MIB):
        measure("the same, cold", "dedup", rows, *SIMILAR, *limit)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir=os.environ.get("TMPDIR", "/var/tmp")) as temporary:
        {"compact": compact, "disk": million, "large": large}[sys.argv[2]](Path(temporary))
