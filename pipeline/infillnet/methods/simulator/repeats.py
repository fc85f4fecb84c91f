"""Finished rows that are run again, alone. That tells noise from rows which took each other's results."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from infillnet.methods.method import FAILURE
from infillnet.methods.simulator.answers import as_number
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values

MOST_ROWS = 6
_MOST_RUNS = 4  # of a row that differs; noise nearly always shows in the second
_ROUNDING = 1e-4  # of a target's range, so that another machine's last digits pass
_BEYOND_NOISE = 30  # times the scatter of a row's new results


def numbers_in(rows: Values, row: int, targets: Sequence[str]) -> Array:
    """A class is NaN, and so is not compared: a noisy one often comes out the same several times."""
    return np.array([as_number(rows[name][row]) for name in targets])


class StoredRow(NamedTuple):
    """A row of a dataset that has its results."""

    number: int
    """Counted from 1."""
    frame: FrameTable
    results: Array


@dataclass
class _Repeat:
    """What one row gave again. Each array has a number for each target."""

    row: StoredRow
    tolerance: Array
    again: list[Array] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def distances(self) -> Array:
        """From the stored results, indexed [run, target]."""
        return abs(np.reshape(self.again, (-1, len(self.tolerance))) - self.row.results)

    @property
    def differs(self) -> bool:
        return bool(self.failures) or bool((self.distances > self.tolerance).any())

    @property
    def scatters(self) -> bool:
        """Whether its new runs differ among themselves."""
        return bool(self.again) and bool(self.failures or (np.ptp(self.again, axis=0) > self.tolerance).any())

    @property
    def is_off(self) -> bool:
        """Whether a stored result lies far outside the scatter of the new ones."""
        if not self.again:
            return False
        noise = _BEYOND_NOISE * np.ptp(self.again, axis=0)
        return bool((self.distances.min(axis=0) > noise + self.tolerance).any())

    def described(self, targets: Sequence[str]) -> str:
        differing = np.flatnonzero((self.distances > self.tolerance).any(axis=0))
        if not len(differing):
            return f"row {self.row.number:,} had a result, and then failed: {self.failures[0]}"
        target = differing[0]
        again = ", ".join(f"{results[target]:.9g}" for results in self.again)
        return f"row {self.row.number:,} had {targets[target]} = {self.row.results[target]:.9g}, and then {again}"


class Verdict(NamedTuple):
    """What running rows again has shown."""

    differences: str
    """A line for each row that differed; empty if none did."""
    are_wrong: bool
    """Whether noise cannot explain them."""


def _are_wrong(repeats: Sequence[_Repeat]) -> bool:
    if not any(repeat.again for repeat in repeats):
        return True
    is_noisy = any(repeat.scatters for repeat in repeats)
    # A noisy count or storey may well come out the same a few times.
    return any(repeat.is_off and (repeat.scatters or not is_noisy) for repeat in repeats)


def run_again(
    analyze: Callable[[FrameTable], Values], rows: Sequence[StoredRow], targets: Sequence[str], budget_s: float
) -> Verdict:
    """Run these rows one at a time. Beyond the first, none is begun once the budget is spent."""
    if not any(np.isfinite(row.results).any() for row in rows):
        return Verdict("", are_wrong=False)
    stored = np.array([row.results for row in rows])
    highest = np.fmax.reduce(stored)
    ranges = highest - np.fmin.reduce(stored)
    tolerance = _ROUNDING * np.where(ranges > 0, ranges, abs(highest))
    deadline = time.monotonic() + budget_s
    repeats: list[_Repeat] = []
    for row in rows:
        if repeats and time.monotonic() > deadline:
            break
        repeat = _Repeat(row, tolerance)
        repeats.append(repeat)
        for _ in range(_MOST_RUNS):
            computed = analyze(row.frame)
            if failure := computed[FAILURE][0]:
                repeat.failures.append(failure)
            else:
                repeat.again.append(numbers_in(computed, 0, targets))
            if repeat.again and not repeat.is_off:
                break
    differing = sorted((repeat for repeat in repeats if repeat.differs), key=lambda repeat: repeat.row.number)
    return Verdict("".join(f"\n  {repeat.described(targets)}" for repeat in differing), _are_wrong(repeats))
