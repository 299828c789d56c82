"""Work and traffic of joinscope.dask against size, on two worker processes: dask_scaling.py JOINSCOPE_CLI [ROWS...]

The rows have 128 floats, near a surface of 16 dimensions; a tenth are near-copies of other blocks' rows.
Run it with build/python on the PYTHONPATH.
"""
import math
import sys
import time

import dask
import dask.array as da
import numpy as np
from distributed import Client

import joinscope.dask

BLOCK, DIMENSION, THRESHOLD = 25_000, 128, 1.0


def fresh_rows(number: int) -> np.ndarray:
    surface = np.linalg.qr(np.random.default_rng(0).normal(size=(DIMENSION, 16)))[0].astype("f4")
    random = np.random.default_rng(number + 1)
    on_surface = random.standard_normal((BLOCK, 16), "f4") @ surface.T
    return on_surface + 0.01 * random.standard_normal((BLOCK, DIMENSION), "f4")


def block(number: int, blocks: int) -> np.ndarray:
    rows, copies = fresh_rows(number), BLOCK // 10
    rows[:copies] = fresh_rows((number + 1) % blocks)[-copies:] + 0.15 * rows[:copies]
    return rows


def totals(client: Client) -> np.ndarray:
    """The workers' CPU seconds, and the bytes that they have sent to each other."""
    each = client.run(lambda dask_worker: (time.process_time(),
                                           sum(one["total"] for one in dask_worker.transfer_outgoing_log)))
    return np.sum(list(each.values()), axis=0)


if __name__ == "__main__":
    dask.config.set({"distributed.admin.low-level-log-length": None})
    print("rows,method,cells,nprobe,distances,shuffled_mb,sent_mb,cpu_seconds,pairs")
    measured = []
    for size in map(int, sys.argv[2:] or (100_000, 400_000, 1_600_000)):
        count = size // BLOCK
        data = da.concatenate([da.from_delayed(dask.delayed(block)(i, count), (BLOCK, DIMENSION), "f4")
                               for i in range(count)])
        for method in ("exact", "partition") if size <= 400_000 else ("partition",):
            with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
                before, report = totals(client), {}
                pairs = len(joinscope.dask.join(data, threshold=THRESHOLD, method=method, report=report))
                seconds, sent = totals(client) - before
            print(f"{size},{report['method']},{report.get('cells', '')},{report.get('nprobe', '')},"
                  f"{report['distance_computations']:.2g},{report.get('shuffled_bytes', 0) / 1e6:.0f},"
                  f"{sent / 1e6:.0f},{seconds:.1f},{pairs}", flush=True)
        measured.append((size, seconds, report["distance_computations"], report.get("shuffled_bytes", 1)))
    (rows_before, *before), (rows, *last) = measured[-2:]
    powers = [math.log(now / then, rows / rows_before) for then, now in zip(before, last)]
    print("Time, distances and traffic grew as the rows to the powers of {:.2f}, {:.2f} and {:.2f}.".format(*powers))
    # Time cannot go on growing more slowly than the distances do.
    scale = 1e9 / rows
    print(f"An estimate for a billion rows: {last[0] * scale ** max(powers[:2]) / 3600:,.0f} CPU hours, "
          f"and {last[2] * scale ** powers[2] / 1e12:.0f} TB of traffic.")
