"""`pushover`: the peak base shear of a nonlinear analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from infillnet.frames.columns import MAX_STOREYS, PHYSICAL
from infillnet.methods.checks import refuse_crushed_columns
from infillnet.methods.method import FAILURE, Method
from infillnet.methods.outputs import ResultColumn, WarningRule
from infillnet.methods.pushover import engine, results
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.outcome import CURVE_POINTS, Outcome, Status, summarise
from infillnet.methods.pushover.settings import STRUT_KEYS, Settings
from infillnet.methods.pushover.struts import backbone_of
from infillnet.methods.pushover.versions import VERSIONS
from infillnet.structure.storeys import has_walls
from infillnet.support.arrays import Array, Values, length_of, row_of
from infillnet.tables.problems import Problems
from infillnet.tables.schema import Schema, Target, interval_columns
from infillnet.tables.table import objects

_STOREYS = tuple(range(1, MAX_STOREYS + 1))
_DRIFTS = tuple(f"storey_{storey}_drift_percent" for storey in _STOREYS)
_TARGETS = (
    Target("capacity_kn", interval=interval_columns("capacity_kn"), weight=3.0),
    Target("displacement_mm", interval=interval_columns("displacement_mm"), weight=0.3),
    Target("stiffness_kn_per_mm", weight=0.5),
    Target("period_s", weight=0.5),
    Target("storey_drift_percent", "maximum", _DRIFTS, "critical_storey", _STOREYS, weight=0.1),
    *(Target(name, weight=0.1) for name in CURVE_POINTS),
    Target("shear_utilisation_to_peak", threshold=1.0),
    Target("shear_utilisation", threshold=1.0, weight=0.2),
    Target("column_shear_kn", weight=0.2),
)
_NUMBERS = (*(target.name for target in _TARGETS), "critical_storey", "column_shear_mm")
_FAILURES = {
    Status.NOT_CONVERGED: "the analysis stopped converging before it reached a stop rule",
    Status.GRAVITY_FAILED: "the frame does not stand under its own gravity load",
    Status.TIMED_OUT: "the solver hung and was stopped",
    Status.CRASHED: "the solver crashed twice on this frame",
}


def _inputs(settings: Settings) -> tuple[str, ...]:
    """The columns that a pushover with these settings reads."""
    unused = ["concrete_fctk_mpa"]
    if settings.strengths == "fitted":
        unused.append("masonry_ftk_mpa")
    if settings.strengths == "fitted" or settings.backbone != "bertoldi":
        unused.append("masonry_fvk_mpa")
    return tuple(column.name for column in PHYSICAL if column.name not in unused)


class Pushover(Method):
    """A nonlinear static analysis in OpenSees, with struts fitted to laboratory tests."""

    name = "pushover"
    meaning = (
        "capacity_kn is the first peak of the base shear in a nonlinear analysis under triangular load. It is "
        "fitted to laboratory tests with mean strengths, so characteristic strengths give a lower peak."
    )
    versions = VERSIONS.keys()
    is_slow = True
    has_curve = True

    def _unnamed_version(self, choices: Mapping[str, Any]) -> int:
        """The newest version, or the first for settings about the strut, which were written for its strut."""
        strut_keys = [key for key in choices if key in STRUT_KEYS]
        if not strut_keys or self.newest_version == 1:
            return self.newest_version
        self.notes.append(
            f"the settings give {', '.join(strut_keys)} and no version, so version 1 of the pushover is used; "
            f"add version = {self.newest_version} for the newest"
        )
        return 1

    def _configure(self, choices: Mapping[str, Any]) -> None:
        defaults, self.assumptions = VERSIONS[self.version]
        self.chosen = defaults.changed_by(choices)
        self.schema = Schema(_inputs(self.chosen), _TARGETS, features="sway/1")

    @property
    def settings(self) -> dict[str, Any]:
        return super().settings | asdict(self.chosen)

    def require_engine(self) -> None:
        engine.require_engine()

    def check(self, frames: Values, problems: Problems) -> None:
        refuse_crushed_columns(frames, problems)
        if (self.chosen.backbone, self.chosen.width) == ("de_risi", "mainstone_1974"):
            return  # this backbone always cracks before it peaks
        for storey in (0, 1):
            with np.errstate(all="ignore"):
                unusable = ~backbone_of(frames, storey, self.chosen).is_ordered
            problems.add_if_sound(
                unusable & has_walls(frames, storey) & (frames["storeys"] > storey),
                lambda _: (
                    f"the backbone {self.chosen.backbone!r} with the width {self.chosen.width!r} does not apply to "
                    "this panel: its peak would come before its cracking, or the strut be wider than it is long"
                ),
            )

    def case_of(self, frame: Values) -> PushoverCase:
        return PushoverCase.of(frame, self.chosen, self.assumptions)

    def push(self, case: PushoverCase) -> Outcome:
        from infillnet.methods.pushover.sandbox import borrowed_sandbox  # not needed to predict

        with borrowed_sandbox() as sandbox:
            return summarise(case, sandbox.run(case), self.chosen.thrust_share)

    def analyze(self, frames: Values) -> dict[str, Array]:
        outcomes = [self.push(self.case_of(row_of(frames, row))) for row in range(length_of(frames))]

        def column(name: str, if_absent: float) -> Array:
            return np.array([outcome.numbers.get(name, if_absent) for outcome in outcomes])

        computed = {name: column(name, np.nan) for name in _NUMBERS}
        computed |= {name: np.maximum(column(name, 0.0), 0.0) for name in _DRIFTS}
        computed["solver_status"] = objects([outcome.status.value for outcome in outcomes])
        computed[FAILURE] = objects([_FAILURES.get(outcome.status, "") for outcome in outcomes])
        if self._gives_curves:
            computed[results.CURVE_ROOF] = objects([outcome.curve.roof_mm.tolist() for outcome in outcomes])
            computed[results.CURVE_SHEAR] = objects([outcome.curve.shear_kn.tolist() for outcome in outcomes])
        return computed

    @property
    def result_columns(self) -> Sequence[ResultColumn]:
        return results.result_columns(self.chosen, self._gives_curves)

    @property
    def warning_rules(self) -> Sequence[WarningRule]:
        return results.warning_rules(self.chosen, self.assumptions.drift_limit)
