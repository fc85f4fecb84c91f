"""The OpenSees model: centre lines, force-based members with fibre hinges, and one strut in each panel."""

import itertools
import math
from typing import Any

import numpy as np

from infillnet.mechanics.backbones import Backbone
from infillnet.mechanics.sections import CRACKED_STIFFNESS_SHARE, STEEL_MODULUS_MPA, Section
from infillnet.methods.pushover.case import PushoverCase
from infillnet.support.arrays import Array

# Thin layers near the faces, where the compressed depth of a lightly loaded member lies.
_LAYER_EDGES = np.array([0.0, 0.04, 0.10, 0.19, 0.32, 0.5, 0.68, 0.81, 0.90, 0.96, 1.0]) - 0.5
_STEEL_TRANSITION = (18.0, 0.925, 0.15)  # R0, cR1 and cR2 of Menegotto and Pinto's curve
_NO_PINCHING_OR_DAMAGE = (1.0, 1.0, 0.0, 0.0, 0.0)
_NEGLIGIBLE = 1e-4
# The engine names its materials, transformations and load patterns by numbers.
_CONCRETE, _STEEL = 1, 2
_WITH_P_DELTA, _LINEAR = 1, 2
_GRAVITY, _LATERAL = 1, 2


class FibreModel:
    """Builds the model in the engine, which holds one at a time. Floors count from 0 at the base."""

    def __init__(self, ops: Any, case: PushoverCase) -> None:
        self.ops, self.case, self.structure = ops, case, case.structure
        self.columns: list[int] = []
        self.struts: list[int] = []
        self._integrations: dict[tuple[Section, float], int] = {}
        self._last_element = 0
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        self._add_joints()
        self._add_materials()
        self._add_members()

    def node(self, floor: int, line: int) -> int:
        return floor * (self.structure.bays + 1) + line + 1

    def _next_element(self) -> int:
        self._last_element += 1
        return self._last_element

    def _add_joints(self) -> None:
        positions = self.structure.line_positions_mm.tolist()
        for floor, level in enumerate([0.0, *self.structure.floor_levels_mm.tolist()]):
            for line, position in enumerate(positions):
                self.ops.node(self.node(floor, line), position, level)
                if floor == 0:
                    self.ops.fix(self.node(floor, line), 1, 1, 1)

    def _add_materials(self) -> None:
        """Define the one concrete and the one steel that all members share."""
        section, assumed = self.structure.columns.at(0, 0), self.case.assumptions
        peak_strain = 2 * section.fc / section.modulus
        crushed = (-assumed.crushed_strength_share * section.fc, -max(assumed.crushed_strain, 2 * peak_strain))
        # Concrete02's tension gives false peaks.
        self.ops.uniaxialMaterial("Concrete01", _CONCRETE, -section.fc, -peak_strain, *crushed)
        self.ops.uniaxialMaterial(
            "Steel02", _STEEL, section.fy, STEEL_MODULUS_MPA, assumed.steel_hardening, *_STEEL_TRANSITION
        )

    def _add_fibre_section(self, tag: int, section: Section) -> None:
        self.ops.section("Fiber", tag)
        edges = (_LAYER_EDGES * section.depth).tolist()
        for low, high in itertools.pairwise(edges):
            self.ops.fiber((low + high) / 2, 0.0, (high - low) * section.width, _CONCRETE)
        lever, face = section.depth / 2 - section.cover, section.face_share * section.steel_area / 2
        for offset, area in ((-lever, face), (0.0, section.steel_area - 2 * face), (lever, face)):
            if area > 0:
                self.ops.fiber(offset, 0.0, area, _STEEL)

    def _integration(self, section: Section, length: float) -> int:
        """The tag of a rule with a fibre hinge at each end and an elastic part between. Equal members share one."""
        hinge = min(section.depth / 2, length / 10)
        if (section, hinge) not in self._integrations:
            tag = self._integrations[section, hinge] = len(self._integrations) + 1
            fibres, elastic = 2 * tag - 1, 2 * tag
            self._add_fibre_section(fibres, section)
            inertia = CRACKED_STIFFNESS_SHARE * section.gross_inertia
            self.ops.section("Elastic", elastic, section.modulus, section.area, inertia)
            self.ops.beamIntegration("HingeRadau", tag, fibres, hinge, fibres, hinge, elastic)
        return self._integrations[section, hinge]

    def _add_members(self) -> None:
        structure = self.structure
        self.ops.geomTransf("PDelta", _WITH_P_DELTA)
        self.ops.geomTransf("Linear", _LINEAR)
        shortest_storey = float(structure.storey_heights_mm.min())
        for storey in range(structure.storeys):
            for line in range(structure.bays + 1):
                ends = self.node(storey, line), self.node(storey + 1, line)
                integration = self._integration(structure.columns.at(storey, line), shortest_storey)
                self.columns.append(self._add_member(ends, _WITH_P_DELTA, integration))
            for bay, length in enumerate(structure.bay_lengths_mm.tolist()):
                ends = self.node(storey + 1, bay), self.node(storey + 1, bay + 1)
                self._add_member(ends, _LINEAR, self._integration(structure.beams.at(storey, bay), length))

    def _add_member(self, ends: tuple[int, int], transformation: int, integration: int) -> int:
        tag = self._next_element()
        self.ops.element("forceBeamColumn", tag, *ends, transformation, integration, "-iter", 10, 1e-2)
        return tag

    def add_struts(self) -> None:
        """Add each strut, from its panel's top left to its bottom right.

        Call this after gravity, as walls are built into a frame that already stands.
        """
        for storey, height in enumerate(self.structure.storey_heights_mm.tolist()):
            for bay, length in enumerate(self.structure.bay_lengths_mm.tolist()):
                if (backbone := self.case.struts[storey][bay]) is not None:
                    self.struts.append(self._next_element())
                    material, unit_area = _STEEL + len(self.struts), 1.0
                    self._add_strut_material(material, backbone, length, height)
                    ends = self.node(storey + 1, bay), self.node(storey, bay + 1)
                    self.ops.element("Truss", self.struts[-1], *ends, unit_area, material)

    def _add_strut_material(self, tag: int, backbone: Backbone, bay_length: float, height: float) -> None:
        """Turn a horizontal backbone into axial force against strain, with next to nothing in tension."""
        diagonal = math.hypot(bay_length, height)
        cos = bay_length / diagonal
        forces = np.maximum(backbone.forces, _NEGLIGIBLE * backbone.peak_force) / cos
        strains = np.array(backbone.displacements) * cos / diagonal
        tension = np.column_stack([_NEGLIGIBLE * forces, strains]).ravel().tolist()
        compression = np.column_stack([-forces, -strains]).ravel().tolist()
        self.ops.uniaxialMaterial("Hysteretic", tag, *tension, *compression, *_NO_PINCHING_OR_DAMAGE)

    def _load_joints(self, pattern: int, horizontal: Array, vertical: Array) -> None:
        self.ops.timeSeries("Linear", pattern)
        self.ops.pattern("Plain", pattern, pattern)
        for storey, line in np.ndindex(horizontal.shape):
            forces = float(horizontal[storey, line]), float(vertical[storey, line])
            self.ops.load(self.node(storey + 1, line), *forces, 0.0)

    def add_gravity(self) -> None:
        weights = self.structure.joint_weights_n
        self._load_joints(_GRAVITY, np.zeros_like(weights), -weights)

    def add_lateral_load(self, base_shear: float) -> None:
        """Give each bay an equal share of its floor's force, at the head of its strut, as a test rig applies it.

        A bare frame takes it at both ends of each bay: pushed at one end, a deep beam would gain strength from thrust.
        """
        per_bay = np.full(self.structure.bays, 1 / self.structure.bays)
        at_left_end = 1.0 if self.struts else 0.5
        per_line = np.append(at_left_end * per_bay, 0.0) + np.append(0.0, (1 - at_left_end) * per_bay)
        forces = base_shear * np.outer(self.case.floor_forces, per_line)
        self._load_joints(_LATERAL, forces, np.zeros_like(forces))
