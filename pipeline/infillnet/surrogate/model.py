"""A trained model in memory: prediction, intervals and the domain guard."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from infillnet.structure.frame_table import FrameTable
from infillnet.structure.schema import Schema, Target
from infillnet.support.arrays import Array, Values, take
from infillnet.surrogate.classes import recalibrated
from infillnet.surrogate.domain import OUTSIDE, Domain
from infillnet.surrogate.encoding import Encoding
from infillnet.surrogate.error_network import ErrorNetwork, predictors_of
from infillnet.surrogate.exceedance import exceedances
from infillnet.surrogate.gaussian_process import GaussianProcess
from infillnet.surrogate.network import Network
from infillnet.surrogate.places import PlaceFactors
from infillnet.surrogate.results import completed, interval_ends, moved, with_labels
from infillnet.surrogate.storey_network import StoreyNetwork
from infillnet.tables.row_warnings import RowWarning

COVERAGE = 0.95
NETWORK = "network"
GAUSSIAN_PROCESS = "gaussian_process"
_UNUSUAL = "each input is in range, but no training row is near this combination of them"
_UNSURE = "each input is in range, but the network is at times far off for structures like this"


@dataclass(frozen=True)
class Calibration:
    """The half width of each interval: `quantiles[target] * exp(expected log error)`, in the learned scale."""

    quantiles: dict[str, float] = field(default_factory=dict)
    head: Array | None = None
    """For each target in `quantiles`: the expected log error. None: constant.

    It is linear in a network's last hidden layer, or in the logs of a Gaussian process's standard deviations.
    """
    head_limit: float = 2.5
    places: PlaceFactors | None = None
    errors: ErrorNetwork | None = None
    """With many rows, this gives a storey network's expected errors in the place of `head`."""
    scatter: GaussianProcess | None = None
    """For each target in `quantiles`: the log of a further factor, which follows the noise from row to row."""
    shifts: dict[str, float] = field(default_factory=dict)
    """From what was learned to the median, in half widths, for the targets whose errors are skewed."""
    held_out_errors: Array | None = None
    """For each target in `quantiles`: the errors of some rows, with their signs and in half widths."""
    of_classes: dict[str, list[float]] = field(default_factory=dict)
    """For each class target, what `recalibrated` takes."""


class NetworkOutput(NamedTuple):
    """What a model gives for some rows, before they are checked against the bounds of its domain."""

    results: dict[str, Array]
    """As they were learned, before `completed`."""
    half_widths: dict[str, Array]
    are_unusual: Array
    are_unsure: Array

    def of_rows(self, rows: Array | slice) -> "NetworkOutput":
        return NetworkOutput(
            take(self.results, rows), take(self.half_widths, rows), self.are_unusual[rows], self.are_unsure[rows]
        )


def shortfall_of(target: Target, predicted: Array, true: Array) -> Array:
    """How far each true value lies above its prediction, in the scale in which the target is learned."""
    with np.errstate(all="ignore"):
        return np.log(true / predicted) if target.logarithmic else true - predicted


def error_of(target: Target, predicted: Array, true: Array) -> Array:
    """The size of each error. A wrong storey counts as 1."""
    return (predicted != true).astype(float) if target.rule == "storey" else abs(shortfall_of(target, predicted, true))


