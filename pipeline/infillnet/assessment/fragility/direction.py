"""One direction of a building under the earthquakes of its fragility."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from infillnet.assessment.capacity.accelerations import Capacity
from infillnet.assessment.capacity.limits import Limit
from infillnet.assessment.capacity.pushes import FIRST_MODE
from infillnet.assessment.fragility.earthquakes import Earthquakes, Factors
from infillnet.assessment.fragility.estimated import by_network
from infillnet.assessment.subjects import subjects_of
from infillnet.calculate.shaking.network import DriftNetwork
from infillnet.mechanics.lognormal import Lognormal
from infillnet.methods.drift.demands import strength_ratios
from infillnet.methods.drift.outline import Outline
from infillnet.methods.pushover.analysis.curves import Curves
from infillnet.methods.pushover.members.moments import at_moments
from infillnet.motions.intensity import Intensity
from infillnet.motions.spectra import Spectra
from infillnet.support.arrays import Array
from infillnet.support.notices import Notice

_ENOUGH_RECORDS = 20


class Basis(NamedTuple):
    """What the curves of a direction rest on."""

    intensity: Intensity
    computed_by: str
    records: int
    """The user's; 0 for the site's suite."""
    doubts: list[str]
    """Why the direction lies outside the network's domain."""

    @property
    def in_words(self) -> str:
        earthquakes = f"your {self.records} records" if self.records else "simulated spectra around the site's"
        return f"{'time histories' if self.computed_by == 'analysis' else 'the network for drift'} under {earthquakes}"

    def notes(self, direction: str) -> list[Notice]:
        notes = []
        if self.doubts:
            message = (
                f"The fragility curves of direction {direction} may be far off, since {' and '.join(self.doubts)}. "
                "Time histories under records of your own, without a model, give sound ones."
            )
            notes.append(Notice("outside_domain", message))
        if 0 < self.records < _ENOUGH_RECORDS:
            error_percent = 100 / (2 * (self.records - 1)) ** 0.5
            message = (
                f"With {self.records} records, the scatter between earthquakes in direction {direction} is itself "
                f"uncertain by {error_percent:.0f} %."
            )
            notes.append(Notice("few_records", message))
        return notes


def _outline_of(capacity: Capacity) -> Outline:
    """From the pushes that the assessment has made already."""
    direction = capacity.direction
    curves = capacity.pushed.curves
    ways = sorted((n for n, push in enumerate(capacity.pushes) if push.pattern == FIRST_MODE), key=curves.peak_kn.item)
    (group,) = direction.as_one_row.groups
    case = direction.method.case_of(group)
    weaker = Curves(curves.shear[ways[:1]], curves.drifts[:, ways[:1]], case.structure.storey_heights_mm)
    return Outline(case, direction.building.masses_t[:, None], weaker, curves.peak_kn[ways[-1:]])


def _by_network(
    network: DriftNetwork, capacity: Capacity, spectra: Spectra, limits: Array
) -> tuple[Factors, list[str]]:
    """Another damping than the network's changes the spectra, as it does a code's."""
    direction = capacity.direction
    site = direction.building.site.spectrum
    learned = replace(site, damping_percent=network.method.damping_percent)
    factors, doubts = by_network(network, _outline_of(capacity), spectra, limits)
    factors = factors._replace(logs=factors.logs + np.log(learned.eta / site.eta))
    return factors, [*network.unlearned_settings(direction.method.chosen, site.damping_percent), *doubts]


def _by_time_histories(capacity: Capacity, earthquakes: Earthquakes, spectra: Spectra, limits: Array) -> Factors:
    from infillnet.assessment.fragility.incremental import by_time_histories  # only these load the second solver
    from infillnet.methods.drift.histories import Shaker

    subjects = subjects_of(capacity.direction)
    (structures,) = subjects.by_shape()
    ratios = strength_ratios(structures.outline, spectra, np.zeros((1, 1), dtype=int))[:, 0]
    return by_time_histories(Shaker(structures, 0, subjects.damping_ratio), earthquakes.records, ratios, limits)


def _drifts_at(capacity: Capacity, limits: Mapping[str, Limit]) -> Array:
    """The largest drift so far, where each limit's own push reaches it. Indexed [storey, limit state]."""
    so_far = np.maximum.accumulate(abs(capacity.pushed.response.drifts), axis=-1)
    events = [limit.event for limit in limits.values()]
    return at_moments(so_far[:, [event.push for event in events]], np.array([event.moment for event in events]))


@dataclass(frozen=True)
class ShakenDirection:
    """A limit state is reached once the frame that twists most has the drift that the governing push has there."""

    basis: Basis
    drifts: Array
    torsion_factors: Array
    """These two are for each limit state."""
    spectra: Spectra
    factors: Factors

    @classmethod
    def of(
        cls, capacity: Capacity, limits: Mapping[str, Limit], torsion_of_storeys: Array, earthquakes: Earthquakes
    ) -> "ShakenDirection":
        of_storeys = _drifts_at(capacity, limits)
        drifts = of_storeys.max(axis=0)
        torsion_factors = (torsion_of_storeys[:, None] * of_storeys).max(axis=0) / drifts
        in_plane = np.minimum.accumulate((drifts / torsion_factors)[::-1])[::-1]  # none lies beyond the next
        spectra = earthquakes.spectra_at(capacity.direction.building.site.spectrum)
        doubts: list[str] = []
        if network := earthquakes.network:
            factors, doubts = _by_network(network, capacity, spectra, in_plane)
        else:
            factors = _by_time_histories(capacity, earthquakes, spectra, in_plane)
        computed_by = network.model.learner if network else "analysis"
        basis = Basis(earthquakes.intensity, computed_by, len(earthquakes.records), doubts)
        return cls(basis, in_plane * torsion_factors, torsion_factors, spectra, factors)

    def curve(self, state: int, intensity: Intensity) -> Lognormal:
        """In m/s2, with only the scatter between earthquakes."""
        return self.factors.curve(state, intensity.of(self.spectra))
