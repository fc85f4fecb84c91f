"""The warnings on a pushover's results."""

import numpy as np

from infillnet.methods.outputs import Rule, WarningRule
from infillnet.methods.pushover import shear_results
from infillnet.methods.pushover.quantities import ALONG_COLUMN, ANY_SHEAR, AT_STRUT, IS_CRUSHED, SHEAR
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.status import Status
from infillnet.methods.pushover.walls import WallLayout
from infillnet.solver.frames import DRIFT_LIMIT, PEAK_PASSED_SHARE
from infillnet.structure.storeys import over_members
from infillnet.support.arrays import Array, Values

NEARLY_UNSTABLE = "nearly_unstable"
_NEARLY_UNSTABLE_PERIOD_S = 4
_LARGEST_TESTED_OPENING = 0.34


def _warning(code: str, message: str, needs: tuple[str, ...], rule: Rule) -> WarningRule:
    """A warning about a result, which a frame without one does not get."""

    def where_solved(frames: Values, computed: Values) -> Array:
        return rule(frames, computed) & ~np.isnan(computed["capacity_kn"])

    return WarningRule(code, message, ("capacity_kn", *needs), where_solved)


def _on_status(status: Status, code: str, message: str) -> WarningRule:
    return _warning(code, message, ("solver_status",), lambda _, computed: computed["solver_status"] == status.value)


def _lacks_stirrups(frames: Values, _: Values) -> Array:
    name = "stirrups_mm2_per_m"
    return over_members(frames, (name,), frames[name] == 0, lambda grids: (grids[name] == 0).any(axis=(0, 1)))


def _shear_first(version: int) -> list[WarningRule]:
    brittle = "a column fails in shear before the peak, so the frame is brittle: rely on column_shear_kn"
    if version == 1:  # its models know no cause
        return [
            _warning("column_shear_first", brittle, (ANY_SHEAR.utilisation_to_peak,), shear_results.comes_before_peak)
        ]
    own, strut = SHEAR[ALONG_COLUMN].utilisation_to_peak, SHEAR[AT_STRUT].utilisation_to_peak
    at_strut = (
        "a strut's thrust may shear the end of a column before the peak, at column_shear_kn; the curve and the limit "
        "states do not allow for that"
    )

    def by_own_shear(frames: Values, computed: Values) -> Array:
        return (frames["stirrups_mm2_per_m"] > 0) & (computed[own] >= 1)

    def by_thrust_alone(frames: Values, computed: Values) -> Array:
        return (frames["stirrups_mm2_per_m"] > 0) & (computed[strut] >= 1) & (computed[own] < 1)

    return [
        _warning("column_shear_first", brittle, (own,), by_own_shear),
        _warning("column_shear_first", at_strut, (own, strut), by_thrust_alone),
    ]


def warning_rules(settings: Settings, version: int) -> list[WarningRule]:
    def walls(frames: Values) -> WallLayout:
        return WallLayout(frames, settings)

    untested_opening = _warning(
        "untested_opening",
        f"no test had an opening of more than {_LARGEST_TESTED_OPENING:g} of its panel, so that strut is unproven",
        (),
        lambda frames, _: walls(frames).largest_opening > _LARGEST_TESTED_OPENING + 0.005,
    )
    larger_than_tests = _warning(
        "larger_than_tests",
        "the laboratory tests have one bay and one storey, so the real peak's range is unproven here",
        (),
        lambda frames, _: (frames["bays"] > 1) | (frames["storeys"] > 1),
    )
    return [
        *_shear_first(version),
        _warning(
            "shear_not_checked",
            "the stirrups are not known, so a brittle column would go unnoticed",
            (),
            _lacks_stirrups,
        ),
        _on_status(
            Status.NO_PEAK,
            "no_peak",
            f"the load was still rising at {100 * DRIFT_LIMIT:g} % storey drift; this is the largest load reached",
        ),
        _on_status(
            Status.STUCK_AFTER_PEAK,
            "lower_bounds",
            "the analysis stopped converging after the peak; limit states at the end of its curve are lower bounds",
        ),
        _on_status(
            Status.STUCK_AFTER_NEAR_COLLAPSE,
            "peak_not_passed",
            "the analysis stopped converging beyond near collapse, before the load had fallen to "
            f"{100 * PEAK_PASSED_SHARE:g} %; this is the largest load reached",
        ),
        _warning(
            "column_crushed",
            "a column gives way under its compression at the end of the curve, and the frame collapses there",
            (IS_CRUSHED,),
            lambda _, computed: computed[IS_CRUSHED] == 1,
        ),
        _warning(
            NEARLY_UNSTABLE,
            f"with a period above {_NEARLY_UNSTABLE_PERIOD_S} s the frame hardly stands under its own weight, and a "
            "network's values and intervals are not to be trusted",
            ("period_s",),
            lambda _, computed: computed["period_s"] > _NEARLY_UNSTABLE_PERIOD_S,
        ),
        # It holds for nearly every frame, so later versions say it once, with the meaning of their results.
        *([larger_than_tests] if version == 1 else []),
        _warning(
            "open_ground_storey",
            "no test had an open ground storey, so the real peak has no range",
            (),
            lambda frames, _: walls(frames).has_open_ground_storey,
        ),
        _warning(
            "open_storey",
            "no test had a storey without walls beside infilled ones, so the real peak has no range",
            (),
            lambda frames, _: walls(frames).has_open_upper_storey,
        ),
        *([] if version == 1 else [untested_opening]),
        _warning(
            "not_calibrated",
            "these strut settings were not fitted to tests, so the real peak has no range",
            (),
            lambda frames, _: np.full(len(frames["bays"]), not settings.test_ranges),
        ),
    ]
