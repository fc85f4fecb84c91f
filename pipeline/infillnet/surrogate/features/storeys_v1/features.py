"""What the network sees of each storey, and the hand estimates that it corrects."""

from typing import Any

import numpy as np

from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.structure.structure import Structure, mean_of_sides
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.features.storeys_v1.estimate import Estimate
from infillnet.surrogate.features.storeys_v1.members import Members, downwards_sum
from infillnet.surrogate.storey_network import LEAST, MOST, RECIPROCAL_SUM, SUM, StoreyEstimates
from infillnet.tables.schema import Schema

_STATES = ("damage_limitation", "significant_damage", "near_collapse")
_RISING = (25, 50, 75, 90, 97)
_CAUSES = ("along_column", "at_strut")

POOLING = {
    "capacity_kn": LEAST,
    "stiffness_kn_per_mm": RECIPROCAL_SUM,
    "storey_drift_percent": MOST,
    "displacement_mm": SUM,
    "period_s": SUM / 2,
    **{f"displacement_at_{percent}_percent_mm": SUM for percent in _RISING},
    **{f"roof_at_{state}_drift_mm": SUM for state in _STATES},
    **{f"shear_{cause}_mm": SUM for cause in _CAUSES},
    **{f"shear_{cause}_utilisation{part}": MOST for cause in _CAUSES for part in ("", "_to_peak")},
}
"""How the storeys' values make the structure's. The other quantities are taken from the weakest storeys."""


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    return {
        "measured": [name for name in ("fvk", "ftk") if f"masonry_{name}_mpa" in schema.inputs],
        "steel_modulus_mpa": 210_000.0,
        "ultimate_stress": 735.0,  # of elastic steel at the concrete's ultimate strain
        "tau_factor": 0.235,
        "confinement_exponent": 0.452,
        "confinement_range": [0.25, 3.5],
        "width_fit": [0.175, -0.4],
        "opening_slope": 2.0,
        "wall_peak_drift": 0.0046,
        "drift_limit": 0.04,
    }


class _Storeys:
    """The features and the estimates of a group of structures."""

    def __init__(self, structure: Structure, k: dict[str, Any]) -> None:
        self.structure, self.k, self.members = structure, k, Members(structure, k)
        members, self.hand = self.members, Estimate(self.members, k)
        self._column_weights = members.column_sway / self.hand.column_sway[:, None]
        self._wall_weights = members.walls / (self.hand.walls[:, None] + 1)
        self._yield_drifts, ultimate = members.drift_limits(k)
        self.collapse_drift, self.mean_collapse_drift = (
            np.minimum(ultimate.min(axis=1), k["drift_limit"]),
            self._of_columns(ultimate),
        )
        self.yield_drift = self._yield_drifts.min(axis=1)
        damage = np.minimum(self.yield_drift, 0.75 * self.collapse_drift)
        self.damage_drift = np.where(self.hand.walls > 0, np.minimum(damage, k["wall_peak_drift"]), damage)
        self._add_shear()

    def _of_columns(self, values: Array) -> Array:
        """The mean over a storey's columns, each by its strength."""
        return np.einsum("slm,slm->sm", values, self._column_weights)

    def _of_walls(self, values: Array) -> Array:
        return np.einsum("slm,slm->sm", values, self._wall_weights)

    def _add_shear(self) -> None:
        members, hand = self.members, self.hand
        along, at_strut, stirrups = members.shear_resistances(hand.loads_at_peak)
        self.moment_change = members.sections.rough_moment(hand.loads_at_peak) / members.sections.rough_moment(
            members.loads
        )
        own = members.mixed_sway * self.moment_change
        has_strut = hand.strut_forces > 0
        self.shear_when_yielding = (members.column_sway * self.moment_change / along).max(axis=1)
        self.shear = {
            "along_column": (own / along).max(axis=1),
            "at_strut": (has_strut * (own * hand.frame_use[:, None] + hand.strut_forces / 2) / at_strut).max(axis=1)
            + 1e-3,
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
        pulled = hand.tension / (members.loads + members.sections.bars)
        axial = hand.loads_at_peak / (members.sections.squash + members.sections.bars)
        lifted = np.maximum.accumulate(pulled[:, :-1], axis=0)  # a wall rises with any column below its windward one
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
            np.count_nonzero(members.walls, axis=1) / bays,
            (structure.bays + 1 - bays) / bays,
            *map(self._of_walls, measured),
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
        groups = (
            self._of_strength,
            self._of_stiffness,
            self._of_overturning,
            self._of_members,
            self._of_place_and_shear,
        )
        return [feature for group in groups for feature in group()]

    def estimates(self) -> dict[str, Array]:
        """Each storey's part of each quantity, as a logarithm where the quantity is learned as one."""
        hand = self.hand
        strength, elastic, at_peak = (
            np.log(hand.strengths / 1000),
            hand.elastic_drift * hand.heights,
            hand.drift_at_peak * hand.heights,
        )
        log_elastic, log_at_peak = np.log(elastic), np.log(at_peak)
        weakness = -20 * strength
        failing = (hand.use / hand.use.max(axis=0)) ** 12
        sway = downwards_sum(elastic) / 1000
        modal = self.structure.joint_weights_n.sum(axis=1) / GRAVITY_M_PER_S2 * sway**2
        work = hand.peak * (self.structure.floor_forces * sway).sum(axis=0)
        estimates = {
            "capacity_kn": strength,
            "displacement_mm": log_at_peak,
            "stiffness_kn_per_mm": np.log(hand.peak / 1000) - log_elastic,
            "period_s": np.log(2 * np.pi) + np.log(modal / work) / 2,
            "storey_drift_percent": np.log(100 * hand.drift_at_peak),
            "critical_storey": 5 * np.log(hand.drift_at_peak),
            "fullness_to_peak": np.full_like(strength, -0.3),
            "failing_storey": weakness,
        }
        for percent in _RISING:
            share = percent / 100
            estimates[f"displacement_at_{percent}_percent_mm"] = (
                np.log(share) + log_elastic + share**3 * (log_at_peak - log_elastic)
            )
        for state, drift in zip(
            _STATES, (self.damage_drift, 0.75 * self.collapse_drift, self.collapse_drift), strict=True
        ):
            own = drift * hand.heights
            estimates[f"roof_at_{state}_drift_mm"] = np.log(failing * own + (1 - failing) * np.minimum(at_peak, own))
            estimates[f"{state}_storey"] = weakness
        for cause, use in self.shear.items():
            log_use = np.log(use)
            before_peak = np.maximum(log_use.max(axis=0), 0)
            to_peak = log_use + np.log(hand.frame_use) if cause == "along_column" else log_use
            estimates |= {f"shear_{cause}_utilisation": log_use, f"shear_{cause}_utilisation_to_peak": to_peak}
            estimates |= {
                f"shear_{cause}_kn": np.log(hand.peak / 1000) - before_peak,
                f"shear_{cause}_storey": 5 * to_peak,
            }
            estimates[f"shear_{cause}_mm"] = log_at_peak - 1.5 * before_peak
        return estimates


def compute(structure: Structure, k: dict[str, Any]) -> StoreyEstimates:
    storeys = _Storeys(structure, k)
    return storeys.features(), storeys.estimates()
