"""`truss/1`: dimensionless groups of the equivalent truss.

Each mode's limit is learned as a ratio to its member's resistance. What is left for the network is what takes a
solve: the member forces, which depend on the frame's size, its aspect and two stiffness ratios.
"""

from typing import Any

import numpy as np

from infillnet.support.arrays import Array, Values
from infillnet.tables.schema import Schema


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    # A fit is [factor, a, b, c] in: factor * x^a * lamH^(b * x^c).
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
    return fit[0] * np.exp(fit[1] * log_x + fit[2] * np.exp(fit[3] * log_x) * log_lam_h)


def _axial(area: Array, steel: Array, ratio: Array, f: Values, k: dict[str, Any]) -> tuple[Array, ...]:
    """Resistances in cracking, yield, bond and crushing."""
    bars = steel * f["steel_fyk_mpa"]
    crushing = k["crushing_share"] * f["concrete_fck_mpa"] * (area - steel) + bars
    return f["concrete_fctk_mpa"] * (area + (ratio - 1) * steel), bars, k["bond_share"] * bars, crushing


def compute(f: Values, k: dict[str, Any]) -> tuple[list[Array], dict[str, Array]]:
    bays, storeys, length, height = f["bays"], f["storeys"], f["bay_length_mm"], f["storey_height_mm"]
    depth, thickness, ec = f["column_depth_mm"], f["infill_thickness_mm"], f["concrete_e_mpa"]
    column_area, beam_area = depth * f["column_width_mm"], f["beam_depth_mm"] * f["beam_width_mm"]
    modular, wall = k["steel_modulus_mpa"] / ec, f["masonry_e_mpa"] * thickness
    aspect, clear_height = length / height, height - f["beam_depth_mm"]
    sin_squared = 1 / (1 + aspect * aspect)
    cos_squared = 1 - sin_squared

    bars = modular * f["column_face_steel_share"] * f["column_steel_mm2"] * np.square(depth / 2 - f["cover_mm"])
    inertia = column_area * depth * depth / 12 + bars
    lam_h = height * np.sqrt(np.sqrt(wall * aspect * sin_squared / (2 * ec * inertia * clear_height)))
    log_lam_h, log_r, log_q = np.log([lam_h, aspect, (length - depth) / clear_height])
    strut = wall * _fit(k["initial_area_fit"], log_q, log_lam_h)
    narrowed = wall * _fit(k["crushing_area_fit"], log_q, log_lam_h)
    column, beam = ec * column_area / height, ec * beam_area / length

    floor = k["concrete_weight"] * column_area * height
    floor = floor + (k["concrete_weight"] * beam_area + f["floor_load_kn_per_m"]) * length / 2
    roof = floor + 1000 * f["column_load_kn"]
    section = height * thickness
    dead = roof + (floor + k["masonry_weight"] / 2 * section * length) * (storeys - 1)
    in_column = _axial(column_area, f["column_steel_mm2"], modular, f, k)
    in_beam = _axial(beam_area, f["beam_steel_mm2"], modular, f, k)

    section_cos, lever = section * np.sqrt(cos_squared), aspect / storeys
    crushing = np.pi / 2 * f["masonry_fk_mpa"] * section / lam_h
    limits = {
        "column_cracking": (in_column[0] + dead) * lever,
        "column_yield": (in_column[1] + dead) * lever,
        "column_bond": (in_column[2] + dead) * lever,
        "column_crushing": (in_column[3] - dead) * lever,
        **dict(zip(("beam_cracking", "beam_yield", "beam_bond", "beam_crushing"), in_beam, strict=True)),
        "column_shear": k["stirrup_factor"]
        / 1000
        * f["stirrups_mm2_per_m"]
        * f["steel_fyk_mpa"]
        * (depth - f["cover_mm"]),
        "infill_crushing": crushing,
        "infill_sliding": f["masonry_fvk_mpa"] * section_cos * _fit(k["sliding_fit"], log_r, log_lam_h),
        "infill_diagonal_cracking": f["masonry_ftk_mpa"] * section_cos * _fit(k["cracking_fit"], log_r, log_lam_h),
    }
    racking = storeys / (bays * cos_squared)
    scales = {f"limit_{mode}_kn": limit for mode, limit in limits.items()}
    scales["flexibility_mm_per_kn"] = racking / strut + storeys / (bays * (bays * lever * lever * column))
    scales["softening_mm_per_kn2"] = racking * (1 / narrowed - 1 / strut) / crushing

    horizontal, vertical = strut * cos_squared / beam, strut * sin_squared / column
    features = [
        *np.log([bays, storeys, horizontal, vertical, 1 + horizontal, 1 + storeys * vertical]),
        log_r,
        *(count == level for count in (bays, storeys) for level in (1, 2, 3)),
        dead / (in_column[0] + dead),
        dead / (in_column[2] + dead),
        dead / in_column[3],
        roof / dead,
    ]
    return features, dict(zip(scales, np.log(list(scales.values())), strict=True))
