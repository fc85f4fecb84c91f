"""A frame that is pushed must state its gravity load. Without one it would seem more ductile than it is."""

from collections.abc import Collection

import numpy as np

from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.tables.parse import Parsed

GRAVITY_LOADS = ("floor_load_kn_per_m", "column_load_kn")
ASK_FOR_GRAVITY = (
    "give floor_load_kn_per_m, the load that the floor puts on each beam, or column_load_kn. "
    "Type 0 for a frame that carries only its own weight"
)


def states_gravity(column_names: Collection[str]) -> bool:
    return any(name in column_names for name in GRAVITY_LOADS)


def require_gravity(parsed: Parsed, has_list_of_loads: Array, source: str) -> None:
    """Refuse a table without a column for the load, and add a problem to each row that leaves it empty."""
    if not states_gravity(parsed.values):
        where = f"{source}: " if source else ""
        raise InputError(f"{where}the gravity load is missing; {ASK_FOR_GRAVITY}")
    given = [name for name in GRAVITY_LOADS if name in parsed.values]
    is_stated = has_list_of_loads
    for name in given:
        has_own_problem = parsed.rejected.get(name, np.False_)
        is_stated = is_stated | ~np.isnan(parsed.values[name]) | has_own_problem
    parsed.problems.add(~is_stated, lambda _: f"the gravity load is empty; {ASK_FOR_GRAVITY}", given[0])
