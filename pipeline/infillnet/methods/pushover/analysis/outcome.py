"""What finished pushes say: their peak, stiffness, period, limit states, and the first shear failure of a column."""

import numpy as np

from infillnet.methods.method import FAILURE
from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.analysis.traces import Traces
from infillnet.methods.pushover.results.columns import CURVE_COLUMNS, CURVE_ROOF, CURVE_SHEAR
from infillnet.methods.pushover.status import FAILURES, Status
from infillnet.methods.pushover.targets import OF_ANY_STRUCTURE
from infillnet.solver.frames import PEAK_PASSED_SHARE, Ending
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array, Real
from infillnet.tables.table import objects

_STATUS_OF_ENDING = [Status.PEAK_PASSED if end == Ending.COLUMN_CRUSHED else Status[end.name] for end in Ending]
_STATUSES = objects([status.value for status in _STATUS_OF_ENDING])
_REASONS = objects([FAILURES.get(status, "") for status in _STATUS_OF_ENDING])
_NO_DISTANCE_MM = 1e-9


def _at(by_step: Array, steps: Array) -> Array:
    """From values indexed [..., push, step] to each push's value at its own step."""
    return by_step[..., np.arange(len(steps)), steps]


def _between(by_step: Array, steps: Array) -> Array:
    """The same for steps that may lie between two."""
    before = np.clip(np.nan_to_num(steps).astype(int), 0, by_step.shape[-1] - 2)
    share = steps - before
    return (1 - share) * _at(by_step, before) + share * _at(by_step, before + 1)


def _when_first_reached(level: Real, rising: Array) -> Array:
    """The moment, between two steps, at which each push's `rising` first reaches its level."""
    after = np.maximum((rising >= np.reshape(level, (-1, 1))).argmax(axis=1), 1)
    low = _at(rising, after - 1)
    high = _at(rising, after)
    return after - 1 + np.clip((level - low) / (high - low), 0, 1)


def first_peak_steps(shears: Array) -> Array:
    """Where each push has its largest load before its first fall. A dip that the next step undoes is no fall."""
    is_low = shears < PEAK_PASSED_SHARE * np.maximum.accumulate(shears, axis=1)
    is_low[:, :-1] &= is_low[:, 1:]
    has_fallen = np.logical_or.accumulate(is_low, axis=1)
    return np.where(has_fallen, -np.inf, shears).argmax(axis=1)


