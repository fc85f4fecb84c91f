"""What each storey's members can take. Arrays of members are indexed [storey, position, structure]."""

from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array
from infillnet.surrogate.features.storeys_v1.layout import Section
from infillnet.surrogate.features.storeys_v1.neighbours import mean_of_sides, of_storey_below
from infillnet.surrogate.features.storeys_v2.shear import SumsWithShear

_STEEL_MODULUS_MPA = 210_000.0
# EN 1998-3:2005, eq. A.1
_ULTIMATE_ROTATION = 0.016 / 1.5
_LOG_AXIAL_BASE = -1.204  # ln 0.3
_LOG_CONFINEMENT_BASE = 3.219  # ln 25
_LOG_DETAILING = 0.1823  # ln 1.2
# Elwood and Moehle (2005)
_CRACK_SLOPE = 2.1445
_LEAST_AXIAL_FAILURE_DRIFT = 0.0054
_LATEST_AXIAL_FAILURE_DRIFT = 0.06  # beyond the end of any push
_NEVER = 10.0  # the limit of a gap, which has no beam


class StoreyLimits(NamedTuple):
    """Those of each storey's worst members, as a stick can check them."""

    column_yield: Array
    column_collapse: Array
    """These two are drifts beyond the turn of a floor."""
    beam_yield: Array
    beam_collapse: Array
    """These two are turns of a floor."""
    axial_failure: Array
    """The drift at which a column that a strut is likely to shear loses its load."""
    ductility_unit: Array
    """The drift at which the columns yield in bending. From twice that on, they lose strength in shear."""
    elastic_shear: Array
    plastic_shear: Array
    """A column's shear over its resistance, for each N that the frame carries before and after it yields."""
    frame_strength: Array
    thrust_by_frame: Array
    thrust_by_walls: Array
    """The same where a strut bears on a column, for each N of the frame and of the walls."""


def _bending_yield(section: Section, spans: Array) -> Array:
    return 2.1 / 6 / _STEEL_MODULUS_MPA * section.fy * spans / section.depth


def _yield_rotation(section: Section, spans: Array) -> Array:
    return _bending_yield(section, spans) + 0.0014 * (1 + 3 * section.depth / spans)


def _ultimate_rotation(section: Section, spans: Array, log_factor: Array) -> Array:
    """As one exponential, because that is faster than three powers."""
    slenderness = np.minimum(spans / (2 * section.depth), 9)
    return _ULTIMATE_ROTATION * np.exp(log_factor + 0.225 * np.log(section.fc) + 0.35 * np.log(slenderness))


