"""The scatter of an uncertain input, as a factor on the value that was entered."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator
from scipy import stats

from infillnet.support.arrays import Array
from infillnet.support.strict import Strict


class Distribution(Strict):
    """An entry of [uncertain]. With `cov`, the coefficient of variation, the factor's mean is 1."""

    distribution: Literal["lognormal", "normal", "uniform"]
    cov: Annotated[float, Field(gt=0, le=2)] | None = None
    min: Annotated[float, Field(ge=0)] | None = None
    max: float | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.min is None and self.max is None:
            if self.cov is None:
                raise ValueError("cov is missing; a uniform distribution may have min and max instead")
        elif self.distribution != "uniform" or self.cov is not None:
            raise ValueError("min and max are the factors of a uniform distribution, in the place of cov")
        elif self.min is None or self.max is None or not self.min < self.max:
            raise ValueError(f"min is {self.min} and max is {self.max}; a range needs min < max")
        return self

    def _frozen(self) -> Any:
        if self.cov is None:
            assert self.min is not None and self.max is not None
            return stats.uniform(self.min, self.max - self.min)
        if self.distribution == "uniform":
            half_width = math.sqrt(3) * self.cov
            return stats.uniform(1 - half_width, 2 * half_width)
        if self.distribution == "normal":
            return stats.norm(1, self.cov)
        deviation_of_log = math.sqrt(math.log1p(self.cov**2))
        median = 1 / math.hypot(1, self.cov)
        return stats.lognorm(deviation_of_log, scale=median)

    def factors(self, probabilities: Array, least: float = -math.inf, most: float = math.inf) -> Array:
        """The factors that these probabilities fall short of, once the distribution is cut to the given limits."""
        frozen = self._frozen()
        low, high = frozen.cdf([least, most])
        return frozen.ppf(low + (high - low) * probabilities).clip(least, most)

    def __str__(self) -> str:
        if self.cov is None:
            return f"uniform from {self.min:g} to {self.max:g} times its value"
        return f"{self.distribution} with a coefficient of variation of {self.cov:g}"
