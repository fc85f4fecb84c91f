"""Pushover curves against the demand: the N2 target, and the shear of each frame and storey."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from infillnet.assessment.building import Building
from infillnet.assessment.checks import Basis, Check, make_check
from infillnet.assessment.demand import Demand
from infillnet.assessment.frame_curves import FrameCurve, PatternCurves
from infillnet.mechanics.n2 import Oscillator
from infillnet.mechanics.seismic import storey_shears
from infillnet.mechanics.spectra import IMPORTANCE_FACTORS, LONGEST_ELASTIC_PERIOD_S
from infillnet.structure.curve import Curve
from infillnet.support.arrays import Array
from infillnet.support.notices import Notice

_N2 = Basis(
    "N2 target displacement",
    "EN 1998-1, annex B, on the pushover curves with strengths as entered",
    "Frames are added at equal roof displacement, and twist only by their torsion factor. The limit is the first peak "
    "or column shear failure of any frame. Displacements at the peak are not validated against tests. T* up to 4 s.",
)
_STOREY_SHEAR = Basis(
    "storey shear",
    "EN 1998-1, 4.3.3 and 4.3.6.3.2, against the pushover under the building's load pattern",
    "A storey's capacity is its shear when the frame reaches its peak or a column fails in shear, so storeys "
    "other than the critical one may hold more. No partial factors.",
)
TOO_CLOSE = Notice("too_close", "this lies within the network's own error of the limit; confirm it with --opensees")
_UNKNOWN_STIRRUPS = Notice(
    "shear_not_checked", "the stirrups are not known, so a shear failure of the columns would go unnoticed"
)
_PERIOD_TOO_LONG = Notice("period_too_long", "T* lies beyond the elastic spectrum")
_BRITTLE = Notice("brittle", "a column fails in shear before the peak, and the curve ends there")
_TARGET_BEYOND_LIMIT = Notice(
    "target_beyond_limit", "the target lies beyond the limit, where strength falls, so the real one may be larger still"
)
_SHORT_CURVE = Notice("short_curve", "the curve ends before 1.5 times the target")
_FAILS_WITHIN_SCATTER = Notice("fails_within_scatter", "it would fail at the low end of the tests' scatter")
_NO_RANGE = Notice("no_range", "no test had an open ground storey, so the acceleration has no range")
_ONE_PATTERN = Notice("one_pattern", "the uniform load pattern, which the standard also asks for, needs --opensees")
_DUCTILITY_RULED_OUT = Notice(
    "ductility_ruled_out", "a behaviour factor above 1.5 counts on a ductility that a column shear failure rules out"
)


@dataclass(frozen=True)
class BuildingCurve:
    """The sum of the frames' curves under one load pattern, with its limit and the N2 target."""

    pattern: str
    curve: Curve
    limit_mm: float
    target_mm: float


def _added(curves: Sequence[Curve], last_mm: float, limit_mm: float) -> Curve:
    """The curves added at equal roof displacement, up to `last_mm` and with a point at `limit_mm`."""
    roof = np.unique(np.concatenate([[limit_mm, last_mm], *(curve.roof_mm for curve in curves)]))
    roof = roof[roof <= last_mm]
    return Curve(roof, np.sum([curve.shear_at(roof) for curve in curves], axis=0))


def _acceleration_range(curves: Sequence[FrameCurve], acceleration: float, brittle: bool) -> list[float] | None:
    """The range of the acceleration, if the tests' scatter scales the curve. A brittle column gains nothing."""
    ranges = [curve.test_range for curve in curves if curve.test_range]
    if len(ranges) < len(curves):
        return None
    low, high = np.average(ranges, axis=0, weights=[curve.reached.peak_kn for curve in curves]).tolist()
    return [acceleration * low, acceleration * (1.0 if brittle else high)]


