"""All that the page shows for the frame of its form."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from infillnet.methods.registry import method_named
from infillnet.reports.drawing import draw_frame
from infillnet.reports.marks import marks_of
from infillnet.reports.used_values import list_text, used_values
from infillnet.structure.columns import BY_NAME
from infillnet.structure.group import member_shape
from infillnet.tables.lists import as_list, holds_list
from infillnet.web.cards import card, shown_values
from infillnet.web.form import INPUTS, FormFrame, read_form
from infillnet.web.wording import label_of, with_labels

OF_A_STOREY = (
    *("storey_height_mm", "floor_load_kn_per_m", "column_depth_mm", "column_width_mm", "column_steel_mm2"),
    *("stirrups_mm2_per_m", "beam_depth_mm", "beam_width_mm", "beam_steel_mm2"),
)
"""What the drawing's editor offers, beside a bay's length."""


def _entry_texts(frame: FormFrame, name: str) -> list[str]:
    """A text for each storey or bay. What was typed stays as it is, so that bars remain bars."""
    structure = frame.structure
    typed = frame.cells[name]
    if name == "bay_length_mm":
        return list(map(list_text, structure.bay_lengths_mm.tolist()))
    if name == "storey_height_mm":
        return list(map(list_text, structure.storey_heights_mm.tolist()))
    if typed is None:
        return [list_text(frame.members.largest(name))] * structure.storeys
    entries = as_list(typed, member_shape(name, structure.storeys, structure.bays)) if holds_list(typed) else [typed]
    texts = [entry if isinstance(entry, str) else "; ".join(entry) for entry in entries]
    return texts * structure.storeys if len(texts) == 1 else texts


def _placeholders(frame: FormFrame) -> dict[str, str]:
    """What each field stands for while it is empty."""
    return {
        name: list_text(value if isinstance(value, list) else float(f"{value:.5g}"))
        for name, value in shown_values(frame.members).items()
    }


def _card_in_labels(method: str, frame: FormFrame) -> dict[str, Any]:
    answer = card(method, frame.cells)
    if "refused" in answer:
        return {"refused": with_labels(answer["refused"])}
    return answer | {"warnings": [each | {"message": with_labels(each["message"])} for each in answer["warnings"]]}


def _first_failure(frame: FormFrame) -> dict[str, Any]:
    walls = frame.structure.walls
    heights = frame.structure.storey_heights_mm
    has_lists = any(frame.members.differs(name) for name in frame.members.values)
    if has_lists or np.ptp(heights) or not walls.thickness.all() or walls.opening_ratio.any():
        return {"refused": "It takes only a regular frame with a solid wall in every panel."}
    return _card_in_labels("strut", frame)


def _used(frame: FormFrame, has_first_failure: bool) -> list[dict[str, str]]:
    names = {*INPUTS, *(method_named("strut").schema.inputs if has_first_failure else ())}
    lines = used_values(frame.members, names, frame.cells, frame.origins)
    return [line._replace(label=label_of(BY_NAME[line.name]))._asdict() for line in lines]


def answer_to_form(fields: Mapping[str, str]) -> dict[str, Any]:
    plain, frame = read_form(fields)
    structure = frame.structure
    peak = _card_in_labels("pushover", frame)
    first_failure = _first_failure(frame)
    marks = marks_of(structure, peak.get("result", {}))
    return {
        "placeholders": _placeholders(plain),
        "entries": {name: _entry_texts(frame, name) for name in (*OF_A_STOREY, "bay_length_mm")},
        "walls": np.where(structure.walls.thickness > 0, structure.walls.opening_ratio, np.array(None)).tolist(),
        "used": _used(frame, has_first_failure="result" in first_failure),
        "drawing": draw_frame(structure, triangular_load=True, marks=marks, has_buttons=True),
        "limiting_columns": [line + 1 for _, line in marks.limiting_columns],
        "peak": peak,
        "first_failure": first_failure,
    }
