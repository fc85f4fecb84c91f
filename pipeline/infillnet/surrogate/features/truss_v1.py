"""`truss/1`: dimensionless groups of the equivalent truss.

Each mode's limit is learned as a ratio to its member's resistance. What is left for the network is what takes a
solve: the member forces, which depend on the frame's size, its aspect and two stiffness ratios.
"""

from typing import Any

import numpy as np

from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    """Those of `docs/strut-method.md`. Weights are in N/mm3, and the stirrups' factor is 0.9/tan(31 deg)."""
    return {
        "steel_modulus_mpa": 210_000.0,
        "concrete_weight": 25e-6,
        "masonry_weight": 12e-6,
        "bond_share": 0.75 / 1.15,
        "crushing_share": 2 / 3,
        "stirrup_factor": 1.4978515,
        "initial_area_fit": [0.58, -0.445, -0.335, 0.064],
        "crushing_area_fit": [0.286, -0.18, -0.202, 0.41],
        "sliding_fit": [1.65, 0.60, -0.05, 0.50],
        "cracking_fit": [3.10, 0.96, -0.10, 0.47],
    }


def _fit(fit: list[float], log_x: Array, log_lam_h: Array) -> Array:
    """factor * x^a * lamH^(b * x^c)."""
    factor, a, b, c = fit
    return factor * np.exp(a * log_x + b * np.exp(c * log_x) * log_lam_h)


def _axial_resistances(frames: Values, member: str, area: Array, constants: dict[str, Any]) -> dict[str, Array]:
    """Of the "column" or the "beam", in N."""
    steel = frames[f"{member}_steel_mm2"]
    bars = steel * frames["steel_fyk_mpa"]
    modular_ratio = constants["steel_modulus_mpa"] / frames["concrete_e_mpa"]
    return {
        "cracking": frames["concrete_fctk_mpa"] * (area + (modular_ratio - 1) * steel),
        "yield": bars,
        "bond": constants["bond_share"] * bars,
        "crushing": constants["crushing_share"] * frames["concrete_fck_mpa"] * (area - steel) + bars,
    }


def compute(frames: Values, constants: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    """The features, and the log of each learned quantity's scale. The symbols are those of `docs/strut-method.md`."""
    bays = frames["bays"]
    storeys = frames["storeys"]
    length = frames["bay_length_mm"]
    height = frames["storey_height_mm"]
    depth = frames["column_depth_mm"]
    ec = frames["concrete_e_mpa"]
    column_area = depth * frames["column_width_mm"]
    beam_area = frames["beam_depth_mm"] * frames["beam_width_mm"]
    clear_height = height - frames["beam_depth_mm"]
    aspect = length / height
    sin_squared = 1 / (1 + aspect * aspect)
    cos_squared = 1 - sin_squared

    face_bars = constants["steel_modulus_mpa"] / ec * frames["column_face_steel_share"] * frames["column_steel_mm2"]
    inertia = column_area * depth * depth / 12 + face_bars * np.square(depth / 2 - frames["cover_mm"])
    em_t = frames["masonry_e_mpa"] * frames["infill_thickness_mm"]
    lam_h = height * np.sqrt(np.sqrt(em_t * aspect * sin_squared / (2 * ec * inertia * clear_height)))
    log_lam_h = np.log(lam_h)
    log_r = np.log(aspect)
    log_q = np.log((length - depth) / clear_height)
    strut_stiffness = em_t * _fit(constants["initial_area_fit"], log_q, log_lam_h)
    stiffness_at_crushing = em_t * _fit(constants["crushing_area_fit"], log_q, log_lam_h)
    column_stiffness = ec * column_area / height
    beam_stiffness = ec * beam_area / length

    # The dead loads are those of an outer column.
    floor_per_mm = constants["concrete_weight"] * beam_area + frames["floor_load_kn_per_m"]
    floor = constants["concrete_weight"] * column_area * height + floor_per_mm * length / 2
    roof = floor + 1000 * frames["column_load_kn"]
    section = height * frames["infill_thickness_mm"]
    dead = roof + (floor + constants["masonry_weight"] / 2 * section * length) * (storeys - 1)

    column = _axial_resistances(frames, "column", column_area, constants)
    beam = _axial_resistances(frames, "beam", beam_area, constants)
    lever = aspect / storeys
    stirrups_n_per_mm = constants["stirrup_factor"] / 1000 * frames["stirrups_mm2_per_m"] * frames["steel_fyk_mpa"]
    crushing = np.pi / 2 * frames["masonry_fk_mpa"] * section / lam_h
    section_cos = section * np.sqrt(cos_squared)
    sliding = frames["masonry_fvk_mpa"] * section_cos * _fit(constants["sliding_fit"], log_r, log_lam_h)
    cracking = frames["masonry_ftk_mpa"] * section_cos * _fit(constants["cracking_fit"], log_r, log_lam_h)
    racking = storeys / (bays * cos_squared)
    bending = storeys / (bays * (bays * lever * lever * column_stiffness))
    scales = {
        **{f"limit_column_{mode}_kn": (column[mode] + dead) * lever for mode in ("cracking", "yield", "bond")},
        "limit_column_crushing_kn": (column["crushing"] - dead) * lever,
        **{f"limit_beam_{mode}_kn": resistance for mode, resistance in beam.items()},
        "limit_column_shear_kn": stirrups_n_per_mm * (depth - frames["cover_mm"]),
        "limit_infill_crushing_kn": crushing,
        "limit_infill_sliding_kn": sliding,
        "limit_infill_diagonal_cracking_kn": cracking,
        "flexibility_mm_per_kn": racking / strut_stiffness + bending,
        "softening_mm_per_kn2": racking * (1 / stiffness_at_crushing - 1 / strut_stiffness) / crushing,
    }

    horizontal = strut_stiffness * cos_squared / beam_stiffness
    vertical = strut_stiffness * sin_squared / column_stiffness
    features = [
        *map(np.log, [bays, storeys, horizontal, vertical, 1 + horizontal, 1 + storeys * vertical]),
        log_r,
        *(count == level for count in (bays, storeys) for level in (1, 2, 3)),
        dead / (column["cracking"] + dead),
        dead / (column["bond"] + dead),
        dead / column["crushing"],
        roof / dead,
    ]
    return features, {name: np.log(scale) for name, scale in scales.items()}
