"""`predict` from xlsx to xlsx against pandas with its fastest engines, which only reads and writes the same cells."""

import tempfile
import time
from pathlib import Path

import pandas as pd

import infillnet
from benchmarks.common import measured, report
from tests.helpers import COMMAND, random_frames

ROWS = 100_000

if __name__ == "__main__":
    frames = random_frames(ROWS, seed=31).round(3).assign(id=[f"frame {number}" for number in range(ROWS)])
    results = infillnet.predict(frames)
    with tempfile.TemporaryDirectory() as folder:
        given, ours, theirs = (Path(folder, f"{name}.xlsx") for name in ("frames", "ours", "theirs"))
        frames.to_excel(given, index=False, engine="xlsxwriter")
        start = time.perf_counter()
        pd.read_excel(given, engine="calamine")
        results.to_excel(theirs, index=False, engine="xlsxwriter")
        pandas_s = time.perf_counter() - start
        ours_s, megabytes = measured([*COMMAND, "predict", given, "-o", ours])
        written = pd.read_excel(ours, engine="calamine")
    assert list(written) == list(results)
    pd.testing.assert_series_equal(written.capacity_kn, results.capacity_kn, rtol=1e-5)
    figure = (
        f"{ours_s / pandas_s:.2f} times pandas's time, {ours_s:.0f} against {pandas_s:.0f} s; {max(megabytes):.0f} MB"
    )
    report(f"predict, {ROWS:,} rows from xlsx to xlsx", figure, "at most 1.5 times", ours_s / pandas_s <= 1.5)
