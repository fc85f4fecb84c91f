"""`pushover`: the peak base shear of a nonlinear analysis."""

import copy
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, Self

import numpy as np

from infillnet.methods.checks import refuse_crushed_columns
from infillnet.methods.inputs import OF_ANY_FRAME
from infillnet.methods.load_cases import LoadCases
from infillnet.methods.method import Method
from infillnet.methods.outputs import ResultColumn, WarningRule
from infillnet.methods.pushover import quantities, targets
from infillnet.methods.pushover.analysis.outcome import no_outcomes
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.learnable import learnable_pushes
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.levels import OF_RESULT_COLUMNS
from infillnet.methods.pushover.results import cautions, columns
from infillnet.methods.pushover.settings import Settings
from infillnet.methods.pushover.versions import DEFAULTS
from infillnet.structure.columns import SPACING
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import MEMBER_AXES, FrameGroup
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values
from infillnet.tables.problems import Problems
from infillnet.tables.row_warnings import RowWarning

_MEANING = (
    "capacity_kn is the first peak of the base shear in a nonlinear analysis under triangular load{}. It is "
    "fitted to tests of one bay and one storey with mean strengths, so characteristic strengths give a lower peak."
)
_ALWAYS_ORDERED = (("de_risi", "mainstone_1974"), ("sassun", "mainstone_1974"))
"""The pairs of a backbone and a width with which every strut cracks before its peak."""
_NO_VERSION_1 = (
    "version 1 of the pushover can no longer be calculated. Remove `version = 1` from the settings to get today's "
    "analysis, whose results differ; a run then needs a new folder. Models of version 1 still predict"
)
_FEATURES_OF_EARLIER_DATASETS = "storeys/1"
_EARLIER_LIMIT_STATES = (
    "this model learned a dataset of an earlier release, whose limit states may differ much from today's member "
    "checks. Take them from `analyze`, or train the model again in a new folder"
)


def _inputs(settings: Settings, version: int) -> tuple[str, ...]:
    """The columns that a pushover with these settings reads."""
    unused = ["concrete_fctk_mpa"]
    if version == 1:
        unused.append("seismic_detailing")
    if settings.strengths == "fitted":
        unused.append("masonry_ftk_mpa")
    if settings.strengths == "fitted" or settings.backbone != "bertoldi":
        unused.append("masonry_fvk_mpa")
    return tuple(name for name in OF_ANY_FRAME if name not in unused)


class Pushover(Method):
    """A nonlinear static analysis, with struts fitted to laboratory tests."""

    name = "pushover"
    versions = DEFAULTS.keys()
    is_slow = True
    has_curve = True
    checked_columns = (SPACING,)
    analysis_columns = ("solver_status",)
    warnings_beyond_a_model = ("nearly_unstable",)

    def _configure(self, choices: Mapping[str, Any]) -> None:
        self.chosen = DEFAULTS[self.version].changed_by(choices)
        self.notes += self.chosen.notes_on(choices)
        inputs = _inputs(self.chosen, self.version)
        if self.version == 1:
            self.why_no_analysis = _NO_VERSION_1
            self.meaning = _MEANING.format("")
            self.schema = Schema(inputs, targets.OF_REGULAR_FRAMES, features="sway/1")
        else:
            self.revision = 4  # docs/configs.md says how the earlier ones differ
            self.takes_lists = True
            self.asks_for_gravity = True
            self.meaning = _MEANING.format(", in the weaker direction")
            self.schema = Schema(inputs, targets.OF_ANY_STRUCTURE, features="storeys/2")

    @property
    def settings(self) -> dict[str, Any]:
        return super().settings | asdict(self.chosen)

    def check(self, frames: FrameTable, problems: Problems) -> None:
        refuse_crushed_columns(frames, problems)
        if (self.chosen.backbone, self.chosen.width) in _ALWAYS_ORDERED:
            return

        def has_unusable_strut(group: FrameGroup) -> Array:
            case = self.case_of(group)
            return (~case.backbones.is_ordered & (case.structure.walls.thickness > 0)).any(axis=MEMBER_AXES)

        problems.add_text(
            frames.each(has_unusable_strut, bool) & ~problems.bad,
            f"the backbone {self.chosen.backbone!r} with the width {self.chosen.width!r} does not apply to "
            "this panel: its peak would come before its cracking, or the strut be wider than it is long",
        )

    def load_cases(self, frames: FrameTable) -> LoadCases:
        """A push to the right for each frame, and one to the left for each that is not symmetric."""
        return LoadCases(frames, mirrored=np.flatnonzero(frames.is_asymmetric))

    def case_of(self, group: FrameGroup) -> PushoverCase:
        return PushoverCase.of(group, self.chosen)

    def analyze(self, frames: FrameTable) -> dict[str, Array]:
        self.require_engine()
        if not len(frames):
            return no_outcomes(self.gives_curves)
        from infillnet.methods.pushover.analysis.pushes import analysed  # a prediction must start without Numba

        return analysed(frames, self.chosen, self.gives_curves)

    def made_on(self, space_columns: Collection[str]) -> Self:
        """A model learns the stirrups' spacing only if its space has it."""
        method = copy.copy(super().made_on(space_columns))
        if SPACING in space_columns:
            method.schema = replace(self.schema, inputs=(*self.schema.inputs, SPACING))
        return method

    def beyond_any_model(self, frames: FrameTable) -> list[RowWarning]:
        """The stirrups' spacing matters where it is wide, or where they are detailed to confine the core."""
        if SPACING in self.schema.inputs or not np.any(frames.largest.get(SPACING, 0)):
            return []

        def spacing_matters(group: FrameGroup) -> Array:
            capacities = Capacities(self.case_of(group), OF_RESULT_COLUMNS)
            matters = (capacities.stirrup_shares < 1) | (capacities.stirrup_confinements > 0)
            return matters.max(axis=MEMBER_AXES)

        rows = frames.each(spacing_matters, bool)
        message = "the stirrups' spacing changes its results, and the model has learned only their area"
        return [RowWarning("outside_domain", message, rows)] if rows.any() else []

    def schema_for(self, rows: Values) -> Schema:
        if self.version == 1 or quantities.AXIAL_FAILURE_UTILISATION in rows:
            return self.schema
        return replace(self.schema, targets=targets.OF_EARLIER_DATASETS, features=_FEATURES_OF_EARLIER_DATASETS)

    def notes_on_model(self, schema: Schema) -> list[str]:
        return [_EARLIER_LIMIT_STATES] if schema.features == _FEATURES_OF_EARLIER_DATASETS else []

    def learnable(self, rows: Values) -> Values:
        is_of_version_2 = "failing_storey" in rows and "solver_status" in rows
        return learnable_pushes(rows) if is_of_version_2 else rows

    def present(self, frames: FrameTable, computed: Values) -> tuple[dict[str, Array], list[RowWarning]]:
        return super().present(frames, columns.with_derived(frames, computed, self.chosen))

    @property
    def result_columns(self) -> Sequence[ResultColumn]:
        return columns.RESULT_COLUMNS + columns.CURVES if self.gives_curves else columns.RESULT_COLUMNS

    @property
    def warning_rules(self) -> Sequence[WarningRule]:
        return list(cautions.warning_rules(self.chosen, self.version))
