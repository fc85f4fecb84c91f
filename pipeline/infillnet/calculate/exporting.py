"""A script for OpenSees for each frame of a table."""

from pathlib import Path

import numpy as np

from infillnet.calculate.calculation import Calculation
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.scripts import scripts_of
from infillnet.second_opinion.folder import write_scripts
from infillnet.structure.structure import PUSHED_LEFT
from infillnet.support.arrays import Values, take
from infillnet.tables.table import Table


def export_frames(calculation: Calculation, table: Table, results: Values, folder: Path) -> int:
    """Write the push that gave each row its results. Bad rows get none. Returns the number of scripts."""
    method = calculation.method
    assert isinstance(method, Pushover)
    prepared = calculation.prepare(table)
    rows = calculation.resolve(prepared)
    sound = np.flatnonzero(~rows.problems.bad)
    ways = results["push_direction"][sound]
    pushes = take(rows.values, sound) | {PUSHED_LEFT: (ways == "left").astype(float)}
    titles = [
        f"frame {row + 1}, " + ("mirrored, for its push to the left" if way == "left" else "pushed to the right")
        for row, way in zip(sound.tolist(), ways, strict=True)
    ]
    scripts = scripts_of(pushes, method.chosen, titles)
    write_scripts({f"frame-{sound[push] + 1}": script for push, script in scripts}, folder)
    return len(sound)