def n2_check(
    building: Building, demand: Demand, frames: PatternCurves, only_pattern: bool
) -> tuple[Check, BuildingCurve | None]:
    """The N2 target against the displacement at which the first frame reaches its limit."""
    subject, curves = f"building, {frames.pattern} load", frames.curves
    if not curves:
        return make_check(_N2, subject, None, frames.missing, {}), None
    torsion, spectrum = demand.torsion.max(axis=1), building.site.spectrum
    limits = np.array([curve.reached.roof_at_peak_mm for curve in curves]) / torsion
    first, limit_mm = int(limits.argmin()), float(limits.min())
    last_mm = float(min(curve.reached.roof_mm[-1] / factor for curve, factor in zip(curves, torsion, strict=True)))
    total = _added([curve.reached for curve in curves], last_mm, limit_mm)
    to_limit = total.roof_mm <= limit_mm
    oscillator = Oscillator.of(
        building.masses_t, frames.shape, total.roof_mm[to_limit] / 1000, total.shear_kn[to_limit]
    )
    target_mm, brittle = 1000 * oscillator.roof_target(spectrum), curves[first].whole.is_brittle
    agr_at_limit = (
        oscillator.acceleration_reaching(limit_mm / 1000, spectrum) / IMPORTANCE_FACTORS[building.site.importance_class]
    )
    agr_range = _acceleration_range(curves, agr_at_limit, brittle)
    values = {
        "target_mm": target_mm,
        "limit_mm": limit_mm,
        "limit": f"{'a column shear failure' if brittle else 'the peak'} of frame {building.frames[first].name}",
        "base_shear_at_limit_kn": float(total.shear_at(limit_mm)),
        "m_star_t": oscillator.mass,
        "gamma": oscillator.participation,
        "fy_star_kn": oscillator.yield_force,
        "dy_star_mm": 1000 * oscillator.yield_displacement,
        "t_star_s": oscillator.period,
        "qu": oscillator.strength_ratio(spectrum),
        "agr_at_limit_m_per_s2": agr_at_limit,
        "agr_low_m_per_s2": agr_range and agr_range[0],
        "agr_high_m_per_s2": agr_range and agr_range[1],
    }
    outside = demand.outside | {
        _PERIOD_TOO_LONG: oscillator.period > LONGEST_ELASTIC_PERIOD_S,
        _UNKNOWN_STIRRUPS: not all(curve.shear_is_checked for curve in curves),
    }
    site_over_limit = building.site.agr_m_per_s2 / agr_at_limit
    is_short = last_mm < 1.5 * target_mm
    remarks = {
        TOO_CLOSE: any(curve.is_within_own_error(site_over_limit, "acceleration") for curve in curves),
        _BRITTLE: brittle,
        _TARGET_BEYOND_LIMIT: target_mm > limit_mm,
        _SHORT_CURVE: is_short,
        _FAILS_WITHIN_SCATTER: agr_range and agr_range[0] < building.site.agr_m_per_s2 <= agr_at_limit,
        _NO_RANGE: agr_range is None,
        _ONE_PATTERN: only_pattern,
    }
    unconfirmed = {
        "the cap of the target at three times the elastic displacement": oscillator.is_capped(spectrum),
        "that the curve should reach 1.5 times the target": is_short,
    }
    check = make_check(_N2, subject, target_mm / limit_mm, outside, values, remarks, unconfirmed)
    return check, BuildingCurve(frames.pattern, total, limit_mm, target_mm)


def storey_capacities_kn(building: Building, frames: PatternCurves) -> Array:
    """The shear in each storey when its frame reaches its limit, indexed [frame, storey]."""
    shares = storey_shears(building.masses_t * frames.shape)
    limits = [curve.reached.peak_kn for curve in frames.curves] or [np.nan] * len(building.frames)
    return np.outer(limits, shares / shares[0])


def storey_checks(building: Building, demand: Demand, frames: PatternCurves) -> list[Check]:
    """A check of storey shear for each frame, on its worst storey."""
    if not frames.curves:
        return [make_check(_STOREY_SHEAR, f"frame {frame.name}", None, frames.missing, {}) for frame in building.frames]
    demands, capacities = demand.design_shears_kn, storey_capacities_kn(building, frames)
    checks = []
    for frame, curve, demand_kn, capacity_kn in zip(building.frames, frames.curves, demands, capacities, strict=True):
        storey = int((demand_kn / capacity_kn).argmax())
        values = {
            "storey": storey + 1,
            "demand_kn": float(demand_kn[storey]),
            "capacity_kn": float(capacity_kn[storey]),
            "capacity_is": "the first column shear failure" if curve.whole.is_brittle else "the peak",
            "computed_by": curve.computed_by,
        }
        utilisation = float(demand_kn[storey] / capacity_kn[storey])
        counts_on_ductility = building.system.behaviour_factor > 1.5 and utilisation <= 1
        outside = demand.outside | {
            _UNKNOWN_STIRRUPS: not curve.shear_is_checked,
            _DUCTILITY_RULED_OUT: counts_on_ductility and curve.whole.is_brittle,
        }
        doubts = {"the soft-storey factor's cap at q and its threshold of 1.1": np.any(demand.soft_storey_factors > 1)}
        remarks = {TOO_CLOSE: curve.is_within_own_error(utilisation, "storey_shear")}
        checks.append(make_check(_STOREY_SHEAR, f"frame {frame.name}", utilisation, outside, values, remarks, doubts))
    return checks
