"""Each storey's features: sums, means and extremes over its members. Arrays are indexed [storey, structure]."""

from typing import Any, NamedTuple

import numpy as np

from infillnet.support.arrays import Array
from infillnet.surrogate.features.storeys_v1.estimate import Estimate
from infillnet.surrogate.features.storeys_v1.layout import Layout
from infillnet.surrogate.features.storeys_v1.members import Members
from infillnet.surrogate.features.storeys_v1.neighbours import (
    downwards_sum,
    mean_of_sides,
    of_storey_above,
    running_maximum,
)
from infillnet.surrogate.features.storeys_v1.stick import Stick

SIGNIFICANT_DAMAGE_SHARE = 0.75  # of the drift at near collapse
_THRUST_SHARE = 0.5  # of a strut's force, which shears the column that it bears on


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


def _weighted_sum(values: Array, weights: Array) -> Array:
    """Over each storey's members."""
    return np.einsum("slm,slm->sm", values, weights)


def _shares(values: Array) -> Array:
    """Each member's share of its storey's sum."""
    return values / values.sum(axis=1, keepdims=True)


class StoreySums:
    """What the members of a group of structures add up to, storey by storey."""

    def __init__(self, layout: Layout, constants: dict[str, Any]) -> None:
        members = Members(layout, constants)
        hand = Estimate(members, constants["wall_peak_drift"])
        self.layout = layout
        self.members = members
        self.hand = hand
        self._measured = constants["measured"]
        self._column_weights = members.column_sway / hand.column_sway[:, None]
        self._wall_weights = members.walls / (hand.walls[:, None] + 1)
        at_yield, at_collapse = members.drift_limits()
        self.collapse_drift = np.minimum(at_collapse.min(axis=1), constants["drift_limit"])
        self.mean_collapse_drift = self._of_columns(at_collapse)
        self.yield_drift = at_yield.min(axis=1)
        damage = np.minimum(self.yield_drift, SIGNIFICANT_DAMAGE_SHARE * self.collapse_drift)
        self.damage_drift = np.where(hand.walls > 0, np.minimum(damage, constants["wall_peak_drift"]), damage)
        self._pulled = hand.tension / (members.loads + members.sections.bars)  # 1 where a column yields in tension
        self._lifted = running_maximum(self._pulled[:, :-1])  # a wall rises with any column below its windward one
        self._add_shear()

    def _of_columns(self, values: Array) -> Array:
        """The mean over a storey's columns, each by its strength."""
        return _weighted_sum(values, self._column_weights)

    def _of_walls(self, values: Array) -> Array:
        return _weighted_sum(values, self._wall_weights)

    def _add_shear(self) -> None:
        members = self.members
        hand = self.hand
        along, at_strut, stirrups = members.shear_resistances(hand.loads_at_peak)
        rough_moment = members.sections.rough_moment
        self.moment_change = rough_moment(hand.loads_at_peak) / rough_moment(members.loads)
        own = members.mixed_sway * self.moment_change
        with_thrust = own * hand.frame_use[:, None] + _THRUST_SHARE * hand.strut_forces
        with_thrust = np.where(hand.strut_forces > 0, with_thrust, 0)
        self.shear_when_yielding = (members.column_sway * self.moment_change / along).max(axis=1)
        self.shear_along_column = (own / along).max(axis=1)
        self.shear_at_strut = (with_thrust / at_strut).max(axis=1) + 1e-3
        self.thrust_alone = (hand.strut_forces / at_strut).max(axis=1)
        self.stirrup_share = self._of_columns(stirrups / along)

    def _of_strength(self) -> list[Array]:
        members = self.members
        hand = self.hand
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
            _weighted_sum(self._column_weights, self._column_weights),
        ]

    def _of_stiffness(self) -> list[Array]:
        members = self.members
        hand = self.hand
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
        members = self.members
        hand = self.hand
        most_pulled = self._pulled.max(axis=1)
        lifted = self._lifted
        axial = hand.loads_at_peak / (members.sections.squash + members.sections.bars)
        net_tension = np.clip(hand.tension / members.loads - 1, 0, 20) * (members.loads / members.sections.bars)
        return [
            np.minimum(most_pulled, 3),
            np.log(np.maximum(most_pulled, 0.05)),
            self._of_walls(1 - 1 / np.maximum(lifted, 1)),
            self._of_walls(np.clip(lifted, 0.5, 1)),
            self._of_walls(np.clip(lifted, -0.5, 2)),
            self._of_walls(net_tension[:, :-1]),
            np.log(self._of_columns(self.moment_change)),
            np.log(self._of_columns(np.minimum(self.moment_change, 1))),
            axial.max(axis=1),
            self._of_columns(axial),
        ]

    def _of_members(self) -> list[Array]:
        members = self.members
        layout = self.layout
        columns = layout.columns
        beams = layout.beams
        axial_ratio = members.loads / members.sections.squash
        mean_axial_ratio = self._of_columns(axial_ratio)
        beam_weights = _shares(members.beam_shears)
        bays = layout.has_beam.sum(axis=0)
        features = [
            np.log(mean_axial_ratio),
            mean_axial_ratio,
            axial_ratio.max(axis=1),
            np.log(self._of_columns(members.sections.bars / members.sections.squash)),
            np.log(self._of_columns(columns.fy)),
            np.log(self._of_columns(columns.fc / columns.modulus)),
            np.log(self._of_columns(columns.depth / members.clear)),
            np.log(self._of_columns(columns.steel_area / columns.area)),
            self._of_columns(layout.inputs["column_face_steel_share"]),
            self._of_columns(columns.cover / columns.depth),
            self._of_columns(members.clear) / self.hand.heights,
            np.log(_weighted_sum(beams.depth / layout.clear_lengths, beam_weights)),
            np.log(_weighted_sum(beams.steel_area / beams.area, beam_weights)),
            self._of_walls(members.log_confinement),
            self._of_walls(members.wall_share),
            self._of_walls(members.heights / layout.bay_lengths),
            self._of_walls(mean_of_sides(columns.depth) / layout.bay_lengths),
            (members.walls > 0).sum(axis=1, dtype=bays.dtype) / bays,
            (layout.bays + 1 - bays) / bays,  # frames for each bay
        ]
        for name in self._measured:
            strength = np.fmax(layout.inputs[f"masonry_{name}_mpa"], 0)
            features.append(self._of_walls(strength / np.sqrt(np.fmax(layout.inputs["masonry_fk_mpa"], 0.01))))
        return features

    def _of_unevenness(self) -> list[Array]:
        """How unlike the members are in the ways that sums over a storey hide."""
        members = self.members
        hand = self.hand
        columns = self._column_weights
        count = self.layout.bays + 1
        of_beams = _shares(members.joint_rigidity)
        between_storeys = np.zeros_like(hand.heights)
        between_storeys[1:] = abs(np.diff(columns, axis=0)).sum(axis=1)
        step = np.zeros_like(hand.heights)
        step[1:] = np.diff(np.log(hand.column_sway * hand.heights), axis=0)
        return [
            between_storeys,
            of_storey_above(between_storeys),
            step,
            np.log(count * self._of_columns(columns)),
            np.log(count * _weighted_sum(of_beams, of_beams)),
            abs(of_beams - _shares(members.column_rigidity)).sum(axis=1),
            abs(_shares(members.joint_moments) - columns).sum(axis=1),
            self._of_walls(self._wall_weights),
        ]

    def _of_place_and_shear(self) -> list[Array]:
        hand = self.hand
        storeys = self.layout.storeys
        number = np.arange(storeys, dtype=hand.heights.dtype)[:, None]
        levels = downwards_sum(hand.heights)
        return [
            number == 0,
            number == storeys - 1,
            np.log(number + 1),
            np.log(storeys - number),
            np.log(hand.shares),
            np.log(hand.heights / hand.heights.mean(axis=0)),
            (levels - hand.heights) / levels[-1],
            self.layout.floor_forces / hand.shares,
            np.log(self.shear_when_yielding),
            np.log(self.shear_along_column),
            np.log(self.shear_at_strut + 0.1),
            np.log(self.thrust_alone + 0.1),
            self.stirrup_share,
        ]

    def features(self) -> list[Array]:
        """In the order that stored networks expect."""
        of_sums = [*self._of_strength(), *self._of_stiffness(), *self._of_overturning()]
        return [*of_sums, *self._of_members(), *self._of_unevenness(), *self._of_place_and_shear()]

    def stick(self) -> Stick:
        """The stick, in which a wall that lifts its windward column rocks instead of softening."""
        members = self.members
        hand = self.hand
        rocks = np.clip(4 * (self._lifted - 0.9), 0, 1)
        return Stick(
            heights=hand.heights,
            shares=hand.shares,
            weight=hand.weight,
            column_stiffness=members.column_rigidity.sum(axis=1),
            column_moment=_weighted_sum(members.at_centres, self.moment_change),
            joint_stiffness=members.joint_rigidity.sum(axis=1),
            joint_moment=members.joint_moments.sum(axis=1),
            wall_stiffness=hand.wall_stiffness,
            wall_strength=hand.walls * self._of_walls(1 - rocks),
            rocking_strength=hand.walls * self._of_walls(rocks / np.maximum(self._lifted, 1)),
        )

    def by_hand(self) -> ByHand:
        return ByHand(
            strengths=self.hand.strengths,
            tilt=self.hand.tilt / self.hand.peak,
            damage_drift=self.damage_drift,
            collapse_drift=self.collapse_drift,
            shear_along_column=self.shear_along_column,
            shear_at_strut=self.shear_at_strut,
            frame_use=self.hand.frame_use,
        )
