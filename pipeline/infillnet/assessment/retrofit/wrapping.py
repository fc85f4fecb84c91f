"""The fewest layers of fibre on each column with which a direction passes.

A wrap changes neither the push nor the demand, so each column can be sized alone, and the result is the least.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.limits import Limit, governing_limit
from infillnet.assessment.capacity.places import views
from infillnet.assessment.entered import retrofit
from infillnet.mechanics.wraps import Wrap, wrap_ties
from infillnet.methods.pushover.members.checks import COLUMN
from infillnet.methods.pushover.members.events import Moments
from infillnet.methods.pushover.members.levels import design_level
from infillnet.support.arrays import Array

MOST_LAYERS = 5
CARBON_SHEET = retrofit.Wrap(
    layers=1, layer_thickness_mm=0.165, fibre_e_mpa=230_000, fibre_strength_mpa=3450, corner_radius_mm=25
)
_MARGIN = 1.001  # on the demand, so that rounding cannot undo a pass


@dataclass(frozen=True)
class Wrapping:
    """What wraps of one fibre can do for a direction, in the limit states that the verdict rests on."""

    capacity: Capacity
    fibre: retrofit.Wrap

    @cached_property
    def _demands(self) -> dict[str, float]:
        building = self.capacity.direction.building
        return {state: _MARGIN * building.site.agr_by_limit_state[state] for state in building.system.limit_states}

    def _moments_with(self, layers: int) -> dict[str, Moments]:
        """With so many layers on every column that has no stronger wrap already."""
        pushed = self.capacity.pushed
        structure = pushed.case.structure
        fibre = self.fibre
        new = Wrap(
            layers * fibre.layer_thickness_mm, fibre.fibre_e_mpa, fibre.fibre_strength_mpa, fibre.corner_radius_mm
        )
        is_stronger = wrap_ties(new) > wrap_ties(structure.wraps)
        wraps = Wrap(*(np.where(is_stronger, *fields) for fields in zip(new, structure.wraps, strict=True)))
        wrapped = replace(pushed, case=replace(pushed.case, structure=replace(structure, wraps=wraps)))
        checks = wrapped.checked(design_level(self.capacity.direction.building.system.knowledge_level))
        return {state: pushed.moments(checks, state) for state in self._demands}

    @cached_property
    def at_best(self) -> tuple[float, Limit]:
        """The highest utilisation with the most layers on every column, and its limit."""
        limits = {state: governing_limit(self.capacity, own) for state, own in self._moments_with(MOST_LAYERS).items()}
        uses = [(self._demands[state] / limit.agr_m_per_s2, limit) for state, limit in limits.items()]
        return max(uses, key=lambda use: use[0])

    def _failing_columns(self, layers: int) -> Array:
        """A mask by [storey, line], as the frames were entered."""
        capacity = self.capacity
        fails = []
        for state, moments in self._moments_with(layers).items():
            first = np.minimum.reduce([own for kind, own in moments.items() if kind.member == COLUMN])
            fails.append(first < capacity.moments_at(self._demands[state]))
        in_any_state = np.any(fails, axis=0)
        seen = views(capacity.direction, capacity.pushes, COLUMN)
        return np.any([in_any_state[:, view.positions, view.push] for view in seen], axis=0)

    def least_layers(self) -> Array:
        """For each column, by [storey, line]. They pass if `at_best` does."""
        return np.sum([self._failing_columns(layers) for layers in range(MOST_LAYERS)], axis=0)
