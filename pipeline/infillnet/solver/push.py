"""The way into the solver for a push."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from infillnet.solver import stepping
from infillnet.solver.frames import BEAM, COLUMN, MOST_STEPS, STOREY, STRUT, Frames, History
from infillnet.solver.model import new_model
from infillnet.support.compiling import compiled

_USUAL_STEPS = 70
_JOINT_STEPS_AT_ONCE = 60_000  # keeps a history small enough for the processor's cache


@compiled(
    notice="Compiling the pushover's solver. That takes about half a minute, once for this installation.",
    sources=Path(__file__).parent.rglob("*.py"),
)
def _push_while_there_is_room(frames: Frames, first: int, history: History) -> int:
    """Push the structures from `first` on. Returns how many found room in the history."""
    steps = 0
    count = 0
    while first + count < len(frames.storeys) and steps + MOST_STEPS <= len(history.base_shear):
        model = new_model(frames, first + count, False)
        ending, own_steps = stepping.push(model, history, steps)
        history.endings[count] = ending.value
        history.step_counts[count] = own_steps
        steps += own_steps
        count += 1
    return count


def _empty_history(count: int, storeys: int, lines: int) -> History:
    steps = MOST_STEPS + min(_USUAL_STEPS * (count - 1), _JOINT_STEPS_AT_ONCE // (storeys * lines))
    return History.empty(count, steps, storeys, lines)


def prepare() -> None:
    """Compile the solver or load it now, so that the first push need not."""
    grid = (0, 1, 1)
    nothing = Frames(np.empty(grid, COLUMN), np.empty(grid, BEAM), np.empty(grid, STRUT), np.empty((0, 1), STOREY))
    _push_while_there_is_room(nothing, 0, _empty_history(1, 1, 1))


def histories(frames: Frames) -> Iterator[tuple[slice, History]]:
    """Push each structure to the right. Gives them a few at a time, so that memory does not grow with their number."""
    total, storeys, lines = frames.columns.shape
    done = 0
    while done < total:
        history = _empty_history(total - done, storeys, lines)
        count = _push_while_there_is_room(frames, done, history)
        yield slice(done, done + count), history.filled(count)
        done += count
