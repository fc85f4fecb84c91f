"""The columns of a frame. Name, unit, limits and default are stated here and nowhere else."""

from dataclasses import replace

import numpy as np

from infillnet.structure import catalogues
from infillnet.structure.bars import NOTATION_BY_UNIT
from infillnet.structure.other_names import ALIASES, OTHER_WORDS, VAGUE_WORDS
from infillnet.tables.column import Column, Formula, Jargon

MAX_BAYS = 30
MAX_STOREYS = 40

STOREYS = "storeys"
BAYS = "bays"
COLUMNS = "columns"
STIRRUPS = "stirrups_mm2_per_m"
SPACING = "stirrup_spacing_mm"
_EACH_COLUMN = (STOREYS, COLUMNS)
_EACH_PANEL = (STOREYS, BAYS)
_JARGON = Jargon(spellings=(("stories", "storeys"), ("story", "storey")), identifiers=("frame",))

_TENSILE_STRENGTH = Formula("0.21*fck^(2/3)", lambda frames: 0.21 * np.cbrt(frames["concrete_fck_mpa"]) ** 2)
_CONCRETE_MODULUS = Formula("9500*(fck + 8)^(1/3)", lambda frames: 9500 * np.cbrt(frames["concrete_fck_mpa"] + 8))
_MASONRY_MODULUS = Formula("550*fk", lambda frames: 550 * frames["masonry_fk_mpa"])
_SAME_HEIGHT = Formula("storey_height_mm", lambda frames: frames["storey_height_mm"])

