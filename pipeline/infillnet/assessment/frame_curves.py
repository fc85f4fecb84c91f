"""Each frame's pushover curve: from the network where that is safe, else from OpenSees."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from infillnet.assessment.building import Building
from infillnet.mechanics.seismic import storey_shears
from infillnet.methods.pushover.case import PushoverCase
from infillnet.methods.pushover.cautions import NEARLY_UNSTABLE
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.results import curve_of
from infillnet.methods.pushover.walls import WallLayout
from infillnet.structure.curve import Curve
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.support.notices import Notice
from infillnet.surrogate.model import Surrogate

FIRST_MODE, UNIFORM = "first-mode", "uniform"
_PATTERN_TOLERANCE = 0.1
"""How far, as a share of the base shear, a storey's shear may differ from that under the network's triangular load."""


@dataclass(frozen=True)
class FrameCurve:
    """One frame's curve, and how far it can be trusted."""

    whole: Curve
    model: Surrogate | None
    """The model that predicted it; None if OpenSees analysed it."""
    shear_is_checked: bool
    test_range: tuple[float, float] | None
    """Measured over calculated peak, for 90 % of the laboratory tests."""

    @cached_property
    def reached(self) -> Curve:
        """The curve up to its first shear failure. Its peak is the frame's limit."""
        return self.whole.up_to_shear_failure()

    @property
    def computed_by(self) -> str:
        return "network" if self.model else "analysis"

    def is_within_own_error(self, ratio: float, quantity: str) -> bool:
        """Whether a ratio of demand to capacity is too near 1 for the network to tell which is larger.

        That is always so for a network whose error in this quantity was never measured.
        """
        if self.model is None:
            return False
        factor = self.model.error_factors.get(quantity, np.inf)
        return 1 / factor < ratio < factor


@dataclass(frozen=True)
class PatternCurves:
    """The curves of all frames under one load pattern."""

    pattern: str
    shape: Array
    """The floor forces are masses*shape."""
    curves: list[FrameCurve]
    missing: dict[Notice, bool]
    """Why a frame has no curve, in which case `curves` is empty."""


def _as_rows(frame: Values) -> Values:
    return {column: np.array([value]) for column, value in frame.items()}


def _storey_shares(forces: Array) -> Array:
    return storey_shears(forces) / forces.sum()


class CurveSource:
    """Gives a building's curves. Without a model, every curve comes from OpenSees."""

    def __init__(self, building: Building, method: Pushover, model: Surrogate | None) -> None:
        self._building, self._method, self._model = building, method.with_curves(), model
        self.notes: list[Notice] = []

    def _predicted(self, name: str, frame: Values, case: PushoverCase, forces: Array) -> Curve | None:
        """The network's curve, or None with a note if the frame needs an analysis."""
        if self._model is None:
            return None
        rows = _as_rows(frame)
        estimates, _, outside = self._model.predict(rows)
        results, warnings = self._method.present(rows, estimates)
        unstable = [warning for warning in warnings if warning.code == NEARLY_UNSTABLE and warning.rows.any()]
        reasons = [warning.message for warning in (*outside, *unstable)]
        trained, wanted = _storey_shares(case.structure.floor_forces), _storey_shares(forces)
        if abs(trained - wanted).max() > _PATTERN_TOLERANCE:
            reasons.append("the floor masses give a load far from triangular")
        if reasons:
            self.notes.append(Notice("needs_opensees", f"Frame {name} needs OpenSees: {'; '.join(reasons)}."))
            return None
        # Under the building's own pattern, no storey may carry more than it did under the triangular one.
        return curve_of(results, 0).scaled((trained / wanted).min())

    def _analysed(self, case: PushoverCase, forces: Array) -> Curve:
        self._method.require_engine()
        outcome = self._method.push(
            replace(case, structure=replace(case.structure, floor_forces=forces / forces.sum()))
        )
        numbers = outcome.numbers
        if not numbers:
            raise InputError(f"its analysis ended as {outcome.status.value}")
        failure_mm = numbers.get("column_shear_mm", np.inf)
        if failure_mm < numbers["displacement_mm"] and numbers["shear_utilisation_to_peak"] < 1:
            failure_mm = numbers["displacement_mm"] * (1 + 1e-9)  # it failed after the peak, as the roof sprang back
        return outcome.curve.without_springback().failing_at_roof(failure_mm)

    def _frame_curve(self, name: str, frame: Values, case: PushoverCase, forces: Array) -> FrameCurve:
        predicted = self._predicted(name, frame, case, forces)
        (low,), (high,) = WallLayout(_as_rows(frame), self._method.chosen).real_peak_factors
        return FrameCurve(
            whole=predicted or self._analysed(case, forces),
            model=self._model if predicted else None,
            shear_is_checked=bool(frame["stirrups_mm2_per_m"] > 0),
            test_range=None if np.isnan(low) else (float(low), float(high)),
        )

    def under(self, pattern: str, frames: Sequence[Values], cases: Sequence[PushoverCase]) -> PatternCurves:
        building = self._building
        shape = building.levels_m / building.levels_m[-1] if pattern == FIRST_MODE else np.ones(len(building.masses_t))
        curves, missing = [], {}
        for given, frame, case in zip(building.frames, frames, cases, strict=True):
            try:
                curves.append(self._frame_curve(given.name, frame, case, building.masses_t * shape))
            except InputError as error:
                missing[Notice("no_curve", f"frame {given.name} has no curve: {error}")] = True
        return PatternCurves(pattern, shape, [] if missing else curves, missing)
