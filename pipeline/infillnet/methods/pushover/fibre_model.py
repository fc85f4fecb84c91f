"""The OpenSees model: force-based members with fibre hinges, and one strut in each panel."""

import itertools
import math
from typing import Any

import numpy as np

from infillnet.mechanics.backbones import Backbone
from infillnet.mechanics.sections import CRACKED_STIFFNESS_SHARE, STEEL_MODULUS_MPA, Section, cracked_inertia
from infillnet.methods.pushover.case import PushoverCase
from infillnet.structure.structure import of_storey_below
from infillnet.support.arrays import Array

# Thin layers near the faces, where the compressed depth of a lightly loaded member lies.
_LAYER_EDGES = np.array([0.0, 0.04, 0.10, 0.19, 0.32, 0.5, 0.68, 0.81, 0.90, 0.96, 1.0]) - 0.5
_STEEL_TRANSITION = (18.0, 0.925, 0.15)  # R0, cR1 and cR2 of Menegotto and Pinto's curve
_NO_PINCHING_OR_DAMAGE = (1.0, 1.0, 0.0, 0.0, 0.0)
_NEGLIGIBLE = 1e-4
_GAUGE_SECTION = (1e5, 3e4, 1e9)  # area, modulus and inertia; any will do, since a gauge carries no force
_GRAVITY, _LATERAL = 1, 2  # the load patterns
HORIZONTAL, VERTICAL, ROTATION = 1, 2, 3  # a node's degrees of freedom


