"""What it costs that each row of a simulator runs alone: 200 rows of a trivial function that imports NumPy."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import best_seconds, report
from tests.helpers import COMMAND

ROWS = 200
MOST_RATIO = 0.25
FUNCTION = """
import numpy as np

def simulate(row):
    return {"moment_knm": np.prod([row["load_kn"], row["span_m"]]) / 4}
"""
CONFIG = f"""
simulator = {{ function = "beam.py:simulate", targets = ["moment_knm"] }}
space.samples = {ROWS}
space.columns.span_m = {{ min = 2, max = 8 }}
space.columns.load_kn = {{ min = 10, max = 100 }}
"""


def generate(folder):
    with tempfile.TemporaryDirectory() as run:
        command = [*COMMAND, "generate", "beam.toml", "--out", run, "--workers", "1"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)


def start_a_python_for_each_row(folder):
    for _ in range(ROWS):
        subprocess.run([sys.executable, "beam.py"], cwd=folder, check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as project:
        Path(project, "beam.py").write_text(FUNCTION)
        Path(project, "beam.toml").write_text(CONFIG)
        ours_s = best_seconds(lambda: generate(project))
        plain_s = best_seconds(lambda: start_a_python_for_each_row(project), repeats=1)
    report(
        f"generating {ROWS} rows on one worker",
        f"{ours_s:.1f} s, against {plain_s:.1f} s for a new Python in each row",
        f"at most {MOST_RATIO} of that",
        ours_s <= MOST_RATIO * plain_s,
    )
