"""The stick's push, read as the analysis would be. Arrays are indexed [step, storey, structure], or lack an axis."""

import numpy as np

from infillnet.support.arrays import Array
from infillnet.surrogate.features.storeys_v1.neighbours import downwards_sum, running_maximum
from infillnet.surrogate.features.storeys_v1.stick import DRIFTS, Stick, elastic_estimates, push
from infillnet.surrogate.features.storeys_v1.sums import SIGNIFICANT_DAMAGE_SHARE, ByHand
from infillnet.surrogate.features.storeys_v2.limits import StoreyLimits

STATES = ("damage_limitation", "significant_damage", "near_collapse")
RISING = (25, 50, 75, 90, 97)
CAUSES = ("along_column", "at_strut")
FEATURE_COUNT = 28
_FALLING = (10, 25, 50, 75, 100)
_WALL_PEAK_DRIFT = 0.0046
_DRIFT_LIMIT = 0.04
_PEAK_PASSED_LOSS = 0.2
_RAMP = 0.004 * np.arange(len(DRIFTS), dtype=np.float32)[:, None]
"""A plateau would make the moment jump at which it reaches a level."""


def _until(by_step: Array, level: Array | float) -> Array:
    """How much of each step lies before a structure's value first reaches `level`."""
    rising = running_maximum(by_step) * (1 + _RAMP) + 1e-4 * _RAMP
    return np.clip((level - rising[:-1]) / np.diff(rising, axis=0), 0, 1)


def _over_steps(by_storey: Array, weights: Array) -> Array:
    """The weighted sum."""
    return np.einsum("ksm,km->sm", by_storey, weights)


def _largest_until(by_storey: Array, passed: Array) -> Array:
    """Each storey's largest value so far, at the moment that `_until` has given."""
    return by_storey[0] + _over_steps(np.diff(running_maximum(by_storey), axis=0), passed)


def _log_shares(drifts: Array) -> Array:
    return np.log(drifts / drifts.max(axis=0) + 0.02)


