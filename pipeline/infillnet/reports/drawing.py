"""A frame to scale, with its walls, struts and loads, as SVG."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array

_WIDTH, _MOST_HEIGHT, _MARGIN = 420, 300, 46
_LETTER_WIDTH = 7
_CONCRETE, _WALL, _STRUT, _LOAD, _INK = "#8d979f", "#f3dcc6", "#d55e00", "#0072b2", "#333b42"


def _line(x1: float, y1: float, x2: float, y2: float, colour: str, width: float, kind: str = "member") -> str:
    ends = f'x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}"'
    return f'<line class="{kind}" {ends} stroke="{colour}" stroke-width="{width:.1f}"/>'


def _box(centre_x: float, centre_y: float, width: float, height: float, colour: str) -> str:
    corner = f'x="{centre_x - width / 2:.1f}" y="{centre_y - height / 2:.1f}"'
    return f'<rect {corner} width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'


def _text(x: float, y: float, words: str, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="11" fill="{_INK}">{words}</text>'


def _equal_runs(sizes: Array, start: int = 0) -> Iterator[tuple[int, int, float]]:
    """From `start` on, each run of equal sizes: its first position, the one after its last, and the size."""
    for size, run in itertools.groupby(sizes[start:].tolist()):
        end = start + len(list(run))
        yield start, end, size
        start = end


class _Drawing:
    """A structure in the picture's own units, in which y runs downwards."""

    def __init__(self, structure: Structure, is_pushed_left: bool) -> None:
        self.structure, self.is_pushed_left = structure, is_pushed_left
        positions, levels = structure.line_positions_mm, np.append(0.0, structure.floor_levels_mm)
        scale = min((_WIDTH - 2 * _MARGIN - 20) / positions[-1], _MOST_HEIGHT / levels[-1])
        self.base = 18 + scale * levels[-1]
        self.xs = (_WIDTH - scale * positions[-1]) / 2 - 6 + scale * positions
        self.ys = self.base - scale * levels
        self.column_depths, self.beam_depths = scale * structure.columns.depth, scale * structure.beams.depth
        self.joint_depths = scale * structure.joint_depths_mm
        self.infilled = np.argwhere(structure.walls.thickness > 0).tolist()

    def _strut_ends(self, storey: int, bay: int) -> tuple[float, float, float, float]:
        """A strut runs down from the corner that the load presses on."""
        left, top, right, bottom = self._corners(storey, bay)
        return (right, top, left, bottom) if self.is_pushed_left else (left, top, right, bottom)

    def _corners(self, storey: int, bay: int) -> tuple[float, float, float, float]:
        """A panel's left, top, right and bottom."""
        return self.xs[bay], self.ys[storey + 1], self.xs[bay + 1], self.ys[storey]

    def walls(self) -> Iterator[str]:
        for storey, bay in self.infilled:
            left, top, right, bottom = self._corners(storey, bay)
            centre = (left + right) / 2, (top + bottom) / 2
            yield _box(*centre, right - left, bottom - top, _WALL)
            if side_share := math.sqrt(self.structure.walls.opening_ratio[storey, bay]):
                clear_length = right - left - self.column_depths[storey, bay : bay + 2].mean()
                clear_height = bottom - top - self.beam_depths[storey, bay]
                yield _box(*centre, side_share * clear_length, side_share * clear_height, "#fff")

    def members(self) -> Iterator[str]:
        for (storey, line), depth in np.ndenumerate(self.column_depths):
            top = self.ys[storey + 1] - self.joint_depths[storey, line] / 2
            yield _line(self.xs[line], self.ys[storey], self.xs[line], top, _CONCRETE, depth)
        for (storey, bay), depth in np.ndenumerate(self.beam_depths):
            left, top, right, _ = self._corners(storey, bay)
            yield _line(left, top, right, top, _CONCRETE, depth)
        for storey, bay in self.infilled:
            yield _line(*self._strut_ends(storey, bay), _STRUT, 2, "strut")
        yield _line(self.xs[0] - 16, self.base + 1, self.xs[-1] + 16, self.base + 1, _INK, 2)

    def loads(self, triangular: bool) -> Iterator[str]:
        tip = self.xs[0] - self.column_depths[:, 0].max() / 2 - 1
        for y in self.ys[1:] if triangular else self.ys[-1:]:
            length = 7 + 25 * (self.base - y) / (self.base - self.ys[-1])
            if self.is_pushed_left:  # it pulls at the same side, since the other one has the dimensions
                yield _line(tip - length + 5, y, tip, y, _LOAD, 1.8, "load")
                yield f'<path d="M{tip - length:.1f} {y:.1f}l7 -3.5v7z" fill="{_LOAD}"/>'
            else:
                yield _line(tip - length, y, tip - 5, y, _LOAD, 1.8, "load")
                yield f'<path d="M{tip:.1f} {y:.1f}l-7 -3.5v7z" fill="{_LOAD}"/>'

    def dimensions(self) -> Iterator[str]:
        runs, text_end, line = list(_equal_runs(self.structure.bay_lengths_mm)), -math.inf, 0
        for first, end, length in runs:
            middle, count = (self.xs[first] + self.xs[end]) / 2, f"{end - first} x " if end - first > 1 else ""
            words = f"{count}{length:.0f}" if len(runs) > 1 else f"{end - first} x {length:.0f} mm"
            half_width = _LETTER_WIDTH * len(words) / 2
            line = 1 - line if middle - half_width < text_end else 0  # narrow bays alternate between two lines
            yield _text(middle, self.base + 15 + 11 * line, words, "middle")
            text_end = middle + half_width
        heights, right = self.structure.storey_heights_mm, self.xs[-1] + self.column_depths[:, -1].max() / 2 + 7
        ground_storey = (0, 1, heights[0])
        for first, end, height in (ground_storey, *_equal_runs(heights, start=1)):
            count = f"{end - first} x " if end - first > 1 else ""
            yield _text(right, (self.ys[first] + self.ys[end]) / 2 + 4, f"{count}{height:.0f}", "start")


def draw_frame(structure: Structure, triangular_load: bool, is_pushed_left: bool = False) -> str:
    """The drawing as an SVG element. It holds only numbers that we formatted, so a page may take it as it is."""
    drawing = _Drawing(structure, is_pushed_left)
    shapes = "".join([*drawing.walls(), *drawing.members(), *drawing.loads(triangular_load), *drawing.dimensions()])
    box = f"0 0 {_WIDTH} {drawing.base + 30:.0f}"
    label = "The frame with its struts, to scale"
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" role="img" aria-label="{label}">{shapes}</svg>'