# The limits catch slips of unit and sign. They admit 1:8 laboratory models, so they are no design rules.
_PHYSICAL = (
    Column("bays", "Bays", "", 1, MAX_BAYS, kind="count"),
    Column("storeys", "Storeys", "", 1, MAX_STOREYS, kind="count"),
    Column("bay_length_mm", "Bay length, centre to centre", "mm", 300, 20_000, runs_over=(BAYS,)),
    Column("storey_height_mm", "Storey height, centre to centre", "mm", 300, 15_000, runs_over=(STOREYS,)),
    Column("column_depth_mm", "Column depth in the frame's plane", "mm", 50, 3000, runs_over=_EACH_COLUMN),
    Column("column_width_mm", "Column width", "mm", 50, 3000, runs_over=_EACH_COLUMN),
    Column("column_steel_mm2", "Column bars, all together", "mm2", 25, 200_000, runs_over=_EACH_COLUMN),
    Column("beam_depth_mm", "Beam depth", "mm", 50, 3000, runs_over=_EACH_PANEL),
    Column("beam_width_mm", "Beam width", "mm", 50, 3000, runs_over=_EACH_PANEL),
    Column("beam_steel_mm2", "Beam bars, all together", "mm2", 25, 200_000, runs_over=_EACH_PANEL),
    Column(
        "stirrups_mm2_per_m",
        "Column stirrups, all legs",
        "mm2/m",
        40,
        20_000,
        zero_means="not known",
        runs_over=_EACH_COLUMN,
    ),
    Column("concrete_fck_mpa", "Concrete compressive strength", "MPa", 5, 120),
    Column("steel_fyk_mpa", "Steel yield strength", "MPa", 150, 1000),
    Column("infill_thickness_mm", "Infill thickness", "mm", 20, 1000, zero_means="a bare frame", runs_over=_EACH_PANEL),
    Column("masonry_fk_mpa", "Masonry compressive strength", "MPa", 0.1, 60, runs_over=_EACH_PANEL),
    Column("masonry_fvk_mpa", "Masonry sliding strength", "MPa", 0.01, 5, runs_over=_EACH_PANEL),
    Column("masonry_ftk_mpa", "Masonry diagonal tensile strength", "MPa", 0.01, 5, runs_over=_EACH_PANEL),
    Column("cover_mm", "Cover, face to the centre of the bars", "mm", 5, 150, default=30),
    Column(
        "column_face_steel_share",
        "Share of column bars on the outer faces",
        "ratio",
        0.1,
        1,
        default=0.75,
        runs_over=_EACH_COLUMN,
    ),
    Column("concrete_fctk_mpa", "Concrete tensile strength", "MPa", 0.3, 10, default=_TENSILE_STRENGTH),
    Column("concrete_e_mpa", "Concrete modulus", "MPa", 5000, 70_000, default=_CONCRETE_MODULUS),
    Column("masonry_e_mpa", "Masonry modulus", "MPa", 50, 60_000, default=_MASONRY_MODULUS, runs_over=_EACH_PANEL),
    Column("floor_load_kn_per_m", "Load on each beam", "kN/m", 0, 500, default=0, runs_over=_EACH_PANEL),
    Column("column_load_kn", "Load on top of each column", "kN", 0, 50_000, default=0),
    Column("opening_ratio", "Opening area over panel area", "ratio", 0, 0.9, default=0, runs_over=_EACH_PANEL),
    Column("open_ground_storey", "Ground storey without infill", "", 0, 1, default=0, kind="flag"),
    Column("ground_storey_height_mm", "Ground storey height", "mm", 300, 15_000, default=_SAME_HEIGHT),
    Column("seismic_detailing", "Columns detailed for earthquakes", "", 0, 1, default=0, kind="flag"),
    Column(
        "stirrup_spacing_mm",
        "Spacing of the column stirrups",
        "mm",
        10,
        1000,
        default=0,
        zero_means="not known",
        runs_over=_EACH_COLUMN,
    ),
)
_SHORTHAND = (
    Column("section", "Section of Nica (2023)", kind="choice", choices=tuple(catalogues.SECTIONS)),
    Column("concrete", "Concrete class of EN 1992", kind="choice", choices=tuple(catalogues.CONCRETES)),
    Column(
        "masonry", "Masonry of the catalogue", kind="choice", choices=tuple(catalogues.MASONRIES), runs_over=_EACH_PANEL
    ),
    Column("aspect", "Bay length over storey height", "ratio", 0.1, 20),
)
# The page shows these, and the reader accepts them as headers.
_SHORT_LABELS = {
    "bay_length_mm": "Bay length",
    "storey_height_mm": "Storey height",
    "ground_storey_height_mm": "Ground storey",
    "floor_load_kn_per_m": "Beam load",
    "section": "Section",
    "concrete": "Concrete",
    "masonry": "Masonry",
    "infill_thickness_mm": "Thickness",
    "opening_ratio": "Opening / panel area",
    "column_depth_mm": "Column depth",
    "column_steel_mm2": "Column bars (or 8d16)",
    "stirrups_mm2_per_m": "Stirrups (or d8/150)",
    "stirrup_spacing_mm": "Stirrup spacing",
    "beam_steel_mm2": "Beam bars",
    "cover_mm": "Cover to bar centre",
    "column_face_steel_share": "Share of bars on faces",
    "concrete_fck_mpa": "Concrete fck",
    "concrete_fctk_mpa": "Concrete fctk",
    "concrete_e_mpa": "Concrete E",
    "steel_fyk_mpa": "Steel fy",
    "masonry_fk_mpa": "Masonry fk",
    "masonry_e_mpa": "Masonry E",
    "masonry_fvk_mpa": "Sliding fvk",
    "masonry_ftk_mpa": "Diagonal ftk",
}


def _as_people_write_it(column: Column) -> Column:
    return replace(
        column,
        short_label=_SHORT_LABELS.get(column.name, ""),
        aliases=ALIASES.get(column.name, ()),
        other_words=OTHER_WORDS.get(column.name, ()),
        vague_words=VAGUE_WORDS.get(column.name, ()),
        notation=NOTATION_BY_UNIT.get(column.unit),
        jargon=_JARGON,
    )


PHYSICAL = tuple(map(_as_people_write_it, _PHYSICAL))
SHORTHAND = tuple(map(_as_people_write_it, _SHORTHAND))
FRAME_COLUMNS = PHYSICAL + SHORTHAND
BY_NAME = {column.name: column for column in FRAME_COLUMNS}

MASONRY_PROPERTIES = ("masonry_fk_mpa", "masonry_fvk_mpa", "masonry_ftk_mpa", "masonry_e_mpa")
"""Not needed for a bare frame, and NaN there."""


def own_column(name: str, choices: tuple[str, ...] = (), unit: str = "") -> Column:
    """A column of the user's own, without limits. If it is named like a frame's column, it has that one's unit."""
    if choices:
        return Column(name, kind="choice", choices=choices, is_own=True, jargon=_JARGON)
    if name in BY_NAME and BY_NAME[name].unit:
        unit = BY_NAME[name].unit
    return Column(name, unit=unit, is_own=True, notation=NOTATION_BY_UNIT.get(unit), jargon=_JARGON)
