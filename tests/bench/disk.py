"""A join and a search for duplicates, in memory and from disk: disk.py JOINSCOPE_CLI [ROWS MEMORY]

Each time is the whole command's. The page cache is left as it is, so on a machine with memory to
spare the scratch files are read from there.
"""
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from cold import near_duplicates


def measure(command: str, rows: Path, *flags: str) -> tuple[float, bytes]:
    report, output = rows.with_name("report.json"), rows.with_name("output.csv")
    start = time.monotonic()
    # GNU time gives the peak, as a child of this process would start with this one's.
    child = subprocess.run(
        ["/usr/bin/time", "-f", "%M", sys.argv[1], command, "--data", rows, "--min-similarity", "0.9", "--no-cache",
         "--report", report, "--output", output, *flags], capture_output=True, text=True, check=True)
    seconds = time.monotonic() - start
    figures = json.loads(report.read_text())
    moved = [figures.get(f"scratch_bytes_{way}", 0) / 1e9 for way in ("written", "read")]
    print(f"{command} {' '.join(flags) or 'in memory'}: {seconds:.1f} s, {int(child.stderr.split()[-1]) >> 10} MiB, "
          f"{moved[0]:.1f} GB written and {moved[1]:.1f} GB read", flush=True)
    return seconds, output.read_bytes()


def main() -> None:
    count, memory = sys.argv[2:] or ["1000000", "300MiB"]
    with tempfile.TemporaryDirectory(dir=os.environ.get("TMPDIR", "/var/tmp")) as folder:
        rows = Path(folder, "rows.npy")
        near_duplicates(rows, int(count))
        for command in ("join", "dedup"):
            held, expected = measure(command, rows)
            read, found = measure(command, rows, "--memory", memory)
            print(f"  {read / held:.2f} times as long, with {'the same' if found == expected else 'another'} result")


if __name__ == "__main__":
    main()
