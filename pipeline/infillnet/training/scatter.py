"""What a model of the user's own results learns from its errors on held-out rows.

These results may be noisy, and more so in some places. So a Gaussian process learns the size of the errors, the median
is set apart from the mean, and the errors are kept for the chance of exceeding a value. Classes get calibrated
probabilities.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax
from threadpoolctl import threadpool_limits

from infillnet.structure.frame_table import frames_in
from infillnet.structure.schema import Target
from infillnet.support.arrays import Array, Values, concatenate, length_of, take
from infillnet.surrogate.classes import is_of_class, probabilities_of
from infillnet.surrogate.gaussian_process import GaussianProcess
from infillnet.surrogate.model import Calibration, Surrogate, shortfall_of
from infillnet.training.conformal import conformal_quantile
from infillnet.training.laplace import SIZE, fit_hidden
from infillnet.training.marginal_likelihood import OneProcess, joined

_FEWEST_ROWS_OF_A_SCATTER = 150  # with 100, the intervals lost two points of coverage
_MOST_ROWS_OF_A_SCATTER = 2000
_MOST_STORED_ERRORS = 1000
_LEAST_GAIN = 1.0  # in the log likelihood, over a scatter that is the same everywhere
_RELATIVE_SIZES = (0.02, 10)  # a few tiny or huge errors must not steer the fit
_SIGNIFICANT = 2.5  # standard deviations of the count of errors with one sign
_SD_OF_LOG_POWER = 1.0
_SD_OF_LOG_FACTORS = 1.0


class _Sizes(NamedTuple):
    """How one target's errors vary."""

    process: OneProcess
    factors: Array
    """For each held-out row, as the other folds give it."""


def _sizes_of(features: Array, errors: Array, folds: Array, seed: int) -> _Sizes | None:
    """None unless the size of the errors in each fold follows from the other folds. It learns from the first rows.

    Rows that belong together share a fold, so none tells the size of its own error by way of a near copy.
    """
    is_known = np.isfinite(errors)
    if is_known[:_MOST_ROWS_OF_A_SCATTER].sum() < _FEWEST_ROWS_OF_A_SCATTER or not errors[is_known].any():
        return None
    sizes = np.clip(abs(errors) / np.nanmean(abs(errors)), *_RELATIVE_SIZES)
    first = slice(_MOST_ROWS_OF_A_SCATTER)
    logs = np.empty(len(errors))
    for fold in np.unique(folds):
        of_others = fit_hidden(features[first], np.where(folds == fold, np.nan, sizes)[first], SIZE, seed)
        logs[folds == fold] = joined(features[first], [of_others]).forward(features[folds == fold].T)[0]
    known = sizes[is_known]
    if_constant = SIZE.derivatives(np.full(len(known), np.log(known.mean())), known).value
    gain = (SIZE.derivatives(logs[is_known], known).value - if_constant).sum()
    if gain < _LEAST_GAIN:
        return None
    return _Sizes(fit_hidden(features[first], sizes[first], SIZE, seed), np.exp(logs))


def _scatter_of(features: Array, errors: Array, folds: Array, seed: int) -> tuple[GaussianProcess | None, Array]:
    """The process for all targets, if any needs one, and the errors in its units."""
    with threadpool_limits(1):
        found = [_sizes_of(features, own, folds, seed) for own in errors]
    if not any(found):
        return None, errors
    learned = features[:_MOST_ROWS_OF_A_SCATTER]
    process = joined(learned, [sizes.process if sizes else OneProcess.constant(learned) for sizes in found])
    return process, np.array([own / sizes.factors if sizes else own for own, sizes in zip(errors, found, strict=True)])


def _median_if_skewed(errors: Array) -> float:
    """0 unless more errors have one sign than chance would give."""
    signs = np.sign(errors[np.isfinite(errors)])
    return float(np.nanmedian(errors)) if abs(signs.sum()) > _SIGNIFICANT * len(signs) ** 0.5 else 0.0