class MemberLimits:
    """The member checks of a group of structures, by hand."""

    def __init__(self, sums: SumsWithShear) -> None:
        self._sums = sums
        self._members = sums.members
        self._layout = sums.layout
        self._spacing = sums.layout.inputs["stirrup_spacing_mm"]
        self._ties = sums.layout.inputs["stirrups_mm2_per_m"] / 1000 * sums.layout.columns.fy
        self._is_detailed = sums.layout.inputs["seismic_detailing"]
        self._add_rotations()
        self._add_axial_failure()

    def _confinement(self) -> Array:
        """The exponent of 25 in the ultimate rotation. A spacing of 0 is not known, and confines nothing."""
        columns = self._layout.columns
        spacing = self._spacing
        depth = columns.depth - 2 * columns.cover
        width = np.maximum(columns.width - 2 * columns.cover, 1)
        between_stirrups = np.maximum(1 - spacing / (2 * width), 0) * np.maximum(1 - spacing / (2 * depth), 0)
        between_bars = np.maximum(1 - (width / depth + depth / width) / 3, 0)
        confined = between_stirrups * between_bars * (spacing > 0) * self._is_detailed
        return confined * self._ties / (columns.width * columns.fc)

    def _add_rotations(self) -> None:
        members = self._members
        layout = self._layout
        compressed = layout.inputs["column_face_steel_share"] / 2
        log_detailing = _LOG_DETAILING * (self._is_detailed - 1)
        of_section = 0.225 * np.log(compressed / (1 - compressed)) + _LOG_CONFINEMENT_BASE * self._confinement()
        of_load = _LOG_AXIAL_BASE * members.loads / members.sections.squash
        clear_share = members.clear / members.heights
        self.column_yield = _yield_rotation(layout.columns, members.clear) * clear_share
        ultimate = _ultimate_rotation(layout.columns, members.clear, of_load + (of_section + log_detailing))
        self.column_collapse = ultimate * clear_share

        spans = layout.clear_lengths
        clear_share = spans / layout.bay_lengths + _NEVER * (1 - layout.has_beam)
        self.beam_yield = _yield_rotation(layout.beams, spans) * clear_share
        self.beam_collapse = _ultimate_rotation(layout.beams, spans, log_detailing[:, :1]) * clear_share

    def _add_axial_failure(self) -> None:
        columns = self._layout.columns
        across = _CRACK_SLOPE * self._ties * (columns.depth - 2 * columns.cover)
        drifts = 0.04 / 1.5 * (1 + _CRACK_SLOPE**2) * across / (_CRACK_SLOPE * across + self._members.loads)
        self.axial_drifts = np.maximum(drifts, _LEAST_AXIAL_FAILURE_DRIFT)

    def _axial_failure(self, from_thrust: float) -> Array:
        """The least drift at axial failure among the columns whose thrust reaches about this share of their limit."""
        lacking = np.maximum(1 - self._sums.thrust / from_thrust, 0)
        return np.minimum((self.axial_drifts * (1 + 8 * lacking)).min(axis=1), _LATEST_AXIAL_FAILURE_DRIFT)

    def for_the_stick(self) -> StoreyLimits:
        sums = self._sums
        return StoreyLimits(
            column_yield=self.column_yield.min(axis=1),
            column_collapse=self.column_collapse.min(axis=1),
            beam_yield=self.beam_yield.min(axis=1),
            beam_collapse=self.beam_collapse.min(axis=1),
            axial_failure=self._axial_failure(0.95),
            ductility_unit=sums.in_shear.mean(_bending_yield(self._layout.columns, self._members.clear)),
            elastic_shear=sums.for_each_elastic_n.largest,
            plastic_shear=sums.in_shear.largest / sums.frame_strength,
            frame_strength=sums.frame_strength,
            thrust_by_frame=sums.under_thrust.mean(sums.by_frame),
            thrust_by_walls=sums.thrust_alone / (sums.hand.walls + 1),
        )

    def _of_hinges(self) -> list[Array]:
        """The limits of those members that are likely to yield, which need not be the least."""
        members = self._members
        at_top = members.mixed_sway / members.column_sway
        column_use = np.maximum(at_top, members.foot_moments / members.at_centres)
        beam_use = np.maximum(members.beam_use[:, :-1], members.beam_use[:, 1:])
        return [
            (self.column_collapse * (3 - 2 * at_top)).min(axis=1),
            (self.column_yield / column_use).min(axis=1),
            (self.beam_collapse * (3 - 2 * beam_use)).min(axis=1),
            (self.beam_yield / mean_of_sides(members.beam_use)).min(axis=1),
            at_top.max(axis=1),
            of_storey_below(members.beam_use).min(axis=1) + 1,
            members.beam_use.min(axis=1),
        ]

    def features(self, limits: StoreyLimits) -> list[Array]:
        """In the order that stored networks expect."""
        positive = [
            limits.column_yield,
            limits.column_collapse,
            limits.beam_yield,
            limits.beam_collapse,
            *self._of_hinges(),
            limits.axial_failure,
            self._axial_failure(0.7),
            self._axial_failure(1.25),
            self.axial_drifts.min(axis=1),
            limits.ductility_unit,
            np.minimum(self._sums.thrust, limits.column_collapse[:, None] / self.axial_drifts).max(axis=1) + 0.1,
        ]
        return list(map(np.log, positive))
