"""What a building's TOML file may say."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, field_validator, model_validator

from infillnet.assessment.entered.measures import Measured, entries_of, in_own_units
from infillnet.assessment.entered.panel import Panel
from infillnet.assessment.entered.retrofit import EVERY, MAX_ENTRIES, Jacket, Wrap
from infillnet.assessment.entered.site import Site
from infillnet.assessment.entered.uncertain import Uncertain
from infillnet.structure.columns import BY_NAME, MAX_STOREYS
from infillnet.structure.limit_states import LIMIT_STATES, SIGNIFICANT_DAMAGE
from infillnet.support.arrays import Array
from infillnet.support.errors import not_one_of
from infillnet.support.strict import Strict

FORMAT_VERSION = 2
DIRECTIONS = ("x", "y")
RETROFITS = ("jackets", "wraps")
MAX_FRAMES = 100
MAX_PANELS = 1000
Position = Annotated[float, Field(ge=-1000, le=1000)]
Width = Annotated[float, Field(gt=0, le=2000)]
Mass = Annotated[float, Field(gt=0, le=50_000)]
Height = Annotated[float, Field(ge=BY_NAME["storey_height_mm"].low, le=BY_NAME["storey_height_mm"].high)]

LimitStateName = Literal["damage_limitation", "significant_damage", "near_collapse"]


class Plan(Measured):
    """The plan across one direction's frames, measured like their `position_m`."""

    mass_centre_m: Position | None = None
    width_m: Width | None = None
    torsional_radius_m: Width | None = None


class StructuralSystem(Plan):
    """The table [building]: what all frames share. With two directions, each has its own plan."""

    floor_masses_t: Annotated[list[Mass], Field(min_length=1, max_length=MAX_STOREYS)]
    storey_height_mm: list[Height]
    ground_storey_height_mm: Height | None = None
    behaviour_factor: Annotated[float, Field(ge=1, le=7)] = 1.5
    regular_in_elevation: bool = True
    non_structural_parts: Literal["brittle", "ductile", "isolated"] = "brittle"
    """Stored buildings have it. It changes nothing."""
    knowledge_level: Literal["KL1", "KL2", "KL3"] = "KL2"
    limit_states: Annotated[list[LimitStateName], Field(min_length=1)] = [SIGNIFICANT_DAMAGE]  # noqa: RUF012
    """Those that the verdict rests on."""
    plane_models: bool = True
    x: Plan = Plan()
    y: Plan = Plan()

    _as_lists = field_validator("storey_height_mm", "limit_states", mode="before")(entries_of)

    @field_validator("limit_states")
    @classmethod
    def _in_order(cls, given: list[str]) -> list[str]:
        return [state for state in LIMIT_STATES if state in given]

    @model_validator(mode="after")
    def _has_a_height_for_each_storey(self) -> Self:
        heights = self.storey_height_mm
        storeys = len(self.floor_masses_t)
        if len(heights) not in (1, storeys):
            raise ValueError(f"storey_height_mm has {len(heights)} entries; wanted: {storeys}, as floor_masses_t has")
        if len(heights) > 1 and self.ground_storey_height_mm not in (None, heights[0]):
            raise ValueError("ground_storey_height_mm contradicts the first entry of storey_height_mm; leave it out")
        return self


class Frame(Measured):
    """One plane frame. Its other keys are frame columns."""

    model_config = ConfigDict(extra="allow")
    name: str
    position_m: Position
    direction: Literal["x", "y"] = "x"

    @model_validator(mode="after")
    def _has_only_frame_columns(self) -> Self:
        for key, value in self.cells.items():
            if key not in BY_NAME:
                raise ValueError(not_one_of("a key", key, [*type(self).model_fields, *BY_NAME]))
            if isinstance(value, dict) or (isinstance(value, list) and not BY_NAME[key].runs_over):
                raise ValueError(f"{key} is {value!r}; allowed: one value, {BY_NAME[key].allowed}")
        return self

    @property
    def cells(self) -> dict[str, Any]:
        """Its frame columns, as they were typed."""
        return self.model_extra or {}


