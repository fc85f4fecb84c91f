"""Frames under common floors, storey by storey and bay by bay. Analyses, networks and drawings all start from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from infillnet.mechanics.gravity import CONCRETE_WEIGHT_N_PER_MM3, GRAVITY_M_PER_S2, MASONRY_WEIGHT_N_PER_MM3
from infillnet.mechanics.panel import Panel
from infillnet.mechanics.sections import Section, plastic_moment
from infillnet.mechanics.widths import Bay
from infillnet.structure.grids import by_shape, member_values
from infillnet.structure.members import beam_of, column_of
from infillnet.support.arrays import Array, Real, Values

FLOOR_FORCES = "floor_forces"
"""The column whose grid is the lateral load on each floor, in any unit. Where it is empty, the load is a triangle."""
PUSHED_LEFT = "is_pushed_left"
"""The column that is 1 for a push to the left. The structure is then the frame's mirror image."""
MATERIALS = ("concrete_fck_mpa", "concrete_fctk_mpa", "concrete_e_mpa", "steel_fyk_mpa", "cover_mm")
"""One value for a frame. In a building they may have a grid over its column lines, like `column_load_kn`."""
_GAP_MM = 5000.0


@dataclass(frozen=True)
class Walls:
    """The infill of each panel, indexed [storey, bay]. Where there is none, the thickness is 0 and the masonry NaN."""

    thickness: Array
    opening_ratio: Array
    fk: Array
    fvk: Array
    ftk: Array
    modulus: Array


@dataclass(frozen=True)
class Structure:
    """Geometry, members, walls and loads. Storeys count from the ground, bays and column lines from the left.

    The frames of a building stand in a row, with a gap between each two: a bay with no beam, wall or load. The floors
    tie them together. Many structures of one shape may share an instance, whose arrays then have one more axis, last.
    """

    bay_lengths_mm: Array
    is_gap: Array
    storey_heights_mm: Array
    columns: Section
    """Indexed [storey, column line], like the stirrups."""
    stirrups_mm2_per_m: Array
    has_seismic_detailing: Array
    """Indexed [storey, column line]."""
    beams: Section
    """Indexed [storey, bay]. A storey's beams lie on top of it."""
    walls: Walls
    joint_weights_n: Array
    """On top of each column, indexed [storey, column line]."""
    floor_forces: Array
    """The lateral load on each floor, as a share of the base shear. It pushes to the right."""

    @classmethod
    def of(cls, frame: Values) -> "Structure":
        """The structure of one frame's row, or of a group from `by_shape`. A bay of length 0 is a gap."""
        values = _as_pushed(member_values(frame))
        values.setdefault("concrete_fctk_mpa", math.nan)  # no input of a pushover
        storeys, bays, many = int(np.max(frame["storeys"])), int(np.max(frame["bays"])), np.shape(frame["bays"])
        panels, lines = (storeys, bays, *many), (storeys, bays + 1, *many)
        lengths = np.broadcast_to(values["bay_length_mm"], (1, bays, *many))[0]
        heights = np.array(np.broadcast_to(values["storey_height_mm"], (storeys, 1, *many))[:, 0])
        heights[0] = values["ground_storey_height_mm"]
        of_left_column = {name: np.broadcast_to(values[name], lines)[:, :-1] for name in MATERIALS}
        columns, beams = column_of(values).repeated(lines), beam_of(values | of_left_column).repeated(panels)
        walls = _walls(values, panels)
        return cls(
            bay_lengths_mm=np.where(lengths == 0, _GAP_MM, lengths),
            is_gap=lengths == 0,
            storey_heights_mm=heights,
            columns=columns,
            stirrups_mm2_per_m=np.broadcast_to(values["stirrups_mm2_per_m"], lines),
            has_seismic_detailing=np.broadcast_to(values.get("seismic_detailing", 0) > 0, lines),
            beams=beams,
            walls=walls,
            joint_weights_n=_joint_weights_n(values, lengths, heights, columns, beams, walls),
            floor_forces=_floor_forces(values.get(FLOOR_FORCES, math.nan), heights),
        )

    @classmethod
    def groups_of(
        cls, frames: Values, rows: Array | None = None, dtype: type = float
    ) -> Iterator[tuple[Array, "Structure"]]:
        """The structures of many frames, one for each shape, with the rows that it stands for."""
        return ((chosen, cls.of(group)) for chosen, group in by_shape(frames, rows, dtype))

    @property
    def bays(self) -> int:
        return len(self.bay_lengths_mm)

    @property
    def storeys(self) -> int:
        return len(self.storey_heights_mm)

    @property
    def line_positions_mm(self) -> Array:
        """The distance of each column line from the left one. `fsum` keeps equal bays on exact multiples."""
        return np.array([math.fsum(self.bay_lengths_mm[:line]) for line in range(self.bays + 1)])

    @property
    def floor_levels_mm(self) -> Array:
        """The height of each floor above the base, which is not itself among them."""
        return np.cumsum(self.storey_heights_mm, axis=0)

    @cached_property
    def joint_depths_mm(self) -> Array:
        """The depth of the deeper beam on top of each column."""
        return np.maximum(*left_and_right(self.beams.depth * ~self.is_gap))

    @cached_property
    def clear_heights_mm(self) -> Array:
        """Each column's height between the faces of its joints."""
        return self.storey_heights_mm[:, None] - (self.joint_depths_mm + of_storey_below(self.joint_depths_mm)) / 2

    @cached_property
    def clear_lengths_mm(self) -> Array:
        """Each panel's length between the faces of its columns, and that of the beam on top of it."""
        return self.bay_lengths_mm - mean_of_sides(self.columns.depth)

    @cached_property
    def panels(self) -> Bay:
        """Each panel with the mean of its two columns and the beam on top, whose whole depth comes off its height."""
        heights, columns, beams = self.storey_heights_mm[:, None], self.columns, self.beams
        clear_heights = heights - beams.depth
        panel = Panel(
            self.bay_lengths_mm, heights, self.clear_lengths_mm, clear_heights, self.walls.thickness, self.walls.modulus
        )
        inertia, area = mean_of_sides(columns.gross_inertia), mean_of_sides(columns.area)
        return Bay(panel, beams.modulus, inertia, beams.gross_inertia, area, beams.area)

    @cached_property
    def column_loads_n(self) -> Array:
        """The gravity load of each column: the weights on its line, from its top to the roof."""
        return np.cumsum(self.joint_weights_n[::-1], axis=0)[::-1]

    @cached_property
    def beam_moments_nmm(self) -> Array:
        """The plastic moment of each beam."""
        return plastic_moment(self.beams)

    @property
    def floor_masses_t(self) -> Array:
        return self.joint_weights_n.sum(axis=1) / (1000 * GRAVITY_M_PER_S2)