class PushedStick:
    """Its peak, its limit states, and the shear of its columns."""

    def __init__(self, stick: Stick, hand: ByHand, limits: StoreyLimits) -> None:
        self._stick = stick
        self._hand = hand
        self._limits = limits
        self._steps = push(stick)
        self._hand_peak = hand.strengths.min(axis=0)
        self._shears = np.maximum(self._steps.base_shears, 1e-3 * self._hand_peak)
        self._drifts = self._steps.drifts + hand.tilt * self._shears[:, None]
        self._changes = np.diff(self._drifts, axis=0)
        self._peak = self._shears.max(axis=0)
        self._load_shares = self._shears / self._peak
        nearness = np.exp(np.maximum(60 * (self._load_shares - 1), -30))  # a flat curve has its peak anywhere along it
        nearness /= nearness.sum(axis=0)
        self._at_peak = _over_steps(self._drifts, nearness)
        self._to_peak = 1 - downwards_sum(nearness)[:-1]
        self._add_limit_states()
        self._add_shear()

    def _drifts_after(self, passed: Array) -> Array:
        return np.maximum(self._drifts[0] + _over_steps(self._changes, passed), 1e-6)

    def _add_limit_states(self) -> None:
        limits = self._limits
        turns = self._steps.turns
        least_turns = turns.copy()
        least_turns[:, 0] = 0
        np.minimum(turns[:, 1:], turns[:, :-1], out=least_turns[:, 1:])
        bends = self._steps.drifts - least_turns
        of_columns = bends / limits.column_collapse
        of_beams = turns / limits.beam_collapse
        collapse = np.maximum(np.maximum(of_columns, of_beams), self._drifts / _DRIFT_LIMIT).max(axis=1)
        of_walls = self._drifts * ((self._stick.wall_stiffness > 0) / self._drifts.dtype.type(_WALL_PEAK_DRIFT))
        yielding = np.maximum(np.maximum(bends / limits.column_yield, turns / limits.beam_yield), of_walls)
        to_damage = _until(np.maximum(yielding.max(axis=1), collapse / SIGNIFICANT_DAMAGE_SHARE), 1.0)
        to_collapse = _until(collapse, 1.0)
        passed = (to_damage, _until(collapse, SIGNIFICANT_DAMAGE_SHARE), to_collapse)
        self._ductile = list(map(self._drifts_after, passed))
        self._to_end = np.maximum(
            to_collapse, _until(1 - self._shears / running_maximum(self._shears), _PEAK_PASSED_LOSS)
        )
        self._last = self._drifts_after(self._to_end)
        self._share_at_collapse = self._load_shares[0] + (to_collapse * np.diff(self._load_shares, axis=0)).sum(axis=0)
        self._yield_use = _largest_until(yielding, to_damage)
        self._beam_use = _largest_until(of_beams, to_collapse)

        axial = (self._drifts / limits.axial_failure).max(axis=1)
        self._axial = [self._drifts_after(_until(axial, level)) for level in (SIGNIFICANT_DAMAGE_SHARE, 1.0)]

    def _add_shear(self) -> None:
        """For each cause: the utilisations up to the peak and to the end, and the drifts and load at the failure."""
        stick = self._stick
        limits = self._limits
        walls = self._steps.wall_shears
        frame = np.maximum(self._shears[:, None] * stick.shares + stick.weight * self._steps.drifts - walls, 0)
        strength_left = np.clip(1.15 - self._drifts * (0.075 / limits.ductility_unit), 0.7, 1)
        yielded = np.minimum(frame / limits.frame_strength, 1)
        along = frame * (limits.elastic_shear + (limits.plastic_shear - limits.elastic_shear) * (yielded * yielded))
        at_strut = frame * limits.thrust_by_frame + walls * limits.thrust_by_walls
        self._uses_to_peak = []
        self._uses = []
        self._when_sheared = []
        to_first = np.ones_like(self._to_end)
        for demand in (along, at_strut):
            uses = demand / strength_left
            self._uses_to_peak.append(_largest_until(uses, self._to_peak) + 1e-3)
            self._uses.append(_largest_until(uses, self._to_end) + 1e-3)
            passed = _until(uses.max(axis=1), np.minimum(0.97 * self._uses[-1].max(axis=0), 1))
            self._when_sheared.append(self._drifts_after(passed))
            to_first = np.minimum(to_first, passed + np.maximum(4 - 5 * self._uses[-1].max(axis=0), 0))
        self._share_when_sheared = self._load_shares[0] + (to_first * np.diff(self._load_shares, axis=0)).sum(axis=0)

    def features(self) -> list[Array]:
        """`FEATURE_COUNT` of them, in the order that stored networks expect."""
        at_collapse = self._ductile[-1]
        late = (self._drifts[-1], self._at_peak, self._last)
        return [
            np.log(self._peak / self._hand_peak),
            *self._load_shares[[1, 3, 5, 7, 9, 11]],
            self._share_at_collapse,
            *map(_log_shares, (*self._drifts[[0, 5, 8]], *late)),
            *((drifts / drifts.max(axis=0)) ** 8 for drifts in late),
            np.log(self._at_peak),
            np.log(self._ductile[0]),
            np.log(at_collapse / self._limits.column_collapse + 0.02),
            np.log(self._last / self._limits.axial_failure + 0.02),
            np.log(self._when_sheared[0]),
            self._yield_use,
            self._beam_use,
            *(np.log(uses + 0.1) for uses in (*self._uses_to_peak, *self._uses)),
        ]

    def _roof(self, drifts: Array) -> Array:
        return np.log(drifts * self._stick.heights)

    def _up_to_peak(self) -> dict[str, Array]:
        stick = self._stick
        last_share = self._last / self._last.max(axis=0)
        margin = np.log(self._hand.strengths / self._hand_peak) / 2 - 0.1 * np.log(last_share + 0.1)
        rising = {percent: self._drifts_after(_until(self._load_shares, percent / 100)) for percent in RISING}
        return {
            "capacity_kn": np.log(self._peak / 1000) + margin - margin.min(axis=0),
            "displacement_mm": self._roof(self._at_peak),
            **elastic_estimates(stick, self._shears[0], self._drifts[0]),
            "storey_drift_percent": np.log(100 * self._at_peak),
            "critical_storey": 10 * (self._at_peak / self._at_peak.max(axis=0)),
            "fullness_to_peak": np.full_like(stick.heights, -0.3),
            **{f"displacement_at_{percent}_percent_mm": self._roof(drifts) for percent, drifts in rising.items()},
        }

    def _beyond_peak(self) -> dict[str, Array]:
        loss = 1 - self._share_at_collapse
        estimates = {f"load_share_{percent}_percent_on": 1 - percent / 100 * loss for percent in _FALLING}
        estimates["last_drift_percent"] = np.log(100 * self._last)
        estimates["failing_storey"] = 10 * self._last / self._last.max(axis=0)
        for state, ductile, axial in zip(STATES, self._ductile, (self._axial[0], *self._axial), strict=True):
            estimates[f"roof_at_{state}_rotation_mm"] = self._roof(ductile)
            estimates[f"roof_at_{state}_thrust_mm"] = self._roof(axial)
        nearness = np.minimum(self._uses[1], self._last / self._limits.axial_failure + 0.1)
        return estimates | {"axial_failure_utilisation": np.log(nearness)}

    def _of_shear(self) -> dict[str, Array]:
        estimates = {"column_shear_kn": np.log(self._peak / 1000 * np.maximum(self._share_when_sheared, 0.05))}
        for number, cause in enumerate(CAUSES):
            to_peak = np.log(self._uses_to_peak[number])
            estimates |= {
                f"shear_{cause}_utilisation": np.log(self._uses[number]),
                f"shear_{cause}_utilisation_to_peak": to_peak,
                f"shear_{cause}_mm": self._roof(self._when_sheared[number]),
                f"shear_{cause}_storey": 5 * to_peak,
            }
        return estimates

    def estimates(self) -> dict[str, Array]:
        """Each storey's part of each quantity, as a logarithm where the quantity is learned as one."""
        return self._up_to_peak() | self._beyond_peak() | self._of_shear()
