"""The OpenSees model: centre lines, force-based members with fibre hinges, and one strut in each panel."""

import math
from typing import Any

import numpy as np

from infillnet.mechanics.backbones import Backbone
from infillnet.mechanics.sections import CRACKED_STIFFNESS_SHARE, STEEL_MODULUS_MPA, Section
from infillnet.methods.pushover.problem import Structure

HARDENING = 0.001  # with 1 %, bare portals carry a fifth more than their plastic mechanism
RESIDUAL_STRENGTH_SHARE = 0.2
CRUSHED_STRAIN = 0.04
# Thin layers near the faces, where the compressed depth of a lightly loaded member lies.
_LAYER_EDGES = np.array([0.0, 0.04, 0.10, 0.19, 0.32, 0.5, 0.68, 0.81, 0.90, 0.96, 1.0]) - 0.5
_NEGLIGIBLE = 1e-4
_CONCRETE, _STEEL, _FIRST_STRUT = 1, 2, 10
_COLUMN, _BEAM = 1, 2


class FibreModel:
    """Builds the model in the engine, which holds one at a time."""

    def __init__(self, ops: Any, structure: Structure) -> None:
        self.ops, self.structure = ops, structure
        self.columns: list[int] = []
        self.struts: list[int] = []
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
        for floor, level in enumerate([0.0, *np.cumsum(self.structure.heights).tolist()]):
            for line in range(self.structure.bays + 1):
                self.ops.node(self.node(floor, line), line * self.structure.bay, level)
                if floor == 0:
                    self.ops.fix(self.node(floor, line), 1, 1, 1)

    def _add_materials(self) -> None:
        section = self.structure.column
        fc, peak_strain = float(section.fc), float(2 * section.fc / section.modulus)
        crushed = (-RESIDUAL_STRENGTH_SHARE * fc, -max(CRUSHED_STRAIN, 2 * peak_strain))
        # Concrete02's tension gives false peaks.
        self.ops.uniaxialMaterial("Concrete01", _CONCRETE, -fc, -peak_strain, *crushed)
        self.ops.uniaxialMaterial("Steel02", _STEEL, float(section.fy), STEEL_MODULUS_MPA, HARDENING, 18.0, 0.925, 0.15)

    def _add_section(self, tag: int, section: Section, shortest: float) -> None:
        ops, depth = self.ops, float(section.depth)
        ops.section("Fiber", tag)
        for low, high in zip(_LAYER_EDGES[:-1] * depth, _LAYER_EDGES[1:] * depth, strict=True):
            ops.fiber(float(low + high) / 2, 0.0, float((high - low) * section.width), _CONCRETE)
        lever, face = float(depth / 2 - section.cover), float(section.face_share * section.steel_area / 2)
        for offset, area in ((-lever, face), (0.0, float(section.steel_area) - 2 * face), (lever, face)):
            if area > 0:
                ops.fiber(offset, 0.0, area, _STEEL)
        inertia = float(CRACKED_STIFFNESS_SHARE * section.gross_inertia)
        ops.section("Elastic", tag + 10, float(section.modulus), float(section.area), inertia)
        hinge = min(depth / 2, shortest / 10)
        ops.beamIntegration("HingeRadau", tag, tag, hinge, tag, hinge, tag + 10)

    def _add_members(self) -> None:
        ops, structure = self.ops, self.structure
        ops.geomTransf("PDelta", _COLUMN)
        ops.geomTransf("Linear", _BEAM)
        self._add_section(_COLUMN, structure.column, float(structure.heights.min()))
        self._add_section(_BEAM, structure.beam, structure.bay)
        for floor in range(1, structure.storeys + 1):
            for line in range(structure.bays + 1):
                self.columns.append(self._add_member(self.node(floor - 1, line), self.node(floor, line), _COLUMN))
            for bay in range(structure.bays):
                self._add_member(self.node(floor, bay), self.node(floor, bay + 1), _BEAM)

    def _add_member(self, first: int, second: int, kind: int) -> int:
        tag = self._next_element()
        self.ops.element("forceBeamColumn", tag, first, second, kind, kind, "-iter", 10, 1e-2)
        return tag

    def add_struts(self) -> None:
        """After gravity, as walls are built into a frame that already stands."""
        for storey, backbone in enumerate(self.structure.struts):
            if backbone is not None:
                self._add_strut_material(_FIRST_STRUT + storey, backbone, float(self.structure.heights[storey]))
                for bay in range(self.structure.bays):
                    self.struts.append(self._next_element())
                    ends = self.node(storey + 1, bay), self.node(storey, bay + 1)
                    self.ops.element("Truss", self.struts[-1], *ends, 1.0, _FIRST_STRUT + storey)

    def _add_strut_material(self, tag: int, backbone: Backbone, height: float) -> None:
        length = math.hypot(self.structure.bay, height)
        cos = self.structure.bay / length
        forces = np.maximum(backbone.forces, _NEGLIGIBLE * backbone.forces[1]) / cos
        points = np.column_stack([forces, np.array(backbone.displacements) * cos / length])
        tension = points * (_NEGLIGIBLE, 1)
        self.ops.uniaxialMaterial(
            "Hysteretic", tag, *tension.ravel().tolist(), *(-points).ravel().tolist(), 1.0, 1.0, 0.0, 0.0, 0.0
        )

    def _load(self, tag: int, horizontal: Any, vertical: Any) -> None:
        self.ops.timeSeries("Linear", tag)
        self.ops.pattern("Plain", tag, tag)
        for floor, line in np.ndindex(self.structure.weights.shape):
            self.ops.load(self.node(floor + 1, line), float(horizontal[floor, line]), float(vertical[floor, line]), 0.0)

    def add_gravity(self) -> None:
        self._load(1, 0 * self.structure.weights, -self.structure.weights)

    def add_lateral_load(self, base_shear: float) -> None:
        """Each bay takes an equal share of its floor's force, at the head of its strut, as a test rig applies it.

        A bare frame takes it at both ends of each bay: pushed at one end, a deep beam would gain strength from thrust.
        """
        at_head = 1.0 if self.struts else 0.5
        joints = np.convolve(np.full(self.structure.bays, 1 / self.structure.bays), [at_head, 1 - at_head])
        self._load(2, base_shear * np.outer(self.structure.floor_forces, joints), 0 * self.structure.weights)
