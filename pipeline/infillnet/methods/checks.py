"""Checks of a frame that several methods share."""

import numpy as np

from infillnet.mechanics.sections import crushing_resistance
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.regular import column_of, largest_dead_load
from infillnet.structure.structure import Structure
from infillnet.tables.problems import Problems


def refuse_crushed_columns(frames: FrameTable, problems: Problems) -> None:
    """Refuse each frame whose dead load alone crushes a column."""
    load = largest_dead_load(frames.largest)
    resistance = crushing_resistance(column_of(frames.largest))
    storey = np.zeros(len(frames), dtype=int)
    for group in frames.irregular_groups:
        structure = Structure.of(group)
        count = len(group.rows)
        loads = structure.column_loads_n.reshape(-1, count)
        resistances = crushing_resistance(structure.columns).reshape(-1, count)
        worst = np.nan_to_num(loads / resistances).argmax(axis=0)
        load[group.rows] = loads[worst, np.arange(count)]
        resistance[group.rows] = resistances[worst, np.arange(count)]
        storey[group.rows] = worst // (group.bays + 1)

    def describe(row: int) -> str:
        column = f"a column in storey {storey[row] + 1}" if storey[row] else "a ground-storey column"
        return (
            f"the dead load of {column} is {load[row] / 1000:.0f} kN; allowed: less than its "
            f"crushing resistance of {resistance[row] / 1000:.0f} kN. Check the loads and the column section"
        )

    problems.add_if_sound(load >= resistance, describe)
