"""The table [uncertain] of a building's file, and the factors that it draws."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from infillnet.assessment.entered.measures import columns_of, in_own_units
from infillnet.structure.columns import PHYSICAL
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array
from infillnet.support.distributions import Distribution
from infillnet.support.errors import not_one_of
from infillnet.support.strict import Strict
from infillnet.tables.column import Column

MASSES = "floor_masses_t"
ACCELERATION = "agr_m_per_s2"
MEASURES = {column.name: column for column in PHYSICAL if column.kind == "number"}
_LEAST_FACTOR = 0.05  # a normal distribution reaches below zero


class Uncertain(Strict):
    """A distribution of factors for each uncertain input. One draw holds for the whole building."""

    samples: Annotated[int, Field(ge=20, le=10_000)] = 200
    inputs: dict[str, Distribution] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _from_flat_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        allowed = ["samples", MASSES, ACCELERATION, *MEASURES]
        if unknown := [key for key in given if key not in allowed]:
            raise ValueError(not_one_of("a key", unknown[0], allowed))
        inputs = {
            name: in_own_units(entry, columns_of(Distribution)) for name, entry in given.items() if name != "samples"
        }
        return {"inputs": inputs} | {key: given[key] for key in given.keys() - inputs.keys()}

    def factors(self, building: FrameTable) -> dict[str, Array]:
        """A Latin hypercube of factors, which keep each column of the building's row within its limits.

        An input draws the same in every building, so that chance does not decide between two options.
        """
        members = building.frame(0)
        factors = {}
        for name, distribution in self.inputs.items():
            order = np.random.default_rng(list(name.encode())).permutation(self.samples)
            least, most = _limits(MEASURES[name], members[name]) if name in MEASURES else (_LEAST_FACTOR, np.inf)
            factors[name] = distribution.factors((order + 0.5) / self.samples, least, most)
        return factors


def _limits(column: Column, entered: Array) -> tuple[float, float]:
    """The least and the largest factor that keep every member within the column's limits."""
    given = entered[entered > 0]
    if not given.size:
        return _LEAST_FACTOR, np.inf
    return max(column.low / given.min(), _LEAST_FACTOR), column.high / given.max()
