"""What the page shows of one method's answer for one frame."""

from typing import Any

import numpy as np

from infillnet.calculate.calculation import Calculation
from infillnet.methods.pushover.results import curve_of, reached_part
from infillnet.methods.registry import method_named
from infillnet.structure.curve import Curve
from infillnet.structure.grids import as_entered, member_values
from infillnet.support.arrays import Values
from infillnet.support.errors import InputError
from infillnet.tables.table import from_records
from infillnet.tables.writers.values import records


def analysis_with_curves(name: str) -> Calculation:
    method = method_named(name)
    return Calculation(method.with_curves() if method.has_curve else method)


def shown_values(frame: Values) -> dict[str, Any]:
    """A complete frame's values: a number, or a list where its members differ."""
    return {
        name: as_entered(name, value.tolist()) if np.ndim(value) else value
        for name, value in member_values(frame).items()
        if np.isfinite(value).any()
    }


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
        whole, reached = curve_of(batch.results, 0), reached_part(batch.results, 0)
        answer["curve"] = {"whole": _points(whole), "reached": _points(reached)}
    return answer
