"""The way into the solver for a time history."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from infillnet.solver import newmark
from infillnet.solver.extremes import new_extremes
from infillnet.solver.frames import BEAM, COLUMN, STOREY, STRUT, Frames, History
from infillnet.solver.model import new_model
from infillnet.solver.shaking import Excitation, Motion, Outcome
from infillnet.solver.states import accept, stand
from infillnet.support.arrays import Array
from infillnet.support.compiling import compiled

_FIRST_ROOM = 1000  # states with an extreme


class Shaken(NamedTuple):
    outcome: Outcome
    motion: Motion
    members: History
    """Their state under gravity and at each new extreme, as the steps of one push. Empty unless asked for."""
    stiffness: Array
    """Of the storeys at rest, indexed [storey, storey]."""


@compiled(
    notice="Compiling the solver of time histories. That takes about half a minute, once for this installation.",
    sources=Path(__file__).parent.rglob("*.py"),
)
def _shake(
    frames: Frames, number: int, excitation: Excitation, stiffness: Array, motion: Motion, members: History
) -> tuple[int, int]:
    """Returns the outcome and the number of steps."""
    model = new_model(frames, number, True)
    if not stand(model):
        return Outcome.GRAVITY_FAILED.value, 0
    accept(model)
    newmark.find_stiffness(model, stiffness)
    rates = np.zeros((2, len(model.storeys)))
    outcome, steps = newmark.shake(model, excitation, rates, new_extremes(model), motion, members)
    return outcome.value, steps


def shaken(frames: Frames, number: int, excitation: Excitation, with_members: bool = False) -> Shaken:
    """The time history of one of the structures."""
    _, storeys, lines = frames.columns.shape
    stiffness = np.full((storeys, storeys), np.nan)
    motion = Motion(*np.empty((len(Motion._fields), len(excitation.ground), storeys)))
    room = _FIRST_ROOM if with_members else 0
    while True:
        members = History.empty(1, room, storeys, lines)
        outcome, steps = _shake(frames, number, excitation, stiffness, motion, members)
        if outcome != Outcome.OUT_OF_ROOM:
            return Shaken(Outcome(outcome), Motion(*(own[:steps] for own in motion)), members.filled(1), stiffness)
        room *= 4


def stiffness_at_rest(frames: Frames, number: int) -> Array:
    """That of the storeys, indexed [storey, storey]. It is NaN if the structure does not stand."""
    storeys = frames.storeys.shape[1]
    nothing = np.zeros((storeys, storeys))
    return shaken(frames, number, Excitation(nothing, nothing, np.empty(0), 1.0, 1.0, 1.0)).stiffness


def prepare() -> None:
    """Compile the solver or load it now, so that the first time history need not."""
    portal = Frames(
        np.zeros((1, 1, 2), COLUMN), np.zeros((1, 1, 1), BEAM), np.zeros((1, 1, 1), STRUT), np.zeros((1, 1), STOREY)
    )
    stiffness_at_rest(portal, 0)  # which has no members, and so does not stand
