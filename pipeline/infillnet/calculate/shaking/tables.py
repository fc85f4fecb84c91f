"""A table of frames as the subjects of time histories."""

from typing import NamedTuple

import numpy as np

from infillnet.calculate.calculation import Calculation
from infillnet.calculate.shaking.subjects import Subjects
from infillnet.methods.drift.settings import DAMPING_PERCENT
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.frame_table import frames_in
from infillnet.support.arrays import Values
from infillnet.tables.problems import BadRows, Problems
from infillnet.tables.table import Table


class Shakeable(NamedTuple):
    """What a user gave, row by row."""

    inputs: Values
    """The columns that stand in front of the results."""
    titles: list[str]
    subjects: list[Subjects]
    """Those of the rows without a problem, in their order."""
    problems: Problems
    notes: list[str]


def shakeable_frames(table: Table, method: Pushover, damping_percent: float | None, keep_going: bool) -> Shakeable:
    """The table is read as for a pushover. The masses are those of its gravity load."""
    reading = Calculation(method, keep_going=keep_going)
    table = reading.prepare(table)
    rows = reading.resolve(table)
    if not reading.tolerates_bad_rows(table):
        bad = BadRows()
        bad.gather(rows.problems, table)
        bad.refuse()
    reading.origins = rows.origins
    reading.note(rows.notes)
    reading.note_assumptions()
    frames = frames_in(rows.values)[np.flatnonzero(~rows.problems.bad)]
    subjects = Subjects(frames, method.chosen, DAMPING_PERCENT if damping_percent is None else damping_percent)
    titles = [f"frame {row}" for row in range(1, len(table) + 1)]
    return Shakeable(rows.echo, titles, [subjects], rows.problems, list(reading.notes))
