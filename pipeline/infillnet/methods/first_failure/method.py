"""`thesis` and `strut`: the load at which the first member of the equivalent truss fails."""

from typing import ClassVar

from infillnet.methods.checks import refuse_crushed_columns
from infillnet.methods.first_failure.modes import FLEXIBILITY, LIMITS, MODES, NO_DEMAND, SOFTENING, STRUT_TENSION
from infillnet.methods.inputs import OF_SOLID_FRAMES
from infillnet.methods.method import Method
from infillnet.methods.outputs import ResultColumn, WarningRule
from infillnet.structure.columns import BY_NAME
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.regular import has_other_ground_storey_height
from infillnet.structure.schema import Schema, Target, interval_columns
from infillnet.support.arrays import Array, Values, repeated
from infillnet.tables.problems import Problems

_LOWEST_ASPECT = 1.0
_HIGHEST_ASPECT = 2.5
_SERIES = (FLEXIBILITY, SOFTENING)
_TARGETS = (
    Target("capacity_kn", "minimum", LIMITS, "failure_mode", MODES, interval=interval_columns("capacity_kn")),
    Target("displacement_mm", "series", _SERIES, of="capacity_kn", interval=interval_columns("displacement_mm")),
    Target(STRUT_TENSION, logarithmic=False, threshold=0.0, weight=0.01),
)


def _drift_percent(frames: FrameTable, computed: Values) -> Array:
    total_height = frames.largest["storeys"] * frames.largest["storey_height_mm"]
    return 100 * computed["displacement_mm"] / total_height


def _aspect_is_out_of_range(frames: FrameTable, _: Values) -> Array:
    length = frames.largest["bay_length_mm"]
    height = frames.largest["storey_height_mm"]
    return (length < _LOWEST_ASPECT * height) | (length > _HIGHEST_ASPECT * height)


_RESULT_COLUMNS = (
    ResultColumn.as_computed("capacity_kn"),
    ResultColumn.as_computed("displacement_mm"),
    ResultColumn("drift_percent", ("displacement_mm",), _drift_percent),
    ResultColumn.as_computed("failure_mode"),
    # The thesis's own network knows no modes, and shows this column empty.
    ResultColumn("failure_mode", (), lambda frames, _: repeated(None, len(frames))),
)
_WARNING_RULES = (
    WarningRule(
        "aspect_out_of_range",
        f"the strut formulas were fitted for a bay length of {_LOWEST_ASPECT:g} to {_HIGHEST_ASPECT:g} storey heights",
        (),
        _aspect_is_out_of_range,
    ),
    WarningRule(
        "strut_in_tension",
        "a strut is in tension, which masonry cannot carry",
        (STRUT_TENSION,),
        lambda _, computed: computed[STRUT_TENSION] > NO_DEMAND,
    ),
)


def _meaning(where_shear_is_checked: str) -> str:
    return (
        "capacity_kn is the roof load at the first failure of any member, often a mere crack, with column "
        f"shear checked in {where_shear_is_checked}. It is 8 to 79 % of the peak load that tests measure, and "
        "mostly 3 to 40 % of the pushover's."
    )


class FirstFailure(Method):
    """The strut method of Stafford Smith and Carter (1969), as Nica (2023) applies it.

    It refuses frames whose members differ, so a column's largest value is its only one.
    """

    shear_in_every_storey: ClassVar[bool]
    checked_columns = ("opening_ratio", "open_ground_storey", "ground_storey_height_mm")
    result_columns = _RESULT_COLUMNS
    warning_rules = _WARNING_RULES
    schema = Schema(inputs=OF_SOLID_FRAMES, targets=_TARGETS, features="truss/1")

    def analyze(self, frames: FrameTable) -> dict[str, Array]:
        from infillnet.methods.first_failure.member_limits import first_failures  # Numba is slow to import

        return first_failures(frames.largest, self.shear_in_every_storey)

    def check(self, frames: FrameTable, problems: Problems) -> None:
        values = frames.largest

        def refuse(name: str, rows: Array, allowed: str) -> None:
            why = f"the method {self.name!r} allows only {allowed}. Use the method or model 'pushover' for this frame"
            problems.add(rows, lambda row: f"{name} is {BY_NAME[name].show(values[name][row])}; {why}")

        refuse("infill_thickness_mm", values["infill_thickness_mm"] == 0, "infilled frames")
        refuse("stirrups_mm2_per_m", values["stirrups_mm2_per_m"] == 0, "known stirrups")
        refuse("opening_ratio", values["opening_ratio"] > 0, "0")
        refuse("open_ground_storey", values["open_ground_storey"] > 0, "false")
        refuse("ground_storey_height_mm", has_other_ground_storey_height(values), "the value of storey_height_mm")
        refuse_crushed_columns(frames, problems)


class Thesis(FirstFailure):
    name = "thesis"
    meaning = _meaning("the ground storey only, as Nica (2023) does")
    shear_in_every_storey = False


class Strut(FirstFailure):
    name = "strut"
    meaning = _meaning("every storey")
    shear_in_every_storey = True
