"""Hand estimates for each column, beam and wall. Arrays are indexed [storey, position, structure], in N and mm."""

from typing import Any

import numpy as np

from infillnet.mechanics.sections import Section
from infillnet.structure.structure import Structure, left_and_right, mean_of_sides, of_storey_above, of_storey_below
from infillnet.support.arrays import Array


def upwards_sum(values: Array) -> Array:
    """For each storey, the sum over it and all storeys above."""
    sums = np.array(values)
    for storey in range(len(sums) - 2, -1, -1):  # much faster than `cumsum` along a short first axis
        sums[storey] += sums[storey + 1]
    return sums


def downwards_sum(values: Array) -> Array:
    return upwards_sum(values[::-1])[::-1]


class ColumnSections:
    """The columns' bending resistance under any axial load."""

    def __init__(self, columns: Section, ultimate_stress: float) -> None:
        self.squash, self.bars = columns.area * columns.fc, columns.steel_area * columns.fy
        self._half_depth, self._cover = columns.depth / 2, columns.cover / columns.depth
        self._face, self._middle = columns.face_share * self.bars / 2, (1 - columns.face_share) * self.bars
        self._strain_ratio = ultimate_stress / columns.fy

    def moment(self, load: Array) -> Array:
        """With a stress block and elastic-plastic bars. Each turn solves for the depth with the bars' states fixed."""
        block, ratio, near = 0.8 * self.squash, self._strain_ratio, self._cover
        layers = ((near, self._face), (0.5, self._middle), (1 - near, self._face))
        depth = np.clip((load + self._middle) / block, 1.2 * near, 0.5)
        for _ in range(2):
            constant, inverse = -load, 0.0
            for level, bars in layers:
                stress = ratio * (1 - level / depth)
                elastic = (abs(stress) < 1) * bars * ratio
                constant = constant + np.where(elastic > 0, elastic, np.copysign(bars, stress))
                inverse = inverse + elastic * level
            solved = (np.sqrt(constant**2 + 4 * block * inverse) - constant) / (2 * block)
            depth = np.clip(solved, 0.5 * depth, 1.25)
        near_bars, middle_bars, far_bars = (bars * np.clip(ratio * (1 - at / depth), -1, 1) for at, bars in layers)
        concrete = np.clip(load - near_bars - middle_bars - far_bars, 0, self.squash)  # in balance, whatever the depth
        return self._half_depth * (concrete * (1 - concrete / self.squash) + (near_bars - far_bars) * (1 - 2 * near))

    def rough_moment(self, load: Array) -> Array:
        """A parabola between pure tension and crushing, for the effect of a change in load."""
        most = self.squash + self.bars
        return np.maximum((load + self.bars) * (most - load), 0.02 * self.bars * most)


def _beam_moments(beams: Section, ultimate_stress: float) -> Array:
    tension, block = beams.steel_area / 2 * beams.fy, 0.8 * beams.fc * beams.width
    elastic = beams.steel_area / 2 * ultimate_stress
    root = np.sqrt((elastic - tension) ** 2 + 4 * block * elastic * beams.cover)
    depth = np.minimum((root + tension - elastic) / (2 * block), 2 * tension / block)
    return tension * (beams.depth - 2 * beams.cover) + block * depth * (beams.cover - 0.4 * depth)


