"""Each frame's pushover curve: from the network where that is safe, else from OpenSees."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from infillnet.assessment.building import Building
from infillnet.assessment.capacity import FrameCurve, Pushed
from infillnet.mechanics.seismic import storey_shears
from infillnet.methods.pushover.method import CURVE_COLUMNS, Pushover
from infillnet.methods.pushover.problem import Structure
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.surrogate.model import Surrogate

_PATTERN_TOLERANCE = 0.1
"""How far, as a share of the base shear, a storey's shear may differ from that under the network's triangular load."""


def _shares(forces: Array) -> Array:
    return storey_shears(forces) / forces.sum()


class CurveSource:
    def __init__(self, building: Building, method: Pushover, model: Surrogate | None) -> None:
        """Without a model, every curve comes from OpenSees."""
        self._building, self._method, self._model = building, replace(method, with_curves=True), model
        self.notes: list[str] = []

    def _details(self, frame: Values, computed_by: str) -> dict[str, object]:
        low, high = self._method.real_peak_factors(frame).tolist()
        known = bool(frame["stirrups_mm2_per_m"] > 0)
        return {
            "computed_by": computed_by,
            "shear_is_checked": known,
            "test_range": None if np.isnan(low) else (low, high),
        }

    def _predicted(self, name: str, frame: Values, structure: Structure, forces: Array) -> FrameCurve | None:
        if self._model is None:
            return None
        rows = {column: np.array([value]) for column, value in frame.items()}
        estimates, _, outside = self._model.predict(rows)
        results, flags = self._method.present(rows, estimates)
        unstable = [flag for flag in flags if flag.code == "nearly_unstable" and flag.rows.any()]
        reasons = [flag.message for flag in (*outside, *unstable)]
        trained, wanted = _shares(structure.floor_forces), _shares(forces)
        if abs(trained - wanted).max() > _PATTERN_TOLERANCE:
            reasons.append("the floor masses give a load far from triangular")
        if reasons:
            self.notes.append(f"Frame {name} needs OpenSees: {'; '.join(reasons)}.")
            return None
        roof, shear = (np.array(results[column][0]) for column in CURVE_COLUMNS)
        brittle = results["failure_mode"][0] == "column_shear"
        failure_mm = float(np.interp(results["column_shear_kn"][0], shear, roof)) if brittle else np.inf
        # Under the building's own pattern, no storey may carry more than it did under the triangular one.
        return FrameCurve.cut(roof, shear, failure_mm, **self._details(frame, "network")).scaled(
            (trained / wanted).min()
        )

    def _analysed(self, frame: Values, structure: Structure, forces: Array) -> FrameCurve:
        self._method.require_engine()
        outcome = self._method.push(replace(structure, floor_forces=forces / forces.sum()))
        if not outcome.numbers:
            raise InputError(f"its analysis ended as {outcome.status.value}")
        failure_mm = outcome.numbers.get("column_shear_mm", np.inf)
        if failure_mm < outcome.numbers["displacement_mm"] and outcome.numbers["shear_utilisation_to_peak"] < 1:
            failure_mm = outcome.numbers["displacement_mm"] * (1 + 1e-9)  # it failed as the roof sprang back
        return FrameCurve.cut(
            outcome.displacement_mm, outcome.base_shear_kn, failure_mm, **self._details(frame, "analysis")
        )

    def pushed(self, pattern: str, frames: Sequence[Values], structures: Sequence[Structure]) -> Pushed:
        building = self._building
        shape = (
            building.levels_m / building.levels_m[-1] if pattern == "first-mode" else np.ones(len(building.masses_t))
        )
        forces, curves, missing = building.masses_t * shape, [], {}
        for given, frame, structure in zip(building.frames, frames, structures, strict=True):
            try:
                curves.append(
                    self._predicted(given.name, frame, structure, forces) or self._analysed(frame, structure, forces)
                )
            except InputError as error:
                missing[f"frame {given.name} has no curve: {error}"] = True
        return Pushed(pattern, shape, [] if missing else curves, missing)