class Building(Strict):
    """A building's whole file, with all that it inherits."""

    format_version: int = FORMAT_VERSION
    name: str = "Building"
    site: Site
    system: StructuralSystem = Field(alias="building")
    frames: Annotated[list[Frame], Field(min_length=1, max_length=MAX_FRAMES)]
    panels: Annotated[list[Panel], Field(max_length=MAX_PANELS)] = []  # noqa: RUF012
    jackets: Annotated[list[Jacket], Field(max_length=MAX_ENTRIES)] = []  # noqa: RUF012
    wraps: Annotated[list[Wrap], Field(max_length=MAX_ENTRIES)] = []  # noqa: RUF012
    settings: dict[str, Any] = Field(default_factory=dict)
    masonry: dict[str, Any] = Field(default_factory=dict)
    uncertain: Uncertain = Uncertain()

    @field_validator("masonry")
    @classmethod
    def _in_own_units(cls, given: dict[str, Any]) -> dict[str, Any]:
        return {name: in_own_units(entry, BY_NAME) for name, entry in given.items()}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        names = [frame.name for frame in self.frames]
        if len(set(names)) < len(names):
            raise ValueError(f"frames.name: {max(names, key=names.count)!r} is used twice")
        for direction in DIRECTIONS:
            self._check_plan(direction)
        for number, panel in enumerate(self.panels, 1):
            if panel.frame not in names:
                raise ValueError(not_one_of(f"panels[{number}].frame", panel.frame, names))
            if panel.storey > len(self.masses_t):
                raise ValueError(f"panels[{number}].storey is {panel.storey}; allowed: 1 to {len(self.masses_t)}")
        for table in RETROFITS:
            for number, entry in enumerate(getattr(self, table), 1):
                if entry.frame not in (EVERY, *names):
                    raise ValueError(not_one_of(f"{table}[{number}].frame", entry.frame, [*names, EVERY]))
        return self

    def _check_plan(self, direction: str) -> None:
        shared = [key for key in Plan.model_fields if getattr(self.system, key) is not None]
        if shared and len(self.directions) > 1:
            raise ValueError(
                f"building.{shared[0]} belongs to one direction, and the frames have two; "
                "give it under [building.x] or [building.y]"
            )
        is_own = getattr(self.system, direction) != Plan()
        if direction not in self.directions:
            if is_own:
                raise ValueError(f"building.{direction} is given, but no frame has direction = {direction!r}")
            return
        for key in shared:
            if getattr(self.plan_of(direction), key) != getattr(self.system, key):
                raise ValueError(f"building.{key} contradicts building.{direction}.{key}; give only the second")
        table = f"building.{direction}" if is_own else "building"
        width_m = self.width_m(direction)
        between_frames_m = np.ptp(self.positions_m(direction))
        if width_m < between_frames_m:
            raise ValueError(f"{table}.width_m is {width_m:g}; allowed: at least the frames' {between_frames_m:g} m")
        centre_m = self.mass_centre_m(direction)
        if abs(centre_m - self._middle_m(direction)) > width_m / 2:
            raise ValueError(f"{table}.mass_centre_m is {centre_m:g}, which lies outside the building's width")
        if not between_frames_m and centre_m != self._middle_m(direction):
            raise ValueError(
                f"{table}.mass_centre_m is {centre_m:g}, but all frames of direction {direction} stand at "
                f"{self._middle_m(direction):g} m, and one line of frames resists no twist; enter the other frames"
            )

    @property
    def directions(self) -> list[str]:
        return sorted({frame.direction for frame in self.frames})

    @property
    def masses_t(self) -> Array:
        return np.array(self.system.floor_masses_t)

    @property
    def heights_mm(self) -> Array:
        """Of each storey, from the ground up."""
        heights = np.full(len(self.masses_t), self.system.storey_height_mm, dtype=float)
        heights[0] = self.system.ground_storey_height_mm or heights[0]
        return heights

    @property
    def levels_m(self) -> Array:
        """Of each floor, above the ground."""
        return np.cumsum(self.heights_mm) / 1000

    def with_added_masses(self, added_t: Array) -> "Building":
        system = self.system.model_copy(update={"floor_masses_t": (self.masses_t + added_t).tolist()})
        return self.model_copy(update={"system": system})

    def plan_of(self, direction: str) -> Plan:
        """What the direction's own table gives, and else what [building] does."""
        own = getattr(self.system, direction).model_dump(exclude_none=True)
        return self.system.model_copy(update=own)

    def frames_of(self, direction: str) -> list[Frame]:
        return [frame for frame in self.frames if frame.direction == direction]

    def positions_m(self, direction: str) -> Array:
        return np.array([frame.position_m for frame in self.frames_of(direction)])

    def width_m(self, direction: str) -> float:
        """As entered, or else the distance between the outer frames."""
        return self.plan_of(direction).width_m or float(np.ptp(self.positions_m(direction)))

    def _middle_m(self, direction: str) -> float:
        positions = self.positions_m(direction)
        return float(positions.min() + positions.max()) / 2

    def mass_centre_m(self, direction: str) -> float:
        """As entered, or else midway between the outer frames."""
        given = self.plan_of(direction).mass_centre_m
        return self._middle_m(direction) if given is None else given
