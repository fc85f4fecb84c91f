"""Checks of a frame that several methods share."""

from infillnet.mechanics.sections import crushing_resistance
from infillnet.structure.loads import largest_dead_load
from infillnet.structure.members import column_of
from infillnet.support.arrays import Values
from infillnet.tables.problems import Problems


def refuse_crushed_columns(frames: Values, problems: Problems) -> None:
    load, resistance = largest_dead_load(frames), crushing_resistance(column_of(frames))
    problems.add_if_sound(
        load >= resistance,
        lambda row: (
            f"the dead load of a ground-storey column is {load[row] / 1000:.0f} kN; allowed: less than its "
            f"crushing resistance of {resistance[row] / 1000:.0f} kN. Check the loads and the column section"
        ),
    )
