"""Fitting the network that tells how far a storey network may be off."""

from collections.abc import Sequence

import numpy as np

from infillnet.structure.frame_table import frames_in
from infillnet.structure.schema import Target
from infillnet.support.arrays import Array, Values
from infillnet.surrogate.error_network import ERROR_ACTIVATION, ErrorNetwork
from infillnet.surrogate.model import COVERAGE, Surrogate, error_of
from infillnet.surrogate.network import Network
from infillnet.training.fitting import Trainer
from infillnet.training.settings import Hyperparameters
from infillnet.training.training_data import TrainingData, scaling_of

_NETWORK = Hyperparameters(
    layers=2, width=32, activation=ERROR_ACTIVATION, learning_rate=0.003, weight_decay=0.3, batch_size=512
)
_PASSES = 20  # through the rows; with more it would learn their errors by heart
_RARE = 0.995
_LEAST_ERROR = 1e-3
_FLAGGED_SHARE = 0.011  # of fresh rows, which lie outside the domain for their rare error
_HARMLESS_RARE_ERROR = 0.05


def _training_data(predictors: Array, errors: Array) -> TrainingData:
    """For the usual error of each target, and the rare one of the first. Both arguments are by rows."""
    quantiles = np.array([COVERAGE] * len(errors) + [_RARE], dtype=np.float32)
    wanted = np.log(np.vstack([errors, errors[:1]]) + _LEAST_ERROR, dtype=np.float32).T
    weights = np.isfinite(wanted) * ((1 - COVERAGE) / (1 - quantiles)) ** 0.5
    unused = np.zeros_like(quantiles)
    wanted = np.nan_to_num(wanted, posinf=0)
    return TrainingData(np.ascontiguousarray(predictors.T), wanted, weights, 0 * wanted, unused, unused, quantiles)


def fit_error_network(
    model: Surrogate, targets: Sequence[Target], learned: Sequence[Values], held_out: Values, seed: int
) -> ErrorNetwork:
    """It learns the model's errors on the rows `learned`. The `held_out` ones set which rare error is too large."""
    of_parts = []
    errors = []
    for rows in learned:
        results, own = model.with_predictors(frames_in(rows))
        of_parts.append(own)
        errors.append([error_of(target, results[target.name], rows[target.name]) for target in targets])
    predictors = np.hstack(of_parts)
    scaling = scaling_of(predictors)
    data = _training_data(
        np.nan_to_num((predictors - scaling.mean) / scaling.spread).astype(np.float32), np.hstack(errors)
    )
    with Trainer() as trainer:
        steps = _PASSES * len(data.features) // _NETWORK.batch_size
        kernel, bias, *later = trainer.weights_for(data, _NETWORK, steps, seed)
    kernel = kernel / scaling.spread  # so that it takes the predictors as they come
    network = Network((kernel, bias - scaling.mean.ravel() @ kernel, *later), ERROR_ACTIVATION)
    _, rare_errors = ErrorNetwork(network, np.inf).errors(model.with_predictors(frames_in(held_out))[1])
    return ErrorNetwork(network, max(float(np.nanquantile(rare_errors, 1 - _FLAGGED_SHARE)), _HARMLESS_RARE_ERROR))