def left_and_right(of_bays: Array) -> tuple[Array, Array]:
    """From values by [storey, bay] to those on either side of each column line; 0 beyond the ends."""
    nothing = np.zeros_like(of_bays[:, :1])
    padded = np.concatenate([nothing, of_bays, nothing], axis=1)
    return padded[:, :-1], padded[:, 1:]


def mean_of_sides(of_lines: Array) -> Array:
    """From values by [storey, column line] to the mean of each bay's two."""
    return (of_lines[:, :-1] + of_lines[:, 1:]) / 2


def of_storey_below(values: Array) -> Array:
    """For each storey, the values of the one below; 0 for the ground storey."""
    return np.concatenate([np.zeros_like(values[:1]), values[:-1]])


def of_storey_above(values: Array) -> Array:
    """For each storey, the values of the one above; 0 for the top storey."""
    return np.concatenate([values[1:], np.zeros_like(values[:1])])


def _as_pushed(values: dict[str, Real]) -> dict[str, Real]:
    is_mirrored = values.get(PUSHED_LEFT, 0) > 0
    if not np.any(is_mirrored):
        return values
    grids = {name: grid for name, grid in values.items() if np.ndim(grid) > np.ndim(is_mirrored)}
    return values | {name: np.where(is_mirrored, grid[:, ::-1], grid) for name, grid in grids.items()}


def _walls(values: Values, panels: tuple[int, ...]) -> Walls:
    thickness = np.array(np.broadcast_to(values["infill_thickness_mm"], panels))
    thickness[0] *= values["open_ground_storey"] == 0
    names = ("opening_ratio", "masonry_fk_mpa", "masonry_fvk_mpa", "masonry_ftk_mpa", "masonry_e_mpa")
    return Walls(thickness, *(np.broadcast_to(values.get(name, math.nan), panels) for name in names))


def _joint_weights_n(
    values: Values, lengths: Array, heights: Array, columns: Section, beams: Section, walls: Walls
) -> Array:
    """A joint carries the column below it, and half of each adjoining beam with the wall that stands on it."""
    walls_per_mm = MASONRY_WEIGHT_N_PER_MM3 * walls.thickness * heights[:, None] * (1 - walls.opening_ratio)
    per_mm = CONCRETE_WEIGHT_N_PER_MM3 * beams.area + values["floor_load_kn_per_m"] + of_storey_above(walls_per_mm)
    from_left, from_right = left_and_right(per_mm * lengths / 2)
    weights = CONCRETE_WEIGHT_N_PER_MM3 * columns.area * heights[:, None] + from_left + from_right
    weights[-1:] += 1000 * values["column_load_kn"]
    return weights


def _floor_forces(given: Real, heights: Array) -> Array:
    forces = np.broadcast_to(given, heights[:, None].shape)[:, 0]
    forces = np.where(np.isnan(forces), np.cumsum(heights, axis=0), forces)
    return forces / forces.sum(axis=0)
