"""A script for OpenSees for each frame of a table."""

from pathlib import Path

import numpy as np

from infillnet.calculate.calculation import Calculation
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.scripts import scripts_of
from infillnet.second_opinion.folder import write_scripts
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.support.arrays import Values
from infillnet.tables.table import Table


def export_frames(calculation: Calculation, table: Table, results: Values, folder: Path) -> int:
    """Write the push that gave each row its results. Bad rows get none. Returns the number of scripts."""
    method = calculation.method
    assert isinstance(method, Pushover)
    rows = calculation.resolve(calculation.prepare(table))
    frames = frames_in(rows.values)
    is_left = results["push_direction"] == "left"
    to_right = np.flatnonzero(~rows.problems.bad & ~is_left)
    to_left = np.flatnonzero(~rows.problems.bad & is_left)
    pushes = FrameTable.joined([frames[to_right], frames[to_left].mirrored()])
    titles = [f"frame {row + 1}, pushed to the right" for row in to_right]
    titles += [f"frame {row + 1}, mirrored, for its push to the left" for row in to_left]
    numbers = np.append(to_right, to_left) + 1
    scripts = scripts_of(pushes, method.chosen, titles)
    write_scripts({f"frame-{numbers[push]}": script for push, script in scripts}, folder)
    return len(pushes)