class _Summary:
    """Reads the numbers off the traces, in kN and mm. Each result has a value for each push."""

    def __init__(self, traces: Traces) -> None:
        self.traces = traces
        self.shear = traces.base_shear_kn
        self.drifts = traces.drifts
        self.roof = (self.drifts * self.traces.storey_heights_mm[..., None]).sum(axis=0)
        self.farthest = np.maximum.accumulate(self.roof, axis=1)
        """What an earthquake must move the roof by to get to each step, though the roof may spring back."""
        self.peak = first_peak_steps(self.shear)
        self.peak_kn = _at(self.shear, self.peak)
        self.is_up_to_peak = np.arange(self.shear.shape[1]) <= self.peak[:, None]

    def _rayleigh_period_s(self) -> Array:
        """The first period, by Rayleigh's quotient on the first step."""
        displacement_m = np.cumsum(self.drifts[..., 1] * self.traces.storey_heights_mm, axis=0) / 1000
        work_knm = self.shear[:, 1] * (self.traces.floor_forces * displacement_m).sum(axis=0)
        return 2 * np.pi * np.sqrt((self.traces.floor_masses_t * displacement_m**2).sum(axis=0) / work_knm)

    def up_to_peak(self) -> dict[str, Array]:
        percent_at_peak = 100 * _at(self.drifts, self.peak)
        numbers = {
            "capacity_kn": self.peak_kn,
            "displacement_mm": _at(self.roof, self.peak),
            "stiffness_kn_per_mm": self.shear[:, 1] / self.roof[:, 1],
            "period_s": self._rayleigh_period_s(),
            "storey_drift_percent": percent_at_peak.max(axis=0),
            "critical_storey": percent_at_peak.argmax(axis=0) + 1,
        }
        for name, share in quantities.RISING_POINTS.items():
            numbers[name] = _between(self.roof, _when_first_reached(share * self.peak_kn, self.shear))
        return numbers

    def shear_failures(self) -> dict[str, Array]:
        """For each cause: how near any column comes to failing, and where the first one does."""
        numbers: dict[str, Array] = {}
        for cause, names in enumerate(quantities.SHEAR.values()):
            worst = self.traces.shear_utilisation[cause]
            moment = _when_first_reached(1.0, worst)
            storey, line = np.divmod(self.traces.first_shear_failure[cause], self.traces.lines)
            is_checked = self.traces.is_shear_checked
            largest = worst.max(axis=1)
            fails = largest >= 1
            numbers |= {
                names.utilisation_to_peak: np.where(is_checked, (worst * self.is_up_to_peak).max(axis=1), np.nan),
                names.utilisation: np.where(is_checked, largest, np.nan),
                names.load_kn: np.where(fails, _between(self.shear, moment), np.nan),
                names.roof_mm: np.where(fails, _between(self.farthest, moment), np.nan),
                names.storey: np.where(fails, storey + 1, np.nan),
                names.column: np.where(fails, line + 1, np.nan),
            }
        return numbers

    def _reaching(self, state: str) -> tuple[Array, Array]:
        """The moment at which the first storey reaches a limit state's drift, and that storey.

        A limit that the push did not reach lies at its end: the frame has lost all its strength there, or the
        displacement is a lower bound.
        """
        shares = self.drifts / self.traces.limit_drifts[LIMIT_STATES.index(state), ..., None]
        largest = shares.max(axis=0)
        moment = _when_first_reached(np.minimum(largest.max(axis=1), 1.0), largest)
        next_step = np.ceil(np.nan_to_num(moment)).astype(int)
        return moment, _at(shares, next_step).argmax(axis=0) + 1

    def limit_states(self) -> dict[str, Array]:
        numbers = {}
        for state in LIMIT_STATES:
            moment, storey = self._reaching(state)
            numbers[quantities.STOREY_AT[state]] = storey
            numbers[quantities.ROOF_AT[state]] = _between(self.farthest, moment)
        return numbers

    def curve_shape(self) -> dict[str, Array]:
        """The area under the curve up to the peak, and the loads from there to near collapse, relative to the peak."""
        strips = np.diff(self.farthest, axis=1) * (self.shear[:, 1:] + self.shear[:, :-1]) / 2
        at_peak_mm = _at(self.farthest, self.peak)
        area = np.cumsum(strips * self.is_up_to_peak[:, 1:], axis=1)[:, -1]  # in order, so the padding cannot round it
        numbers = {quantities.FULLNESS: area / (self.peak_kn * at_peak_mm)}
        last = np.maximum(self._reaching("near_collapse")[0], self.peak)
        way_mm = _between(self.farthest, last) - at_peak_mm
        for name, share in quantities.FALLING_POINTS.items():
            # Where the roof springs back, the load drops at one displacement. The curve ends at the foot of that drop.
            on_the_way = _when_first_reached(at_peak_mm + share * way_mm, self.farthest)
            moment = np.where((share < 1) & (way_mm > _NO_DISTANCE_MM), on_the_way, last)
            numbers[name] = _between(self.shear, moment) / self.peak_kn
        return numbers

    def mechanism(self) -> dict[str, Array]:
        """The storey with the largest drift at the end, and what tells the kinds of mechanism apart."""
        drifts = self.drifts[..., -1]
        failing = drifts.argmax(axis=0)
        largest = drifts.max(axis=0)
        is_near_collapse = (self.drifts >= self.traces.limit_drifts[-1, ..., None]).any(axis=(0, 2))
        second = np.sort(np.vstack([drifts, np.zeros_like(largest)]), axis=0)[-2]
        return {
            "failing_storey": failing + 1,
            quantities.LAST_DRIFT: 100 * largest,
            quantities.SECOND_DRIFT_SHARE: second / largest,
            quantities.COLUMN_TENSION: self.traces.column_tension_share,
            quantities.IS_CRUSHED: (self.traces.ending == Ending.COLUMN_CRUSHED) & ~is_near_collapse,
            quantities.TILT_SHARE: _at(self.traces.last_tilts.T, failing) / largest,
        }


def _lists(rows: Array, lengths: Array) -> Array:
    """Each row as a list of its own length."""
    return objects([row[:length] for row, length in zip(rows.tolist(), lengths.tolist(), strict=True)])


def summarise(traces: Traces, with_curves: bool) -> dict[str, Array]:
    """The columns that `analyze` gives. A push that failed has only its curve so far: its largest load is no peak."""
    summary = _Summary(traces)
    endings = traces.ending
    is_solved = _REASONS[endings] == ""
    with np.errstate(all="ignore"):
        numbers = summary.up_to_peak() | summary.curve_shape() | summary.limit_states()
        numbers |= summary.mechanism() | summary.shear_failures()
    columns = {name: np.where(is_solved, values, np.nan) for name, values in numbers.items()}
    storeys = np.where(is_solved, len(summary.drifts), 0)
    columns[quantities.DRIFTS_AT_PEAK] = _lists(100 * _at(summary.drifts, summary.peak).T, storeys)
    columns[quantities.LAST_DRIFTS] = _lists(100 * summary.drifts[..., -1].T, storeys)
    is_still_rising = (endings == Ending.DRIFT_LIMIT) & (summary.peak == traces.step_count - 1)
    columns["solver_status"] = np.where(is_still_rising, Status.NO_PEAK.value, _STATUSES[endings])
    columns[FAILURE] = _REASONS[endings]
    if with_curves:
        points = np.where(endings == Ending.GRAVITY_FAILED, 0, traces.step_count)
        columns[CURVE_ROOF] = _lists(summary.roof, points)
        columns[CURVE_SHEAR] = _lists(summary.shear, points)
    return columns


def no_outcomes(with_curves: bool) -> dict[str, Array]:
    """The same columns without rows."""
    numbers = [target.name for target in OF_ANY_STRUCTURE]
    numbers += [*(names.column for names in quantities.SHEAR.values()), quantities.IS_CRUSHED]
    others = [quantities.DRIFTS_AT_PEAK, quantities.LAST_DRIFTS, "solver_status", FAILURE]
    if with_curves:
        others += CURVE_COLUMNS
    return {name: np.empty(0) for name in numbers} | {name: objects([]) for name in others}
