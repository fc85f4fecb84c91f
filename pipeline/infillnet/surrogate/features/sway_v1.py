"""`sway/1`: hand estimates of a frame's mechanisms, stiffness and column shear, as ratios to each other."""

from typing import Any, NamedTuple

import numpy as np

from infillnet.support.arrays import Array, Values
from infillnet.tables.schema import Schema


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    return {
        "measured": [name for name in ("masonry_fvk_mpa", "masonry_ftk_mpa") if name in schema.inputs],
        "steel_modulus_mpa": 210_000.0,
        "concrete_weight": 25e-6,
        "masonry_weight": 12e-6,
        "tau_factor": 0.236,
        "confinement_exponent": 0.316,
        "confinement_range": [0.25, 3.5],
        "width_fit": [0.175, -0.4],
        "opening_fit": [0.55, -3.5, 0.44, -2.5],
    }


class _Storey(NamedTuple):
    share: Array
    """Of the base shear."""
    wall: Array
    wall_drift: Array
    wall_stiffness: Array
    frame_stiffness: Array
    column_sway: Array
    mixed_sway: Array
    outer_moment: Array
    inner_moment: Array
    p_delta: Array
    """The shear that gravity takes for each unit of drift ratio."""
    height: Array


class _Frame:
    def __init__(self, f: Values, k: dict[str, Any]) -> None:
        self.f, self.k = f, k
        self.bays, self.storeys, self.length = f["bays"], f["storeys"], f["bay_length_mm"]
        self.ground, self.upper = f["ground_storey_height_mm"], f["storey_height_mm"]
        self.fc, self.fy, self.ec = f["concrete_fck_mpa"], f["steel_fyk_mpa"], f["concrete_e_mpa"]
        self.depth, self.beam_depth = f["column_depth_mm"], f["beam_depth_mm"]
        self.area, beam_area = self.depth * f["column_width_mm"], self.beam_depth * f["beam_width_mm"]
        self.inertia, self.beam_inertia = self.area * self.depth**2 / 12, beam_area * self.beam_depth**2 / 12
        self.bars, self.beam_bars = f["column_steel_mm2"] * self.fy, f["beam_steel_mm2"] * self.fy
        block = self.beam_bars / (2 * self.fc * f["beam_width_mm"])
        self.beam_moment = self.beam_bars / 2 * (self.beam_depth - f["cover_mm"] - np.minimum(block / 2, f["cover_mm"]))
        self.beam_steel_ratio = f["beam_steel_mm2"] / beam_area

        self.thickness = f["infill_thickness_mm"]
        self.has_upper_walls = (self.thickness > 0) & (self.storeys > 1)
        self.has_ground_walls = (self.thickness > 0) & (f["open_ground_storey"] == 0)
        self.has_walls = self.has_upper_walls | self.has_ground_walls
        self.fk = np.where(self.has_walls, f["masonry_fk_mpa"], 4)
        self.em = np.where(self.has_walls, f["masonry_e_mpa"], 3000)
        ratio, fit = f["opening_ratio"], k["opening_fit"]
        self.opening = np.where(
            ratio > 0, fit[0] * np.exp(fit[1] * ratio) + fit[2] * np.exp(fit[3] * np.sqrt(ratio)), 1
        )

        self.column_weight = k["concrete_weight"] * self.area * self.upper
        self.floor_weight = (k["concrete_weight"] * beam_area + f["floor_load_kn_per_m"]) * self.length
        self.wall_weight = k["masonry_weight"] * self.thickness * self.upper * self.length * (1 - ratio)
        n = self.storeys
        self.sum_of_levels = n * self.ground + n * (n - 1) / 2 * self.upper
        squares = n * self.ground**2 + n * (n - 1) * self.upper * (self.ground + (2 * n - 1) / 6 * self.upper)
        self.lever = squares / self.sum_of_levels

    def load(self, storey: int, span_share: float) -> Array:
        floors = np.maximum(self.storeys - storey, 1)
        spanning = span_share * (self.floor_weight * floors + self.wall_weight * (floors - 1))
        return spanning + self.column_weight * floors + 1000 * self.f["column_load_kn"]

    def moment(self, load: Array) -> Array:
        """Rigid-plastic, with the bars at mid-depth in tension as far as the concrete can balance them."""
        face, squash = self.f["column_face_steel_share"], self.area * self.fc
        middle = (1 - face) * self.bars
        pushed = np.minimum(load + middle, np.maximum(load, 0.4 * squash))
        spare = 1 - np.clip((load - 0.4 * squash) / (0.6 * squash + self.bars), 0, 0.95)
        concrete = np.minimum(pushed, 0.4 * squash)
        bars = face * self.bars * (self.depth / 2 - self.f["cover_mm"])
        return (bars + concrete * self.depth / 2 * (1 - concrete / squash)) * spare

    def storey(self, number: int) -> _Storey:
        k, height = self.k, self.upper if number else self.ground
        height = np.where(self.storeys > 1, height, self.ground)
        outer_load, inner_load = self.load(number, 0.5), self.load(number, 1.0)
        outer, inner = self.moment(outer_load), self.moment(inner_load)
        moments = 2 * outer + (self.bays - 1) * inner
        beams = self.beam_moment * np.where(self.storeys > 1, 0.5 if number else 0.75, 1).astype(height.dtype)
        joints = 2 * np.minimum(outer, beams) + (self.bays - 1) * np.minimum(inner, 2 * beams)

        length, clear = self.length - self.depth, height - self.beam_depth
        thickness, diagonal_squared = np.maximum(self.thickness, 1), length**2 + clear**2
        shear = np.sqrt(self.fk) * thickness * length
        portal = 2 * (outer + np.minimum(outer, self.beam_moment)) / clear
        force = (
            k["tau_factor"]
            * shear
            * np.clip(portal / (0.15 * shear), *k["confinement_range"]) ** k["confinement_exponent"]
        )
        lam_h = height * (self.em * thickness * length / (2 * diagonal_squared * self.ec * self.inertia)) ** 0.25
        strut = self.em * thickness * k["width_fit"][0] * lam_h ** k["width_fit"][1] * length**2 / diagonal_squared
        walls = self.bays * self.opening * (self.has_upper_walls if number else self.has_ground_walls)

        restraint = 2 * self.bays / (self.bays + 1) * 0.7 * self.beam_inertia / self.length * height / self.inertia
        fixity = (restraint + (0.0 if number else 0.5)) / (restraint + 2)
        share = 1 - self.ground / self.sum_of_levels * (self.storeys > 1) if number else np.ones_like(height)
        return _Storey(
            share=share,
            wall=walls * force,
            wall_drift=np.where(walls > 0, force / (0.8 * strut * height), 0.006),
            wall_stiffness=walls * 2.8 * strut,
            frame_stiffness=(self.bays + 1) * fixity * 12 * 0.65 * self.ec * self.inertia / height**3,
            column_sway=2 * moments / height,
            mixed_sway=(joints + (joints if number else moments)) / height,
            outer_moment=outer,
            inner_moment=inner,
            p_delta=2 * outer_load + (self.bays - 1) * inner_load,
            height=height,
        )


