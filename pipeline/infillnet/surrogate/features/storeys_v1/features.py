"""What the network sees of each storey, and the hand estimates that it corrects."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from infillnet.structure.group import FrameGroup
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Array, Values, fill
from infillnet.surrogate.features.storeys_v1.layout import Layout
from infillnet.surrogate.features.storeys_v1.neighbours import running_maximum
from infillnet.surrogate.features.storeys_v1.stick import Stick, elastic_estimates, push
from infillnet.surrogate.features.storeys_v1.sums import SIGNIFICANT_DAMAGE_SHARE, ByHand, StoreySums
from infillnet.surrogate.storey_network import LEAST, MOST, RECIPROCAL_SUM, SUM, StoreyEstimates

_STATES = ("damage_limitation", "significant_damage", "near_collapse")
_RISING = (25, 50, 75, 90, 97)
_FALLING = (10, 25, 50, 75, 100)
_CAUSES = ("along_column", "at_strut")
_STICK_FEATURES = 19
_FEATURES_BEFORE_UNEVENNESS = 65  # without those of measured strengths

POOLING = {
    "capacity_kn": LEAST,
    "stiffness_kn_per_mm": RECIPROCAL_SUM,
    "storey_drift_percent": MOST,
    "last_drift_percent": MOST,
    "displacement_mm": SUM,
    "period_s": SUM / 2,
    **{f"displacement_at_{percent}_percent_mm": SUM for percent in _RISING},
    **{f"roof_at_{state}_drift_mm": SUM for state in _STATES},
    **{f"shear_{cause}_mm": SUM for cause in _CAUSES},
    **{f"shear_{cause}_utilisation{part}": MOST for cause in _CAUSES for part in ("", "_to_peak")},
}
"""How the storeys' values make the structure's. The other quantities are taken from the weakest storeys."""


def constants(schema: Schema, rows: Values) -> dict[str, Any]:
    """The strut and the drift limit of version 2 of the pushover."""
    return {
        "measured": [name for name in ("fvk", "ftk") if f"masonry_{name}_mpa" in schema.inputs],
        "steel_modulus_mpa": 210_000.0,
        "ultimate_stress": 735.0,  # of elastic steel at the concrete's ultimate strain
        "tau_factor": 0.235,
        "confinement_exponent": 0.452,
        "confinement_range": [0.25, 3.5],
        "width_fit": [0.175, -0.4],
        "opening_slope": 2.0,
        "wall_peak_drift": 0.0046,
        "drift_limit": 0.04,
    }


def uneven_features(constants: dict[str, Any]) -> slice:
    """Those that tell how unlike a storey's columns are to the ones below and above, which its sums hide."""
    first = _FEATURES_BEFORE_UNEVENNESS + len(constants["measured"])
    return slice(first, first + 2)


def _passed(rising: Array, level: float) -> Array:
    """How much of each step lies before `rising` reaches `level`."""
    return np.clip((level - rising[:-1]) / (np.diff(rising, axis=0) + 1e-9), 0, 1)


def _over_steps(drifts: Array, weights: Array) -> Array:
    """The weighted sum."""
    return np.einsum("ksm,km->sm", drifts, weights)


