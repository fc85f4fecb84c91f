"""What a user sees of a pushover, whether an analysis or a network computed it."""

import numpy as np

from infillnet.methods.outputs import ResultColumn, Rule, WarningRule
from infillnet.methods.pushover.outcome import CURVE_POINTS, CURVE_SHARES, Status
from infillnet.methods.pushover.settings import Settings
from infillnet.structure.curve import Curve
from infillnet.structure.storeys import has_open_ground_storey, has_walls, total_height_mm
from infillnet.support.arrays import Array, Values
from infillnet.tables.table import objects

CURVE_ROOF, CURVE_SHEAR = CURVE_COLUMNS = ("curve_displacement_mm", "curve_shear_kn")
NEARLY_UNSTABLE = "nearly_unstable"
_NEARLY_UNSTABLE_PERIOD_S = 4
_MODES = np.array([None, "column_shear", "infill_and_frame", "frame_hinging"], dtype=object)


def _drift_percent(frames: Values, computed: Values) -> Array:
    return 100 * computed["displacement_mm"] / total_height_mm(frames)


def _storey_drift_percent(frames: Values, computed: Values) -> Array:
    """The worst storey's drift, which a network might otherwise put below the mean."""
    return np.maximum(computed["storey_drift_percent"], _drift_percent(frames, computed))


def _critical_storey(frames: Values, computed: Values) -> Array:
    return np.minimum(computed["critical_storey"].astype(float), frames["storeys"])


def _shear_comes_first(frames: Values, computed: Values) -> Array:
    return (frames["stirrups_mm2_per_m"] > 0) & (computed["shear_utilisation_to_peak"] >= 1)


def _failure_mode(frames: Values, computed: Values) -> Array:
    has_no_result = np.isnan(computed["capacity_kn"])
    has_wall = has_walls(frames, _critical_storey(frames, computed) - 1)
    # The first mode that applies. Selecting positions lets all rows share the four texts.
    applies = [has_no_result, _shear_comes_first(frames, computed), has_wall, ~has_wall]
    return _MODES[np.argmax(applies, axis=0)]


def _column_shear_kn(frames: Values, computed: Values) -> Array:
    fails_at_all = (frames["stirrups_mm2_per_m"] > 0) & (computed["shear_utilisation"] >= 1)
    fails = fails_at_all | _shear_comes_first(frames, computed)
    return np.where(fails, np.minimum(computed["column_shear_kn"], computed["capacity_kn"]), np.nan)


def real_peak_factors(frames: Values, settings: Settings) -> tuple[Array, Array]:
    """The low and the high ratio of measured to calculated peak, for the kind of specimen that each frame is like."""
    is_like = {
        "untested": has_open_ground_storey(frames),
        "bare": frames["infill_thickness_mm"] == 0,
        "opening": frames["opening_ratio"] > 0,
        "solid": frames["opening_ratio"] == 0,
    }
    ranges = np.array([settings.test_ranges.get(kind, [np.nan, np.nan]) for kind in is_like])
    low, high = ranges[np.argmax(list(is_like.values()), axis=0)].T
    return low, high


def _predicted_roofs(_: Values, computed: Values) -> Array:
    """The displacements of a network's curve, put in order and held within the one at the peak."""
    at_peak = computed["displacement_mm"]
    rising = np.minimum(np.maximum.accumulate([computed[name] for name in CURVE_POINTS]), at_peak)
    return objects(np.vstack([np.zeros_like(at_peak), rising, at_peak]).T.tolist())


def _predicted_shears(_: Values, computed: Values) -> Array:
    return objects(np.outer(computed["capacity_kn"], (0.0, *CURVE_SHARES, 1.0)).tolist())


_CURVES = (
    # An analysis has its whole curve, and a network a few points up to the peak.
    ResultColumn.as_computed(CURVE_ROOF),
    ResultColumn.as_computed(CURVE_SHEAR),
    ResultColumn(CURVE_ROOF, ("displacement_mm", *CURVE_POINTS), _predicted_roofs),
    ResultColumn(CURVE_SHEAR, ("capacity_kn", *CURVE_POINTS), _predicted_shears),
)