def _soft_minimum(*values: Array) -> Array:
    least = np.minimum.reduce(values)
    return least * sum((least / value) ** 6 for value in values) ** (-1 / 6)


def _storey_features(frame: _Frame, storey: _Storey, peak: Array, resistance: Array) -> list[Array]:
    strength = storey.wall + storey.column_sway
    yielding = storey.mixed_sway / (storey.frame_stiffness * storey.height)
    per_wall = storey.wall / frame.bays
    tension = frame.bars + frame.load(0, 0.5)
    return [
        *np.log([strength / storey.share / peak, (storey.wall + storey.mixed_sway) / storey.share / peak]),
        *np.log([storey.wall_drift, yielding, storey.p_delta / strength, storey.height / frame.depth]),
        storey.wall / strength,
        storey.wall / (storey.wall + storey.mixed_sway),
        storey.wall_stiffness / (storey.wall_stiffness + storey.frame_stiffness),
        np.minimum(storey.wall_drift / yielding, 2),
        np.log(0.2 + per_wall / frame.beam_bars),
        np.log(0.1 + per_wall * storey.height / frame.length / tension),
        np.log((per_wall + 2 * storey.inner_moment / storey.height) / resistance),
    ]


def compute(f: Values, k: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    frame = _Frame(f, k)
    bays, storeys, ground, upper = frame.bays, frame.storeys, frame.storey(0), frame.storey(1)
    outer_load, inner_load, squash = frame.load(0, 0.5), frame.load(0, 1.0), frame.area * frame.fc
    feet = ground.column_sway * ground.height / 2

    def together(storey: _Storey) -> Array:
        frames = (storey.column_sway + storey.mixed_sway) / 2
        reached = np.minimum(storey.wall_drift * storey.frame_stiffness * storey.height, frames)
        return np.maximum(storey.wall + reached, frames) / storey.share

    above = storeys - 1
    walls = ground.wall * ground.height + upper.wall * upper.height * above
    beam_sway = (feet + 2 * bays * storeys * frame.beam_moment + walls) / frame.lever
    overturning = ((frame.bars + inner_load) * frame.length * bays * (bays + 1) / 2 + feet) / frame.lever
    upper_limit = np.where(above > 0, together(upper), 10 * together(ground))
    peak = _soft_minimum(together(ground), upper_limit, beam_sway, overturning)

    ground_flexibility = 1 / (ground.wall_stiffness + ground.frame_stiffness)
    upper_flexibility = (frame.lever - ground.height) / upper.height / (upper.wall_stiffness + upper.frame_stiffness)
    total_height = ground.height + above * upper.height
    chords = frame.ec * frame.area * frame.length**2 * bays * (bays + 1) * (bays + 2) / 12
    bending = frame.lever**2 * (total_height / 2 - frame.lever / 6) / chords
    flexibility = ground_flexibility + upper_flexibility + bending
    tie = upper.wall_stiffness / bays * frame.length / (frame.ec * frame.beam_inertia * 12 / frame.beam_depth**2)

    tensile = 0.5 * np.sqrt(frame.fc) * frame.area
    stirrups = f["stirrups_mm2_per_m"] / 1000 * frame.fy * 0.8 * frame.depth
    resistance = stirrups + 0.4 * tensile * np.sqrt(1 + outer_load / tensile)
    yield_strain = frame.fy / k["steel_modulus_mpa"]
    features = [
        *_storey_features(frame, ground, peak, resistance),
        *_storey_features(frame, upper, peak, resistance),
        *np.log([bays, storeys, beam_sway / peak, overturning / peak, together(ground) / peak]),
        *np.log([together(upper) / peak, frame.beam_moment / ground.outer_moment, peak / (bays * resistance)]),
        *np.log([frame.length / ground.height, ground.height / upper.height, frame.length / frame.beam_depth]),
        *np.log([yield_strain, frame.fc / frame.ec, frame.bars / squash, outer_load / squash, 0.01 + tie]),
        *np.log([f["column_steel_mm2"] / frame.area, frame.beam_steel_ratio, frame.ec]),
        *np.log([ground.p_delta * flexibility / total_height, peak * flexibility / total_height]),
        np.log(frame.beam_inertia / frame.length * ground.height / frame.inertia),
        np.log(frame.beam_bars / (ground.column_sway / (bays + 1))),
        ground_flexibility / flexibility,
        bending / flexibility,
        inner_load / squash,
        stirrups / resistance,
        frame.wall_weight / (frame.wall_weight + frame.floor_weight + frame.column_weight),
        frame.column_weight / (frame.floor_weight + frame.column_weight),
        1000 * f["column_load_kn"] / outer_load,
        f["column_face_steel_share"],
        f["cover_mm"] / frame.depth,
        f["cover_mm"] / frame.beam_depth,
        frame.has_ground_walls,
        frame.has_upper_walls,
        *(count == level for count in (bays, storeys) for level in (1, 2)),
        *(np.where(frame.has_walls, np.log(f[name] / np.sqrt(frame.fk)), 0) for name in k["measured"]),
    ]
    log_peak, log_flexibility, log_weight, log_resistance = np.log([peak, flexibility, ground.p_delta, resistance])
    points = (f"displacement_at_{percent}_percent_mm" for percent in (25, 50, 75, 90))
    return features, {
        "capacity_kn": log_peak,
        "stiffness_kn_per_mm": -log_flexibility,
        "period_s": (log_weight + log_flexibility) / 2,
        "column_shear_kn": log_resistance + np.log(bays),
        **dict.fromkeys(("displacement_mm", *points), log_peak + log_flexibility),
        **dict.fromkeys(("shear_utilisation_to_peak", "shear_utilisation"), log_peak - log_resistance - np.log(bays)),
    }