class Members:
    """What each member of a group of structures can carry, and how stiff it is."""

    def __init__(self, structure: Structure, k: dict[str, Any]) -> None:
        self.structure, columns, beams = structure, structure.columns, structure.beams
        self.heights, self.clear = structure.storey_heights_mm[:, None], structure.clear_heights_mm
        self.has_beam = (~structure.is_gap).astype(self.heights.dtype)
        self.loads = upwards_sum(structure.joint_weights_n)
        self.sections = ColumnSections(columns, k["ultimate_stress"])
        self.moments, self.beam_moments = self.sections.moment(self.loads), _beam_moments(beams, k["ultimate_stress"])
        self._add_joints()
        self._add_stiffness(k)
        self._add_walls(k)

    def _add_joints(self) -> None:
        """A joint yields in its beams or in its columns, whichever are weaker at its centre."""
        structure = self.structure
        self.beam_shears = 2 * self.beam_moments / structure.clear_lengths_mm * self.has_beam
        self.column_sway = 2 * self.moments / self.clear
        self.at_centres = self.column_sway * self.heights / 2
        of_beams = np.add(*left_and_right(self.beam_shears * structure.bay_lengths_mm / 2))
        of_columns = self.at_centres + of_storey_above(self.at_centres)
        self.joint_moments = np.minimum(of_beams, of_columns)
        self.beam_use = self.joint_moments / of_beams
        used = self.joint_moments / of_columns
        at_foot = of_storey_below(used)
        at_foot[0] = 1
        self.mixed_sway = self.column_sway * (used + at_foot) / 2
        self.top_moments = np.minimum(self.at_centres, of_beams)
        self.foot_moments = np.minimum(self.at_centres, of_storey_below(of_beams))
        self.foot_moments[0] = self.at_centres[0]

    def _add_stiffness(self, k: dict[str, Any]) -> None:
        """Muto's D-values, with the cracked stiffness of members whose hinges are softer or stiffer than the rest."""
        structure = self.structure
        columns, beams, spans = structure.columns, structure.beams, structure.clear_lengths_mm

        def rigidity(section: Section, length: Array, least: float) -> Array:
            of_bars = k["steel_modulus_mpa"] * section.steel_area * (section.depth / 2 - section.cover) ** 2
            gross, hinges = section.modulus * section.gross_inertia, 3 * np.minimum(section.depth / length, 0.2)
            return 1 / ((1 - hinges) / (0.5 * gross) + hinges / (least * gross + 1.4 * of_bars))

        column = rigidity(columns, self.clear, 0.15) / self.clear * (self.heights / self.clear) ** 2
        beam = rigidity(beams, spans, 0.0) / spans * (structure.bay_lengths_mm / spans) ** 2 * self.has_beam
        at_top = np.add(*left_and_right(beam))
        restraint = (at_top + of_storey_below(at_top)) / column
        fixity = restraint / (4 + restraint)
        fixity[0] = (0.5 + restraint[0]) / (2 + restraint[0])
        self.column_rigidity, self.joint_rigidity = column, 6 * at_top
        self.fixed_stiffness = 12 * column / self.heights**2
        self.stiffness = fixity * self.fixed_stiffness
        self.axial_flexibility = self.clear / (columns.modulus * columns.area)

    def _add_walls(self, k: dict[str, Any]) -> None:
        structure, walls = self.structure, self.structure.walls
        length, height = structure.clear_lengths_mm, self.heights - structure.beams.depth
        self.wall_share = (walls.thickness > 0) * np.maximum(1 - k["opening_slope"] * walls.opening_ratio, 0)
        thickness, fk, modulus = np.maximum(walls.thickness, 1), np.fmax(walls.fk, 0.01), np.fmax(walls.modulus, 1)
        columns, shear = mean_of_sides(self.moments), np.sqrt(fk) * thickness * length
        portal = 2 * (columns + np.minimum(columns, self.beam_moments)) / height
        self.log_confinement = np.log(np.clip(portal / (0.15 * shear), *k["confinement_range"]))
        self.walls = (
            self.wall_share * k["tau_factor"] * shear * np.exp(k["confinement_exponent"] * self.log_confinement)
        )
        along = modulus * thickness * length / (length**2 + height**2)
        rigidity = structure.beams.modulus * mean_of_sides(structure.columns.gross_inertia)
        lam_h = self.heights * np.sqrt(np.sqrt(along / (2 * rigidity)))
        elastic = 2.8 * k["width_fit"][0] * np.exp(k["width_fit"][1] * np.log(lam_h)) * along * length * self.wall_share
        self.wall_stiffness = np.maximum(elastic, 0.7 * self.walls / (k["wall_peak_drift"] / 2 * self.heights))

    def tension(self, wall_use: Array, frame_use: Array) -> Array:
        """What each column loses of its gravity load while struts and beams carry these shares of their strength."""
        lifts = self.walls * wall_use * self.heights / self.structure.bay_lengths_mm
        strut_left, strut_right = left_and_right(lifts)
        beam_left, beam_right = left_and_right(self.beam_shears * mean_of_sides(self.beam_use) * frame_use)
        return upwards_sum(strut_right - of_storey_above(strut_left) + beam_right - beam_left)

    def drift_limits(self, k: dict[str, Any]) -> tuple[Array, Array]:
        """Each column's storey drift at yield and at near collapse."""
        columns, slenderness = self.structure.columns, self.clear / self.structure.columns.depth
        exponent = -1.204 * self.loads / self.sections.squash + 0.225 * np.log(columns.fc)
        rotation = np.exp(exponent + 0.35 * np.log(np.minimum(slenderness / 2, 9))) * (0.016 / 1.8)
        rotation *= 1 + np.float32(0.2) * self.structure.has_seismic_detailing
        return 0.35 * columns.fy / k["steel_modulus_mpa"] * slenderness, rotation * self.clear / self.heights

    def shear_resistances(self, loads: Array) -> tuple[Array, Array, Array]:
        """Each column's resistance along its height and where a strut bears, and the stirrups' part of both."""
        columns = self.structure.columns
        tensile = 0.5 * np.sqrt(columns.fc) * columns.area
        concrete = 0.8 * tensile * np.sqrt(1 + np.maximum(loads, 0) / tensile)
        stirrups = self.structure.stirrups_mm2_per_m * 0.0008 * columns.fy * columns.depth
        return (
            stirrups + concrete / np.clip(self.clear / (1.6 * columns.depth), 2, 4),
            stirrups + concrete / 2,
            stirrups,
        )
