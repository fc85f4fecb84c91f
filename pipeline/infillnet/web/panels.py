"""The panels that were set in the drawing, such as `1-*:empty 1-2:solid 2-1:25_%`.

A place is a storey and a bay, where `*` means all that have no entry of their own. Any setting but `solid` and `empty`
is an opening as it was typed, with `_` for a space.
"""

import re
from typing import Any

import numpy as np

from infillnet.structure.columns import BY_NAME
from infillnet.structure.group import shortest_list
from infillnet.structure.reading.masonry import THICKNESS
from infillnet.structure.structure import Walls
from infillnet.tables.parse import parse
from infillnet.tables.table import from_records
from infillnet.web.address import PANELS, FieldErrors, quoted

_OPENING = BY_NAME["opening_ratio"]
_ENTRY = re.compile(r"(?P<place>\*-\*|[1-9]\d?-(?:\*|[1-9]\d?)):(?P<setting>.*)")
_ASK_FOR_MASONRY = "The wall that you drew needs a masonry. Choose one, or type its thickness and its strength."


def _settings(text: str) -> dict[str, str]:
    """What was set, by place."""
    settings = {}
    for entry in text.split():
        found = _ENTRY.fullmatch(entry)
        if not found:
            raise FieldErrors({PANELS: f"The drawn panels are not understood at {quoted(entry)}; reset them."})
        settings[found["place"]] = found["setting"].replace("_", " ")
    return settings


def _opening_ratio(setting: str) -> float:
    """NaN for a text that is no opening."""
    if setting in ("solid", "empty"):
        return 0
    parsed = parse(from_records([{_OPENING.name: setting}]), (_OPENING,))
    return float(parsed.values[_OPENING.name][0]) or np.nan


def _wrong_opening(storey: int, bay: int, setting: str) -> str:
    return (
        f"In storey {storey}, bay {bay}, the opening is {quoted(setting) if setting else 'empty'}. Type its share of "
        f"the panel's area, above 0 and up to {_OPENING.high:g}, such as 0.2 or 20 %."
    )


def cells_of_panels(text: str, walls: Walls, new_wall_mm: float) -> dict[str, Any]:
    """The cells that put the drawn panels into these walls. A panel that the frame does not have waits unused."""
    settings = _settings(text)
    thickness = walls.thickness.copy()
    openings = walls.opening_ratio.copy()
    errors = {}
    for at in np.ndindex(thickness.shape):
        storey = at[0] + 1
        bay = at[1] + 1
        place = next((place for place in (f"{storey}-{bay}", f"{storey}-*", "*-*") if place in settings), None)
        if place is None:
            continue
        setting = settings[place]
        openings[at] = _opening_ratio(setting)
        if np.isnan(openings[at]):
            errors[f"{storey}-{bay}"] = _wrong_opening(storey, bay, setting)
        elif setting == "empty":
            thickness[at] = 0
        elif thickness[at] == 0 and new_wall_mm:
            thickness[at] = new_wall_mm
        elif thickness[at] == 0:
            errors["masonry"] = _ASK_FOR_MASONRY
    if errors:
        raise FieldErrors(errors)
    cells: dict[str, Any] = {}
    if not np.array_equal(thickness, walls.thickness):
        cells |= {THICKNESS: shortest_list(THICKNESS, thickness.tolist()), "open_ground_storey": False}
    if not np.array_equal(openings, walls.opening_ratio):
        cells[_OPENING.name] = shortest_list(_OPENING.name, openings.tolist())
    return cells
