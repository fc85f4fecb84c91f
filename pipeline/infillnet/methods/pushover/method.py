"""`pushover`: the peak base shear of a nonlinear analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from infillnet.methods.checks import refuse_crushed_columns
from infillnet.methods.load_cases import LoadCases
from infillnet.methods.method import Method
from infillnet.methods.outputs import ResultColumn, WarningRule
from infillnet.methods.pushover import cautions, quantities, results, shear_results, targets
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.outcome import no_outcomes
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.status import Status
from infillnet.methods.pushover.versions import DEFAULTS
from infillnet.structure.columns import PHYSICAL
from infillnet.structure.grids import by_shape, is_asymmetric
from infillnet.structure.structure import PUSHED_LEFT
from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.tables.problems import Problems
from infillnet.tables.row_warnings import RowWarning
from infillnet.tables.schema import Schema

_MEANING = (
    "capacity_kn is the first peak of the base shear in a nonlinear analysis under triangular load{}. It is "
    "fitted to tests of one bay and one storey with mean strengths, so characteristic strengths give a lower peak."
)
_ALWAYS_ORDERED = (("de_risi", "mainstone_1974"), ("sassun", "mainstone_1974"))
_NO_VERSION_1 = (
    "version 1 of the pushover can no longer be calculated. Remove `version = 1` from the settings to get today's "
    "analysis, whose results differ; a run then needs a new folder. Models of version 1 still predict"
)


def _inputs(settings: Settings, version: int) -> tuple[str, ...]:
    """The columns that a pushover with these settings reads."""
    unused = ["concrete_fctk_mpa", "seismic_detailing"] if version == 1 else ["concrete_fctk_mpa"]
    if settings.strengths == "fitted":
        unused.append("masonry_ftk_mpa")
    if settings.strengths == "fitted" or settings.backbone != "bertoldi":
        unused.append("masonry_fvk_mpa")
    return tuple(column.name for column in PHYSICAL if column.name not in unused)


class Pushover(Method):
    """A nonlinear static analysis, with struts fitted to laboratory tests."""

    name = "pushover"
    versions = DEFAULTS.keys()
    is_slow = True
    has_curve = True
    analysis_columns = ("solver_status",)

    def _configure(self, choices: Mapping[str, Any]) -> None:
        self.chosen = DEFAULTS[self.version].changed_by(choices)
        self.notes += self.chosen.notes_on(choices)
        inputs = _inputs(self.chosen, self.version)
        if self.version == 1:
            self.why_no_analysis = _NO_VERSION_1
            self.meaning = _MEANING.format("")
            self.schema = Schema(inputs, targets.OF_REGULAR_FRAMES, features="sway/1")
        else:
            self.revision = 2  # 1 ran in OpenSees, and left the tilt of the joints out of P-delta
            self.takes_lists = True
            self.meaning = _MEANING.format(", in the weaker direction")
            self.schema = Schema(inputs, targets.OF_ANY_STRUCTURE, features="storeys/1")

    @property
    def settings(self) -> dict[str, Any]:
        return super().settings | asdict(self.chosen)

    def check(self, frames: Values, problems: Problems) -> None:
        refuse_crushed_columns(frames, problems)
        if (self.chosen.backbone, self.chosen.width) in _ALWAYS_ORDERED:
            return
        unusable = np.zeros_like(problems.bad)
        for rows, group in by_shape(frames, np.flatnonzero(~problems.bad)):
            case = self.case_of(group)
            unusable[rows] = (~case.backbones.is_ordered & (case.structure.walls.thickness > 0)).any(axis=(0, 1))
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
        return PushoverCase.of(frame, self.chosen)

    def analyze(self, frames: Values) -> dict[str, Array]:
        self.require_engine()
        if not length_of(frames):
            return no_outcomes(self.gives_curves)
        from infillnet.methods.pushover.analysis import analysed  # a prediction must start without Numba

        return analysed(frames, self.chosen, self.gives_curves)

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
        return cautions.warning_rules(self.chosen, self.version)
