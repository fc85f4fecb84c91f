"""SOAP (Vyas et al. 2024): Adam in the eigenbases of each kernel's gradient covariances.

Keras has no such optimiser. `benchmarks/optimiser.py` compares it with Adam in the same time.
"""

from typing import Any

import keras
import tensorflow as tf

_MOMENTUM = 0.95  # Adam's beta 1
_AVERAGING = 0.99  # its beta 2, which also serves the covariances
_EPSILON = 1e-12


class Soap(keras.optimizers.Optimizer):  # type: ignore[misc]
    """The optimiser. Call `turn` every few dozen steps, outside the compiled step, where `eigh` would be slow."""

    def build(self, variables: list[Any]) -> None:
        super().build(variables)
        self._means = [self.add_variable_from_reference(variable, "mean") for variable in variables]
        self._squares = [self.add_variable_from_reference(variable, "square") for variable in variables]
        self._covariances = [self._matrix_for_each_side(variable, "zeros") for variable in variables]
        self._bases = [self._matrix_for_each_side(variable, "identity") for variable in variables]

    def _matrix_for_each_side(self, variable: Any, initializer: str) -> list[Any]:
        """One for a kernel's rows and one for its columns. A bias has none, and so gets plain Adam."""
        is_a_kernel = len(variable.shape) == 2
        return [self.add_variable((size, size), initializer) for size in variable.shape] if is_a_kernel else []

    def update_step(self, gradient: Any, variable: Any, learning_rate: Any) -> None:
        index = self._get_variable_index(variable)
        bases = self._bases[index]

        def blend(average: Any, value: Any, keep: float) -> Any:
            """Move a running average towards a value."""
            blended = keep * average + (1 - keep) * value
            self.assign(average, blended)
            return blended

        if bases:
            blend(self._covariances[index][0], tf.matmul(gradient, gradient, transpose_b=True), _AVERAGING)
            blend(self._covariances[index][1], tf.matmul(gradient, gradient, transpose_a=True), _AVERAGING)
            gradient = tf.matmul(bases[0], gradient, transpose_a=True) @ bases[1]
        count = tf.cast(self.iterations + 1, tf.float32)
        first = blend(self._means[index], gradient, _MOMENTUM) / (1 - _MOMENTUM**count)
        second = blend(self._squares[index], tf.square(gradient), _AVERAGING) / (1 - _AVERAGING**count)
        step = first / (tf.sqrt(second) + _EPSILON)
        if bases:
            step = tf.matmul(bases[0] @ step, bases[1], transpose_b=True)
        self.assign_sub(variable, learning_rate * step)

    def turn(self) -> None:
        """Move to the current eigenbases, and take both moments along."""
        for mean, square, covariances, bases in zip(
            self._means, self._squares, self._covariances, self._bases, strict=True
        ):
            if not bases:
                continue
            turned = [tf.linalg.eigh(covariance)[1] for covariance in covariances]
            left = tf.matmul(turned[0], bases[0], transpose_a=True)
            right = tf.matmul(turned[1], bases[1], transpose_a=True)
            mean.assign(tf.matmul(left @ mean, right, transpose_b=True))
            square.assign(tf.matmul(tf.square(left) @ square, tf.square(right), transpose_b=True))
            for basis, new in zip(bases, turned, strict=True):
                basis.assign(new)
