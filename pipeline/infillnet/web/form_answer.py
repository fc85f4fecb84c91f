"""All that the page shows for the frame of its form."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from infillnet.methods.registry import method_named
from infillnet.reports.drawing import draw_frame
from infillnet.reports.frame_limits import FrameLimits
from infillnet.reports.marks import marks_of
from infillnet.reports.used_values import list_text, used_values
from infillnet.structure.columns import BY_NAME
from infillnet.web.cards import card, shown_values
from infillnet.web.form import INPUTS, PUSHOVER, FormFrame, read_form
from infillnet.web.wording import label_of, warning_text, with_labels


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
    return answer | {"warnings": [each | {"message": warning_text(**each)} for each in answer["warnings"]]}


def _why_no_first_failure(frame: FormFrame) -> str:
    """What the method `strut` lacks to take the frame, or nothing."""
    structure = frame.structure
    walls = structure.walls
    has_lists = any(frame.members.differs(name) for name in frame.members.values)
    if has_lists or np.ptp(structure.storey_heights_mm) or not walls.thickness.all() or walls.opening_ratio.any():
        return "Its method takes only a regular frame with a solid wall in every panel."
    if not structure.stirrups_mm2_per_m.all():
        return "Its method needs the stirrups."
    if np.isnan([walls.fvk, walls.ftk]).any():
        return "Its method needs the masonry's sliding strength and its diagonal tensile strength."
    return ""


def _first_failure(frame: FormFrame, peak_kn: float | None) -> dict[str, Any]:
    """It is only an aside to the peak, so it is left out wherever it is in doubt."""
    if not peak_kn:
        return {"refused": ""}
    if reason := _why_no_first_failure(frame):
        return {"refused": reason}
    answer = _card_in_labels("strut", frame)
    if "refused" in answer:
        return answer
    if answer["warnings"]:
        return {"refused": " ".join(warning["message"] for warning in answer["warnings"])}
    if answer["result"]["capacity_kn"] >= peak_kn:
        return {"refused": "Its method leaves out bending, and would give more than this frame carries."}
    return answer


def _used(frame: FormFrame, has_first_failure: bool) -> list[dict[str, str]]:
    names = {*INPUTS, *(method_named("strut").schema.inputs if has_first_failure else ())}
    lines = used_values(frame.members, names, frame.cells, frame.origins)
    return [line._replace(label=label_of(BY_NAME[line.name]))._asdict() for line in lines]


def answer_to_form(fields: Mapping[str, str]) -> dict[str, Any]:
    """The results, the drawing and the grey values for the texts of the fields."""
    plain, frame = read_form(fields)
    structure = frame.structure
    peak = _card_in_labels("pushover", frame)
    result = peak.get("result", {})
    first_failure = _first_failure(frame, result.get("capacity_kn"))
    marks = marks_of(result, FrameLimits.of(PUSHOVER, frame.members, result))
    return {
        "placeholders": _placeholders(plain),
        "walls": np.where(structure.walls.thickness > 0, structure.walls.opening_ratio, np.array(None)).tolist(),
        "used": _used(frame, has_first_failure="result" in first_failure),
        "drawing": draw_frame(structure, triangular_load=True, marks=marks, has_buttons=True),
        "limiting_cause": marks.limiting_cause,
        "peak": peak,
        "first_failure": first_failure,
    }
