"""What a building's file may say of a panel."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from infillnet.assessment.entered.measures import Measured
from infillnet.structure.columns import MAX_BAYS, MAX_STOREYS

Length = Annotated[float, Field(ge=10, le=20_000)]
Strength = Annotated[float, Field(gt=0, le=5)]
UNIT_TENSION_SHARES = {"hollow": 0.025, "perforated": 0.033, "solid": 0.040}
"""A unit's tensile strength over its class."""
_LEAST_OVERLAP_SHARE = 0.4  # of a unit's height
_LEAST_OVERLAP_MM = 45


class Overlay(Measured):
    """A sprayed, reinforced layer on a panel."""

    thickness_mm: Annotated[float, Field(ge=5, le=200)]
    anchored: bool
    faces: Literal[1, 2] = 1
    mesh_mm2_per_m: Annotated[float, Field(ge=10, le=5000)] | None = None
    mesh_fy_mpa: Annotated[float, Field(ge=150, le=1000)] = 500.0
    fibre_tension_mpa: Strength | None = None
    axial_load_kn_per_m: Annotated[float, Field(ge=0, le=2000)] = 0.0

    @model_validator(mode="after")
    def _has_one_reinforcement(self) -> Self:
        if (self.mesh_mm2_per_m is None) == (self.fibre_tension_mpa is None):
            raise ValueError("give either mesh_mm2_per_m or fibre_tension_mpa")
        return self


class Panel(Measured):
    """One infill panel that is checked on its own."""

    name: str
    frame: str
    storey: Annotated[int, Field(ge=1, le=MAX_STOREYS)]
    bay: Annotated[int, Field(ge=1, le=MAX_BAYS)] | None = None
    units: Literal["hollow", "perforated", "solid"]
    unit_class_mpa: Annotated[float, Field(ge=1, le=100)]
    unit_height_mm: Length
    unit_length_mm: Length
    overlap_mm: Length | None = None
    mortar: Literal["I", "II", "IIa", "III", "IIIa", "LM21", "LM36", "thin_bed"]
    head_joints_mortared: bool
    supports: Literal["four_edges", "three_edges", "top_and_bottom", "both_sides", "base"]
    bond_strength_mpa: Strength
    fxk1_mpa: Strength
    fxk2_mpa: Strength
    alpha_2: Annotated[float, Field(gt=0, le=0.125)] | None = None
    cohesion_mpa: Strength | None = None
    friction: Annotated[float, Field(ge=0, le=1.5)] = 0.67
    bending_friction: Annotated[float, Field(ge=0, le=1.5)] = 0.6
    unit_weight_kn_per_m3: Annotated[float, Field(ge=2, le=30)] = 12.0
    material_factor: Annotated[float, Field(ge=1, le=5)] = 1.2
    period_s: Annotated[float, Field(gt=0, le=4)] | None = None
    strut_force_kn: Annotated[float, Field(gt=0, le=100_000)] | None = None
    corner_width_mm: Length | None = None
    centre_width_mm: Length | None = None
    area_table: Literal["din", "kirtschig"] = "din"
    overlay: Overlay | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.supports in ("three_edges", "both_sides") and not self.head_joints_mortared:
            raise ValueError(
                f"supports is {self.supports!r}, but with head_joints_mortared = false it cannot span sideways"
            )
        if (self.corner_width_mm is None) != (self.centre_width_mm is None):
            raise ValueError("give both corner_width_mm and centre_width_mm, or neither")
        if self.overlap > self.unit_length_mm / 2:
            raise ValueError(f"overlap_mm is {self.overlap:g}; allowed: at most half of unit_length_mm")
        return self

    @property
    def overlap(self) -> float:
        """In mm: as entered, or else half a unit."""
        return self.overlap_mm or self.unit_length_mm / 2

    @property
    def unit_tension_mpa(self) -> float:
        return UNIT_TENSION_SHARES[self.units] * self.unit_class_mpa

    @property
    def is_well_bonded(self) -> bool:
        """Whether the units overlap enough for Mann's bending strength."""
        return self.overlap >= max(_LEAST_OVERLAP_SHARE * self.unit_height_mm, _LEAST_OVERLAP_MM)

    @property
    def is_held_at_top_and_bottom(self) -> bool:
        return self.supports in ("four_edges", "top_and_bottom")

    @property
    def is_plate(self) -> bool:
        """Whether it vibrates as a plate, and not as a strip from top to bottom."""
        return self.supports == "four_edges" and self.head_joints_mortared
