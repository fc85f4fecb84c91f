"""An incremental dynamic analysis: each record is scaled up until its time history first reaches each drift."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from infillnet.assessment.fragility.earthquakes import Factors
from infillnet.methods.drift.histories import Shaker
from infillnet.motions.record import Record
from infillnet.processes.threads import map_on_cores
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError

_FIRST_STRENGTH_RATIO = 0.3
_GROWTH = (1.15, 2.0)  # of the factor from one run to the next; it is small near a limit, so as not to leap over it
_CLOSE_ENOUGH = 1.08  # the ratio of two factors between which the drift is interpolated
_BEYOND_THE_LAST = 1.5  # times the last limit; a run that gets so far need not go on
_MOST_RUNS = 100


def first_factors(drift_at: Callable[[float], float], limits: Sequence[float], start: float) -> list[float]:
    """For each of the rising limits, the least factor whose drift reaches it. A collapse is an infinite drift."""
    drifts = {start: drift_at(start)}

    def run(factor: float) -> None:
        if len(drifts) >= _MOST_RUNS:
            raise InputError(f"{_MOST_RUNS} time histories found no scale of a record that just reaches a limit state")
        drifts[factor] = drift_at(factor)

    while drifts[min(drifts)] >= limits[0]:
        run(min(drifts) / _GROWTH[1])
    factors = []
    for limit in limits:
        while max(drifts.values()) < limit:
            run(max(drifts) * float(np.clip((limit / drifts[max(drifts)]) ** 0.75, *_GROWTH)))
        while True:
            above = min(factor for factor, drift in drifts.items() if drift >= limit)
            below = max(factor for factor in drifts if factor < above)
            if above / below <= _CLOSE_ENOUGH:
                break
            run(math.sqrt(above * below))
        share = 0.5
        if math.isfinite(drifts[above]):
            share = math.log(limit / drifts[below]) / math.log(drifts[above] / drifts[below])
        factors.append(below * (above / below) ** share)
    return factors


def _of_record(shaker: Shaker, limits: Sequence[float], record_and_ratio: tuple[Record, float]) -> list[float]:
    record, strength_ratio = record_and_ratio

    def drift_at(factor: float) -> float:
        """A run that stops converging counts as a collapse."""
        excitation = shaker.excitation(record.scaled(factor))
        history = shaker.history(excitation._replace(last_drift=_BEYOND_THE_LAST * limits[-1]))
        return math.inf if history.has_collapsed or history.failure else float(history.peak_drifts.max())

    return first_factors(drift_at, limits, _FIRST_STRENGTH_RATIO / strength_ratio)


def by_time_histories(shaker: Shaker, records: Sequence[Record], strength_ratios: Array, limits: Array) -> Factors:
    """`limits` are the drift ratios of the limit states."""
    work = partial(_of_record, shaker, limits.tolist())
    logs = np.log(map_on_cores(work, list(zip(records, strength_ratios.tolist(), strict=True)))).T
    return Factors(logs, np.zeros_like(logs))
