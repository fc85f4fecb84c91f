"""Each storey's features: sums, means and extremes over its members. Arrays are indexed [storey, structure]."""

from typing import Any, NamedTuple

import numpy as np

from infillnet.structure.structure import Structure, mean_of_sides, of_storey_above
from infillnet.support.arrays import Array
from infillnet.surrogate.features.storeys_v1.estimate import Estimate
from infillnet.surrogate.features.storeys_v1.members import Members, downwards_sum
from infillnet.surrogate.features.storeys_v1.stick import Stick


class ByHand(NamedTuple):
    """The hand estimates that the stick does not give."""

    strengths: Array
    tilt: Array
    """The drift that the columns' stretching adds, for each N of base shear."""
    damage_drift: Array
    collapse_drift: Array
    shear_along_column: Array
    """The largest shear over resistance, once the storey has yielded."""
    shear_at_strut: Array
    frame_use: Array


class StoreySums:
    """What the members of a group of structures add up to, storey by storey."""

    def __init__(self, structure: Structure, k: dict[str, Any]) -> None:
        self.structure, self.k, self.members = structure, k, Members(structure, k)
        members, self.hand = self.members, Estimate(self.members, k)
        self._column_weights = members.column_sway / self.hand.column_sway[:, None]
        self._wall_weights = members.walls / (self.hand.walls[:, None] + 1)
        self._yield_drifts, ultimate = members.drift_limits(k)
        self.collapse_drift = np.minimum(ultimate.min(axis=1), k["drift_limit"])
        self.mean_collapse_drift = self._of_columns(ultimate)
        self.yield_drift = self._yield_drifts.min(axis=1)
        damage = np.minimum(self.yield_drift, 0.75 * self.collapse_drift)
        self.damage_drift = np.where(self.hand.walls > 0, np.minimum(damage, k["wall_peak_drift"]), damage)
        self._pulled = self.hand.tension / (members.loads + members.sections.bars)
        self._lifted = self._pulled[:, :-1].copy()  # a wall rises with any column below its windward one
        for storey in range(1, structure.storeys):
            np.maximum(self._lifted[storey], self._lifted[storey - 1], out=self._lifted[storey])
        self._add_shear()

    def _of_columns(self, values: Array) -> Array:
        """The mean over a storey's columns, each by its strength."""
        return np.einsum("slm,slm->sm", values, self._column_weights)

    def _of_walls(self, values: Array) -> Array:
        return np.einsum("slm,slm->sm", values, self._wall_weights)

    def _add_shear(self) -> None:
        members, hand = self.members, self.hand
        along, at_strut, stirrups = members.shear_resistances(hand.loads_at_peak)
        rough_moment = members.sections.rough_moment
        self.moment_change = rough_moment(hand.loads_at_peak) / rough_moment(members.loads)
        own = members.mixed_sway * self.moment_change
        has_strut = hand.strut_forces > 0
        self.shear_when_yielding = (members.column_sway * self.moment_change / along).max(axis=1)
        with_thrust = has_strut * (own * hand.frame_use[:, None] + hand.strut_forces / 2)
        self.shear = {
            "along_column": (own / along).max(axis=1),
            "at_strut": (with_thrust / at_strut).max(axis=1) + 1e-3,
        }
        self.thrust_alone = (hand.strut_forces / at_strut).max(axis=1)
        self.stirrup_share = self._of_columns(stirrups / along)

    def _of_strength(self) -> list[Array]:
        hand, members = self.hand, self.members
        strengths = (hand.strengths, hand.early, hand.early_between_stiff_floors, hand.late, hand.alone, hand.plastic)
        total = hand.walls + hand.column_sway
        return [
            *(np.log(strength / hand.peak) for strength in strengths),
            hand.use**8,
            hand.wall_part,
            hand.walls / total,
            hand.walls > 0,
            np.log(hand.mixed_sway / hand.column_sway),
            np.log(hand.frame_early / hand.mixed_sway),
            np.log(hand.frame_late / hand.mixed_sway),
            np.log(hand.weight / (hand.peak * hand.shares)),
            np.minimum(0.01 * hand.weight / (hand.walls + hand.mixed_sway), 1),
            members.top_moments.sum(axis=1) / (hand.column_sway * hand.heights),
            members.foot_moments.sum(axis=1) / (hand.column_sway * hand.heights),
            np.log(members.joint_moments.sum(axis=1) / (hand.peak * hand.heights)),
            np.log(hand.column_sway / hand.peak),
            self._of_columns(members.beam_use),
            np.einsum("slm,slm->sm", self._column_weights, self._column_weights),
        ]

    def _of_stiffness(self) -> list[Array]:
        hand, members = self.hand, self.members
        yielding = members.mixed_sway / (members.stiffness * members.heights)
        return [
            *map(np.log, (hand.elastic_drift, hand.drift_at_peak, hand.frame_yield_drift, hand.tilt + 1e-5)),
            *map(np.log, (self.collapse_drift, self.mean_collapse_drift, self.yield_drift, self.damage_drift)),
            np.log(self._of_columns(yielding) / hand.frame_yield_drift),
            np.log(hand.frame_stiffness / members.fixed_stiffness.sum(axis=1)),
            np.log(members.fixed_stiffness.sum(axis=1) * hand.heights / hand.peak),
            hand.wall_stiffness / (hand.wall_stiffness + hand.frame_stiffness),
            hand.walls / (hand.wall_stiffness * hand.heights + 1),
            np.minimum(hand.weight / (hand.heights * hand.stiffness), 2),
            hand.tilt / hand.drift_at_peak,
        ]

    def _of_overturning(self) -> list[Array]:
        hand, members = self.hand, self.members
        pulled, lifted = self._pulled, self._lifted
        axial = hand.loads_at_peak / (members.sections.squash + members.sections.bars)
        opening = hand.tension / members.loads
        return [
            np.minimum(pulled.max(axis=1), 3),
            np.log(np.maximum(pulled.max(axis=1), 0.05)),
            self._of_walls(1 - 1 / np.maximum(lifted, 1)),
            self._of_walls(np.clip(lifted, 0.5, 1)),
            self._of_walls(np.clip(lifted, -0.5, 2)),
            self._of_walls(np.clip(opening[:, :-1] - 1, 0, 20) * (members.loads / members.sections.bars)[:, :-1]),
            np.log(self._of_columns(self.moment_change)),
            np.log(self._of_columns(np.minimum(self.moment_change, 1))),
            axial.max(axis=1),
            self._of_columns(axial),
        ]

    def _of_members(self) -> list[Array]:
        members, structure, columns = self.members, self.structure, self.structure.columns
        ratio, sections = members.loads / members.sections.squash, members.sections
        beam_weights = members.beam_shears / members.beam_shears.sum(axis=1)[:, None]
        bays = members.has_beam.sum(axis=0)
        beams = (structure.beams.depth / structure.clear_lengths_mm, structure.beams.steel_area / structure.beams.area)
        measured = (
            np.fmax(getattr(structure.walls, name), 0) / np.sqrt(np.fmax(structure.walls.fk, 0.01))
            for name in self.k["measured"]
        )
        means = (
            sections.bars / sections.squash,
            columns.fy,
            columns.fc / columns.modulus,
            columns.depth / members.clear,
        )
        return [
            np.log(self._of_columns(ratio)),
            self._of_columns(ratio),
            ratio.max(axis=1),
            *(np.log(self._of_columns(values)) for values in means),
            np.log(self._of_columns(columns.steel_area / columns.area)),
            self._of_columns(columns.face_share),
            self._of_columns(columns.cover / columns.depth),
            self._of_columns(members.clear) / self.hand.heights,
            *(np.log(np.einsum("slm,slm->sm", values, beam_weights)) for values in beams),
            self._of_walls(members.log_confinement),
            self._of_walls(members.wall_share),
            self._of_walls(members.heights / structure.bay_lengths_mm),
            self._of_walls(mean_of_sides(columns.depth) / structure.bay_lengths_mm),
            (members.walls > 0).sum(axis=1, dtype=bays.dtype) / bays,
            (structure.bays + 1 - bays) / bays,
            *map(self._of_walls, measured),
        ]

    def _of_unevenness(self) -> list[Array]:
        """How unlike the members are in the ways that sums over a storey hide."""
        members, hand, columns = self.members, self.hand, self._column_weights
        count, rigidity = self.structure.bays + 1, members.column_rigidity
        of_beams = members.joint_rigidity / members.joint_rigidity.sum(axis=1)[:, None]
        of_joints = members.joint_moments / members.joint_moments.sum(axis=1)[:, None]
        between_storeys, step = np.zeros_like(hand.heights), np.zeros_like(hand.heights)
        between_storeys[1:] = abs(np.diff(columns, axis=0)).sum(axis=1)
        step[1:] = np.diff(np.log(hand.column_sway * hand.heights), axis=0)
        return [
            between_storeys,
            of_storey_above(between_storeys),
            step,
            np.log(count * self._of_columns(columns)),
            np.log(count * np.einsum("slm,slm->sm", of_beams, of_beams)),
            abs(of_beams - rigidity / rigidity.sum(axis=1)[:, None]).sum(axis=1),
            abs(of_joints - columns).sum(axis=1),
            self._of_walls(self._wall_weights),
        ]

    def _of_place_and_shear(self) -> list[Array]:
        hand, storeys = self.hand, self.structure.storeys
        number = np.arange(storeys, dtype=hand.heights.dtype)[:, None]
        levels = downwards_sum(hand.heights)
        return [
            *(number == 0, number == storeys - 1, np.log(number + 1), np.log(storeys - number)),
            np.log(hand.shares),
            np.log(hand.heights / hand.heights.mean(axis=0)),
            (levels - hand.heights) / levels[-1],
            self.structure.floor_forces / hand.shares,
            np.log(self.shear_when_yielding),
            np.log(self.shear["along_column"]),
            np.log(self.shear["at_strut"] + 0.1),
            np.log(self.thrust_alone + 0.1),
            self.stirrup_share,
        ]

    def features(self) -> list[Array]:
        of_sums = [*self._of_strength(), *self._of_stiffness(), *self._of_overturning()]
        return [*of_sums, *self._of_members(), *self._of_unevenness(), *self._of_place_and_shear()]

    def stick(self) -> Stick:
        members, hand = self.members, self.hand
        rocks = np.clip(4 * (self._lifted - 0.9), 0, 1)
        return Stick(
            heights=hand.heights,
            shares=hand.shares,
            weight=hand.weight,
            column_stiffness=members.column_rigidity.sum(axis=1),
            column_moment=np.einsum("slm,slm->sm", members.at_centres, self.moment_change),
            joint_stiffness=members.joint_rigidity.sum(axis=1),
            joint_moment=members.joint_moments.sum(axis=1),
            wall_stiffness=hand.wall_stiffness,
            wall_strength=hand.walls * self._of_walls(1 - rocks),
            rocking_strength=hand.walls * self._of_walls(rocks / np.maximum(self._lifted, 1)),
        )

    def by_hand(self) -> ByHand:
        hand, shear = self.hand, self.shear
        drifts = (self.damage_drift, self.collapse_drift)
        tilt = hand.tilt / hand.peak
        return ByHand(hand.strengths, tilt, *drifts, shear["along_column"], shear["at_strut"], hand.frame_use)