def _with_sized_scatter(model: Surrogate, errors: Array, rows: Values, folds: Array, seed: int) -> Calibration:
    """`errors` is indexed [target, row], in the half widths that the model has with quantiles of 1."""
    calibration = model.calibration
    scatter = None
    has_learned_its_shape = calibration.head is not None and not isinstance(model.network, GaussianProcess)
    if not has_learned_its_shape:
        scatter, errors = _scatter_of(model.encoding.encode(frames_in(rows))[0].T, errors, folds, seed)
    quantiles = {}
    shifts = {}
    in_half_widths = []
    for name, own in zip(calibration.quantiles, errors, strict=True):
        median = _median_if_skewed(own)
        quantiles[name] = conformal_quantile(abs(own - median)) or 0.0
        half_width = quantiles[name] or 1.0  # a model may be exact
        in_half_widths.append((own - median) / half_width)
        if median:
            shifts[name] = median / half_width
    stored = np.array(in_half_widths, dtype=np.float32)
    stored = stored[:, np.argsort(np.isnan(stored).sum(axis=0), kind="stable")[:_MOST_STORED_ERRORS]]
    return replace(calibration, quantiles=quantiles, scatter=scatter, shifts=shifts, held_out_errors=stored)


def _calibration_of_classes(target: Target, probabilities: Array, true: Array) -> list[float]:
    """What `recalibrated` takes. The prior keeps the power finite where no row was mistaken."""
    is_known = np.isfinite(true)
    logs = np.log(probabilities[:, is_known])
    count = len(logs)
    is_true = is_of_class(target, true[is_known])

    def cost(values: Array) -> float:
        log_power, *log_factors = values
        calibrated = log_softmax(np.exp(log_power) * logs + np.array(log_factors)[:, None], axis=0)
        prior = (log_power / _SD_OF_LOG_POWER) ** 2 + np.sum(np.square(log_factors)) / _SD_OF_LOG_FACTORS**2
        return float(prior / 2 - calibrated[is_true].sum())

    log_power, *log_factors = minimize(cost, np.zeros(1 + count), method="L-BFGS-B").x.tolist()
    return [float(np.exp(log_power)), *log_factors]


def _as_learned(model: Surrogate, rows: Values) -> dict[str, Array]:
    """The results, but for each calibrated target its error in the half widths that have quantiles of 1."""
    frames = frames_in(rows)
    results, half_widths, _ = model.learned_results(*model.encoding.encode(frames))
    factors = {name: widths / (model.calibration.quantiles[name] or 1.0) for name, widths in half_widths.items()}
    if model.calibration.places is not None:
        factors = model.calibration.places.applied(factors, model.domain, frames)
    for target in model.schema.calibrated_targets:
        errors = shortfall_of(target, results[target.name], rows[target.name])
        results[target.name] = np.divide(errors, factors.get(target.name, 1.0), out=errors, where=errors != 0)
    return results


def with_scatter(model: Surrogate, held_out: Sequence[tuple[Surrogate, Values]], seed: int) -> Surrogate:
    """The calibrated model with all of that. `held_out` has folds of rows, each beside a model that never saw it."""
    rows = concatenate([rows for _, rows in held_out])
    order = np.random.default_rng(seed).permutation(length_of(rows))
    rows = take(rows, order)
    learned = take(concatenate([_as_learned(*pair) for pair in held_out]), order)
    calibration = model.calibration
    if calibration.quantiles:
        folds = np.repeat(np.arange(len(held_out)), [length_of(own) for _, own in held_out])[order]
        errors = np.array([learned[name] for name in calibration.quantiles])
        calibration = _with_sized_scatter(model, errors, rows, folds, seed)
    of_classes = {
        target.name: _calibration_of_classes(target, probabilities_of(target, learned), rows[target.name])
        for target in model.schema.class_targets
    }
    return replace(model, calibration=replace(calibration, of_classes=of_classes))
