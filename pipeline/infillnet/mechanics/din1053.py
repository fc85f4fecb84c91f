"""Tables of DIN 1053-1:1996, which is withdrawn, and Kirtschig's areas from the handbook to it."""

from dataclasses import dataclass

import numpy as np

MORTARS = ("I", "II", "IIa", "III", "IIIa", "LM21", "LM36", "thin_bed")
_TOPS_M = (8, 20, 100)
_DIN_SHAPES = (1, 2)  # the longer side over the shorter
_KIRTSCHIG_SHAPES = (0.5, 1, 2)  # the height over the length
_THINNEST_MM = 115
_STRONG_UNIT_CLASS = 12
_STRONG_UNIT_FACTOR = 4 / 3  # on the area of the thinnest walls
# By thickness in mm, then by the height of the top edge: the areas in m2 at each shape of the panel.
_AREAS: dict[str, dict[int, tuple[tuple[int, ...], ...]]] = {
    "din": {
        115: ((12, 8), (8, 5), (6, 4)),
        175: ((20, 14), (13, 9), (9, 6)),
        240: ((36, 25), (23, 16), (16, 12)),
        300: ((50, 33), (35, 23), (25, 17)),
    },
    "kirtschig_four_sided": {
        175: ((22, 20, 22), (13, 13, 13), ()),
        240: ((38, 36, 38), (25, 23, 25), (18, 16, 18)),
        300: ((60, 54, 60), (38, 35, 38), (28, 25, 28)),
    },
    "kirtschig_three_sided": {
        175: ((8, 10, 16), (), ()),
        240: ((16, 20, 30), (10, 12, 18), ()),
        300: ((25, 30, 45), (16, 20, 28), (12, 15, 20)),
    },
}
# By unit class, in the order of MORTARS.
_BASIC_STRESS_MPA: dict[float, tuple[float | None, ...]] = {
    2: (0.3, 0.5, 0.5, None, None, 0.4, 0.4),
    4: (0.4, 0.7, 0.8, 0.9, None, 0.5, 0.7),
    6: (0.5, 0.9, 1.0, 1.2, None, 0.7, 0.9),
    8: (0.6, 1.0, 1.2, 1.4, None, 0.8, 1.0),
    12: (0.8, 1.2, 1.6, 1.8, 1.9, 0.9, 1.1),
    20: (1.0, 1.6, 1.9, 2.4, 3.0, 0.9, 1.1),
    28: (None, 1.8, 2.3, 3.0, 3.5, 0.9, 1.1),
}


@dataclass(frozen=True)
class PermittedArea:
    """An area of the tables. It is not confirmed where its cell is only recalled."""

    area_m2: float
    is_confirmed: bool


def permitted_area(
    table: str, thickness_mm: float, top_m: float, height_over_length: float, unit_class: float = 0
) -> PermittedArea | None:
    """The largest outer wall that needs no wind calculation, or None where the table has no value."""
    row = max((thickness for thickness in _AREAS[table] if thickness <= thickness_mm), default=None)
    zone = next((number for number, top in enumerate(_TOPS_M) if top_m <= top), None)
    if row is None or zone is None:
        return None
    areas = _AREAS[table][row][zone]
    if not areas:
        return None
    if table != "din":
        return PermittedArea(float(np.interp(height_over_length, _KIRTSCHIG_SHAPES, areas)), is_confirmed=True)
    aspect = max(height_over_length, 1 / height_over_length)
    area = float(np.interp(aspect, _DIN_SHAPES, areas))
    if row == _THINNEST_MM and unit_class >= _STRONG_UNIT_CLASS:
        area *= _STRONG_UNIT_FACTOR
    confirmed_up_to_m = 8 if row == _THINNEST_MM else 20
    return PermittedArea(area, is_confirmed=top_m <= confirmed_up_to_m)


def clay_masonry_values(unit_class: float, mortar: str) -> dict[str, float]:
    """Cautious design values, far below test means; empty where the table has none."""
    by_mortar = dict(zip(MORTARS, _BASIC_STRESS_MPA.get(unit_class, ()), strict=False))
    sigma0 = by_mortar.get(mortar)
    if sigma0 is None:
        return {}
    return {"design_sigma0_mpa": sigma0, "design_beta_r_mpa": 2.67 * sigma0, "design_modulus_mpa": 3000 * sigma0}
