"""SOAP against Adam on frames of the `strut` space, with the same network and the same seconds of training."""

import time

import keras
import numpy as np

from benchmarks.common import report
from infillnet.methods.registry import method_named
from infillnet.structure.frame_table import frames_in
from infillnet.surrogate.model import Surrogate
from infillnet.surrogate.network import Network
from infillnet.training import keras_worker
from infillnet.training.fitting import TrainingTask
from infillnet.training.settings import STEPS_PER_CALL, Hyperparameters
from infillnet.training.soap import Soap
from tests.helpers import random_frames, resolved

SECONDS, SEEDS = 6, (1, 2, 3)
LEARNING_RATES = (0.001, 0.003, 0.01, 0.03)
ROUND = 10 * STEPS_PER_CALL
STRUT = method_named("strut")


class Adam(keras.optimizers.Adam):
    def turn(self):
        """The worker calls this for SOAP's sake."""
        return ()


def analysed(count, seed):
    frames = resolved(random_frames(count, seed))
    return frames | STRUT.analyze(frames_in(frames))


def steps_in_the_time(worker, task):
    worker.start(task.data, Hyperparameters(), 10 * ROUND, seed=0)
    worker.advance(ROUND)  # compiles
    start = time.perf_counter()
    worker.advance(8 * ROUND)
    return ROUND * round(SECONDS * 8 / (time.perf_counter() - start))


def error_percent(worker, task, steps, learning_rate, seed, rows):
    chosen = Hyperparameters(learning_rate=learning_rate)
    worker.start(task.data, chosen, steps, seed)
    _, weights = worker.advance(steps)
    predicted, _ = Surrogate(task.encoding, Network(tuple(weights), chosen.activation)).estimate(frames_in(rows))
    return 100 * np.mean(abs(predicted["capacity_kn"] / rows["capacity_kn"] - 1))


def measured(optimiser, worker, task, test):
    """The mean error on the test rows over the seeds, at the learning rate that the validation rows prefer."""
    keras_worker.Soap = optimiser
    steps = steps_in_the_time(worker, task)
    rate = min(LEARNING_RATES, key=lambda rate: error_percent(worker, task, steps, rate, 0, task.validation))
    error = np.mean([error_percent(worker, task, steps, rate, seed, test) for seed in SEEDS])
    return error, f"{error:.3f} % after {steps:,} steps at {rate:g}"


if __name__ == "__main__":
    one_worker = keras_worker.KerasWorker()
    rows = TrainingTask(STRUT.schema, analysed(40_000, 41), analysed(5000, 42)), analysed(20_000, 43)
    (soap, soap_text), (adam, adam_text) = (measured(optimiser, one_worker, *rows) for optimiser in (Soap, Adam))
    figure = f"{soap / adam:.2f} times Adam's; {soap_text} against {adam_text}"
    report(f"SOAP's mean error in capacity, {SECONDS} s each", figure, "below Adam's", soap < adam)
