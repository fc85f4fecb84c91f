"""The warnings on a pushover's results."""

from collections.abc import Iterator

import numpy as np

from infillnet.methods.outputs import Rule, WarningRule
from infillnet.methods.pushover.quantities import ALONG_COLUMN, ANY_SHEAR, AT_STRUT, IS_CRUSHED, SHEAR
from infillnet.methods.pushover.results import columns, shear_results
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.status import Status
from infillnet.solver.frames import DRIFT_LIMIT, PEAK_PASSED_SHARE
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import MEMBER_AXES
from infillnet.support.arrays import Array, Values

_NEARLY_UNSTABLE_PERIOD_S = 4
_LARGEST_TESTED_OPENING = 0.34
_ROUNDING_OF_OPENING = 0.005
_OWN_SHEAR = SHEAR[ALONG_COLUMN].utilisation_to_peak
_WITH_THRUST = SHEAR[AT_STRUT].utilisation_to_peak

_MESSAGES = {
    "column_shear_first": "a column fails in shear before the peak, so the frame is brittle: rely on column_shear_kn",
    "shear_not_checked": "the stirrups are not known, so a brittle column would go unnoticed",
    "no_peak": f"the load was still rising at {100 * DRIFT_LIMIT:g} % storey drift; this is the largest load reached",
    "lower_bounds": "the analysis stopped converging after the peak; "
    "limit states at the end of its curve are lower bounds",
    "peak_not_passed": "the analysis stopped converging beyond near collapse, before the load had fallen to "
    f"{100 * PEAK_PASSED_SHARE:g} %; this is the largest load reached",
    "column_crushed": "a column gives way under its compression at the end of the curve, and the frame collapses there",
    "nearly_unstable": f"with a period above {_NEARLY_UNSTABLE_PERIOD_S} s the frame hardly stands under its own "
    "weight",
    "larger_than_tests": "the laboratory tests have one bay and one storey, so the real peak's range is unproven here",
    "open_ground_storey": "no test had an open ground storey, so the real peak has no range",
    "open_storey": "no test had a storey without walls beside infilled ones, so the real peak has no range",
    "untested_opening": f"no test had an opening of more than {_LARGEST_TESTED_OPENING:g} of its panel, "
    "so that strut is unproven",
    "not_calibrated": "these strut settings were not fitted to tests, so the real peak has no range",
}
_SHEARED_BY_THRUST = (
    "a strut's thrust may shear the end of a column before the peak, at column_shear_kn; the limit states "
    "allow for that, but the curve does not"
)


def _warning(code: str, rule: Rule, *needs: str) -> WarningRule:
    """A warning about a result, which a frame without one does not get."""

    def where_solved(frames: FrameTable, computed: Values) -> Array:
        return rule(frames, computed) & ~np.isnan(computed["capacity_kn"])

    return WarningRule(code, _MESSAGES[code], ("capacity_kn", *needs), where_solved)


def _where_equal(code: str, name: str, value: str | int) -> WarningRule:
    return _warning(code, lambda _, computed: computed[name] == value, name)


def _where_above(code: str, name: str, limit: float) -> WarningRule:
    return _warning(code, lambda _, computed: computed[name] > limit, name)


def _lacks_stirrups(frames: FrameTable, _: Values) -> Array:
    return frames.each(lambda group: (group.values["stirrups_mm2_per_m"] == 0).any(axis=MEMBER_AXES), bool)


def _is_larger_than_tests(frames: FrameTable, _: Values) -> Array:
    return (frames.largest["bays"] > 1) | (frames.largest["storeys"] > 1)


def _fails_by_own_shear(frames: FrameTable, computed: Values) -> Array:
    return shear_results.is_checked(frames) & (computed[_OWN_SHEAR] >= 1)


def _fails_by_thrust_alone(frames: FrameTable, computed: Values) -> Array:
    return shear_results.is_checked(frames) & (computed[_WITH_THRUST] >= 1) & (computed[_OWN_SHEAR] < 1)


def warning_rules(settings: Settings, version: int) -> Iterator[WarningRule]:
    """All warnings, in the order in which a row shows them."""
    if version == 1:  # its models know no cause
        yield _warning("column_shear_first", shear_results.comes_before_peak, ANY_SHEAR.utilisation_to_peak)
    else:
        yield _warning("column_shear_first", _fails_by_own_shear, _OWN_SHEAR)
        by_thrust = _warning("column_shear_first", _fails_by_thrust_alone, _OWN_SHEAR, _WITH_THRUST)
        yield by_thrust._replace(message=_SHEARED_BY_THRUST)
    yield _warning("shear_not_checked", _lacks_stirrups)
    yield _where_equal("no_peak", "solver_status", Status.NO_PEAK.value)
    yield _where_equal("lower_bounds", "solver_status", Status.STUCK_AFTER_PEAK.value)
    yield _where_equal("peak_not_passed", "solver_status", Status.STUCK_AFTER_NEAR_COLLAPSE.value)
    yield _where_equal("column_crushed", IS_CRUSHED, 1)
    yield _where_above("nearly_unstable", "period_s", _NEARLY_UNSTABLE_PERIOD_S)
    if version == 1:  # it holds for nearly every frame, so version 2 says it once, with the meaning of its results
        yield _warning("larger_than_tests", _is_larger_than_tests)
    yield _where_equal("open_ground_storey", columns.HAS_OPEN_GROUND_STOREY, True)
    yield _where_equal("open_storey", columns.HAS_OPEN_UPPER_STOREY, True)
    if version > 1:
        yield _where_above("untested_opening", columns.LARGEST_OPENING, _LARGEST_TESTED_OPENING + _ROUNDING_OF_OPENING)
    if not settings.test_ranges:
        yield _warning("not_calibrated", lambda frames, _: np.ones(len(frames), dtype=bool))
