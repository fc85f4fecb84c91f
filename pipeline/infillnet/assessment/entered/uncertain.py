"""The table [uncertain] of a building's file, and the samples that it draws."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from infillnet.structure.columns import PHYSICAL
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import FrameGroup
from infillnet.support.arrays import Array, Values
from infillnet.support.distributions import Distribution
from infillnet.support.errors import not_one_of
from infillnet.support.strict import Strict
from infillnet.tables.column import Column, Formula

MASSES = "floor_masses_t"
ACCELERATION = "agr_m_per_s2"
_COLUMNS = {column.name: column for column in PHYSICAL if column.kind == "number"}
_GROUND_HEIGHT = "ground_storey_height_mm"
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
        allowed = ["samples", MASSES, ACCELERATION, *_COLUMNS]
        if unknown := [key for key in given if key not in allowed]:
            raise ValueError(not_one_of("a key", unknown[0], allowed))
        inputs = {name: entry for name, entry in given.items() if name != "samples"}
        return {"inputs": inputs} | {key: given[key] for key in given.keys() - inputs.keys()}

    def factors(self, building: FrameTable) -> dict[str, Array]:
        """A Latin hypercube of factors, which keep each column of the building's row within its limits.

        An input draws the same in every building, so that chance does not decide between two options.
        """
        members = building.frame(0)
        factors = {}
        for name, distribution in self.inputs.items():
            order = np.random.default_rng(list(name.encode())).permutation(self.samples)
            least, most = _limits(_COLUMNS[name], members[name]) if name in _COLUMNS else (_LEAST_FACTOR, np.inf)
            factors[name] = distribution.factors((order + 0.5) / self.samples, least, most)
        return factors


def _limits(column: Column, entered: Array) -> tuple[float, float]:
    """The least and the largest factor that keep every member within the column's limits."""
    given = entered[entered > 0]
    if not given.size:
        return _LEAST_FACTOR, np.inf
    return max(column.low / given.min(), _LEAST_FACTOR), column.high / given.max()


def sampled_rows(building: FrameTable, factors: Values, count: int) -> FrameTable:
    """The building's row once for each sample. A value that equals its default, such as a modulus, follows it."""
    (group,) = building.groups
    entered = group.values
    varied = {name: entered[name] * factors[name] for name in factors.keys() & _COLUMNS.keys()}
    for name, column in _COLUMNS.items():
        if isinstance(column.default, Formula) and name != _GROUND_HEIGHT:
            default = column.default.compute(entered)
            growth = column.default.compute({**entered, **varied}) / default
            varied[name] = varied.get(name, entered[name]) * np.where(np.isclose(entered[name], default), growth, 1)
    # All storeys share the factor on their height, and the ground storey may have one more.
    varied[_GROUND_HEIGHT] = varied.get(_GROUND_HEIGHT, entered[_GROUND_HEIGHT]) * factors.get("storey_height_mm", 1.0)
    samples = FrameGroup(np.arange(count), group.storeys, group.bays, varied)
    return building[np.zeros(count, dtype=int)].with_members([samples])
