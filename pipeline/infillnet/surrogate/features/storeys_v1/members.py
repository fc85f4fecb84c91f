"""Hand estimates for each column, beam and wall. Arrays are indexed [storey, position, structure], in N and mm."""

from typing import Any

import numpy as np

from infillnet.support.arrays import Array
from infillnet.surrogate.features.storeys_v1.layout import Layout, Section
from infillnet.surrogate.features.storeys_v1.neighbours import (
    left_and_right,
    mean_of_sides,
    of_storey_above,
    of_storey_below,
    upwards_sum,
)

_BLOCK_SHARE = 0.8  # of the compressed depth, which the stress block covers
_EFFECTIVE_DEPTH = 0.8  # of a column's depth, in shear
_CRACKED_SHARE = 0.5  # of the gross bending stiffness, between the hinges
_WALL_STRESS_FACTOR = 0.15  # on sqrt(fk), in the confinement
_ELASTIC_STIFFNESS = 2.8  # of a wall, over that of its pinned strut (De Risi 2018)
CRACKING_SHARE = 0.7  # of a wall's peak force (De Risi 2018)
_YIELD_CURVATURE = 2.1  # in yield strains for each section depth
# EN 1998-3:2005, eq. A.1
_LOG_AXIAL_BASE = -1.204  # ln 0.3, rounded
_GAMMA_EL = 1.5
_WITHOUT_DETAILING = 1.2  # divides the rotation


class ColumnSections:
    """The columns' bending resistance under any axial load."""

    def __init__(self, columns: Section, face_share: Array, ultimate_stress: float) -> None:
        self.squash = columns.area * columns.fc
        self.bars = columns.steel_area * columns.fy
        self._half_depth = columns.depth / 2
        self._cover_share = columns.cover / columns.depth
        self._face_bars = face_share * self.bars / 2
        self._middle_bars = (1 - face_share) * self.bars
        self._strain_ratio = ultimate_stress / columns.fy

    def _stress_share(self, level: Array | float, depth: Array) -> Array:
        """An elastic bar's compression over fy. Its level and the compressed depth are shares of the section's."""
        return self._strain_ratio * (1 - level / depth)

    def moment(self, load: Array) -> Array:
        """With a stress block and elastic-plastic bars. Each turn solves for the depth with the bars' states fixed."""
        block = _BLOCK_SHARE * self.squash
        cover = self._cover_share
        layers = ((cover, self._face_bars), (0.5, self._middle_bars), (1 - cover, self._face_bars))
        depth = np.clip((load + self._middle_bars) / block, 1.2 * cover, 0.5)
        for _ in range(2):
            # In balance, block*depth + constant - inverse/depth = 0.
            constant = -load
            inverse = np.zeros_like(load)
            for level, bars in layers:
                stress = self._stress_share(level, depth)
                is_elastic = abs(stress) < 1
                elastic = np.where(is_elastic, bars * self._strain_ratio, 0)
                constant += np.where(is_elastic, elastic, np.copysign(bars, stress))
                inverse += elastic * level
            solved = (np.sqrt(constant**2 + 4 * block * inverse) - constant) / (2 * block)
            depth = np.clip(solved, 0.5 * depth, 1 / _BLOCK_SHARE)
        near = self._face_bars * np.clip(self._stress_share(cover, depth), -1, 1)
        middle = self._middle_bars * np.clip(self._stress_share(0.5, depth), -1, 1)
        far = self._face_bars * np.clip(self._stress_share(1 - cover, depth), -1, 1)
        concrete = np.clip(load - near - middle - far, 0, self.squash)  # in balance, whatever the depth
        return self._half_depth * (concrete * (1 - concrete / self.squash) + (near - far) * (1 - 2 * cover))

    def rough_moment(self, load: Array) -> Array:
        """A parabola between pure tension and crushing, for the effect of a change in load."""
        most = self.squash + self.bars
        return np.maximum((load + self.bars) * (most - load), 0.02 * self.bars * most)


