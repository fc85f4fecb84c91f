"""What finished pushes say: their peak, stiffness, period, limit states, and the first shear failure of a column."""

import numpy as np

from infillnet.methods.method import FAILURE
from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.analysis.curves import Curves
from infillnet.methods.pushover.analysis.traces import Traces
from infillnet.methods.pushover.members.moments import at_moments, at_steps, when_first_reached
from infillnet.methods.pushover.results.columns import CURVE_COLUMNS, CURVE_ROOF, CURVE_SHEAR
from infillnet.methods.pushover.status import FAILURES, Status
from infillnet.methods.pushover.targets import OF_THE_CURVE
from infillnet.solver.frames import Ending
from infillnet.structure.limit_states import LIMIT_STATES
from infillnet.support.arrays import Array
from infillnet.tables.table import objects

_STATUS_OF_ENDING = [Status.PEAK_PASSED if end == Ending.COLUMN_CRUSHED else Status[end.name] for end in Ending]
_STATUSES = objects([status.value for status in _STATUS_OF_ENDING])
_REASONS = objects([FAILURES.get(status, "") for status in _STATUS_OF_ENDING])
_NO_DISTANCE_MM = 1e-9


def failure_reasons(endings: Array) -> Array:
    """Why each push has no result, or an empty text."""
    return _REASONS[endings]


class _Summary(Curves):
    """Reads the numbers off the traces, in kN and mm. Each result ends in an axis for the pushes."""

    def __init__(self, traces: Traces) -> None:
        super().__init__(traces.base_shear_kn, traces.drifts, traces.storey_heights_mm)
        self.traces = traces
        self._limit_utilisation = np.maximum(traces.ductile_utilisation, traces.axial_utilisation)

    def _roof_at(self, name: str, moment: Array, happens: Array | bool = True) -> dict[str, Array]:
        """A roof displacement, with each storey's share of it if a network learns those."""
        numbers = {name: np.where(happens, at_moments(self.farthest, moment), np.nan)}
        if name in quantities.ROOFS_BY_STOREY:
            sways = at_moments(self.drifts, moment) * self.traces.storey_heights_mm
            numbers[quantities.by_storey(name)] = np.where(happens, sways / sways.sum(axis=0), np.nan)
        return numbers

    def _utilisation(self, name: str, of_storeys: Array) -> dict[str, Array]:
        checked = np.where(self.traces.is_shear_checked, of_storeys, np.nan)
        return {name: checked.max(axis=0), quantities.by_storey(name): checked}

    def _rayleigh_period_s(self) -> Array:
        """The first period, by Rayleigh's quotient on the first step."""
        displacement_m = np.cumsum(self.drifts[..., 1] * self.traces.storey_heights_mm, axis=0) / 1000
        work_knm = self.shear[:, 1] * (self.traces.floor_forces * displacement_m).sum(axis=0)
        return 2 * np.pi * np.sqrt((self.traces.floor_masses_t * displacement_m**2).sum(axis=0) / work_knm)

    def up_to_peak(self) -> dict[str, Array]:
        percent_at_peak = 100 * at_steps(self.drifts, self.peak)
        numbers = {
            "capacity_kn": self.peak_kn,
            "displacement_mm": at_steps(self.roof, self.peak),
            "stiffness_kn_per_mm": self.shear[:, 1] / self.roof[:, 1],
            "period_s": self._rayleigh_period_s(),
            "storey_drift_percent": percent_at_peak.max(axis=0),
            "critical_storey": percent_at_peak.argmax(axis=0) + 1,
            quantities.DRIFTS_AT_PEAK: percent_at_peak,
        }
        for name, share in quantities.RISING_POINTS.items():
            numbers[name] = at_moments(self.roof, when_first_reached(share * self.peak_kn, self.shear))
        return numbers

    def shear_failures(self) -> dict[str, Array]:
        """For each cause: how near any column comes to failing, and where the first one does."""
        numbers: dict[str, Array] = {}
        for cause, names in enumerate(quantities.SHEAR.values()):
            of_storeys = self.traces.shear_utilisation[cause]
            worst = of_storeys.max(axis=0)
            moment = when_first_reached(1.0, worst)
            storey, line = np.divmod(self.traces.first_shear_failure[cause], self.traces.lines)
            fails = worst.max(axis=1) >= 1
            numbers |= {
                **self._utilisation(names.utilisation_to_peak, (of_storeys * self.is_up_to_peak).max(axis=-1)),
                **self._utilisation(names.utilisation, of_storeys.max(axis=-1)),
                names.load_kn: np.where(fails, at_moments(self.shear, moment), np.nan),
                **self._roof_at(names.roof_mm, moment, fails),
                names.storey: np.where(fails, storey + 1, np.nan),
                names.column: np.where(fails, line + 1, np.nan),
            }
        return numbers

    def _reaching(self, shares: Array) -> Array:
        """The moment at which the first storey has used up a limit, from the shares by [storey, push, step].

        A limit that the push did not reach lies at its end: the frame has lost all its strength there, or the
        displacement is a lower bound.
        """
        largest = shares.max(axis=0)
        end = self.traces.step_count - 1
        return np.where(largest.max(axis=1) >= 1, when_first_reached(1.0, largest), end)

    def limit_states(self) -> dict[str, Array]:
        """Where a rotation or a drift first reaches each, and in which storey."""
        numbers = {}
        for state, shares in zip(LIMIT_STATES, self._limit_utilisation, strict=True):
            moment = self._reaching(shares)
            next_step = np.ceil(np.nan_to_num(moment)).astype(int)
            numbers[quantities.STOREY_AT[state]] = at_steps(shares, next_step).argmax(axis=0) + 1
            numbers |= self._roof_at(quantities.ROOF_AT[state], moment)
        return numbers

    def parts_of_limit_states(self) -> dict[str, Array]:
        """The same for each of two causes, which are smoother than the earlier of them."""
        traces = self.traces
        numbers = self._utilisation(quantities.AXIAL_FAILURE_UTILISATION, traces.axial_failure_nearness)
        for state, ductile, axial in zip(
            LIMIT_STATES, traces.ductile_utilisation, traces.axial_utilisation, strict=True
        ):
            is_reached = (axial >= 1).any(axis=(0, 2))
            numbers |= self._roof_at(quantities.DUCTILE_ROOF_AT[state], self._reaching(ductile))
            numbers |= self._roof_at(quantities.AXIAL_FAILURE_ROOF_AT[state], self._reaching(axial), is_reached)
        return numbers

    def curve_shape(self) -> dict[str, Array]:
        """The area under the curve up to the peak, and the loads from there to near collapse, relative to the peak."""
        at_peak_mm = at_steps(self.farthest, self.peak)
        numbers = {quantities.FULLNESS: self.fullness}
        last = np.maximum(self._reaching(self._limit_utilisation[-1]), self.peak)
        way_mm = at_moments(self.farthest, last) - at_peak_mm
        for name, share in quantities.FALLING_POINTS.items():
            # Where the roof springs back, the load drops at one displacement. The curve ends at the foot of that drop.
            on_the_way = when_first_reached(at_peak_mm + share * way_mm, self.farthest)
            moment = np.where((share < 1) & (way_mm > _NO_DISTANCE_MM), on_the_way, last)
            numbers[name] = at_moments(self.shear, moment) / self.peak_kn
        return numbers

    def mechanism(self) -> dict[str, Array]:
        """The storey with the largest drift at the end, and what tells the kinds of mechanism apart."""
        drifts = self.drifts[..., -1]
        failing = drifts.argmax(axis=0)
        largest = drifts.max(axis=0)
        is_near_collapse = (self._limit_utilisation[-1] >= 1).any(axis=(0, 2))
        second = np.sort(np.vstack([drifts, np.zeros_like(largest)]), axis=0)[-2]
        return {
            "failing_storey": failing + 1,
            quantities.LAST_DRIFT: 100 * largest,
            quantities.LAST_DRIFTS: 100 * drifts,
            quantities.SECOND_DRIFT_SHARE: second / largest,
            quantities.COLUMN_TENSION: self.traces.column_tension_share,
            quantities.IS_CRUSHED: (self.traces.ending == Ending.COLUMN_CRUSHED) & ~is_near_collapse,
            quantities.TILT_SHARE: at_steps(self.traces.last_tilts.T, failing) / largest,
        }


