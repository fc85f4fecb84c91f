"""The methods against measured peak loads, and the fit of the pushover's strut with each study left out in turn."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize

from infillnet.mechanics import sway
from infillnet.mechanics.sections import plastic_moment
from infillnet.methods.pushover.method import Pushover
from infillnet.methods.pushover.struts import confinement_of
from infillnet.methods.registry import method_named
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.reading import fresco
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.structure.regular import beam_of, column_of, dead_load, panel_of
from infillnet.structure.structure import Structure
from infillnet.studies.laboratory_shear import flagged_among_solid, flagged_by_failure
from infillnet.studies.specimen_results import results_of
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.tables.table import Table

LEFT_OUT = "pushover_study_left_out"
AS_SET = "pushover"
HAND = "hand_formula_study_left_out"
TO_SHEAR = "pushover_to_column_shear"
FEWEST_STUDIES = 3
_NINE_IN_TEN = (0.05, 0.95)
_TAU_FACTORS = np.geomspace(0.08, 0.6, 9)
_SMOOTHING = 0.01  # rounds the corner of abs(), so that the optimum is unique


@dataclass(frozen=True)
class Validation:
    """How the methods compare with the laboratory tests."""

    specimens: dict[str, Array]
    """Those that pass the screen, with a column `<method>_kn` for each method."""
    excluded: dict[str, str]
    scores: dict[str, dict[str, dict[str, float]]]
    """By kind of specimen, then by method."""
    fitted: dict[str, Any]
    """The settings that all these studies give together; empty if nothing was fitted."""
    drift: dict[str, Any]
    """The pushover's score in the drift at the peak of solid specimens."""
    shear: dict[str, dict[str, int]]
    """For each set of specimens: how many the pushover's shear check flags."""


def score(ratios: Array) -> dict[str, float]:
    """The statistics of calculated over measured peaks."""
    known = ratios[np.isfinite(ratios)]
    return {
        "specimens": len(known),
        "median_ratio": float(np.median(known)),
        "mean_error_percent": float(100 * np.mean(abs(known - 1))),
        **({"sd_of_log": float(np.std(np.log(known), ddof=1))} if len(known) > 1 else {}),
    }


def _drift_score(calculated: Array, measured: Array) -> dict[str, Any]:
    """The same for the drift at the peak, with the range of measured over calculated that holds 90 %."""
    known = np.isfinite(calculated / measured)
    if not known.any():
        return {}
    low, high = np.quantile(measured[known] / calculated[known], _NINE_IN_TEN).round(2).tolist()
    return score(calculated / measured) | {"range_low": low, "range_high": high}


def _hand_formula_kn(frames: Values) -> Array:
    """The peak by hand, without its constant: frame mechanism plus wall, from the top of the foundation."""
    panel = panel_of(frames)
    load = dead_load(frames, panel.bay / 2, 0)
    height = panel.storey - frames["beam_depth_mm"] / 2
    wall = np.nan_to_num(sway.wall_shear(panel, frames["masonry_fk_mpa"]))
    portal = sway.portal_shear(plastic_moment(column_of(frames), load), plastic_moment(beam_of(frames)), height)
    return (portal + wall) / 1000


class _StrutFit:
    """Fits the strut's two constants, from a table of each specimen's peak against its strut's strength."""

    def __init__(self, frames: FrameTable, measured: Array, pushover: Pushover, progress: Progress) -> None:
        self._measured = measured
        self._log_confinement = np.log(frames.each(lambda group: confinement_of(Structure.of(group))[0, 0]))
        table: list[Array] = []
        for factor in _TAU_FACTORS.tolist():
            progress.update("Tabulating peaks", len(table), len(_TAU_FACTORS))
            method = Pushover(pushover.settings | {"tau_factor": factor, "confinement_exponent": 0})
            table.append(results_of(method, frames)["capacity_kn"])
        progress.update("Tabulating peaks", len(table), len(table))
        self._log_peaks = np.log(table).T

    def constants(self, rows: Array) -> dict[str, float]:
        """The two constants with the least mean relative error on these rows."""
        usable = np.flatnonzero(rows & np.isfinite(self._log_peaks).any(axis=1)).tolist()

        def log_peak(row: int, log_factor: float) -> float:
            solved = np.isfinite(self._log_peaks[row])
            return float(np.interp(log_factor, np.log(_TAU_FACTORS[solved]), self._log_peaks[row, solved]))

        def error(trial: Array) -> float:
            peaks = np.exp([log_peak(row, trial[0] + trial[1] * self._log_confinement[row]) for row in usable])
            return float(np.mean(np.hypot(peaks / self._measured[usable] - 1, _SMOOTHING)))

        best = minimize(error, [np.log(0.2), 0.0], bounds=[np.log(_TAU_FACTORS[[0, -1]]), (0, 1)]).x
        return {"tau_factor": round(float(np.exp(best[0])), 3), "confinement_exponent": round(float(best[1]), 3)}


