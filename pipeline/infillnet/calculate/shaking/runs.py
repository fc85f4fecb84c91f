"""Each time history of a few structures by itself, for a sheet or a script."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from infillnet.calculate.shaking.analysed import shakers_of
from infillnet.calculate.shaking.shaking import Shaking
from infillnet.calculate.shaking.tables import Shakeable
from infillnet.motions.record import Record
from infillnet.second_opinion.folder import write_scripts
from infillnet.second_opinion.script import time_history_script_of

if TYPE_CHECKING:
    from infillnet.methods.drift.histories import Shaker


class Run(NamedTuple):
    row: int
    """Among the results, from 0."""
    subject: str
    motion: str
    shaker: "Shaker"
    record: Record


def runs_of(given: Shakeable, shaking: Shaking) -> Iterator[Run]:
    """In the order of the results, without the structures that cannot be shaken."""
    shakers = [shaker for subjects in given.subjects for _, shaker in sorted(shakers_of(subjects).items())]
    scales = np.resize(shaking.scales, len(shaking.motions))
    for row, shaker in zip(np.flatnonzero(~given.problems.bad).tolist(), shakers, strict=True):
        if isinstance(shaker, str):
            continue
        for number, (record, scale) in enumerate(zip(shaking.motions, scales, strict=True)):
            motion = record.name if scale == 1 else f"{record.name} times {scale:g}"
            yield Run(row * len(scales) + number, given.titles[row], motion, shaker, record)


def export_runs(given: Shakeable, shaking: Shaking, folder: Path) -> int:
    """Write a script for each run, under the number of its row. Returns how many there are."""
    scripts = {
        f"shake-{row + 1}": time_history_script_of(
            shaker.structures.frames, shaker.number, shaker.excitation(record), f"{subject}, under {motion}"
        )
        for row, subject, motion, shaker, record in runs_of(given, shaking)
    }
    write_scripts(scripts, folder)
    return len(scripts)
