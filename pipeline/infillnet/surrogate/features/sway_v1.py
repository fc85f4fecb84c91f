"""`sway/1`: hand estimates of a frame's mechanisms, stiffness and column shear, as ratios to each other."""

from typing import Any, NamedTuple

import numpy as np

from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values

_BALANCED_SHARE = 0.4  # of the squash load, at which a column's moment is largest
_WALL_STRESS_FACTOR = 0.15  # on sqrt(fk), in the confinement
_ELASTIC_STIFFNESS = 2.8  # over a pinned strut's, as in De Risi (2018)
_SECANT_STIFFNESS = 0.8  # the same at the peak
_NO_WALL_FK_MPA = 4  # these three keep the features of a storey without walls finite
_NO_WALL_E_MPA = 3000
_NO_WALL_DRIFT = 0.006


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    """The strut of version 1 of the pushover, and the unit weights in N/mm3."""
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
    """One storey's sums, in N and mm."""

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
    """Regular frames, in N and mm. Storey 0 is the ground storey, and storey 1 stands for all above it."""

    def __init__(self, frames: Values, constants: dict[str, Any]) -> None:
        self.inputs = frames
        self.constants = constants
        self.bays = frames["bays"]
        self.storeys = frames["storeys"]
        self.length = frames["bay_length_mm"]
        self.ground = frames["ground_storey_height_mm"]
        self.upper = frames["storey_height_mm"]
        self.fc = frames["concrete_fck_mpa"]
        self.fy = frames["steel_fyk_mpa"]
        self.ec = frames["concrete_e_mpa"]
        self.cover = frames["cover_mm"]

        self.depth = frames["column_depth_mm"]
        self.area = self.depth * frames["column_width_mm"]
        self.inertia = self.area * self.depth**2 / 12
        self.squash = self.area * self.fc
        self.bars = frames["column_steel_mm2"] * self.fy
        self.beam_depth = frames["beam_depth_mm"]
        self.beam_area = self.beam_depth * frames["beam_width_mm"]
        self.beam_inertia = self.beam_area * self.beam_depth**2 / 12
        self.beam_bars = frames["beam_steel_mm2"] * self.fy
        block = self.beam_bars / (2 * self.fc * frames["beam_width_mm"])
        self.beam_moment = self.beam_bars / 2 * (self.beam_depth - self.cover - np.minimum(block / 2, self.cover))

        self.thickness = frames["infill_thickness_mm"]
        self.has_upper_walls = (self.thickness > 0) & (self.storeys > 1)
        self.has_ground_walls = (self.thickness > 0) & (frames["open_ground_storey"] == 0)
        self.has_walls = self.has_upper_walls | self.has_ground_walls
        self.fk = np.where(self.has_walls, frames["masonry_fk_mpa"], _NO_WALL_FK_MPA)
        self.em = np.where(self.has_walls, frames["masonry_e_mpa"], _NO_WALL_E_MPA)
        ratio = frames["opening_ratio"]
        a, b, c, d = constants["opening_fit"]
        self.opening = np.where(ratio > 0, a * np.exp(b * ratio) + c * np.exp(d * np.sqrt(ratio)), 1)

        self.column_weight = constants["concrete_weight"] * self.area * self.upper
        floor_per_mm = constants["concrete_weight"] * self.beam_area + frames["floor_load_kn_per_m"]
        self.floor_weight = floor_per_mm * self.length
        self.wall_weight = constants["masonry_weight"] * self.thickness * self.upper * self.length * (1 - ratio)
        n = self.storeys
        self.sum_of_levels = n * self.ground + n * (n - 1) / 2 * self.upper
        sum_of_squares = n * self.ground**2 + n * (n - 1) * self.upper * (self.ground + (2 * n - 1) / 6 * self.upper)
        self.lever = sum_of_squares / self.sum_of_levels
        """The height at which a triangular load acts."""

    def load(self, storey: int, span_share: float) -> Array:
        """The gravity load of a column that carries this share of a bay."""
        floors = np.maximum(self.storeys - storey, 1)
        spanning = span_share * (self.floor_weight * floors + self.wall_weight * (floors - 1))
        return spanning + self.column_weight * floors + 1000 * self.inputs["column_load_kn"]

    def moment(self, load: Array) -> Array:
        """Rigid-plastic, with the bars at mid-depth in tension as far as the concrete can balance them."""
        face = self.inputs["column_face_steel_share"]
        balanced = _BALANCED_SHARE * self.squash
        concrete = np.minimum(load + (1 - face) * self.bars, balanced)
        spare = 1 - np.clip((load - balanced) / ((1 - _BALANCED_SHARE) * self.squash + self.bars), 0, 0.95)
        bars = face * self.bars * (self.depth / 2 - self.cover)
        return (bars + concrete * self.depth / 2 * (1 - concrete / self.squash)) * spare

    def _strut(self, height: Array, column_moment: Array) -> tuple[Array, Array]:
        """The peak force of a solid wall, and the horizontal stiffness of its pinned strut."""
        constants = self.constants
        length = self.length - self.depth
        clear = height - self.beam_depth
        thickness = np.maximum(self.thickness, 1)
        diagonal_squared = length**2 + clear**2
        shear = np.sqrt(self.fk) * thickness * length
        portal = 2 * (column_moment + np.minimum(column_moment, self.beam_moment)) / clear
        confinement = np.clip(portal / (_WALL_STRESS_FACTOR * shear), *constants["confinement_range"])
        force = constants["tau_factor"] * shear * confinement ** constants["confinement_exponent"]
        lam_h = height * (self.em * thickness * length / (2 * diagonal_squared * self.ec * self.inertia)) ** 0.25
        factor, exponent = constants["width_fit"]
        return force, self.em * thickness * factor * lam_h**exponent * length**2 / diagonal_squared

    def storey(self, number: int) -> _Storey:
        """The ground storey or an upper one. A frame of one storey has its ground storey's height in both."""
        has_upper = self.storeys > 1
        height = np.where(has_upper, self.upper, self.ground) if number else self.ground
        outer_load = self.load(number, 0.5)
        inner_load = self.load(number, 1.0)
        outer = self.moment(outer_load)
        inner = self.moment(inner_load)
        moments = 2 * outer + (self.bays - 1) * inner
        beams = self.beam_moment * np.where(has_upper, 0.5 if number else 0.75, 1).astype(height.dtype)
        joints = 2 * np.minimum(outer, beams) + (self.bays - 1) * np.minimum(inner, 2 * beams)
        force, strut = self._strut(height, outer)
        walls = np.where(self.has_upper_walls if number else self.has_ground_walls, self.bays * self.opening, 0)
        restraint = 2 * self.bays / (self.bays + 1) * 0.7 * self.beam_inertia / self.length * height / self.inertia
        fixity = (restraint + (0.0 if number else 0.5)) / (restraint + 2)  # Muto's D-value
        share = np.where(has_upper, 1 - self.ground / self.sum_of_levels, 1) if number else np.ones_like(height)
        return _Storey(
            share=share,
            wall=walls * force,
            wall_drift=np.where(walls > 0, force / (_SECANT_STIFFNESS * strut * height), _NO_WALL_DRIFT),
            wall_stiffness=walls * _ELASTIC_STIFFNESS * strut,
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


def _sway_strength(storey: _Storey) -> Array:
    """The base shear at which a storey's walls peak together with its frame, or at which the frame alone does."""
    of_frame = (storey.column_sway + storey.mixed_sway) / 2
    reached = np.minimum(storey.wall_drift * storey.frame_stiffness * storey.height, of_frame)
    return np.maximum(storey.wall + reached, of_frame) / storey.share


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


def compute(frames: Values, constants: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    """The features, and the log of each learned quantity's scale."""
    frame = _Frame(frames, constants)
    bays = frame.bays
    storeys = frame.storeys
    ground = frame.storey(0)
    upper = frame.storey(1)
    outer_load = frame.load(0, 0.5)
    inner_load = frame.load(0, 1.0)
    feet = ground.column_sway * ground.height / 2

    above = storeys - 1
    walls = ground.wall * ground.height + upper.wall * upper.height * above
    beam_sway = (feet + 2 * bays * storeys * frame.beam_moment + walls) / frame.lever
    overturning = ((frame.bars + inner_load) * frame.length * bays * (bays + 1) / 2 + feet) / frame.lever
    ground_sway = _sway_strength(ground)
    upper_sway = _sway_strength(upper)
    upper_limit = np.where(above > 0, upper_sway, 10 * ground_sway)
    peak = _soft_minimum(ground_sway, upper_limit, beam_sway, overturning)

    ground_flexibility = 1 / (ground.wall_stiffness + ground.frame_stiffness)
    upper_flexibility = (frame.lever - ground.height) / upper.height / (upper.wall_stiffness + upper.frame_stiffness)
    total_height = ground.height + above * upper.height
    chords = frame.ec * frame.area * frame.length**2 * bays * (bays + 1) * (bays + 2) / 12
    bending = frame.lever**2 * (total_height / 2 - frame.lever / 6) / chords
    flexibility = ground_flexibility + upper_flexibility + bending
    tie = upper.wall_stiffness / bays * frame.length / (frame.ec * frame.beam_inertia * 12 / frame.beam_depth**2)

    # A column's shear resistance, after Sezen and Moehle (2004).
    tensile = 0.5 * np.sqrt(frame.fc) * frame.area
    stirrups = frames["stirrups_mm2_per_m"] / 1000 * frame.fy * 0.8 * frame.depth
    resistance = stirrups + 0.4 * tensile * np.sqrt(1 + outer_load / tensile)
    yield_strain = frame.fy / constants["steel_modulus_mpa"]
    features = [
        *_storey_features(frame, ground, peak, resistance),
        *_storey_features(frame, upper, peak, resistance),
        *np.log([bays, storeys, beam_sway / peak, overturning / peak, ground_sway / peak]),
        *np.log([upper_sway / peak, frame.beam_moment / ground.outer_moment, peak / (bays * resistance)]),
        *np.log([frame.length / ground.height, ground.height / upper.height, frame.length / frame.beam_depth]),
        *np.log([yield_strain, frame.fc / frame.ec, frame.bars / frame.squash, outer_load / frame.squash, 0.01 + tie]),
        *np.log([frames["column_steel_mm2"] / frame.area, frames["beam_steel_mm2"] / frame.beam_area, frame.ec]),
        *np.log([ground.p_delta * flexibility / total_height, peak * flexibility / total_height]),
        np.log(frame.beam_inertia / frame.length * ground.height / frame.inertia),
        np.log(frame.beam_bars / (ground.column_sway / (bays + 1))),
        ground_flexibility / flexibility,
        bending / flexibility,
        inner_load / frame.squash,
        stirrups / resistance,
        frame.wall_weight / (frame.wall_weight + frame.floor_weight + frame.column_weight),
        frame.column_weight / (frame.floor_weight + frame.column_weight),
        1000 * frames["column_load_kn"] / outer_load,
        frames["column_face_steel_share"],
        frame.cover / frame.depth,
        frame.cover / frame.beam_depth,
        frame.has_ground_walls,
        frame.has_upper_walls,
        *(count == level for count in (bays, storeys) for level in (1, 2)),
        *(np.where(frame.has_walls, np.log(frames[name] / np.sqrt(frame.fk)), 0) for name in constants["measured"]),
    ]
    log_peak = np.log(peak)
    log_flexibility = np.log(flexibility)
    log_resistance = np.log(resistance)
    points = (f"displacement_at_{percent}_percent_mm" for percent in (25, 50, 75, 90))
    return features, {
        "capacity_kn": log_peak,
        "stiffness_kn_per_mm": -log_flexibility,
        "period_s": (np.log(ground.p_delta) + log_flexibility) / 2,
        "column_shear_kn": log_resistance + np.log(bays),
        **dict.fromkeys(("displacement_mm", *points), log_peak + log_flexibility),
        **dict.fromkeys(("shear_utilisation_to_peak", "shear_utilisation"), log_peak - log_resistance - np.log(bays)),
    }