def _lists(rows: Array, lengths: Array) -> Array:
    """Each row as a list of its own length."""
    return objects([row[:length] for row, length in zip(rows.tolist(), lengths.tolist(), strict=True)])


def summarise(traces: Traces, with_curves: bool) -> dict[str, Array]:
    """The columns that `analyze` gives. A push that failed has only its curve so far: its largest load is no peak."""
    summary = _Summary(traces)
    endings = traces.ending
    is_solved = failure_reasons(endings) == ""
    with np.errstate(all="ignore"):
        numbers = summary.up_to_peak() | summary.curve_shape() | summary.limit_states()
        numbers |= summary.parts_of_limit_states() | summary.mechanism() | summary.shear_failures()
    columns = {name: np.where(is_solved, values, np.nan) for name, values in numbers.items()}
    storeys = np.where(is_solved, len(summary.drifts), 0)
    for name in quantities.LISTS:
        columns[name] = _lists(columns[name].T, storeys)
    is_still_rising = (endings == Ending.DRIFT_LIMIT) & (summary.peak == traces.step_count - 1)
    columns["solver_status"] = np.where(is_still_rising, Status.NO_PEAK.value, _STATUSES[endings])
    columns[FAILURE] = failure_reasons(endings)
    if with_curves:
        points = np.where(endings == Ending.GRAVITY_FAILED, 0, traces.step_count)
        columns[CURVE_ROOF] = _lists(summary.roof, points)
        columns[CURVE_SHEAR] = _lists(summary.shear, points)
    return columns


def no_outcomes(with_curves: bool) -> dict[str, Array]:
    """The same columns without rows."""
    of_curve = [target.name for target in OF_THE_CURVE]
    of_limits = (quantities.STOREY_AT, quantities.ROOF_AT, quantities.DUCTILE_ROOF_AT, quantities.AXIAL_FAILURE_ROOF_AT)
    numbers = [*of_curve, *(name for of_states in of_limits for name in of_states.values())]
    numbers += [name for names in quantities.SHEAR.values() for name in names]
    numbers += [quantities.AXIAL_FAILURE_UTILISATION, quantities.IS_CRUSHED]
    others = [*quantities.LISTS, "solver_status", FAILURE]
    if with_curves:
        others += CURVE_COLUMNS
    return {name: np.empty(0) for name in numbers} | {name: objects([]) for name in others}
