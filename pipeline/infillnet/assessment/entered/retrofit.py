"""The tables [[jackets]] and [[wraps]] of a building's file."""

import math
from typing import Annotated, Any

from pydantic import Field, field_validator, model_validator

from infillnet.assessment.entered.measures import Measured, entries_of, in_own_units
from infillnet.structure.bars import noted_spacing_mm
from infillnet.structure.columns import BY_NAME, MAX_BAYS, MAX_STOREYS, SPACING, STIRRUPS
from infillnet.structure.reading.spacing import contradiction

EVERY = "*"
MAX_ENTRIES = 5000
_TYPED_AS_BARS = {name: BY_NAME[name] for name in ("column_steel_mm2", STIRRUPS)}


def _within(column: str, **more: Any) -> Any:
    """A field with the limits of a frame's column."""
    return Field(ge=BY_NAME[column].low, le=BY_NAME[column].high, **more)


class ChosenColumns(Measured):
    """Storeys count from the ground and columns from the left, both from 1. What is left out means all."""

    frame: str = EVERY
    storeys: Annotated[list[Annotated[int, Field(ge=1, le=MAX_STOREYS)]], Field(min_length=1)] | None = None
    columns: Annotated[list[Annotated[int, Field(ge=1, le=MAX_BAYS + 1)]], Field(min_length=1)] | None = None

    _as_lists = field_validator("storeys", "columns", mode="before")(entries_of)


class Jacket(ChosenColumns):
    """Concrete around all four sides of a column. The bars and stirrups are its own, and replace the old ones."""

    thickness_mm: Annotated[float, Field(ge=40, le=500)]
    concrete_fck_mpa: float = _within("concrete_fck_mpa")
    steel_fyk_mpa: float = _within("steel_fyk_mpa")
    column_steel_mm2: float = _within("column_steel_mm2")
    stirrups_mm2_per_m: float = _within(STIRRUPS)
    stirrup_spacing_mm: float | None = _within(SPACING, default=None)
    column_face_steel_share: float = _within("column_face_steel_share", default=0.75)
    cover_mm: float | None = _within("cover_mm", default=None)
    """That of its frame, unless it is given."""
    seismic_detailing: bool = True

    @model_validator(mode="before")
    @classmethod
    def _from_bar_notation(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        noted_mm = noted_spacing_mm(given.get(STIRRUPS))
        numbers = in_own_units(given, _TYPED_AS_BARS | {SPACING: BY_NAME[SPACING]})
        if math.isnan(noted_mm):
            return numbers
        entered_mm = numbers.get(SPACING, noted_mm)
        if isinstance(entered_mm, int | float) and entered_mm != noted_mm:
            raise ValueError(contradiction(entered_mm, noted_mm))
        return numbers | {SPACING: entered_mm}


class Wrap(ChosenColumns):
    """Sheets of fibre around the whole height of a column. Thickness, modulus and strength are of the dry fibre."""

    layers: Annotated[int, Field(ge=1, le=20)]
    layer_thickness_mm: Annotated[float, Field(ge=0.02, le=3)]
    fibre_e_mpa: Annotated[float, Field(ge=10_000, le=900_000)]
    fibre_strength_mpa: Annotated[float, Field(ge=200, le=8000)]
    corner_radius_mm: Annotated[float, Field(ge=5, le=500)]
