"""`thesis` and `strut`: the load at which the first member of the equivalent truss fails."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from infillnet.frames.columns import BY_NAME, PHYSICAL
from infillnet.mechanics.gravity import largest_dead_load
from infillnet.mechanics.sections import column_of, crushing_resistance
from infillnet.methods.method import CAPACITY_INTERVAL, DISPLACEMENT_INTERVAL
from infillnet.support.arrays import Array, Values
from infillnet.tables.row_warnings import Flag
from infillnet.tables.schema import Schema, Target
from infillnet.tables.table import Problems

AXIAL_MODES = ("cracking", "yield", "bond", "crushing")
MODES = (
    *(f"{member}_{mode}" for mode in AXIAL_MODES for member in ("column", "beam")),
    "column_shear",
    "infill_crushing",
    "infill_sliding",
    "infill_diagonal_cracking",
)
LIMITS = tuple(f"limit_{mode}_kn" for mode in MODES)
FLEXIBILITY, SOFTENING = "flexibility_mm_per_kn", "softening_mm_per_kn2"
STRUT_TENSION = "strut_tension"
"""The largest strut force per unit load; negative as long as all struts are in compression."""
NO_DEMAND = 1e-9
ASPECT_RANGE = (1.0, 2.5)

_PUSHOVER_ONLY = ("opening_ratio", "open_ground_storey", "ground_storey_height_mm")
_SCHEMA = Schema(
    inputs=tuple(column.name for column in PHYSICAL if column.name not in _PUSHOVER_ONLY),
    targets=(
        Target("capacity_kn", "minimum", LIMITS, label_column="failure_mode", labels=MODES, interval=CAPACITY_INTERVAL),
        Target("displacement_mm", "series", (FLEXIBILITY, SOFTENING), of="capacity_kn", interval=DISPLACEMENT_INTERVAL),
        Target(STRUT_TENSION, logarithmic=False, threshold=0.0, weight=0.01),
    ),
    features="truss/1",
)


@dataclass(frozen=True)
class FirstFailure:
    name: str
    shear_in_every_storey: bool
    is_slow = False
    schema = _SCHEMA

    @property
    def meaning(self) -> str:
        shear = "every storey" if self.shear_in_every_storey else "the ground storey only, as Nica (2023) does"
        return (
            "capacity_kn is the roof load at the first failure of any member, often a mere crack, with column "
            f"shear checked in {shear}. It is about a third of the peak load that tests measure."
        )

    @property
    def settings(self) -> dict[str, Any]:
        return {}

    def require_engine(self) -> None:
        """The truss solver is always installed."""

    def check(self, frames: Values, problems: Problems) -> None:
        def refuse(name: str, rows: Array, allowed: str) -> None:
            problems.add(
                rows,
                lambda row: (
                    f"{name} is {BY_NAME[name].show(frames[name][row])}; the method {self.name!r} allows only "
                    f"{allowed}. Use the method or model 'pushover' for this frame"
                ),
            )

        refuse("infill_thickness_mm", frames["infill_thickness_mm"] == 0, "infilled frames")
        refuse("stirrups_mm2_per_m", frames["stirrups_mm2_per_m"] == 0, "known stirrups")
        refuse("opening_ratio", frames["opening_ratio"] > 0, "0")
        refuse("open_ground_storey", frames["open_ground_storey"] > 0, "false")
        taller = abs(frames["ground_storey_height_mm"] - frames["storey_height_mm"]) > 0.5
        refuse("ground_storey_height_mm", taller, "the value of storey_height_mm")
        refuse_crushed_columns(frames, problems)

    def analyze(self, frames: Values) -> dict[str, Array]:
        from infillnet.methods.first_failure.member_limits import first_failures  # Numba is slow to import

        return first_failures(frames, self.shear_in_every_storey)

    def present(self, frames: Values, computed: Values) -> tuple[dict[str, Array], list[Flag]]:
        height, length = frames["storey_height_mm"], frames["bay_length_mm"]
        results = {
            "capacity_kn": computed["capacity_kn"],
            "displacement_mm": computed["displacement_mm"],
            "drift_percent": 100 * computed["displacement_mm"] / (frames["storeys"] * height),
            "failure_mode": computed.get("failure_mode", np.full(len(height), None)),
        }
        low, high = ASPECT_RANGE
        flags = [
            Flag(
                "aspect_out_of_range",
                f"the strut formulas were fitted for a bay length of {low:g} to {high:g} storey heights",
                (length < low * height) | (length > high * height),
            )
        ]
        if STRUT_TENSION in computed:
            message = "a strut is in tension, which masonry cannot carry"
            flags.append(Flag("strut_in_tension", message, computed[STRUT_TENSION] > NO_DEMAND))
        return results, flags


def refuse_crushed_columns(frames: Values, problems: Problems) -> None:
    load, resistance = largest_dead_load(frames), crushing_resistance(column_of(frames))
    problems.add_if_sound(
        load >= resistance,
        lambda row: (
            f"the dead load of a ground-storey column is {load[row] / 1000:.0f} kN; allowed: less than its "
            f"crushing resistance of {resistance[row] / 1000:.0f} kN. Check the loads and the column section"
        ),
    )
