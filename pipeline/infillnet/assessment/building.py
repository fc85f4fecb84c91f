"""What a building's TOML file may say."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from infillnet.frames.columns import BY_NAME, MAX_STOREYS
from infillnet.mechanics.spectra import IMPORTANCE_FACTORS, Spectrum
from infillnet.methods.method import Method
from infillnet.structure.storeys import has_walls, storey_heights_mm
from infillnet.support.arrays import Array, Real, row_of
from infillnet.support.errors import InputError, not_one_of, require_version
from infillnet.support.notices import Notice
from infillnet.support.strict import Strict, checked, read_toml
from infillnet.tables.table import Table, from_mapping

FORMAT_VERSION = 1
Positive = Annotated[float, Field(gt=0)]
Length = Annotated[float, Field(ge=10, le=20_000)]
Strength = Annotated[float, Field(gt=0, le=5)]
Height = Annotated[float, Field(ge=BY_NAME["storey_height_mm"].low, le=BY_NAME["storey_height_mm"].high)]


class Site(Strict):
    """The table [site]: the earthquake to design for."""

    agr_m_per_s2: Annotated[float, Field(gt=0, le=15)]
    ground: Literal["A", "B", "C", "D", "E"]
    importance_class: Literal["I", "II", "III", "IV"] = "II"
    spectrum_type: Literal[1, 2] = 1
    damping_percent: Annotated[float, Field(ge=1, le=30)] = 5.0

    @property
    def spectrum(self) -> Spectrum:
        ag = IMPORTANCE_FACTORS[self.importance_class] * self.agr_m_per_s2
        return Spectrum.of(self.spectrum_type, self.ground, ag, self.damping_percent)


class StructuralSystem(Strict):
    """The table [building]: what all frames share."""

    floor_masses_t: Annotated[
        list[Annotated[float, Field(gt=0, le=50_000)]], Field(min_length=1, max_length=MAX_STOREYS)
    ]
    storey_height_mm: Height
    ground_storey_height_mm: Height | None = None
    behaviour_factor: Annotated[float, Field(ge=1, le=7)] = 1.5
    regular_in_elevation: bool = True
    non_structural_parts: Literal["brittle", "ductile", "isolated"] = "brittle"
    mass_centre_m: float | None = None
    width_m: Positive | None = None
    torsional_radius_m: Positive | None = None
    plane_models: bool = True


class Frame(Strict):
    """One of the parallel frames. Its other keys are frame columns."""

    model_config = ConfigDict(extra="allow")
    name: str
    position_m: Annotated[float, Field(ge=-1000, le=1000)]

    @model_validator(mode="after")
    def _has_only_frame_columns(self) -> Self:
        for key, value in (self.model_extra or {}).items():
            if key not in BY_NAME:
                raise ValueError(not_one_of("a key", key, ["name", "position_m", *BY_NAME]))
            if isinstance(value, list | dict):
                raise ValueError(f"{key} is {value!r}; allowed: one value, {BY_NAME[key].allowed}")
        return self


class Overlay(Strict):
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


class Panel(Strict):
    """One infill panel that is checked on its own."""

    name: str
    frame: str
    storey: Annotated[int, Field(ge=1)]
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
    strut_force_kn: Positive | None = None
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
        return self.overlap_mm or self.unit_length_mm / 2

    @property
    def unit_tension_mpa(self) -> float:
        return {"hollow": 0.025, "perforated": 0.033, "solid": 0.040}[self.units] * self.unit_class_mpa


class Building(Strict):
    """A building's whole file."""

    format_version: int = FORMAT_VERSION
    name: str = "Building"
    site: Site
    system: StructuralSystem = Field(alias="building")
    frames: Annotated[list[Frame], Field(min_length=1, max_length=100)]
    panels: Annotated[list[Panel], Field(max_length=1000)] = []  # noqa: RUF012

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        names, positions, system = [frame.name for frame in self.frames], self.positions_m, self.system
        if len(set(names)) < len(names):
            raise ValueError(f"frames.name: {max(names, key=names.count)!r} is used twice")
        if system.width_m is not None and system.width_m < np.ptp(positions):
            raise ValueError(
                f"building.width_m is {system.width_m:g}; allowed: at least the frames' {np.ptp(positions):g} m"
            )
        if abs(self.mass_centre_m - (positions.min() + positions.max()) / 2) > self.width_m / 2:
            raise ValueError(
                f"building.mass_centre_m is {self.mass_centre_m:g}, which lies outside the building's width"
            )
        for number, panel in enumerate(self.panels, 1):
            if panel.frame not in names:
                raise ValueError(not_one_of(f"panels[{number}].frame", panel.frame, names))
            if panel.storey > len(self.masses_t):
                raise ValueError(f"panels[{number}].storey is {panel.storey}; allowed: 1 to {len(self.masses_t)}")
        return self

    @property
    def masses_t(self) -> Array:
        return np.array(self.system.floor_masses_t)

    @property
    def _shared_columns(self) -> dict[str, Real]:
        """The frame columns that the building sets for all its frames."""
        return {
            "storeys": len(self.masses_t),
            "storey_height_mm": self.system.storey_height_mm,
            "ground_storey_height_mm": self.system.ground_storey_height_mm or self.system.storey_height_mm,
        }

    @property
    def heights_mm(self) -> Array:
        return storey_heights_mm(self._shared_columns)

    @property
    def levels_m(self) -> Array:
        return np.cumsum(self.heights_mm) / 1000

    @property
    def positions_m(self) -> Array:
        return np.array([frame.position_m for frame in self.frames])

    @property
    def width_m(self) -> float:
        return self.system.width_m or float(np.ptp(self.positions_m))

    @property
    def mass_centre_m(self) -> float:
        middle = float(self.positions_m.min() + self.positions_m.max()) / 2
        return middle if self.system.mass_centre_m is None else self.system.mass_centre_m

    def frame_table(self, frame: Frame) -> Table:
        given, shared = frame.model_extra or {}, self._shared_columns
        for key, value in shared.items():
            if given.get(key, value) != value:
                raise InputError(f"{key} is {given[key]!r}, which contradicts the {value:g} that [building] gives")
        return from_mapping({**given, **shared})


def _resolved(building: Building, frame: Frame, method: Method) -> dict[str, Real]:
    frames = method.resolve(building.frame_table(frame))
    if frames.problems:
        raise InputError("; ".join(frames.problems.reasons(0)))
    return row_of(frames.values, 0)


def doubts_about_input(building: Building, method: Method) -> Iterator[Notice]:
    """The reader's warnings for each frame, such as a spacing that may be in centimetres."""
    for frame in building.frames:
        for warning in method.resolve(building.frame_table(frame)).warnings:
            if warning.rows.any():
                yield Notice(warning.code, f"Frame {frame.name}: {warning.message}.")


def read_building(path: Path, method: Method) -> tuple[Building, list[dict[str, Any]]]:
    """The building, and every column of each of its frames as the method takes them."""
    content = read_toml(path)
    require_version(str(path), content.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
    building, frames = checked(Building, content, str(path)), {}
    for number, frame in enumerate(building.frames, 1):
        try:
            frames[frame.name] = _resolved(building, frame, method)
        except InputError as error:
            raise InputError(f"{path}: frames[{number}] ({frame.name}): {error}") from None
    for number, panel in enumerate(building.panels, 1):
        if not has_walls(frames[panel.frame], panel.storey - 1):
            raise InputError(
                f"{path}: panels[{number}].storey is {panel.storey}, where frame {panel.frame} has no infill"
            )
    return building, list(frames.values())
