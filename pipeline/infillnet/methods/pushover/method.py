"""`pushover`: the peak base shear of a nonlinear analysis."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.frames.columns import MAX_STOREYS, PHYSICAL
from infillnet.methods.first_failure.method import refuse_crushed_columns
from infillnet.methods.method import CAPACITY_INTERVAL, DISPLACEMENT_INTERVAL, FAILURE
from infillnet.methods.pushover import engine
from infillnet.methods.pushover.outcome import CURVE_POINTS, CURVE_SHARES, Outcome, Status, summarise
from infillnet.methods.pushover.problem import Structure, backbone_of, structure_of
from infillnet.methods.pushover.settings import Settings
from infillnet.support.arrays import Array, Values, row_of
from infillnet.tables.row_warnings import Flag
from infillnet.tables.schema import Schema, Target
from infillnet.tables.table import Problems, objects

CURVE_COLUMNS = ("curve_displacement_mm", "curve_shear_kn")

_NEARLY_UNSTABLE_S = 4
_STOREYS = tuple(range(1, MAX_STOREYS + 1))
_DRIFTS = tuple(f"storey_{storey}_drift_percent" for storey in _STOREYS)
_TARGETS = (
    Target("capacity_kn", interval=CAPACITY_INTERVAL, weight=3.0),
    Target("displacement_mm", interval=DISPLACEMENT_INTERVAL, weight=0.3),
    Target("stiffness_kn_per_mm", weight=0.5),
    Target("period_s", weight=0.5),
    Target("storey_drift_percent", "maximum", _DRIFTS, "critical_storey", _STOREYS, weight=0.1),
    *(Target(name, weight=0.1) for name in CURVE_POINTS),
    Target("shear_utilisation_to_peak", threshold=1.0),
    Target("shear_utilisation", threshold=1.0, weight=0.2),
    Target("column_shear_kn", weight=0.2),
)
_NUMBERS = (*(target.name for target in _TARGETS), "critical_storey", "column_shear_mm")
_MODES = np.array(["frame_hinging", "infill_and_frame", "column_shear", None], dtype=object)
_FAILURES = {
    Status.NOT_CONVERGED: "the analysis stopped converging before it reached a stop rule",
    Status.GRAVITY_FAILED: "the frame does not stand under its own gravity load",
    Status.TIMED_OUT: "the solver hung and was stopped",
    Status.CRASHED: "the solver crashed twice on this frame",
}


@dataclass(frozen=True)
class Pushover:
    chosen: Settings
    with_curves: bool = False
    name = "pushover"
    is_slow = True
    meaning = (
        "capacity_kn is the first peak of the base shear in a nonlinear analysis under triangular load. It is "
        "fitted to laboratory tests with mean strengths, so characteristic strengths give a lower peak."
    )

    @cached_property
    def schema(self) -> Schema:
        unused = ["concrete_fctk_mpa"]
        if self.chosen.strengths == "fitted":
            unused.append("masonry_ftk_mpa")
        if self.chosen.strengths == "fitted" or self.chosen.backbone != "bertoldi":
            unused.append("masonry_fvk_mpa")
        inputs = tuple(column.name for column in PHYSICAL if column.name not in unused)
        return Schema(inputs, _TARGETS, features="sway/1")

    @property
    def settings(self) -> dict[str, Any]:
        return asdict(self.chosen)

    def require_engine(self) -> None:
        engine.require_engine()

    def check(self, frames: Values, problems: Problems) -> None:
        refuse_crushed_columns(frames, problems)
        if (self.chosen.backbone, self.chosen.width) == ("de_risi", "mainstone_1974"):
            return  # always in order
        for storey in (0, 1):
            with np.errstate(all="ignore"):
                unusable = ~backbone_of(frames, storey, self.chosen).is_ordered
            problems.add_if_sound(
                unusable & _is_infilled(frames, storey + 1) & (frames["storeys"] > storey),
                lambda _: (
                    f"the backbone {self.chosen.backbone!r} with the width {self.chosen.width!r} does not apply to "
                    "this panel: its peak would come before its cracking, or the strut be wider than it is long"
                ),
            )

    def push(self, structure: Structure) -> Outcome:
        from infillnet.methods.pushover.sandbox import borrowed_sandbox  # not needed to predict

        with borrowed_sandbox() as sandbox:
            return summarise(structure, sandbox.run(structure), self.chosen.thrust_share)

    def analyze(self, frames: Values) -> dict[str, Array]:
        rows = range(len(frames["bays"]))
        outcomes = [self.push(structure_of(row_of(frames, row), self.chosen)) for row in rows]
        computed = {name: np.array([o.numbers.get(name, np.nan) for o in outcomes]) for name in _NUMBERS}
        computed |= {name: np.array([max(o.numbers.get(name, 0.0), 0.0) for o in outcomes]) for name in _DRIFTS}
        computed["solver_status"] = objects([outcome.status.value for outcome in outcomes])
        computed[FAILURE] = objects([_FAILURES.get(outcome.status, "") for outcome in outcomes])
        if self.with_curves:
            computed[CURVE_COLUMNS[0]] = objects([outcome.displacement_mm.tolist() for outcome in outcomes])
            computed[CURVE_COLUMNS[1]] = objects([outcome.base_shear_kn.tolist() for outcome in outcomes])
        return computed

    def present(self, frames: Values, computed: Values) -> tuple[dict[str, Array], list[Flag]]:
        peak, roof = computed["capacity_kn"], computed["displacement_mm"]
        solved, has_stirrups = ~np.isnan(peak), frames["stirrups_mm2_per_m"] > 0
        shear_first = has_stirrups & (computed["shear_utilisation_to_peak"] >= 1)
        shear_fails = shear_first | (has_stirrups & (computed["shear_utilisation"] >= 1))
        height = frames["ground_storey_height_mm"] + (frames["storeys"] - 1) * frames["storey_height_mm"]
        critical = np.minimum(computed["critical_storey"].astype(float), frames["storeys"])
        low, high = self.real_peak_factors(frames)
        results = {
            "capacity_kn": peak,
            "displacement_mm": roof,
            "drift_percent": 100 * roof / height,
            "failure_mode": _MODES[np.where(solved, np.where(shear_first, 2, _is_infilled(frames, critical)), 3)],
            "stiffness_kn_per_mm": computed["stiffness_kn_per_mm"],
            "period_s": computed["period_s"],
            "storey_drift_percent": np.maximum(computed["storey_drift_percent"], 100 * roof / height),
            "critical_storey": critical,
            "column_shear_kn": np.where(shear_fails, np.minimum(computed["column_shear_kn"], peak), np.nan),
            "real_peak_low_kn": low * peak,
            "real_peak_high_kn": high * peak,
        }
        if "solver_status" in computed:
            results["solver_status"] = computed["solver_status"]
        if self.with_curves:
            results |= _curves(computed)
        return results, self._flags(frames, computed, shear_first, solved)

    def real_peak_factors(self, frames: Values) -> Array:
        kinds = [self.chosen.test_ranges.get(kind, [np.nan] * 2) for kind in ("solid", "opening", "bare", "none")]
        kind = np.where(frames["infill_thickness_mm"] == 0, 2, frames["opening_ratio"] > 0)
        return np.array(kinds)[np.where(_has_open_ground_storey(frames), 3, kind)].T

    def _flags(self, frames: Values, computed: Values, shear_first: Array, solved: Array) -> list[Flag]:
        no_peak = computed["solver_status"] == Status.NO_PEAK.value if "solver_status" in computed else np.False_
        warnings = {
            "column_shear_first": (
                "a column fails in shear before the peak, so the frame is brittle: rely on column_shear_kn",
                shear_first,
            ),
            "shear_not_checked": (
                "the stirrups are not known, so a brittle column would go unnoticed",
                frames["stirrups_mm2_per_m"] == 0,
            ),
            "no_peak": ("the load was still rising at 4 % storey drift; this is the largest load reached", no_peak),
            "nearly_unstable": (
                f"with a period above {_NEARLY_UNSTABLE_S} s the frame hardly stands under its own weight, and a "
                "network's values and intervals are not to be trusted",
                computed["period_s"] > _NEARLY_UNSTABLE_S,
            ),
            "larger_than_tests": (
                "the laboratory tests have one bay and one storey, so the real peak's range is unproven here",
                (frames["bays"] > 1) | (frames["storeys"] > 1),
            ),
            "open_ground_storey": (
                "no test had an open ground storey, so the real peak has no range",
                _has_open_ground_storey(frames),
            ),
            "not_calibrated": (
                "these strut settings were not fitted to tests, so the real peak has no range",
                np.bool_(not self.chosen.test_ranges),
            ),
        }
        return [Flag(code, message, rows & solved) for code, (message, rows) in warnings.items()]


def _has_open_ground_storey(frames: Values) -> Array:
    return (frames["open_ground_storey"] > 0) & (frames["infill_thickness_mm"] > 0)


def _is_infilled(frames: Values, storey: Array | int) -> Array:
    return (frames["infill_thickness_mm"] > 0) & ((frames["open_ground_storey"] == 0) | (storey != 1))


def _curves(computed: Values) -> dict[str, Array]:
    """The analysis's whole curve, or the network's few points up to the peak."""
    if CURVE_COLUMNS[0] in computed:
        return {name: computed[name] for name in CURVE_COLUMNS}
    roof = computed["displacement_mm"]
    rising = np.minimum(np.maximum.accumulate([computed[name] for name in CURVE_POINTS]), roof)
    displacements = np.vstack([0 * roof, rising, roof]).T
    shears = np.outer(computed["capacity_kn"], (0.0, *CURVE_SHARES, 1.0))
    return {CURVE_COLUMNS[0]: objects(displacements.tolist()), CURVE_COLUMNS[1]: objects(shears.tolist())}
