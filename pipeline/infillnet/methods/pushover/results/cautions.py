"""The warnings on a pushover's results."""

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

NEARLY_UNSTABLE = "nearly_unstable"
_NEARLY_UNSTABLE_PERIOD_S = 4
_LARGEST_TESTED_OPENING = 0.34
_ROUNDING_OF_OPENING = 0.005


def _warning(code: str, message: str, needs: tuple[str, ...], rule: Rule) -> WarningRule:
    """A warning about a result, which a frame without one does not get."""

    def where_solved(frames: FrameTable, computed: Values) -> Array:
        return rule(frames, computed) & ~np.isnan(computed["capacity_kn"])

    return WarningRule(code, message, ("capacity_kn", *needs), where_solved)


def _where_equal(name: str, value: str | int, code: str, message: str) -> WarningRule:
    return _warning(code, message, (name,), lambda _, computed: computed[name] == value)


def _where_above(name: str, limit: float, code: str, message: str) -> WarningRule:
    return _warning(code, message, (name,), lambda _, computed: computed[name] > limit)


def _lacks_stirrups(frames: FrameTable, _: Values) -> Array:
    return frames.each(lambda group: (group.values["stirrups_mm2_per_m"] == 0).any(axis=MEMBER_AXES), bool)


def _shear_first(version: int) -> list[WarningRule]:
    brittle = "a column fails in shear before the peak, so the frame is brittle: rely on column_shear_kn"
    if version == 1:  # its models know no cause
        return [
            _warning("column_shear_first", brittle, (ANY_SHEAR.utilisation_to_peak,), shear_results.comes_before_peak)
        ]
    own = SHEAR[ALONG_COLUMN].utilisation_to_peak
    strut = SHEAR[AT_STRUT].utilisation_to_peak
    at_strut = (
        "a strut's thrust may shear the end of a column before the peak, at column_shear_kn; the curve and the limit "
        "states do not allow for that"
    )

    def by_own_shear(frames: FrameTable, computed: Values) -> Array:
        return shear_results.is_checked(frames) & (computed[own] >= 1)

    def by_thrust_alone(frames: FrameTable, computed: Values) -> Array:
        return shear_results.is_checked(frames) & (computed[strut] >= 1) & (computed[own] < 1)

    return [
        _warning("column_shear_first", brittle, (own,), by_own_shear),
        _warning("column_shear_first", at_strut, (own, strut), by_thrust_alone),
    ]


_ON_THE_PUSH = (
    _warning(
        "shear_not_checked", "the stirrups are not known, so a brittle column would go unnoticed", (), _lacks_stirrups
    ),
    _where_equal(
        "solver_status",
        Status.NO_PEAK.value,
        "no_peak",
        f"the load was still rising at {100 * DRIFT_LIMIT:g} % storey drift; this is the largest load reached",
    ),
    _where_equal(
        "solver_status",
        Status.STUCK_AFTER_PEAK.value,
        "lower_bounds",
        "the analysis stopped converging after the peak; limit states at the end of its curve are lower bounds",
    ),
    _where_equal(
        "solver_status",
        Status.STUCK_AFTER_NEAR_COLLAPSE.value,
        "peak_not_passed",
        "the analysis stopped converging beyond near collapse, before the load had fallen to "
        f"{100 * PEAK_PASSED_SHARE:g} %; this is the largest load reached",
    ),
    _where_equal(
        IS_CRUSHED,
        1,
        "column_crushed",
        "a column gives way under its compression at the end of the curve, and the frame collapses there",
    ),
    _where_above(
        "period_s",
        _NEARLY_UNSTABLE_PERIOD_S,
        NEARLY_UNSTABLE,
        f"with a period above {_NEARLY_UNSTABLE_PERIOD_S} s the frame hardly stands under its own weight, and a "
        "network's values and intervals are not to be trusted",
    ),
)
_ON_OPEN_STOREYS = (
    _where_equal(
        columns.HAS_OPEN_GROUND_STOREY,
        True,
        "open_ground_storey",
        "no test had an open ground storey, so the real peak has no range",
    ),
    _where_equal(
        columns.HAS_OPEN_UPPER_STOREY,
        True,
        "open_storey",
        "no test had a storey without walls beside infilled ones, so the real peak has no range",
    ),
)
_UNTESTED_OPENING = _where_above(
    columns.LARGEST_OPENING,
    _LARGEST_TESTED_OPENING + _ROUNDING_OF_OPENING,
    "untested_opening",
    f"no test had an opening of more than {_LARGEST_TESTED_OPENING:g} of its panel, so that strut is unproven",
)
_LARGER_THAN_TESTS = _warning(
    "larger_than_tests",
    "the laboratory tests have one bay and one storey, so the real peak's range is unproven here",
    (),
    lambda frames, _: (frames.largest["bays"] > 1) | (frames.largest["storeys"] > 1),
)
"""It holds for nearly every frame, so version 2 says it once, with the meaning of its results."""
_NOT_CALIBRATED = _warning(
    "not_calibrated",
    "these strut settings were not fitted to tests, so the real peak has no range",
    (),
    lambda frames, _: np.ones(len(frames), dtype=bool),
)


def warning_rules(settings: Settings, version: int) -> list[WarningRule]:
    """All warnings, in the order in which a row shows them."""
    on_the_tests = [_LARGER_THAN_TESTS, *_ON_OPEN_STOREYS] if version == 1 else [*_ON_OPEN_STOREYS, _UNTESTED_OPENING]
    rules = [*_shear_first(version), *_ON_THE_PUSH, *on_the_tests]
    return rules if settings.test_ranges else [*rules, _NOT_CALIBRATED]
