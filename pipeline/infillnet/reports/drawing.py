"""A frame to scale, with its walls, struts and loads, as SVG."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

_WIDTH, _MOST_HEIGHT, _MARGIN = 420, 300, 46
_CONCRETE, _WALL, _STRUT, _LOAD, _INK = "#8d979f", "#f3dcc6", "#d55e00", "#0072b2", "#333b42"


class _Drawing:
    def __init__(self, frame: Mapping[str, float]) -> None:
        self.frame, self.bays, storeys = frame, int(frame["bays"]), int(frame["storeys"])
        heights = [frame["ground_storey_height_mm"], *[frame["storey_height_mm"]] * (storeys - 1)]
        length = self.bays * frame["bay_length_mm"]
        self.scale = min((_WIDTH - 2 * _MARGIN - 20) / length, _MOST_HEIGHT / sum(heights))
        self.base = 18 + self.scale * sum(heights)
        left = (_WIDTH - self.scale * length) / 2 - 6
        self.xs = [left + self.scale * frame["bay_length_mm"] * line for line in range(self.bays + 1)]
        self.ys = [self.base - self.scale * level for level in np.cumsum([0, *heights]).tolist()]
        self.column, self.beam = self.scale * frame["column_depth_mm"], self.scale * frame["beam_depth_mm"]

    @staticmethod
    def line(x1: float, y1: float, x2: float, y2: float, colour: str, width: float, kind: str = "member") -> str:
        ends = f'x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}"'
        return f'<line class="{kind}" {ends} stroke="{colour}" stroke-width="{width:.1f}"/>'

    @staticmethod
    def box(x: float, y: float, width: float, height: float, colour: str) -> str:
        corner = f'x="{x - width / 2:.1f}" y="{y - height / 2:.1f}"'
        return f'<rect {corner} width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'

    def panels(self) -> Iterator[tuple[float, float, float, float]]:
        if self.frame["infill_thickness_mm"] > 0:
            for storey in range(int(self.frame["open_ground_storey"]), len(self.ys) - 1):
                for bay in range(self.bays):
                    yield self.xs[bay], self.ys[storey + 1], self.xs[bay + 1], self.ys[storey]

    def structure(self) -> Iterator[str]:
        side = math.sqrt(self.frame["opening_ratio"])
        for left, top, right, bottom in self.panels():
            centre = (left + right) / 2, (top + bottom) / 2
            yield self.box(*centre, right - left, bottom - top, _WALL)
            if side:
                yield self.box(*centre, side * (right - left - self.column), side * (bottom - top - self.beam), "#fff")
        for x in self.xs:
            yield self.line(x, self.base, x, self.ys[-1] - self.beam / 2, _CONCRETE, self.column)
        for y in self.ys[1:]:
            yield self.line(self.xs[0], y, self.xs[-1], y, _CONCRETE, self.beam)
        for corners in self.panels():
            yield self.line(*corners, _STRUT, 2, "strut")
        yield self.line(self.xs[0] - 16, self.base + 1, self.xs[-1] + 16, self.base + 1, _INK, 2)

    def loads(self, triangular: bool) -> Iterator[str]:
        tip = self.xs[0] - self.column / 2 - 1
        for y in self.ys[1:] if triangular else self.ys[-1:]:
            length = 7 + 25 * (self.base - y) / (self.base - self.ys[-1])
            yield self.line(tip - length, y, tip - 5, y, _LOAD, 1.8, "load")
            yield f'<path d="M{tip:.1f} {y:.1f}l-7 -3.5v7z" fill="{_LOAD}"/>'

    def dimensions(self) -> Iterator[str]:
        def text(x: float, y: float, words: str, anchor: str) -> str:
            return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="11" fill="{_INK}">{words}</text>'

        frame, right = self.frame, self.xs[-1] + self.column / 2 + 7
        yield text(
            (self.xs[0] + self.xs[-1]) / 2, self.base + 18, f"{self.bays} x {frame['bay_length_mm']:.0f} mm", "middle"
        )
        yield text(right, (self.ys[0] + self.ys[1]) / 2 + 4, f"{frame['ground_storey_height_mm']:.0f}", "start")
        if len(self.ys) > 2:
            label = f"{len(self.ys) - 2} x " * (len(self.ys) > 3) + f"{frame['storey_height_mm']:.0f}"
            yield text(right, (self.ys[1] + self.ys[-1]) / 2 + 4, label, "start")


def draw_frame(frame: Mapping[str, float], triangular_load: bool) -> str:
    """It holds only numbers that we formatted, so it is safe to put into a page as it is."""
    drawing = _Drawing(frame)
    shapes = "".join([*drawing.structure(), *drawing.loads(triangular_load), *drawing.dimensions()])
    box = f"0 0 {_WIDTH} {drawing.base + 26:.0f}"
    label = "The frame with its struts, to scale"
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" role="img" aria-label="{label}">{shapes}</svg>'