def result_columns(settings: Settings, with_curves: bool) -> list[ResultColumn]:
    def real_peak(end: int) -> Rule:
        return lambda frames, computed: real_peak_factors(frames, settings)[end] * computed["capacity_kn"]

    shear_needs = ("capacity_kn", "column_shear_kn", "shear_utilisation", "shear_utilisation_to_peak")
    return [
        ResultColumn.as_computed("capacity_kn"),
        ResultColumn.as_computed("displacement_mm"),
        ResultColumn("drift_percent", ("displacement_mm",), _drift_percent),
        ResultColumn("failure_mode", ("capacity_kn", "critical_storey", "shear_utilisation_to_peak"), _failure_mode),
        ResultColumn.as_computed("stiffness_kn_per_mm"),
        ResultColumn.as_computed("period_s"),
        ResultColumn("storey_drift_percent", ("storey_drift_percent", "displacement_mm"), _storey_drift_percent),
        ResultColumn("critical_storey", ("critical_storey",), _critical_storey, is_whole_number=True),
        ResultColumn("column_shear_kn", shear_needs, _column_shear_kn),
        ResultColumn("real_peak_low_kn", ("capacity_kn",), real_peak(0)),
        ResultColumn("real_peak_high_kn", ("capacity_kn",), real_peak(1)),
        ResultColumn.as_computed("solver_status"),
        *(_CURVES if with_curves else ()),
    ]


def _warning(code: str, message: str, needs: tuple[str, ...], rule: Rule) -> WarningRule:
    """A warning about a result, which a frame without one does not get."""

    def where_solved(frames: Values, computed: Values) -> Array:
        return rule(frames, computed) & ~np.isnan(computed["capacity_kn"])

    return WarningRule(code, message, ("capacity_kn", *needs), where_solved)


def warning_rules(settings: Settings, drift_limit: float) -> list[WarningRule]:
    return [
        _warning(
            "column_shear_first",
            "a column fails in shear before the peak, so the frame is brittle: rely on column_shear_kn",
            ("shear_utilisation_to_peak",),
            _shear_comes_first,
        ),
        _warning(
            "shear_not_checked",
            "the stirrups are not known, so a brittle column would go unnoticed",
            (),
            lambda frames, _: frames["stirrups_mm2_per_m"] == 0,
        ),
        _warning(
            "no_peak",
            f"the load was still rising at {100 * drift_limit:g} % storey drift; this is the largest load reached",
            ("solver_status",),
            lambda _, computed: computed["solver_status"] == Status.NO_PEAK.value,
        ),
        _warning(
            NEARLY_UNSTABLE,
            f"with a period above {_NEARLY_UNSTABLE_PERIOD_S} s the frame hardly stands under its own weight, and a "
            "network's values and intervals are not to be trusted",
            ("period_s",),
            lambda _, computed: computed["period_s"] > _NEARLY_UNSTABLE_PERIOD_S,
        ),
        _warning(
            "larger_than_tests",
            "the laboratory tests have one bay and one storey, so the real peak's range is unproven here",
            (),
            lambda frames, _: (frames["bays"] > 1) | (frames["storeys"] > 1),
        ),
        _warning(
            "open_ground_storey",
            "no test had an open ground storey, so the real peak has no range",
            (),
            lambda frames, _: has_open_ground_storey(frames),
        ),
        _warning(
            "not_calibrated",
            "these strut settings were not fitted to tests, so the real peak has no range",
            (),
            lambda frames, _: np.full(len(frames["bays"]), not settings.test_ranges),
        ),
    ]


def curve_of(results: Values, row: int) -> Curve:
    """One row's curve with its shear failure, from results with the curve columns. It is empty without a result."""
    roof, shear = (np.array(results[name][row] or [], dtype=float) for name in CURVE_COLUMNS)
    curve = Curve(roof, shear)
    failure_kn = float(results["column_shear_kn"][row])
    if np.isnan(failure_kn):
        return curve
    return curve.failing_at_load(failure_kn, before_peak=results["failure_mode"][row] == "column_shear")
