"""The result columns of a pushover, and the curve that they hold."""

import numpy as np

from infillnet.methods.load_cases import PUSHED_LEFT
from infillnet.methods.outputs import ResultColumn, first_that_holds, results_of
from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.quantities import ALONG_COLUMN, ANY_SHEAR, AT_STRUT, SHEAR
from infillnet.methods.pushover.results import predicted_curves, shear_results
from infillnet.methods.pushover.results.walls import WallLayout
from infillnet.methods.pushover.settings import Settings
from infillnet.structure.curve import Curve
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import STOREY_AXIS
from infillnet.structure.limit_states import LIMIT_STATES, NEAR_COLLAPSE
from infillnet.support.arrays import Array, Values

CURVE_ROOF = "curve_displacement_mm"
CURVE_SHEAR = "curve_shear_kn"
CURVE_COLUMNS = (CURVE_ROOF, CURVE_SHEAR)
HAS_OPEN_GROUND_STOREY = "has_open_ground_storey"
HAS_OPEN_UPPER_STOREY = "has_open_upper_storey"
LARGEST_OPENING = "largest_opening"
_CRITICAL_STOREY_HAS_STRUT = "critical_storey_has_strut"


def with_derived(frames: FrameTable, computed: Values, settings: Settings) -> dict[str, Array]:
    """The quantities of an analysis or a network, and those that follow from them and the frames."""
    walls = WallLayout.of(frames, settings)
    low_factor, high_factor = walls.real_peak_factors
    total_height_mm = frames.each(lambda group: group.storey_heights_mm.sum(axis=STOREY_AXIS))
    drift_percent = 100 * computed["displacement_mm"] / total_height_mm
    derived = {
        PUSHED_LEFT: computed.get(PUSHED_LEFT, np.zeros(len(frames), dtype=bool)),
        HAS_OPEN_GROUND_STOREY: walls.has_open_ground_storey,
        HAS_OPEN_UPPER_STOREY: walls.has_open_upper_storey,
        LARGEST_OPENING: walls.largest_opening,
        "real_peak_low_kn": low_factor * computed["capacity_kn"],
        "real_peak_high_kn": high_factor * computed["capacity_kn"],
        "drift_percent": drift_percent,
    }
    if "critical_storey" in computed:
        # A network might name a storey above the roof, or put the worst storey's drift below the mean.
        critical_storey = np.minimum(computed["critical_storey"].astype(float), frames.largest["storeys"])
        derived["critical_storey"] = critical_storey
        derived["storey_drift_percent"] = np.maximum(computed["storey_drift_percent"], drift_percent)
        derived[_CRITICAL_STOREY_HAS_STRUT] = walls.has_strut_in(critical_storey)
    if quantities.LIMIT_STATE_MM[NEAR_COLLAPSE] in computed:
        # A network's limit states go by the whole push. It must not report a shear failure that they leave out.
        own = SHEAR[ALONG_COLUMN]
        to_peak = np.fmin(computed[own.utilisation_to_peak], computed[own.utilisation])
        computed = {**computed, own.utilisation_to_peak: to_peak}
    if SHEAR[AT_STRUT].utilisation in computed:
        derived |= shear_results.first_of_either_cause(frames, computed)
    return {**computed, **derived}


def _failure_mode(frames: FrameTable, computed: Values) -> Array:
    modes = {
        None: np.isnan(computed["capacity_kn"]),
        "column_shear": shear_results.comes_before_peak(frames, computed),
        "infill_and_frame": computed[_CRITICAL_STOREY_HAS_STRUT],
    }
    return first_that_holds(modes, otherwise="frame_hinging")


def _mechanism(frames: FrameTable, computed: Values) -> Array:
    shows = {name: computed[name] >= threshold for name, threshold in quantities.MECHANISM_SIGNS.items()}
    mechanisms = {
        None: np.isnan(computed["capacity_kn"]),
        "overturning": shows[quantities.COLUMN_TENSION] & shows[quantities.TILT_SHARE],
        "multi_storey_sway": shows[quantities.SECOND_DRIFT_SHARE] & (frames.largest["storeys"] > 1),
    }
    return first_that_holds(mechanisms, otherwise="storey_sway")


def _push_direction(_: FrameTable, computed: Values) -> Array:
    return first_that_holds({"left": computed[PUSHED_LEFT]}, otherwise="right")