def _left_out(
    specimens: Values, frames: FrameTable, pushover: Pushover, progress: Progress
) -> tuple[Array, Array, dict[str, Any]]:
    """Each specimen's peak and drift with constants fitted to the other studies, and the settings that all give.

    Only solid specimens are fitted.
    """
    solid = specimens[fresco.KIND] == "solid"
    studies = specimens[fresco.STUDY]
    fit = _StrutFit(frames[solid], specimens[fresco.MEASURED][solid], pushover, progress)
    peaks = np.full(len(frames), np.nan)
    drifts = np.full(len(frames), np.nan)
    for study in dict.fromkeys(studies):
        constants: dict[str, Any] = fit.constants(studies[solid] != study)
        results = results_of(Pushover(pushover.settings | constants), frames[studies == study])
        peaks[studies == study] = results["capacity_kn"]
        drifts[studies == study] = results["storey_drift_percent"]
    ratios = specimens[fresco.MEASURED] / peaks
    ranges = {}
    for kind in fresco.KINDS:
        known = ratios[(specimens[fresco.KIND] == kind) & np.isfinite(ratios)]
        if len(known):
            ranges[kind] = np.quantile(known, _NINE_IN_TEN).round(2).tolist()
    if "opening" in ranges:  # too few tests to claim less scatter than solid infill has
        ranges["opening"] = [min(ranges["opening"] + ranges["solid"]), max(ranges["opening"] + ranges["solid"])]
    return peaks, drifts, fit.constants(np.ones(solid.sum(), dtype=bool)) | {"test_ranges": ranges}


def _hand_formula_left_out(specimens: Values, frames: FrameTable) -> Array:
    kinds = specimens[fresco.KIND]
    studies = specimens[fresco.STUDY]
    peaks = _hand_formula_kn(frames.largest)
    logs = np.log(specimens[fresco.MEASURED] / peaks)
    constants = np.exp([logs[(kinds == "solid") & (studies != study)].mean() for study in studies])
    return np.where(kinds == "opening", np.nan, constants * peaks)


def validate(database: Table, pushover: Pushover, progress: Progress) -> Validation:
    """Score each method on the usable specimens of the FRESCO database."""
    if not fresco.is_fresco(database):
        raise InputError(f"{database.source} is not the FRESCO database: it lacks the columns entry_id and frm_h")
    if not len(database):
        raise InputError(f"{database.source} has a header but no specimen")
    table = fresco.specimens_as_frames(database)
    resolved = resolve_frames(table, method_named("strut").schema.inputs)
    screened = table.columns[fresco.EXCLUDED]
    reasons = [reason or "; ".join(resolved.problems.reasons(row)) for row, reason in enumerate(screened)]
    used = np.array([not reason for reason in reasons], dtype=bool)
    if not used.any():
        raise InputError(f"{database.source} has no specimen that can be used: {reasons[0]}")
    names = ("entry_id", "specimen_id", fresco.STUDY, fresco.KIND, fresco.MEASURED, fresco.MEASURED_DRIFT)
    specimens = {name: table.columns[name][used] for name in names}
    frames = frames_in(resolved.values)[used]
    solid = specimens[fresco.KIND] == "solid"

    peaks = {name: results_of(method_named(name), frames)["capacity_kn"] for name in ("thesis", "strut")}
    can_leave_out = len(set(specimens[fresco.STUDY][solid])) >= FEWEST_STUDIES
    fitted: dict[str, Any] = {}
    if can_leave_out:
        peaks[HAND] = _hand_formula_left_out(specimens, frames)
    results = results_of(pushover, frames)
    peaks[AS_SET] = results["capacity_kn"]
    drifts = results["storey_drift_percent"]
    to_shear = np.where(results["failure_mode"] == "column_shear", results["column_shear_kn"], peaks[AS_SET])
    peaks[TO_SHEAR] = np.where(frames.largest["stirrups_mm2_per_m"] > 0, to_shear, np.nan)
    if can_leave_out and pushover.chosen.strengths == "fitted":
        peaks[LEFT_OUT], drifts, fitted = _left_out(specimens, frames, pushover, progress)
    drift = _drift_score(drifts[solid], specimens[fresco.MEASURED_DRIFT][solid])
    shear = {"solid": flagged_among_solid(specimens, frames, results)} | flagged_by_failure(database, pushover)

    ratios = {name: values / specimens[fresco.MEASURED] for name, values in peaks.items()}
    scores = {}
    for kind in fresco.KINDS:
        rows = specimens[fresco.KIND] == kind
        if rows.any():
            scores[kind] = {name: score(own[rows]) for name, own in ratios.items() if np.isfinite(own[rows]).any()}
    excluded = {entry: why for entry, why in zip(table.columns["entry_id"], reasons, strict=True) if why}
    specimens |= {f"{name}_kn": values for name, values in peaks.items()}
    return Validation(specimens, excluded, scores, fitted, drift, shear)
