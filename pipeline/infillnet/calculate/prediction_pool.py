"""Predictions in child processes, for the parts of a large table.

The network of `pushover` makes so many short NumPy calls that threads would mostly wait for each other.
"""

from infillnet.calculate.prediction import Prediction, prediction_of
from infillnet.methods.method import Method
from infillnet.support.arrays import Values
from infillnet.support.child import Child, ChildRaised
from infillnet.support.child_pool import ChildDidNotStart, ChildPool, RenewedChild
from infillnet.support.errors import ChildDied
from infillnet.support.threads import ONE_THREAD
from infillnet.surrogate.model import Surrogate

PREDICTORS = ChildPool()


class Predictor:
    """What a child serves."""

    def predict(self, method: Method, model: Surrogate, frames: Values) -> Prediction:
        from infillnet.surrogate.compiled_network import compiled  # the parent needs no Numba

        return prediction_of(method, compiled(model), frames)


def _new_predictor() -> RenewedChild:
    return RenewedChild(lambda: Child(f"{__name__}:Predictor", ONE_THREAD), lambda child: child.call("__repr__"))


def prediction_in_child(method: Method, model: Surrogate, frames: Values) -> Prediction:
    with PREDICTORS.borrowed(_new_predictor) as predictor:
        try:
            return predictor.call("predict", method, model, frames)
        except (ChildDidNotStart, ChildDied, ChildRaised):  # a child only saves time, and an error shows best here
            return prediction_of(method, model, frames)