class _StickPush:
    """The stick's push, read as the analysis would be. Its arrays start with the step."""

    def __init__(self, stick: Stick, hand: ByHand) -> None:
        self.stick = stick
        self.hand = hand
        self.hand_peak = hand.strengths.min(axis=0)
        shears, drifts, _, _ = push(stick)
        self.shears = np.maximum(shears, 1e-3 * self.hand_peak)
        self.drifts = drifts + hand.tilt * self.shears[:, None]
        self.peak = self.shears.max(axis=0)
        self._changes = np.diff(self.drifts, axis=0)
        nearness = np.exp(60 * (self.shears / self.peak - 1))  # a flat curve has its peak anywhere along it
        self.at_peak = _over_steps(self.drifts, nearness / nearness.sum(axis=0))
        self._over_collapse = running_maximum((self.drifts / hand.collapse_drift).max(axis=1))
        self.at_collapse = self._drifts_when(self._over_collapse, 1.0)
        gained = _passed(self._over_collapse, 1.0) * np.diff(self.shears, axis=0)
        self.shear_at_collapse = self.shears[0] + gained.sum(axis=0)
        self.last = np.sqrt(self.at_collapse * self.drifts[-1])

    def _drifts_when(self, rising: Array, level: float) -> Array:
        return np.maximum(self.drifts[0] + _over_steps(self._changes, _passed(rising, level)), 1e-6)

    def features(self) -> list[Array]:
        """`_STICK_FEATURES` of them, in the order that stored networks expect."""
        states = (*self.drifts[[0, 5, 8, -1]], self.at_peak, self.at_collapse)
        shares = [drifts / drifts.max(axis=0) for drifts in states]
        return [
            np.log(self.peak / self.hand_peak),
            *(self.shears[[1, 3, 5, 7, 9, 11]] / self.peak),
            self.shear_at_collapse / self.peak,
            *(np.log(share + 0.02) for share in shares),
            *(share**8 for share in shares[3:]),
            np.log(self.at_peak),
            np.log(self.at_collapse / self.hand.collapse_drift + 0.02),
        ]

    def _up_to_peak(self) -> dict[str, Array]:
        stick = self.stick
        load_shares = running_maximum(self.shears / self.peak)
        last_share = self.last / self.last.max(axis=0)
        margin = np.log(self.hand.strengths / self.hand_peak) / 2 - 0.1 * np.log(last_share + 0.1)
        rising = {percent: self._drifts_when(load_shares, percent / 100) * stick.heights for percent in _RISING}
        return {
            "capacity_kn": np.log(self.peak / 1000) + margin - margin.min(axis=0),
            "displacement_mm": np.log(self.at_peak * stick.heights),
            **elastic_estimates(stick, self.shears[0], self.drifts[0]),
            "storey_drift_percent": np.log(100 * self.at_peak),
            "critical_storey": 10 * (self.at_peak / self.at_peak.max(axis=0)),
            "fullness_to_peak": np.full_like(stick.heights, -0.3),
            **{f"displacement_at_{percent}_percent_mm": np.log(sway) for percent, sway in rising.items()},
        }

    def _beyond_peak(self) -> dict[str, Array]:
        hand = self.hand
        loss = 1 - self.shear_at_collapse / self.peak
        estimates = {f"load_share_{percent}_percent_on": 1 - percent / 100 * loss for percent in _FALLING}
        estimates["last_drift_percent"] = np.log(100 * self.last)
        estimates["failing_storey"] = 10 * self.last / self.last.max(axis=0)
        damage = self._drifts_when(running_maximum((self.drifts / hand.damage_drift).max(axis=1)), 1.0)
        drifts = (damage, self._drifts_when(self._over_collapse, SIGNIFICANT_DAMAGE_SHARE), self.at_collapse)
        limits = (hand.damage_drift, hand.collapse_drift, hand.collapse_drift)
        for state, own, limit in zip(_STATES, drifts, limits, strict=True):
            estimates[f"roof_at_{state}_drift_mm"] = np.log(own * self.stick.heights)
            estimates[f"{state}_storey"] = 10 * own / limit
        return estimates

    def _of_shear(self) -> dict[str, Array]:
        hand = self.hand
        estimates: dict[str, Array] = {}
        for cause, use in zip(_CAUSES, (hand.shear_along_column, hand.shear_at_strut), strict=True):
            log_use = np.log(use)
            to_peak = log_use + np.log(hand.frame_use) if cause == "along_column" else log_use
            too_high = np.maximum(log_use.max(axis=0), 0)
            estimates |= {
                f"shear_{cause}_utilisation": log_use,
                f"shear_{cause}_utilisation_to_peak": to_peak,
                f"shear_{cause}_kn": np.log(self.peak / 1000) - too_high,
                f"shear_{cause}_mm": np.log(self.at_peak * self.stick.heights) - 1.5 * too_high,
                f"shear_{cause}_storey": 5 * to_peak,
            }
        return estimates

    def estimates(self) -> dict[str, Array]:
        """Each storey's part of each quantity, as a logarithm where the quantity is learned as one."""
        return self._up_to_peak() | self._beyond_peak() | self._of_shear()


def compute(groups: Sequence[FrameGroup], constants: dict[str, Any]) -> StoreyEstimates:
    """For groups in single precision and with the same number of storeys, one after the other."""
    counts = [len(group.rows) for group in groups]
    table = np.empty(0)
    for group, end, count in zip(groups, np.cumsum(counts), counts, strict=True):
        sums = StoreySums(Layout(group), constants)
        rows = [*sums.stick(), *sums.by_hand(), *sums.features()]
        if not len(table):  # one array for everything, because copies would take a sixth of the time
            table = np.empty((len(rows) + _STICK_FEATURES, group.storeys, sum(counts)), dtype=np.float32)
        fill(table[: len(rows), :, end - count : end], rows)
    of_stick, by_hand, features = np.split(table, np.cumsum([len(Stick._fields), len(ByHand._fields)]))
    pushed = _StickPush(Stick(*of_stick), ByHand(*by_hand))
    fill(features[-_STICK_FEATURES:], pushed.features())
    return features, pushed.estimates()