class FibreModel:
    """Builds the model in the engine, which holds one at a time. Floors count from 0 at the base."""

    def __init__(self, ops: Any, case: PushoverCase) -> None:
        self.ops, self.case, self.structure = ops, case, case.structure
        self.columns: list[int] = []
        self.struts: list[int] = []
        self.gauges: list[int] = []
        """With rigid floors: for each storey, a node that turns clockwise by the storey's drift ratio."""
        self._tags = itertools.count(1)  # the engine names elements, materials and sections by numbers
        self._known: dict[tuple[Any, ...], Any] = {}
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        self._add_joints()
        self._add_members()
        if case.assumptions.has_rigid_floors:
            self._add_gauges()
            self._tie_floors()

    def node(self, floor: int, line: int) -> int:
        """A joint's tag. The equations follow the tags, and are quickest to solve with those of rigid floors last."""
        storeys, lines = self.structure.storeys, self.structure.bays + 1
        if self.case.assumptions.has_rigid_floors:
            return 2 * storeys + line * (storeys + 1) + floor + 1  # after the gauges' nodes
        return floor * lines + line + 1

    def _add_joints(self) -> None:
        positions = self.structure.line_positions_mm.tolist()
        for floor, level in enumerate([0.0, *self.structure.floor_levels_mm.tolist()]):
            for line, position in enumerate(positions):
                self.ops.node(self.node(floor, line), position, level)
                if floor == 0:
                    self.ops.fix(self.node(floor, line), 1, 1, 1)

    def _tie_floors(self) -> None:
        for floor, line in itertools.product(range(1, self.structure.storeys + 1), range(self.structure.bays)):
            self.ops.equalDOF(self.node(floor, self.structure.bays), self.node(floor, line), HORIZONTAL)

    def _add_gauges(self) -> None:
        """Pin an unloaded bar between each two floors. Controlling its rotation is controlling the storey's drift."""
        ops, last_line = self.ops, self.structure.bays
        levels = [0.0, *self.structure.floor_levels_mm.tolist()]
        nodes = itertools.count(1)
        transformation = self._transformation("Linear", ())
        for storey in range(self.structure.storeys):
            ends = next(nodes), next(nodes)
            for floor, node in enumerate(ends, storey):
                ops.node(node, 0.0, levels[floor])
                ops.fix(node, int(floor == 0), 1, 0)
                if floor:
                    ops.equalDOF(self.node(floor, last_line), node, HORIZONTAL)
            ops.element("elasticBeamColumn", next(self._tags), *ends, *_GAUGE_SECTION, transformation)
            self.gauges.append(ends[1])

    def _materials(self, section: Section) -> tuple[int, int]:
        """The tags of a section's concrete and steel."""
        key, assumed = ("materials", section.fc, section.modulus, section.fy), self.case.assumptions
        if key not in self._known:
            concrete, steel = self._known[key] = next(self._tags), next(self._tags)
            peak_strain = 2 * section.fc / section.modulus
            crushed = (-assumed.crushed_strength_share * section.fc, -max(assumed.crushed_strain, 2 * peak_strain))
            # Concrete02's tension gives false peaks.
            self.ops.uniaxialMaterial("Concrete01", concrete, -section.fc, -peak_strain, *crushed)
            self.ops.uniaxialMaterial(
                "Steel02", steel, section.fy, STEEL_MODULUS_MPA, assumed.steel_hardening, *_STEEL_TRANSITION
            )
        return self._known[key]

    def _add_fibre_section(self, tag: int, section: Section) -> None:
        concrete, steel = self._materials(section)
        self.ops.section("Fiber", tag)
        edges = (_LAYER_EDGES * section.depth).tolist()
        for low, high in itertools.pairwise(edges):
            self.ops.fiber((low + high) / 2, 0.0, (high - low) * section.width, concrete)
        lever, face = section.depth / 2 - section.cover, section.face_share * section.steel_area / 2
        for offset, area in ((-lever, face), (0.0, section.steel_area - 2 * face), (lever, face)):
            if area > 0:
                self.ops.fiber(offset, 0.0, area, steel)

    def _add_bending_section(self, tag: int, section: Section, moment: float) -> None:
        """A hinge that only bends. One of fibres grows longer as it cracks, so a rigid floor would prestress it."""
        stiffness, hardening = section.modulus * cracked_inertia(section), self.case.assumptions.steel_hardening
        self.ops.uniaxialMaterial("Steel02", tag, moment, float(stiffness), hardening, *_STEEL_TRANSITION)
        self.ops.section("Aggregator", tag, tag, "Mz")

    def _sections(self, section: Section, bending_only: float | None) -> tuple[int, int]:
        """The tags of a member's hinge and elastic part. `bending_only` is the moment of a hinge without fibres."""
        key = ("sections", section, bending_only)
        if key not in self._known:
            hinge, elastic = self._known[key] = next(self._tags), next(self._tags)
            if bending_only is None:
                self._add_fibre_section(hinge, section)
            else:
                self._add_bending_section(hinge, section, bending_only)
            inertia = CRACKED_STIFFNESS_SHARE * section.gross_inertia
            self.ops.section("Elastic", elastic, section.modulus, section.area, inertia)
        return self._known[key]

    def _integration(self, section: Section, length: float, bending_only: float | None = None) -> int:
        """The tag of a rule with a hinge at each end and an elastic part between. Equal members share one."""
        hinge_length = min(section.depth / 2, length / 10)
        key = ("integration", section, bending_only, hinge_length)
        if key not in self._known:
            hinge, elastic = self._sections(section, bending_only)
            tag = self._known[key] = next(self._tags)
            self.ops.beamIntegration("HingeRadau", tag, hinge, hinge_length, hinge, hinge_length, elastic)
        return self._known[key]

    def _transformation(self, kind: str, offsets: tuple[float, ...]) -> int:
        """The tag of a member's geometry. `offsets` lead from its joints to its ends, as x and y for each."""
        key = ("transformation", kind, offsets)
        if key not in self._known:
            self._known[key] = next(self._tags)
            self.ops.geomTransf(kind, self._known[key], *(("-jntOffset", *offsets) if offsets else ()))
        return self._known[key]

    def _add_members(self) -> None:
        structure = self.structure
        below_joints = structure.joint_depths_mm / 2
        above_joints = of_storey_below(below_joints)
        for storey in range(structure.storeys):
            for line in range(structure.bays + 1):
                offsets = (0.0, float(above_joints[storey, line]), 0.0, -float(below_joints[storey, line]))
                self.columns.append(self._add_column(storey, line, offsets))
            for bay in np.flatnonzero(~structure.is_gap).tolist():
                left, right = (structure.columns.depth[storey, bay : bay + 2] / 2).tolist()
                self._add_beam(storey, bay, (left, 0.0, -right, 0.0))

    def _add_column(self, storey: int, line: int, offsets: tuple[float, ...]) -> int:
        structure = self.structure
        length = structure.clear_heights_mm[storey, line]
        if not self.case.assumptions.has_rigid_joints:
            length, offsets = structure.storey_heights_mm.min(), ()
        integration = self._integration(structure.columns.at(storey, line), float(length))
        ends = self.node(storey, line), self.node(storey + 1, line)
        return self._add_member(ends, self._transformation("PDelta", offsets), integration)

    def _add_beam(self, storey: int, bay: int, offsets: tuple[float, ...]) -> None:
        structure, assumed = self.structure, self.case.assumptions
        length = structure.clear_lengths_mm[storey, bay]
        if not assumed.has_rigid_joints:
            length, offsets = structure.bay_lengths_mm[bay], ()
        moment = float(self.case.beam_moments[storey, bay]) if assumed.has_rigid_floors else None
        integration = self._integration(structure.beams.at(storey, bay), float(length), moment)
        ends = self.node(storey + 1, bay), self.node(storey + 1, bay + 1)
        self._add_member(ends, self._transformation("Linear", offsets), integration)

    def _add_member(self, ends: tuple[int, int], transformation: int, integration: int) -> int:
        tag = next(self._tags)
        self.ops.element("forceBeamColumn", tag, *ends, transformation, integration, "-iter", 10, 1e-2)
        return tag

    def add_struts(self) -> None:
        """Add each strut, from its panel's top left to its bottom right.

        Call this after gravity, as walls are built into a frame that already stands.
        """
        for storey, height in enumerate(self.structure.storey_heights_mm.tolist()):
            for bay, length in enumerate(self.structure.bay_lengths_mm.tolist()):
                if (backbone := self.case.struts[storey][bay]) is not None:
                    tag, unit_area = next(self._tags), 1.0
                    self._add_strut_material(tag, backbone, length, height)
                    ends = self.node(storey + 1, bay), self.node(storey, bay + 1)
                    self.ops.element("Truss", tag, *ends, unit_area, tag)
                    self.struts.append(tag)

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
        Where on a rigid floor the force acts makes no difference.
        """
        per_bay = np.full(self.structure.bays, 1 / self.structure.bays)
        at_left_end = 1.0 if self.struts else 0.5
        per_line = np.append(at_left_end * per_bay, 0.0) + np.append(0.0, (1 - at_left_end) * per_bay)
        forces = base_shear * np.outer(self.structure.floor_forces, per_line)
        self._load_joints(_LATERAL, forces, np.zeros_like(forces))
