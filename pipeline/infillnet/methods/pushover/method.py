"""`pushover`: the peak base shear of a nonlinear analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from infillnet.frames.columns import PHYSICAL
from infillnet.frames.grids import by_shape, is_asymmetric
from infillnet.methods.checks import refuse_crushed_columns
from infillnet.methods.load_cases import LoadCases
from infillnet.methods.method import FAILURE, Method
from infillnet.methods.outputs import ResultColumn, WarningRule
from infillnet.methods.pushover import cautions, engine, quantities, results, shear_results, targets
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.history import Status
from infillnet.methods.pushover.outcome import Outcome, summarise
from infillnet.methods.pushover.settings import STRUT_KEYS, Settings
from infillnet.methods.pushover.struts import backbones_of
from infillnet.methods.pushover.versions import VERSIONS, Assumptions
from infillnet.structure.structure import PUSHED_LEFT, Structure
from infillnet.support.arrays import Array, Values, length_of, row_of, take
from infillnet.tables.problems import Problems
from infillnet.tables.row_warnings import RowWarning
from infillnet.tables.schema import Schema
from infillnet.tables.table import objects

_MEANING = (
    "capacity_kn is the first peak of the base shear in a nonlinear analysis under triangular load{}. It is "
    "fitted to tests of one bay and one storey with mean strengths, so characteristic strengths give a lower peak."
)
_ALWAYS_ORDERED = (("de_risi", "mainstone_1974"), ("sassun", "mainstone_1974"))
_FAILURES = {
    Status.NOT_CONVERGED: "the analysis stopped converging before it reached a stop rule",
    Status.GRAVITY_FAILED: "the frame does not stand under its own gravity load",
    Status.TIMED_OUT: "the solver hung and was stopped",
    Status.CRASHED: "the solver crashed twice on this frame",
}


def _inputs(settings: Settings, assumptions: Assumptions) -> tuple[str, ...]:
    """The columns that a pushover with these settings reads."""
    unused = ["concrete_fctk_mpa"] if assumptions.goes_to_near_collapse else ["concrete_fctk_mpa", "seismic_detailing"]
    if settings.strengths == "fitted":
        unused.append("masonry_ftk_mpa")
    if settings.strengths == "fitted" or settings.backbone != "bertoldi":
        unused.append("masonry_fvk_mpa")
    return tuple(column.name for column in PHYSICAL if column.name not in unused)


class Pushover(Method):
    """A nonlinear static analysis in OpenSees, with struts fitted to laboratory tests."""

    name = "pushover"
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
        self.notes += self.chosen.notes_on(choices)
        self.takes_lists, inputs = self.assumptions.is_member_by_member, _inputs(self.chosen, self.assumptions)
        self.meaning = _MEANING.format(", in the weaker direction" if self.takes_lists else "")
        if self.takes_lists:
            self.schema = Schema(inputs, targets.OF_ANY_STRUCTURE, features="storeys/1")
        else:
            self.schema = Schema(inputs, targets.OF_REGULAR_FRAMES, features="sway/1")

    @property
    def settings(self) -> dict[str, Any]:
        return super().settings | asdict(self.chosen)

    def require_engine(self) -> None:
        engine.require_engine()

    def check(self, frames: Values, problems: Problems) -> None:
        refuse_crushed_columns(frames, problems)
        if (self.chosen.backbone, self.chosen.width) in _ALWAYS_ORDERED:
            return
        unusable = np.zeros_like(problems.bad)
        for rows, group in by_shape(frames, np.flatnonzero(~problems.bad)):
            structure = Structure.of(group)
            is_ordered = backbones_of(group, structure, self.chosen, self.assumptions).is_ordered
            unusable[rows] = (~is_ordered & (structure.walls.thickness > 0)).any(axis=(0, 1))
        problems.add_text(
            unusable,
            f"the backbone {self.chosen.backbone!r} with the width {self.chosen.width!r} does not apply to "
            "this panel: its peak would come before its cracking, or the strut be wider than it is long",
        )

    def load_cases(self, frames: Values) -> LoadCases:
        """A push to the right for each frame, and one to the left for each that is not symmetric."""
        count, asymmetric = length_of(frames), np.flatnonzero(is_asymmetric(frames))
        if not len(asymmetric):
            return LoadCases(frames, asymmetric)
        rows = take(frames, np.append(np.arange(count), asymmetric))
        return LoadCases(rows | {PUSHED_LEFT: np.repeat([0.0, 1.0], [count, len(asymmetric)])}, asymmetric)

    def case_of(self, frame: Values) -> PushoverCase:
        return PushoverCase.of(frame, self.chosen, self.assumptions)

    def push(self, case: PushoverCase) -> Outcome:
        from infillnet.methods.pushover.sandbox import run_in_sandbox  # not needed to predict

        return summarise(case, run_in_sandbox(case), self.chosen.thrust_share)

    def analyze(self, frames: Values) -> dict[str, Array]:
        return self.tabulated([self.push(self.case_of(row_of(frames, row))) for row in range(length_of(frames))])

    def tabulated(self, outcomes: Sequence[Outcome]) -> dict[str, Array]:
        """The outcomes of pushes as the columns that `analyze` gives."""

        def column(name: str, if_absent: float) -> Array:
            return np.array([outcome.numbers.get(name, if_absent) for outcome in outcomes])

        computed = {target.name: column(target.name, np.nan) for target in self.schema.targets}
        if self.assumptions.goes_to_near_collapse:
            computed |= {names.column: column(names.column, np.nan) for names in quantities.SHEAR.values()}
            for name in (quantities.DRIFTS_AT_PEAK, quantities.LAST_DRIFTS):
                computed[name] = objects([outcome.storey_drifts.get(name, []) for outcome in outcomes])
        else:
            computed |= {name: column(name, np.nan) for name in ("critical_storey", "column_shear_mm")}
            computed |= {name: np.maximum(column(name, 0.0), 0.0) for name in quantities.STOREY_DRIFTS}
        computed["solver_status"] = objects([outcome.status.value for outcome in outcomes])
        computed[FAILURE] = objects([_FAILURES.get(outcome.status, "") for outcome in outcomes])
        if self.gives_curves:
            computed[results.CURVE_ROOF] = objects([outcome.curve.roof_mm.tolist() for outcome in outcomes])
            computed[results.CURVE_SHEAR] = objects([outcome.curve.shear_kn.tolist() for outcome in outcomes])
        return computed

    def learnable(self, rows: Values) -> Values:
        """A push that was stuck before near collapse does not tell what happens at its end, or beyond."""
        if "failing_storey" not in rows or "solver_status" not in rows:
            return rows
        is_stuck = rows["solver_status"] == Status.STUCK_AFTER_PEAK.value
        end = rows[quantities.ROOF_AT["near_collapse"]]
        at_the_end = ("failing_storey", quantities.LAST_DRIFT, *quantities.MECHANISM_SIGNS, *quantities.FALLING_POINTS)
        unknown = dict.fromkeys([*at_the_end, *(names.utilisation for names in quantities.SHEAR.values())], is_stuck)
        for state, name in quantities.ROOF_AT.items():
            unknown[name] = unknown[quantities.STOREY_AT[state]] = is_stuck & (rows[name] >= end)
        return {**rows, **{name: np.where(where, np.nan, rows[name]) for name, where in unknown.items()}}

    def present(self, frames: Values, computed: Values) -> tuple[dict[str, Array], list[RowWarning]]:
        if quantities.SHEAR[quantities.AT_STRUT].utilisation in computed:
            computed = {**computed, **shear_results.first_of_either_cause(frames, computed)}
        return super().present(frames, computed)

    @property
    def result_columns(self) -> Sequence[ResultColumn]:
        return results.result_columns(self.chosen, self.gives_curves)

    @property
    def warning_rules(self) -> Sequence[WarningRule]:
        return cautions.warning_rules(self.chosen, self.assumptions)
