"""What a config may say about the evaluation."""

from typing import Literal

from infillnet.support.strict import Strict

Baseline = Literal["linear", "gradient_boosting", "published"]


class EvaluationSettings(Strict):
    """A config's [evaluation]."""

    baselines: list[Baseline] = ["linear", "gradient_boosting"]  # noqa: RUF012
    leave_out: str | None = None
    """An input whose values are also left out of training as a whole, a fold at a time, for a second score."""
    size_curve: bool | None = None
    """Whether to train on fewer rows too. By default, wherever a Gaussian process is tried."""
