"""Checks of a frame that several methods share."""

import numpy as np

from infillnet.mechanics.sections import crushing_resistance
from infillnet.structure.grids import is_irregular
from infillnet.structure.loads import largest_dead_load
from infillnet.structure.members import column_of
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Values
from infillnet.tables.problems import Problems


def refuse_crushed_columns(frames: Values, problems: Problems) -> None:
    load, resistance = largest_dead_load(frames), crushing_resistance(column_of(frames))
    irregular, storey = np.flatnonzero(is_irregular(frames)), np.zeros(len(load), dtype=int)
    for rows, structure in Structure.groups_of(frames, irregular):
        loads = structure.column_loads_n.reshape(-1, len(rows))
        resistances = crushing_resistance(structure.columns).reshape(-1, len(rows))
        worst = np.nan_to_num(loads / resistances).argmax(axis=0), np.arange(len(rows))
        load[rows], resistance[rows] = loads[worst], resistances[worst]
        storey[rows] = worst[0] // (structure.bays + 1)

    def describe(row: int) -> str:
        column = f"a column in storey {storey[row] + 1}" if storey[row] else "a ground-storey column"
        return (
            f"the dead load of {column} is {load[row] / 1000:.0f} kN; allowed: less than its "
            f"crushing resistance of {resistance[row] / 1000:.0f} kN. Check the loads and the column section"
        )

    problems.add_if_sound(load >= resistance, describe)