def _limit_state(state: str) -> ResultColumn:
    """No limit state lies beyond a later one, or beyond a shear failure along a column."""
    by_drift = [quantities.ROOF_AT[later] for later in LIMIT_STATES[LIMIT_STATES.index(state) :]]
    shear = SHEAR[ALONG_COLUMN]

    def rule(frames: FrameTable, computed: Values) -> Array:
        by_shear = shear_results.failure_roof_mm(frames, computed, ALONG_COLUMN)
        return np.minimum.reduce([by_shear, *(computed[name] for name in by_drift)])

    needs = ("displacement_mm", *by_drift, shear.utilisation_to_peak, shear.utilisation, shear.roof_mm)
    return ResultColumn(quantities.LIMIT_STATE_MM[state], needs, rule)


_SHEAR_USE = (ANY_SHEAR.utilisation, ANY_SHEAR.utilisation_to_peak)
_SHEAR_LOCATED = (*_SHEAR_USE, shear_results.IS_AT_STRUT, ANY_SHEAR.storey)
RESULT_COLUMNS = (
    ResultColumn.as_computed("capacity_kn"),
    ResultColumn.as_computed("displacement_mm"),
    ResultColumn.as_computed("drift_percent"),
    ResultColumn(
        "failure_mode", ("capacity_kn", _CRITICAL_STOREY_HAS_STRUT, ANY_SHEAR.utilisation_to_peak), _failure_mode
    ),
    ResultColumn("mechanism", ("capacity_kn", *quantities.MECHANISM_SIGNS), _mechanism),
    ResultColumn.as_computed("failing_storey", is_whole_number=True),
    ResultColumn("push_direction", ("failing_storey", PUSHED_LEFT), _push_direction),
    *map(ResultColumn.as_computed, quantities.LIMIT_STATE_MM.values()),  # a network may have combined them itself
    *map(_limit_state, LIMIT_STATES),
    ResultColumn.as_computed("stiffness_kn_per_mm"),
    ResultColumn.as_computed("period_s"),
    ResultColumn.as_computed("storey_drift_percent"),
    ResultColumn.as_computed("critical_storey", is_whole_number=True),
    ResultColumn("column_shear_kn", ("capacity_kn", ANY_SHEAR.load_kn, *_SHEAR_USE), shear_results.load_kn),
    ResultColumn("shear_cause", _SHEAR_LOCATED, shear_results.cause),
    ResultColumn("shear_place", (*_SHEAR_LOCATED, ANY_SHEAR.column, PUSHED_LEFT), shear_results.place),
    ResultColumn("shear_place", _SHEAR_LOCATED, shear_results.place),
    ResultColumn.as_computed("real_peak_low_kn"),
    ResultColumn.as_computed("real_peak_high_kn"),
    ResultColumn.as_computed("solver_status"),
)
CURVES = (
    # An analysis has its whole curve, and a network a few points.
    ResultColumn.as_computed(CURVE_ROOF),
    ResultColumn.as_computed(CURVE_SHEAR),
    ResultColumn(CURVE_ROOF, predicted_curves.NEEDS_TO_NEAR_COLLAPSE, predicted_curves.roofs),
    ResultColumn(CURVE_SHEAR, predicted_curves.NEEDS_TO_NEAR_COLLAPSE, predicted_curves.shears),
    ResultColumn(CURVE_ROOF, predicted_curves.NEEDS_TO_PEAK, predicted_curves.roofs),
    ResultColumn(CURVE_SHEAR, predicted_curves.NEEDS_TO_PEAK, predicted_curves.shears),
)


def combined_results(frames: FrameTable, analysed: Values) -> dict[str, Array]:
    """The limit states and the load at the first shear failure, each of any cause. A model is scored on these."""
    of_either = {**analysed, **shear_results.first_of_either_cause(frames, analysed)}
    limit_states = results_of(map(_limit_state, LIMIT_STATES), frames, analysed)
    return limit_states | {ANY_SHEAR.load_kn: shear_results.load_kn(frames, of_either)}


def curve_of(results: Values, row: int) -> Curve:
    """One row's curve with its shear failure, from results with the curve columns. It may be empty without a result."""
    roof_mm = np.array(results[CURVE_ROOF][row] or [], dtype=float)
    shear_kn = np.array(results[CURVE_SHEAR][row] or [], dtype=float)
    curve = Curve(roof_mm, shear_kn)
    failure_kn = float(results["column_shear_kn"][row])
    if np.isnan(failure_kn):
        return curve
    return curve.failing_at_load(failure_kn, before_peak=results["failure_mode"][row] == "column_shear")


def reached_part(results: Values, row: int) -> Curve:
    """The part of a row's curve that the frame can be counted on for: up to near collapse.

    Version 1 has no limit states, so there it ends with the first shear failure.
    """
    curve = curve_of(results, row)
    if "near_collapse_mm" not in results:
        return curve.up_to_shear_failure()
    return curve.up_to_roof(float(results["near_collapse_mm"][row]))
