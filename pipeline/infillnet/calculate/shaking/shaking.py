"""`Shaking`: the records of one command, and how their effect is found."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from infillnet.calculate.batches import Batch
from infillnet.calculate.calculation import OUTSIDE_POLICIES
from infillnet.calculate.shaking.analysed import analysed
from infillnet.calculate.shaking.network import DriftNetwork
from infillnet.calculate.shaking.predicted import predicted
from infillnet.calculate.shaking.subjects import Subjects
from infillnet.calculate.shaking.tables import Shakeable
from infillnet.methods.drift.results import BETA, COLLAPSE_PROBABILITY, COLLAPSED, PEAK_DRIFT, as_flags, no_details
from infillnet.methods.method import FAILURE
from infillnet.motions.given import records_from
from infillnet.motions.record import Record
from infillnet.motions.spectra import Spectra
from infillnet.processes.workers import Workers
from infillnet.support.arrays import Array, empty_column, length_of, repeated, take
from infillnet.support.errors import InputError, OptionError, not_one_of
from infillnet.support.progress import SILENT, Progress
from infillnet.tables.problems import Problems
from infillnet.tables.row_warnings import RowWarning, Warnings
from infillnet.tables.table import objects

MOST_RUNS = 5_000_000
"""Structures times records times scales."""
_SCALES = (0.001, 1000)
_LIKELY = 0.5
_COLLAPSE_IS_LIKELY = "a collapse is more likely than not; the drift is that of the earthquakes that it survives"
_UNCHECKED = "Torsion is left out, and the cyclic rules have not been checked against a shaking table."
_OF_TIME_HISTORIES = (
    "These are nonlinear time histories of plane frames. limit_state is the gravest that a member reaches at mean "
    f"strengths. A storey beyond 10 % drift, or a crushed column, is a collapse. {_UNCHECKED}"
)
_OF_THE_NETWORK = (
    "peak_drift_percent is the median of the earthquakes with this spectrum that the structure survives, and beta the "
    f"standard deviation of its logarithm. The network has learned time histories of plane frames. {_UNCHECKED}"
)
Results = tuple[dict[str, Array], list[RowWarning]]


def _spread(cells: Array, is_filled: Array) -> Array:
    """The cells in the rows of the mask, and nothing in the others."""
    column = empty_column(cells, len(is_filled))
    column[is_filled] = cells
    return column


def _warnings_of(failures: Array, is_analysed: Array) -> list[RowWarning]:
    reasons = sorted(set(failures) - {""})
    return [RowWarning("solver_failed", reason, _spread(failures == reason, is_analysed)) for reason in reasons]


@dataclass(frozen=True)
class Shaking:
    """Without a network, every row is a time history."""

    records: Sequence[Record]
    scales: Sequence[float] = (1.0,)
    network: DriftNetwork | None = None
    outside: str = "analyze"
    workers: Workers = Workers()  # noqa: RUF009
    progress: Progress = SILENT

    def __post_init__(self) -> None:
        if not self.records or not self.scales:
            raise InputError("there is no record to shake with")
        least, most = _SCALES
        for scale in self.scales:
            if isinstance(scale, bool) or not isinstance(scale, int | float) or not least <= abs(scale) <= most:
                raise InputError(f"scale is {scale!r}; allowed: {least:g} to {most:g}, or negative to turn a record")
        if self.outside not in OUTSIDE_POLICIES:
            raise InputError(not_one_of("outside", self.outside, OUTSIDE_POLICIES))

    @classmethod
    def given(
        cls,
        records: Any,
        scales: Any,
        unit: str | None,
        time_step_s: float | None,
        model: str | os.PathLike[str] | None,
        outside: str,
    ) -> "Shaking":
        """From a user's options."""
        network = None if model is None else DriftNetwork.named(model)
        listed = scales if isinstance(scales, list) else [scales]
        return cls(records_from(records, unit, time_step_s), listed, network, outside)

    @cached_property
    def motions(self) -> list[Record]:
        """Each record at each scale."""
        return [record.scaled(scale) for record in self.records for scale in self.scales]

    @property
    def meaning(self) -> str:
        return _OF_THE_NETWORK if self.network else _OF_TIME_HISTORIES

    @property
    def most_structures(self) -> int:
        return MOST_RUNS // (len(self.records) * len(self.scales))

    @property
    def refusal_of_more(self) -> str:
        return (
            f"the limit is {MOST_RUNS:,} rows of results, which with these records is {self.most_structures:,} frames"
        )

    def _by_analysis(self, subjects: Sequence[Subjects], count: int) -> Results:
        all_rows = np.ones(count, dtype=bool)
        results = analysed(subjects, self.motions, all_rows, self.workers, self.progress) if count else no_details()
        warnings = _warnings_of(results.pop(FAILURE), all_rows)
        results[COLLAPSED] = as_flags(results[COLLAPSED])
        return results | {"computed_by": repeated("analysis", count)}, warnings

    def _by_network(self, network: DriftNetwork, subjects: Sequence[Subjects], count: int) -> Results:
        results, warnings = predicted(network, subjects, Spectra.of_records(self.motions))
        is_outside = np.any([np.zeros(count, dtype=bool), *(warning.rows for warning in warnings)], axis=0)
        if self.outside == "refuse" and warnings:
            cause = f"{is_outside.sum():,} of {count:,} rows lie outside the model's domain: {warnings[0].message}; "
            raise OptionError(cause, "leave out {outside} to have them analysed")
        results |= {"computed_by": repeated(network.model.learner, count), "in_domain": ~is_outside}
        for name in (BETA, COLLAPSE_PROBABILITY):
            results[name][is_outside] = np.nan
        warnings.append(RowWarning("collapse_likely", _COLLAPSE_IS_LIKELY, results[COLLAPSE_PROBABILITY] > _LIKELY))
        if self.outside == "analyze" and is_outside.any():
            exact = analysed(subjects, self.motions, is_outside, self.workers, self.progress)
            results[PEAK_DRIFT][is_outside] = exact[PEAK_DRIFT]
            results[BETA][is_outside] = np.where(exact[FAILURE] == "", 0.0, np.nan)
            results[COLLAPSE_PROBABILITY][is_outside] = as_flags(exact[COLLAPSED]).astype(float)
            results["computed_by"][is_outside] = "analysis"
            warnings += _warnings_of(exact[FAILURE], is_outside)
        return results, warnings

    def batch(self, given: Shakeable) -> Batch:
        """A row for each row that was given, and each motion."""
        inputs, _, subjects, problems, _ = given
        if length_of(inputs) > self.most_structures:
            raise InputError(self.refusal_of_more)
        each = len(self.motions)
        of_rows = np.repeat(np.arange(length_of(inputs)), each)
        is_sound = ~problems.bad[of_rows]
        count = int(is_sound.sum())
        if self.network:
            results, warnings = self._by_network(self.network, subjects, count)
        else:
            results, warnings = self._by_analysis(subjects, count)
        bad_rows = Problems(len(of_rows))
        bad_rows.add(~is_sound, lambda row: "; ".join(problems.reasons(of_rows[row])))
        gathered = Warnings.gather([own._replace(rows=_spread(own.rows, is_sound)) for own in warnings], bad_rows)
        columns = {
            "record": np.tile(objects([motion.name for motion in self.motions]), length_of(inputs)),
            "scale": np.resize(np.array(self.scales, dtype=float), len(of_rows)),
            **{name: _spread(cells, is_sound) for name, cells in results.items()},
            "warnings": gathered.as_text(),
        }
        if "failing_storey" in columns and not np.isnan(columns["failing_storey"]).any():
            columns["failing_storey"] = columns["failing_storey"].astype(np.int64)
        carried = {f"input_{header}" if header in columns else header: cells for header, cells in inputs.items()}
        return Batch(take(carried, of_rows), columns, gathered)
