"""The fragility curves of assessed buildings, for other programs."""

from collections.abc import Sequence
from pathlib import Path

from infillnet.assessment.pushover_results import weakest_curve
from infillnet.assessment.verdict import Assessment
from infillnet.mechanics.lognormal import Lognormal
from infillnet.motions.intensity import Intensity
from infillnet.reports.buildings.openquake import FragilityFunction, fragility_model, ids_of
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.errors import InputError
from infillnet.support.files import write_text
from infillnet.support.text import listed
from infillnet.support.version import __version__


def curves_of(assessment: Assessment) -> list[Lognormal]:
    """In the shared measure, and in g. There are none if any direction has no curve, since that may be the weakest."""
    pushovers = [each.pushover for each in assessment.directions if each.pushover]
    if len(pushovers) < len(assessment.directions):
        return []
    return [weakest_curve(pushovers, state).in_g for state in LIMIT_STATES]


def write_fragility_model(named: Sequence[tuple[str, list[Lognormal]]], intensity: Intensity, path: Path) -> list[str]:
    """Write a function for each building that has curves. Returns the notes on those left out or renamed."""
    functions = [FragilityFunction(name, curves) for name, curves in named if curves]
    if not functions:
        raise InputError(f"no building has a fragility curve, so {path} was not written")
    description = (
        f"The limit states of EN 1998-3 at mean strengths, from infillnet {__version__}. "
        f"{intensity.name} is {intensity.meaning}."
    )
    write_text(path, fragility_model(functions, intensity.name, description))
    notes = []
    if without := [name for name, curves in named if not curves]:
        notes.append(f"{path} leaves out what has no curve: {listed('', without)}")
    names = [function.name for function in functions]
    if renamed := [f"{name!r} is {own}" for name, own in zip(names, ids_of(names), strict=True) if name != own]:
        notes.append(f"OpenQuake does not take every name as an id, so {listed('', renamed)}")
    return notes
