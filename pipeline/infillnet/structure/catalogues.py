"""What each shorthand brings."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from infillnet.support.arrays import Array

Entry = Mapping[str, float]

NO_WALL = "no-wall"
ASPECT_BRINGS: Entry = {"storey_height_mm": 3000}
_TABULATED_FCTK_MPA = {"C20/25": 1.5, "C25/30": 1.8, "C30/37": 2.0, "C40/50": 2.5}  # as Nica (2023) rounds them


def _section(*values: float) -> Entry:
    names = (
        "column_depth_mm",
        "column_width_mm",
        "column_steel_mm2",
        "column_face_steel_share",
        "beam_depth_mm",
        "beam_width_mm",
        "beam_steel_mm2",
        "stirrups_mm2_per_m",
    )
    return {**dict(zip(names, values, strict=True)), "steel_fyk_mpa": 550}


def _masonry(thickness: float, modulus: float, fk: float, fvk: float, ftk: float) -> Entry:
    return {
        "infill_thickness_mm": thickness,
        "masonry_e_mpa": modulus,
        "masonry_fk_mpa": fk,
        "masonry_fvk_mpa": fvk,
        "masonry_ftk_mpa": ftk,
    }


def _concrete(name: str) -> Entry:
    fck_mpa, _, _ = name.removeprefix("C").partition("/")
    entry = {"concrete_fck_mpa": float(fck_mpa)}
    if name in _TABULATED_FCTK_MPA:
        entry["concrete_fctk_mpa"] = _TABULATED_FCTK_MPA[name]
    return entry


# Nica (2023), table 7.
SECTIONS = {
    "1": _section(200, 200, 1230, 0.75, 150, 200, 616, 503),
    "2": _section(300, 200, 1608, 0.75, 200, 200, 804, 628),
    "3": _section(320, 250, 2010, 0.8, 240, 250, 1210, 785),
    "4": _section(400, 250, 2510, 0.75, 300, 250, 1610, 904),
    "5": _section(500, 250, 3140, 0.8, 400, 250, 1880, 1178),
    "6": _section(500, 300, 3768, 2 / 3, 400, 300, 2510, 1178),
}

_CLASSES = "12/15 16/20 20/25 25/30 30/37 35/45 40/50 45/55 50/60 55/67 60/75 70/85 80/95 90/105"
CONCRETES = {f"C{strengths}": _concrete(f"C{strengths}") for strengths in _CLASSES.split()}

MASONRIES = {
    # Modern blocks, characteristic values: Nica (2023).
    "ytong-pv4-060": _masonry(250, 1391, 2.14, 0.15, 0.19),
    "porotherm-25-38": _masonry(250, 4000, 4.00, 0.24, 0.19),
    "porotherm-25-38-objekt": _masonry(250, 6180, 6.18, 0.30, 0.24),
    # Clay infills of Italian frames, mean values: Hak, Morandi, Magenes and Sullivan (2012), as given in
    # builtenvdata/simulated-design (infill.py) and gerardjoreilly/Infilled-RC-Building-Database (infill_prop.tcl).
    # The modulus is the one along a strut at 35 degrees; docs/columns.md has the formula.
    "hollow-clay-weak": _masonry(80, 1498, 2.02, 0.44, 0.55),
    "hollow-clay-medium": _masonry(240, 1498, 1.50, 0.25, 0.31),
    "hollow-clay-strong": _masonry(300, 1652, 3.51, 0.30, 0.36),
    NO_WALL: {"infill_thickness_mm": 0},
}

CATALOGUES = {"section": SECTIONS, "concrete": CONCRETES, "masonry": MASONRIES}


def columns_of_entries(entries: Sequence[Entry]) -> dict[str, Array]:
    """For each column that a catalogue fills: its value in every entry, then NaN for 'no entry'."""
    names = dict.fromkeys(name for entry in entries for name in entry)
    return {name: np.array([*(entry.get(name, np.nan) for entry in entries), np.nan]) for name in names}


@cache
def brought_by(shorthand: str) -> dict[str, Array]:
    """`columns_of_entries` for the catalogue of `section`, `concrete` or `masonry`."""
    return columns_of_entries(list(CATALOGUES[shorthand].values()))
