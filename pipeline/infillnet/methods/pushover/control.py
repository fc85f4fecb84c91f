"""The next step of a push: what to control, how far to move it, and what to try if that fails."""

import numpy as np

from infillnet.methods.pushover.fibre_model import HORIZONTAL, ROTATION
from infillnet.methods.pushover.path import FIRST_DRIFT, Attempt, Path, Test
from infillnet.support.arrays import Array


class FloorControl:
    """Moves the floor on top of the fastest storey: those above it may unload and pull the roof back."""

    _GROWTH = 0.08
    """Each step adds this share to the drift of the fastest storey, so that early and late peaks are met as finely."""
    _STEP_LIMITS = (4e-5, 1e-3)
    _ATTEMPTS = (
        Attempt(1.0, ("Newton",), 15),
        Attempt(0.25, ("Newton",), 15),
        Attempt(0.5, ("KrylovNewton",), 40),
        Attempt(0.05, ("NewtonLineSearch",), 30),
        Attempt(2.0, ("KrylovNewton",), 60),
        Attempt(0.1, ("ModifiedNewton", "-initial"), 200),
    )

    def __init__(self, path: Path) -> None:
        self._path, self._heights = path, path.structure.storey_heights_mm

    def _next(self) -> tuple[int, float]:
        """A floor, and how far it must move to add one step to its storey's drift if those below move as they did."""
        heights, drifts = self._heights, self._path.drifts[-1]
        if len(self._path.drifts) == 1:
            return len(heights) - 1, FIRST_DRIFT * float(heights.sum())
        rates = drifts - self._path.drifts[-2]
        floor = int(rates.argmax())
        room = self._path.model.case.assumptions.drift_limit - drifts[floor]
        added_drift = min(float(np.clip(self._GROWTH * drifts[floor], *self._STEP_LIMITS)), room)
        sway_below_per_drift = float(rates[:floor] @ heights[:floor]) / max(rates[floor], 1e-12)
        return floor, added_drift * (heights[floor] + float(np.clip(sway_below_per_drift, 0, heights[:floor].sum())))

    def step(self) -> bool:
        """Whether any attempt converged. At a kink of several fibres Newton may circle; then a rougher answer does."""
        path, (floor, distance) = self._path, self._next()
        rough = max(path.tolerance, min(100 * path.tolerance, distance / 50))
        others = sorted({0, len(self._heights) - 1} - {floor})
        tries = [(floor, path.tolerance), *((controlled, rough) for controlled in (floor, *others))]
        middle = path.structure.bays // 2
        return any(
            path.advance(
                path.model.node(controlled + 1, middle),
                HORIZONTAL,
                distance,
                attempt,
                ("NormDispIncr", tolerance, attempt.iterations),
            )
            for controlled, tolerance in tries
            for attempt in self._ATTEMPTS
        )


class DriftControl:
    """Adds to one storey's drift. It still grows where the other storeys unload and every floor springs back."""

    _RISING = (0.1, 2e-4, 1.5e-3)
    """A step as a share of the storey's drift, and its least and largest size."""
    _FALLING = (0.15, 2e-4, 1.5e-3)
    _AT_WALL_PEAK = 1.2e-4
    """The load turns sharply where walls peak, so a larger step would cut the peak off."""
    _WALL_PEAK_WITHIN = 1.3
    """Columns that stretch delay a wall's peak, by up to this factor on the drift."""
    _DIVERGED_MM = 300.0
    """An iteration that moves this far is given up at once. Going on would cost more than all good steps together."""
    # Each has the number of storeys that it is tried on, its test, and its tolerance as a share of a whole step.
    # A rotation hardly shows in the norm, so looser tolerances accept states out of balance, and give false peaks.
    _ATTEMPTS = (
        (Attempt(1.0, ("Newton",), 8), 1, "NormDispIncr", 5e-4),
        (Attempt(0.3, ("Newton",), 10), 2, "NormDispIncr", 1e-3),
        (Attempt(0.3, ("KrylovNewton",), 20), 2, "NormDispIncr", 1e-3),
        (Attempt(0.05, ("Newton",), 12), 3, "NormDispIncr", 2e-3),
        (Attempt(0.3, ("Newton",), 8), 2, "EnergyIncr", 1e-5),  # for a joint that swings freely between yielded hinges
        (Attempt(0.2, ("ModifiedNewton", "-initial"), 60), 2, "NormDispIncr", 2e-3),
    )

    def __init__(self, path: Path, fineness: float) -> None:
        self._path, self._fineness, case = path, fineness, path.model.case
        at_peak = [min((strut.displacements[1] for strut in row if strut), default=np.inf) for row in case.struts]
        self._wall_peak_drifts = np.array(at_peak) / case.structure.storey_heights_mm

    def _allowed_steps(self) -> Array:
        """How much each storey's drift may grow in the next step."""
        path = self._path
        drifts, load_share = path.drifts[-1], path.shears[-1] / max(*path.shears, 1e-9)
        if len(path.drifts) == 1:
            return np.full(len(drifts), FIRST_DRIFT)
        share, least, largest = self._RISING if load_share >= 0.99 else self._FALLING
        steps = np.clip(share * drifts, least, largest) / self._fineness
        if load_share == 1:
            to_wall_peak = np.maximum(self._wall_peak_drifts - drifts, self._AT_WALL_PEAK)
            may_peak = drifts < self._WALL_PEAK_WITHIN * self._wall_peak_drifts
            steps = np.where(may_peak, np.minimum(steps, to_wall_peak), steps)
        return np.minimum(steps, path.model.case.assumptions.drift_limit - drifts)

    def _test(self, kind: str, tolerance_mm: float, iterations: int) -> Test:
        if kind == "EnergyIncr":
            return kind, tolerance_mm * max(*self._path.shears, 1.0), iterations
        silent, euclidean_norm = 0, 2
        return kind, tolerance_mm, iterations, silent, euclidean_norm, self._DIVERGED_MM

    def step(self) -> bool:
        """Whether any attempt converged. The storey that would use up its allowed step first is tried first."""
        path, steps = self._path, self._allowed_steps()
        rates = path.drifts[-1] - path.drifts[-2] if len(path.drifts) > 1 else np.ones(len(steps))
        # Pushing a storey that unloads would make another leap.
        order = np.argsort(-rates / steps, kind="stable")[: max(np.count_nonzero(rates > 0), 1)].tolist()
        distances_mm = (steps * path.structure.storey_heights_mm).tolist()
        for attempt, storeys, kind, tolerance in self._ATTEMPTS:
            for storey in order[:storeys]:
                test = self._test(kind, tolerance * distances_mm[storey], attempt.iterations)
                if path.advance(path.model.gauges[storey], ROTATION, -float(steps[storey]), attempt, test):
                    return True
        return False
