"""The pushes of one direction: under both load patterns and both ways, by the network or by OpenSees."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from infillnet.assessment.building import Building
from infillnet.assessment.resolved_building import Direction
from infillnet.calculate.models import method_of
from infillnet.frames.grids import grid_column, grid_key, largest_entries
from infillnet.methods.method import FAILURE
from infillnet.methods.pushover.cautions import NEARLY_UNSTABLE
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.results import reached_part
from infillnet.structure.curve import Curve
from infillnet.structure.structure import FLOOR_FORCES, PUSHED_LEFT
from infillnet.support.arrays import Array, Values, length_of, take
from infillnet.support.errors import InputError
from infillnet.support.grid_column import GridColumn
from infillnet.support.notices import Notice
from infillnet.surrogate.model import Surrogate

FIRST_MODE, UNIFORM = "first-mode", "uniform"
_STIRRUPS = "stirrups_mm2_per_m"


class Push(NamedTuple):
    """One load pattern, one way."""

    pattern: str
    way: str
    shape: Array
    """The floor forces are masses*shape."""

    def __str__(self) -> str:
        return f"the {self.pattern} load to the {self.way}"


def pushes_of(building: Building, direction: Direction) -> list[Push]:
    """Those that can differ from each other."""
    shapes = {FIRST_MODE: building.levels_m / building.levels_m[-1]}
    if len(building.masses_t) > 1:
        shapes[UNIFORM] = np.ones(len(building.masses_t))
    ways = ("right",) if direction.is_symmetric else ("right", "left")
    return [Push(pattern, way, shape) for pattern, shape in shapes.items() for way in ways]


def rows_to_push(variants: Values, masses_t: Array, pushes: list[Push]) -> dict[str, Array]:
    """Every variant of a building's row under the first push, then under the next."""
    count = length_of(variants)
    rows, of_push = take(variants, np.tile(np.arange(count), len(pushes))), np.repeat(np.arange(len(pushes)), count)
    forces = [(masses_t * push.shape)[:, None] for push in pushes]
    rows[FLOOR_FORCES] = np.max(forces, axis=(1, 2))[of_push]
    rows[grid_key(FLOOR_FORCES)] = GridColumn.of([own if np.ptp(own) else None for own in forces])[of_push]
    return rows | {PUSHED_LEFT: np.array([float(push.way == "left") for push in pushes])[of_push]}


def with_ample_stirrups(building: Values, model: Surrogate) -> dict[str, Array]:
    """The network knows no column without stirrups. The most that it knows leave the push as it is."""
    most = next(bound.high or 0.0 for bound in model.domain.bounds if bound.quantity.name == _STIRRUPS)
    grid = grid_column(building, _STIRRUPS)[0]
    entered = building[_STIRRUPS][:, None] if grid is None else grid
    filled = np.where(entered > 0, entered, most)
    largest, differs = largest_entries(filled[..., None])
    return {**building, _STIRRUPS: largest, grid_key(_STIRRUPS): GridColumn.of([filled if differs[0] else None])}


@dataclass(frozen=True)
class Pushed:
    """What each push of a direction gave."""

    pushes: list[Push]
    rows: Values
    computed: Values
    half_widths: Values | None
    """Of the network's intervals, as logarithms. None if OpenSees analysed."""
    curves: list[Curve]
    """Up to near collapse."""
    cautions: set[str]
    """The codes of the method's warnings."""

    @property
    def computed_by(self) -> str:
        return "analysis" if self.half_widths is None else "network"


class PushSource:
    """Pushes the directions of one building: by the model where that is safe, and else by OpenSees."""

    def __init__(self, building: Building, method: Pushover, model: Surrogate | None) -> None:
        self._building, self._method, self._model = building, method, model
        self.notes: list[Notice] = []

    def _presented(self, pushes: list[Push], rows: Values, computed: Values, half_widths: Values | None) -> Pushed:
        results, warnings = self._method.present(rows, computed)
        curves = [reached_part(results, push).without_springback() for push in range(len(pushes))]
        return Pushed(pushes, rows, computed, half_widths, curves, {w.code for w in warnings if w.rows.any()})

    def _predicted(self, model: Surrogate, direction: Direction, pushes: list[Push], rows: Values) -> Pushed | None:
        """The network's results, or None with a note if the direction needs an analysis."""
        learned = method_of(model).settings
        reasons = [
            f"the network has not learned this settings.{key}"
            for key, value in self._method.settings.items()
            if value != learned[key] and key != "test_ranges"
        ]
        known = rows_to_push(with_ample_stirrups(direction.as_one_row, model), self._building.masses_t, pushes)
        output = model.run(known)
        reasons += [warning.message for warning in model.checked(known, output)[2]]
        if not reasons:
            pushed = self._presented(pushes, rows, output.results, output.half_widths)
            if NEARLY_UNSTABLE not in pushed.cautions:
                return pushed
            reasons.append("it hardly stands under its own weight")
        self.notes.append(Notice("needs_opensees", f"Direction {direction.name} needs OpenSees: {'; '.join(reasons)}."))
        return None

    def pushed(self, direction: Direction) -> Pushed:
        """Raises `InputError` if OpenSees is needed and absent, or if it fails."""
        pushes = pushes_of(self._building, direction)
        rows = rows_to_push(direction.as_one_row, self._building.masses_t, pushes)
        if self._model and (predicted := self._predicted(self._model, direction, pushes, rows)):
            return predicted
        self._method.require_engine()
        computed = self._method.analyze(rows)
        for push, failure in zip(pushes, computed[FAILURE], strict=True):
            if failure:
                raise InputError(f"under {push}, {failure}")
        return self._presented(pushes, rows, computed, None)