def _beam_moments(beams: Section, ultimate_stress: float) -> Array:
    """With half the bars at yield in tension. The other half is elastic."""
    tension = beams.steel_area / 2 * beams.fy
    elastic = beams.steel_area / 2 * ultimate_stress
    block = _BLOCK_SHARE * beams.fc * beams.width
    root = np.sqrt((elastic - tension) ** 2 + 4 * block * elastic * beams.cover)
    depth = np.minimum((root + tension - elastic) / (2 * block), 2 * tension / block)
    return tension * (beams.depth - 2 * beams.cover) + block * depth * (beams.cover - _BLOCK_SHARE / 2 * depth)


class Members:
    """What each member of a group of structures can carry, and how stiff it is."""

    def __init__(self, layout: Layout, constants: dict[str, Any]) -> None:
        self.layout = layout
        self._constants = constants
        self.heights = layout.storey_heights[:, None]
        self.clear = layout.clear_heights
        self.loads = upwards_sum(layout.joint_weights)
        face_share = layout.inputs["column_face_steel_share"]
        self.sections = ColumnSections(layout.columns, face_share, constants["ultimate_stress"])
        self.moments = self.sections.moment(self.loads)
        self.beam_moments = _beam_moments(layout.beams, constants["ultimate_stress"])
        self._add_joints()
        self._add_stiffness()
        self._add_walls()

    def _add_joints(self) -> None:
        """A joint yields in its beams or in its columns, whichever are weaker at its centre."""
        layout = self.layout
        self.beam_shears = 2 * self.beam_moments / layout.clear_lengths * layout.has_beam
        self.column_sway = 2 * self.moments / self.clear
        """The shear of a column with a hinge at each end."""
        self.at_centres = self.column_sway * self.heights / 2
        """Its moments then, at the centres of its joints."""
        of_beams = np.add(*left_and_right(self.beam_shears * layout.bay_lengths / 2))
        of_columns = self.at_centres + of_storey_above(self.at_centres)
        self.joint_moments = np.minimum(of_beams, of_columns)
        self.beam_use = self.joint_moments / of_beams
        used = self.joint_moments / of_columns
        at_foot = of_storey_below(used)
        at_foot[0] = 1
        self.mixed_sway = self.column_sway * (used + at_foot) / 2
        """The shear of a column whose joints yield."""
        self.top_moments = np.minimum(self.at_centres, of_beams)
        self.foot_moments = np.minimum(self.at_centres, of_storey_below(of_beams))
        self.foot_moments[0] = self.at_centres[0]

    def _rigidity(self, section: Section, length: Array, concrete_share: float) -> Array:
        """EI of a cracked member whose hinges have the stiffness of their bars and of this share of their concrete."""
        of_bars = self._constants["steel_modulus_mpa"] * section.steel_area * (section.depth / 2 - section.cover) ** 2
        gross = section.modulus * section.gross_inertia
        hinges = 3 * np.minimum(section.depth / length, 0.2)  # their weight in the member's flexibility
        return 1 / ((1 - hinges) / (_CRACKED_SHARE * gross) + hinges / (concrete_share * gross + 1.4 * of_bars))

    def _add_stiffness(self) -> None:
        """By Muto's D-values."""
        layout = self.layout
        columns = layout.columns
        spans = layout.clear_lengths
        column = self._rigidity(columns, self.clear, 0.15) / self.clear * (self.heights / self.clear) ** 2
        beam = self._rigidity(layout.beams, spans, 0.0) / spans * (layout.bay_lengths / spans) ** 2
        at_top = np.add(*left_and_right(beam * layout.has_beam))
        restraint = (at_top + of_storey_below(at_top)) / column
        fixity = restraint / (4 + restraint)
        fixity[0] = (0.5 + restraint[0]) / (2 + restraint[0])
        self.column_rigidity = column
        self.joint_rigidity = 6 * at_top
        self.fixed_stiffness = 12 * column / self.heights**2
        self.stiffness = fixity * self.fixed_stiffness
        self.axial_flexibility = self.clear / (columns.modulus * columns.area)

    def _add_walls(self) -> None:
        layout = self.layout
        constants = self._constants
        length = layout.clear_lengths
        height = self.heights - layout.beams.depth
        opening_factor = np.maximum(1 - constants["opening_slope"] * layout.inputs["opening_ratio"], 0)
        self.wall_share = np.where(layout.wall_thickness > 0, opening_factor, 0)
        # An empty panel gets a token wall, of which it has no share, so that everything stays finite.
        thickness = np.maximum(layout.wall_thickness, 1)
        shear = np.sqrt(np.fmax(layout.inputs["masonry_fk_mpa"], 0.01)) * thickness * length
        modulus = np.fmax(layout.inputs["masonry_e_mpa"], 1)

        column_moment = mean_of_sides(self.moments)
        portal = 2 * (column_moment + np.minimum(column_moment, self.beam_moments)) / height
        self.log_confinement = np.log(np.clip(portal / (_WALL_STRESS_FACTOR * shear), *constants["confinement_range"]))
        gain = np.exp(constants["confinement_exponent"] * self.log_confinement)  # faster than a power
        self.walls = self.wall_share * constants["tau_factor"] * shear * gain
        """The peak force of each."""

        along = modulus * thickness * length / (length**2 + height**2)
        rigidity = layout.beams.modulus * mean_of_sides(layout.columns.gross_inertia)
        lam_h = self.heights * np.sqrt(np.sqrt(along / (2 * rigidity)))
        factor, exponent = constants["width_fit"]
        elastic = _ELASTIC_STIFFNESS * factor * np.exp(exponent * np.log(lam_h)) * along * length * self.wall_share
        latest_cracking = constants["wall_peak_drift"] / 2 * self.heights
        self.wall_stiffness = np.maximum(elastic, CRACKING_SHARE * self.walls / latest_cracking)

    def tension(self, wall_use: Array, frame_use: Array) -> Array:
        """What each column loses of its gravity load while struts and beams carry these shares of their strength."""
        lifts = self.walls * wall_use * self.heights / self.layout.bay_lengths
        strut_left, strut_right = left_and_right(lifts)
        beam_left, beam_right = left_and_right(self.beam_shears * mean_of_sides(self.beam_use) * frame_use)
        return upwards_sum(strut_right - of_storey_above(strut_left) + beam_right - beam_left)

    def drift_limits(self) -> tuple[Array, Array]:
        """Each column's storey drift at yield and at near collapse."""
        columns = self.layout.columns
        slenderness = self.clear / columns.depth
        at_yield = _YIELD_CURVATURE / 6 * columns.fy / self._constants["steel_modulus_mpa"] * slenderness
        # 0.3^nu * fc^0.225 * (Lv/h)^0.35, as one exponential because that is faster than three powers.
        of_load = _LOG_AXIAL_BASE * self.loads / self.sections.squash
        powers = np.exp(of_load + 0.225 * np.log(columns.fc) + 0.35 * np.log(np.minimum(slenderness / 2, 9)))
        rotation = 0.016 / (_GAMMA_EL * _WITHOUT_DETAILING) * powers
        is_detailed = self.layout.inputs.get("seismic_detailing", 0) > 0
        rotation = np.where(is_detailed, rotation * _WITHOUT_DETAILING, rotation)
        return at_yield, rotation * self.clear / self.heights

    def shear_resistances(self, loads: Array) -> tuple[Array, Array, Array]:
        """Each column's resistance along its height and where a strut bears, and the stirrups' part of both.

        They are those of Sezen and Moehle (2004), before any yielding.
        """
        columns = self.layout.columns
        tensile = 0.5 * np.sqrt(columns.fc) * columns.area
        concrete = 0.8 * tensile * np.sqrt(1 + np.maximum(loads, 0) / tensile)
        stirrups = self.layout.inputs["stirrups_mm2_per_m"] * (_EFFECTIVE_DEPTH / 1000) * columns.fy * columns.depth
        span_ratio = np.clip(self.clear / (2 * _EFFECTIVE_DEPTH * columns.depth), 2, 4)
        return stirrups + concrete / span_ratio, stirrups + concrete / 2, stirrups
