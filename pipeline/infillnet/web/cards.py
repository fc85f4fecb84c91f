"""What the page shows of one method's answer for one frame."""

from typing import Any

import numpy as np

from infillnet.calculate.calculation import Calculation
from infillnet.methods.pushover.results.columns import curve_of, reached_part
from infillnet.methods.registry import method_named
from infillnet.structure.curve import Curve
from infillnet.structure.group import FrameGroup
from infillnet.support.errors import InputError
from infillnet.tables.table import from_records
from infillnet.tables.writers.values import records


def analysis_with_curves(name: str) -> Calculation:
    method = method_named(name)
    return Calculation(method.with_curves() if method.has_curve else method)


def shown_values(frame: FrameGroup) -> dict[str, Any]:
    """A complete frame's values: a number, or a list where its members differ."""
    return {name: frame.as_entered(name) for name in frame.values if np.isfinite(frame.largest(name))}


def _points(curve: Curve) -> list[list[float]]:
    return np.column_stack([curve.roof_mm, curve.shear_kn]).tolist()


def card(name: str, frame: dict[str, Any]) -> dict[str, Any]:
    """A method's result with its warnings and its curve, or why it refuses the frame."""
    calculation = analysis_with_curves(name)
    method = calculation.method
    try:
        (batch,) = calculation.batches([from_records([frame])])
    except InputError as error:
        return {"refused": str(error).replace("row 1: ", ""), "meaning": method.description}
    answer = {
        "result": next(records(calculation.joined(batch.inputs, batch.results))),
        "meaning": method.description,
        "warnings": [warning._asdict() for warning in batch.warnings.of_row(0)],
    }
    if method.has_curve and np.isfinite([batch.results["capacity_kn"], batch.results["displacement_mm"]]).all():
        whole = curve_of(batch.results, 0)
        reached = reached_part(batch.results, 0)
        answer["curve"] = {"whole": _points(whole), "reached": _points(reached)}
    return answer
