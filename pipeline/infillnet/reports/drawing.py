"""A frame to scale, with its walls, struts and loads, as SVG."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from infillnet.methods.pushover.members.checks import COLUMN
from infillnet.reports.marks import NO_MARKS, Marks, Member
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array

# Sizes are in the picture's own units.
_WIDTH = 420
_MOST_HEIGHT_SHARE = 0.72  # of the width
_MARGIN = 56  # on either side, for the loads and the heights
_LETTER_WIDTH = 7
_LINE_HEIGHT = 10
_CONCRETE = "#8d979f"
_WALL = "#f3dcc6"
_STRUT = "#d55e00"
_LOAD = "#0072b2"
_INK = "#333b42"
_FAILING = "#ffe27a"
_FAINT_STRUT = "#dcbf9f"
_FLAGGED = "#a3001e"
_LIMITING = "#6a3fb5"
RATIO_COLOURS = {0.5: "#b9c4cc", 0.8: "#4f9bcb", 1.0: "#f0b429", 1.5: "#e0541b", math.inf: "#7d0a22"}
"""By the largest ratio that has each. They grow darker beyond 1, so that they also tell in grey."""
_LEAST_LABELLED = 0.8
_LABEL_WIDTH = 25


def _line(x1: float, y1: float, x2: float, y2: float, colour: str, width: float, kind: str = "member") -> str:
    ends = f'x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}"'
    return f'<line class="{kind}" {ends} stroke="{colour}" stroke-width="{width:.1f}"/>'


def _box(centre_x: float, centre_y: float, width: float, height: float, colour: str) -> str:
    corner = f'x="{centre_x - width / 2:.1f}" y="{centre_y - height / 2:.1f}"'
    return f'<rect {corner} width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'


def _text(x: float, y: float, words: str, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="11" fill="{_INK}">{words}</text>'


def _label(x: float, y: float, words: str) -> str:
    """A figure on a white patch."""
    text = f'<text x="{x:.1f}" y="{y + 3.4:.1f}" text-anchor="middle" font-size="9.5" fill="{_INK}">{words}</text>'
    return _box(x, y, _LABEL_WIDTH - 2, _LINE_HEIGHT, "#fff") + text


def _equal_runs(sizes: Array, start: int = 0) -> Iterator[tuple[int, int, float]]:
    """From `start` on, each run of equal sizes: its first position, the one after its last, and the size."""
    for size, run in itertools.groupby(sizes[start:].tolist()):
        end = start + len(list(run))
        yield start, end, size
        start = end


def _dimension(count: int, size_mm: float) -> str:
    return f"{count} x {size_mm:.0f}" if count > 1 else f"{size_mm:.0f}"


class _Drawing:
    """A structure in the picture's own units, in which y runs downwards."""

    def __init__(self, structure: Structure, marks: Marks, width: int) -> None:
        self.structure = structure
        self.marks = marks
        positions = structure.line_positions_mm
        levels = np.append(0.0, structure.floor_levels_mm)
        scale = min((width - 2 * _MARGIN) / positions[-1], _MOST_HEIGHT_SHARE * width / levels[-1])
        self.base = 18 + scale * levels[-1]
        self.xs = (width - scale * positions[-1]) / 2 - (16 if marks.ratios else 6) + scale * positions
        self.ys = self.base - scale * levels
        self.column_depths = scale * structure.columns.depth
        self.beam_depths = scale * structure.beams.depth
        self.joint_depths = scale * structure.joint_depths_mm
        self.infilled = np.argwhere(structure.walls.thickness > 0).tolist()

    def _corners(self, storey: int, bay: int) -> tuple[float, float, float, float]:
        """A panel's left, top, right and bottom."""
        return self.xs[bay], self.ys[storey + 1], self.xs[bay + 1], self.ys[storey]

    def failing_storey(self) -> Iterator[str]:
        storey = self.marks.failing_storey
        if storey is not None:
            middle = self.ys[storey : storey + 2].mean()
            height = self.ys[storey] - self.ys[storey + 1]
            yield _line(self.xs[0] - 40, middle, self.xs[-1] + 50, middle, _FAILING, height, "failing")

    def _over(self, member: Member, colour: str, least_width: float, kind: str) -> str:
        """A line over a member. One over a beam stops at the faces of its columns."""
        _, storey, position = member
        if member.kind == COLUMN:
            x = self.xs[position]
            width = max(self.column_depths[storey, position], least_width)
            return _line(x, self.ys[storey], x, self.ys[storey + 1], colour, width, kind)
        left, top, right, _ = self._corners(storey, position)
        inset_left, inset_right = self.column_depths[storey, position : position + 2] / 2
        width = max(self.beam_depths[storey, position], least_width)
        return _line(left + inset_left, top, right - inset_right, top, colour, width, kind)

    def marked_members(self) -> Iterator[str]:
        """The limiting one is the wider, so that it shows around a flag on the same column."""
        if limiting := self.marks.limiting:
            is_flagged_too = limiting == self.marks.flagged
            least_width = self.column_depths.max() + 6 if is_flagged_too else 3
            yield self._over(limiting, _LIMITING, least_width, "limiting")
        if self.marks.flagged:
            yield self._over(self.marks.flagged, _FLAGGED, 3, "flagged")

    def _ratio_label(self, member: Member, ratio: float) -> str:
        _, storey, position = member
        words = f"{ratio:.2f}" if ratio < 10 else f"{ratio:.0f}"
        if member.kind == COLUMN:
            return _label(self.xs[position], self.ys[storey : storey + 2].mean(), words)
        return _label(self.xs[position : position + 2].mean(), self.ys[storey + 1], words)

    def ratios(self) -> Iterator[str]:
        """Each member in the colour of its ratio. The figure stands on the highly used ones, where there is room."""
        members = [
            (Member(kind, *place), float(ratio))
            for kind, own in (self.marks.ratios or {}).items()
            for place, ratio in np.ndenumerate(own)
        ]
        for member, ratio in members:
            colour = next(colour for most, colour in RATIO_COLOURS.items() if ratio <= most)
            yield self._over(member, colour, 4, "ratio")
        if np.diff(self.xs).min() > _LABEL_WIDTH and -np.diff(self.ys).max() > 2 * _LINE_HEIGHT:
            yield from (self._ratio_label(member, ratio) for member, ratio in members if ratio > _LEAST_LABELLED)

    def _kind(self, storey: int, bay: int) -> str:
        walls = self.structure.walls
        if not walls.thickness[storey, bay]:
            return "Empty"
        return "With an opening" if walls.opening_ratio[storey, bay] else "Solid"

    def buttons(self) -> Iterator[str]:
        """An invisible button over each panel."""
        for storey, bay in np.ndindex(self.structure.walls.thickness.shape):
            left, top, right, bottom = self._corners(storey, bay)
            yield (
                f'<rect class="panel" data-storey="{storey + 1}" data-bay="{bay + 1}" role="button" tabindex="0" '
                f'aria-label="Storey {storey + 1}, bay {bay + 1}" aria-description="{self._kind(storey, bay)}" '
                f'fill="transparent" x="{left:.1f}" y="{top:.1f}" '
                f'width="{right - left:.1f}" height="{bottom - top:.1f}"/>'
            )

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
            left, top, right, bottom = self._corners(storey, bay)
            # A strut runs down from the corner that the load presses on.
            ends = (right, top, left, bottom) if self.marks.is_pushed_left else (left, top, right, bottom)
            yield _line(*ends, _FAINT_STRUT if self.marks.ratios else _STRUT, 2, "strut")
        yield _line(self.xs[0] - 16, self.base + 1, self.xs[-1] + 16, self.base + 1, _INK, 2)

    def loads(self, triangular: bool) -> Iterator[str]:
        tip = self.xs[0] - self.column_depths[:, 0].max() / 2 - 1
        for y in self.ys[1:] if triangular else self.ys[-1:]:
            length = 7 + 25 * (self.base - y) / (self.base - self.ys[-1])
            if self.marks.is_pushed_left:  # it pulls at the same side, since the other one has the dimensions
                yield _line(tip - length + 5, y, tip, y, _LOAD, 1.8, "load")
                yield f'<path d="M{tip - length:.1f} {y:.1f}l7 -3.5v7z" fill="{_LOAD}"/>'
            else:
                yield _line(tip - length, y, tip - 5, y, _LOAD, 1.8, "load")
                yield f'<path d="M{tip:.1f} {y:.1f}l-7 -3.5v7z" fill="{_LOAD}"/>'

    def bay_lengths(self) -> Iterator[str]:
        """Narrow bays take a second line, and where that is full too, they go without a label."""
        runs = list(_equal_runs(self.structure.bay_lengths_mm))
        line_ends = [-math.inf, -math.inf]
        for first, end, length in runs:
            words = _dimension(end - first, length) if len(runs) > 1 else f"{end - first} x {length:.0f} mm"
            middle = (self.xs[first] + self.xs[end]) / 2
            half_width = _LETTER_WIDTH * len(words) / 2
            for line, taken in enumerate(line_ends):
                if middle - half_width >= taken:
                    yield _text(middle, self.base + 15 + 11 * line, words, "middle")
                    line_ends[line] = middle + half_width
                    break

    def storey_heights(self) -> Iterator[str]:
        """The ground storey has a label of its own. Low storeys may leave no room for theirs."""
        heights = self.structure.storey_heights_mm
        x = self.xs[-1] + self.column_depths[:, -1].max() / 2 + (13 if self.marks.ratios else 7)
        last_y = math.inf
        for first, end, height in ((0, 1, heights[0]), *_equal_runs(heights, start=1)):
            y = (self.ys[first] + self.ys[end]) / 2 + 4
            if last_y - y >= _LINE_HEIGHT:
                yield _text(x, y, _dimension(end - first, height), "start")
                last_y = y


def draw_frame(
    structure: Structure, triangular_load: bool, marks: Marks = NO_MARKS, width: int = _WIDTH, has_buttons: bool = False
) -> str:
    """The drawing as an SVG element. It holds only numbers that we formatted, so a page may take it as it is.

    Its letters are 11 units high, so a drawing that is shown small needs a smaller `width`.
    """
    drawing = _Drawing(structure, marks, width)
    shapes = [*drawing.failing_storey(), *drawing.walls(), *drawing.members(), *drawing.marked_members()]
    shapes += drawing.ratios() if marks.ratios else drawing.loads(triangular_load)  # ratios are of both ways
    shapes += [*drawing.bay_lengths(), *drawing.storey_heights()]
    if has_buttons:
        shapes += drawing.buttons()
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {drawing.base + 30:.0f}" '
        f'role="{"group" if has_buttons else "img"}" aria-label="The frame with its struts, to scale">'
        f"{''.join(shapes)}</svg>"
    )