@dataclass(frozen=True)
class Surrogate:
    """A network or a Gaussian process, with all that turns it into a model: its encoding, intervals and domain."""

    encoding: Encoding
    network: Network | StoreyNetwork | GaussianProcess
    domain: Domain = field(default_factory=Domain)
    calibration: Calibration = field(default_factory=Calibration)
    anchors: Array | None = None
    """What `Encoding.distance` measures from, for `Domain.radius`."""
    about: dict[str, Any] = field(default_factory=dict)
    """Its method and settings, seed, config, data hash, library versions and metrics."""

    @property
    def schema(self) -> Schema:
        return self.encoding.schema

    @property
    def learner(self) -> str:
        return GAUSSIAN_PROCESS if isinstance(self.network, GaussianProcess) else NETWORK

    def estimate(self, frames: FrameTable) -> tuple[dict[str, Array], dict[str, Array]]:
        """Every target and label, and the half width of each interval."""
        learned, half_widths, _ = self.learned_results(*self.encoding.encode(frames))
        return with_labels(self.schema, completed(self.schema, learned)), half_widths

    def _with_predictors(
        self, features: Any, offsets: Array, projection: Array | None
    ) -> tuple[dict[str, Array], Array]:
        assert isinstance(self.network, StoreyNetwork)
        reading = self.network.read(features, projection)
        results = self.encoding.decode(reading.outputs, offsets)
        return results, predictors_of(self.schema, reading, results)

    def with_predictors(self, frames: FrameTable) -> tuple[dict[str, Array], Array]:
        """A storey network's results, and what an error network sees of them."""
        with np.errstate(all="ignore"):
            return self._with_predictors(*self.encoding.encode(frames), projection=None)

    def _with_head(self, features: Any, offsets: Array) -> tuple[dict[str, Array], Array | None]:
        """The results, and the factors on each target's quantile, if there are any."""
        calibration = self.calibration
        count = len(self.schema.learned)
        outputs = self.network.forward(features, calibration.head)
        results = self.encoding.decode(outputs[:count], offsets)
        if calibration.head is None:
            return results, None
        return results, np.exp(outputs[count:].clip(-calibration.head_limit, calibration.head_limit)).astype(float)

    def _calibrated(
        self, results: dict[str, Array], factors: Array | None, features: Any
    ) -> tuple[dict[str, Array], dict[str, Array]]:
        """The medians and the calibrated probabilities, and the half widths."""
        calibration = self.calibration
        scatter = np.exp(calibration.scatter.forward(features)) if calibration.scatter else None
        half_widths = {}
        for position, (name, quantile) in enumerate(calibration.quantiles.items()):
            factor = np.ones_like(results[name], dtype=float) if factors is None else factors[position]
            half_widths[name] = quantile * (factor if scatter is None else factor * scatter[position])
        for name, shift in calibration.shifts.items():
            results[name] = moved(self.schema.target(name), results[name], shift * half_widths[name])
        for name, of_class in calibration.of_classes.items():
            results |= recalibrated(self.schema.target(name), results, of_class)
        return results, half_widths

    def learned_results(self, features: Any, offsets: Array) -> tuple[dict[str, Array], dict[str, Array], Array | None]:
        """The results, the half widths, and the rows of which an error network is too unsure."""
        errors = self.calibration.errors
        with np.errstate(all="ignore"):
            if errors is None:
                return *self._calibrated(*self._with_head(features, offsets), features), None
            assert isinstance(self.network, StoreyNetwork)
            projection, errors = errors.after_projection(self.network.unit_count)
            results, predictors = self._with_predictors(features, offsets, projection)
            factors, rare_errors = errors.errors(predictors)
            return *self._calibrated(results, factors, features), ~(rare_errors <= errors.most_rare_error)

    def _are_unusual(self, frames: FrameTable, features: Any) -> Array:
        """Which rows are unlike any that were trained on."""
        may_be = self.domain.may_be_unusual(frames)
        if self.anchors is None or self.domain.radius is None or not may_be.any():
            return np.zeros_like(may_be)
        return may_be & ~(self.encoding.distance(features, self.anchors) <= self.domain.radius)

    def _outside(self, frames: FrameTable, output: NetworkOutput) -> list[RowWarning]:
        """Why rows are outside the domain. One that misses a bound needs no further reason."""
        warnings = self.domain.warnings(frames)
        for message, rows in ((_UNUSUAL, output.are_unusual), (_UNSURE, output.are_unsure)):
            for warning in warnings:
                rows = rows & ~warning.rows
            if rows.any():
                warnings.append(RowWarning(OUTSIDE, message, rows))
        return warnings

    def run(self, frames: FrameTable) -> NetworkOutput:
        """The first half of `predict`, after which a caller may choose among load cases."""
        features, offsets = self.encoding.encode(frames)
        results, half_widths, are_unsure = self.learned_results(features, offsets)
        if are_unsure is None:
            are_unsure = np.zeros(len(frames), dtype=bool)
        return NetworkOutput(results, half_widths, self._are_unusual(frames, features), are_unsure)

    def predict(self, frames: FrameTable) -> tuple[dict[str, Array], dict[str, Array], list[RowWarning]]:
        """The estimates; the intervals, empty outside the domain, with `in_domain`; and why rows are outside."""
        return self.checked(frames, self.run(frames))

    def _exceedances(self, values: Mapping[str, float], learned: Values, half_widths: Values) -> dict[str, Array]:
        stored = self.calibration.held_out_errors
        errors = {} if stored is None else dict(zip(self.calibration.quantiles, stored, strict=True))
        return exceedances(self.schema, values, learned, half_widths, errors, COVERAGE)

    def checked(
        self, frames: FrameTable, output: NetworkOutput, exceeds: Mapping[str, float] | None = None
    ) -> tuple[dict[str, Array], dict[str, Array], list[RowWarning]]:
        """What `predict` gives, from the network's output for these rows.

        For each target in `exceeds`, the chance of exceeding its value joins the intervals.
        """
        warnings = self._outside(frames, output)
        half_widths = output.half_widths
        if self.calibration.places is not None:
            half_widths = self.calibration.places.applied(half_widths, self.domain, frames)
        inside = np.ones(len(frames), dtype=bool)
        for warning in warnings:
            inside &= ~warning.rows
        half_widths = {
            target.name: np.where(inside, half_widths.get(target.name, np.nan), np.nan)
            for target in self.schema.calibrated_targets
        }
        intervals = interval_ends(self.schema, output.results, half_widths)
        intervals |= self._exceedances(exceeds or {}, output.results, half_widths)
        estimates = with_labels(self.schema, completed(self.schema, output.results))
        return estimates, intervals | {"in_domain": inside}, warnings
