"""What a user sees of a pushover, whether an analysis or a network computed it."""

import numpy as np

from infillnet.methods.outputs import ResultColumn, Rule
from infillnet.methods.pushover import predicted_curves, quantities, shear_results
from infillnet.methods.pushover.quantities import ALONG_COLUMN, ANY_SHEAR, SHEAR
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.walls import WallLayout
from infillnet.structure.curve import Curve
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.structure.storeys import total_height_mm
from infillnet.structure.structure import PUSHED_LEFT
from infillnet.support.arrays import Array, Values
from infillnet.tables.table import objects

CURVE_ROOF, CURVE_SHEAR = CURVE_COLUMNS = ("curve_displacement_mm", "curve_shear_kn")
# Selecting positions in these lets all rows share a few texts.
_MODES = objects([None, "column_shear", "infill_and_frame", "frame_hinging"])
_MECHANISMS = objects([None, "overturning", "multi_storey_sway", "storey_sway"])
_DIRECTIONS = objects(["right", "left"])


def _drift_percent(frames: Values, computed: Values) -> Array:
    return 100 * computed["displacement_mm"] / total_height_mm(frames)


def _storey_drift_percent(frames: Values, computed: Values) -> Array:
    """The worst storey's drift, which a network might otherwise put below the mean."""
    return np.maximum(computed["storey_drift_percent"], _drift_percent(frames, computed))


def _critical_storey(frames: Values, computed: Values) -> Array:
    return np.minimum(computed["critical_storey"].astype(float), frames["storeys"])


def _failure_mode(settings: Settings) -> ResultColumn:
    def rule(frames: Values, computed: Values) -> Array:
        has_no_result = np.isnan(computed["capacity_kn"])
        shear_first = shear_results.comes_before_peak(frames, computed)
        has_wall = WallLayout(frames, settings).has_strut_in(_critical_storey(frames, computed))
        return _MODES[np.argmax([has_no_result, shear_first, has_wall, ~has_wall], axis=0)]

    return ResultColumn("failure_mode", ("capacity_kn", "critical_storey", ANY_SHEAR.utilisation_to_peak), rule)


def _mechanism(frames: Values, computed: Values) -> Array:
    shows = {name: computed[name] >= threshold for name, threshold in quantities.MECHANISM_SIGNS.items()}
    overturns = shows[quantities.COLUMN_TENSION] & shows[quantities.TILT_SHARE]
    is_spread = shows[quantities.SECOND_DRIFT_SHARE] & (frames["storeys"] > 1)
    return _MECHANISMS[np.argmax([np.isnan(computed["capacity_kn"]), overturns, is_spread, ~is_spread], axis=0)]


def _limit_state(state: str) -> ResultColumn:
    """No limit state lies beyond a later one, or beyond a shear failure along a column."""
    by_drift = [quantities.ROOF_AT[later] for later in LIMIT_STATES[LIMIT_STATES.index(state) :]]
    shear = SHEAR[ALONG_COLUMN]

    def rule(frames: Values, computed: Values) -> Array:
        by_shear = shear_results.failure_roof_mm(frames, computed, ALONG_COLUMN)
        return np.minimum.reduce([by_shear, *(computed[name] for name in by_drift)])

    needs = ("displacement_mm", *by_drift, shear.utilisation_to_peak, shear.utilisation, shear.roof_mm)
    return ResultColumn(f"{state}_mm", needs, rule)


def _push_direction(frames: Values, computed: Values) -> Array:
    return _DIRECTIONS[(frames.get(PUSHED_LEFT, np.zeros_like(computed["failing_storey"])) > 0).astype(int)]


_CURVES = (
    # An analysis has its whole curve, and a network a few points.
    ResultColumn.as_computed(CURVE_ROOF),
    ResultColumn.as_computed(CURVE_SHEAR),
    *(
        ResultColumn(name, tuple(dict.fromkeys(needs)), rule)
        for needs in (predicted_curves.NEEDS_TO_NEAR_COLLAPSE, predicted_curves.NEEDS_TO_PEAK)
        for name, rule in ((CURVE_ROOF, predicted_curves.roofs), (CURVE_SHEAR, predicted_curves.shears))
    ),
)


def result_columns(settings: Settings, with_curves: bool) -> list[ResultColumn]:
    def real_peak(end: int) -> Rule:
        return lambda frames, computed: WallLayout(frames, settings).real_peak_factors[end] * computed["capacity_kn"]

    shear = (ANY_SHEAR.utilisation, ANY_SHEAR.utilisation_to_peak)
    located = (*shear, shear_results.IS_AT_STRUT, ANY_SHEAR.storey)
    return [
        ResultColumn.as_computed("capacity_kn"),
        ResultColumn.as_computed("displacement_mm"),
        ResultColumn("drift_percent", ("displacement_mm",), _drift_percent),
        _failure_mode(settings),
        ResultColumn("mechanism", ("capacity_kn", *quantities.MECHANISM_SIGNS), _mechanism),
        ResultColumn.as_computed("failing_storey")._replace(is_whole_number=True),
        ResultColumn("push_direction", ("failing_storey",), _push_direction),
        *map(_limit_state, LIMIT_STATES),
        ResultColumn.as_computed("stiffness_kn_per_mm"),
        ResultColumn.as_computed("period_s"),
        ResultColumn("storey_drift_percent", ("storey_drift_percent", "displacement_mm"), _storey_drift_percent),
        ResultColumn("critical_storey", ("critical_storey",), _critical_storey, is_whole_number=True),
        ResultColumn("column_shear_kn", ("capacity_kn", ANY_SHEAR.load_kn, *shear), shear_results.load_kn),
        ResultColumn("shear_cause", located, shear_results.cause),
        ResultColumn("shear_place", (*located, ANY_SHEAR.column), shear_results.place),
        ResultColumn("shear_place", located, shear_results.place),
        ResultColumn("real_peak_low_kn", ("capacity_kn",), real_peak(0)),
        ResultColumn("real_peak_high_kn", ("capacity_kn",), real_peak(1)),
        ResultColumn.as_computed("solver_status"),
        *(_CURVES if with_curves else ()),
    ]


def curve_of(results: Values, row: int) -> Curve:
    """One row's curve with its shear failure, from results with the curve columns. It may be empty without a result."""
    roof, shear = (np.array(results[name][row] or [], dtype=float) for name in CURVE_COLUMNS)
    curve = Curve(roof, shear)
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
