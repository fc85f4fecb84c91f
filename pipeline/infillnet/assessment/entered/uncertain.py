"""The table [uncertain] of a building's file, and the samples that it draws."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from infillnet.structure.columns import PHYSICAL
from infillnet.structure.grid_column import GridColumn
from infillnet.structure.grids import grid_column, grid_key, largest_entries, member_values
from infillnet.support.arrays import Array, Values, row_of, take
from infillnet.support.distributions import Distribution
from infillnet.support.errors import not_one_of
from infillnet.support.strict import Strict
from infillnet.tables.column import Column, Formula

MASSES, ACCELERATION = "floor_masses_t", "agr_m_per_s2"
_COLUMNS = {column.name: column for column in PHYSICAL if column.kind == "number"}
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

    def factors(self, building: Values) -> dict[str, Array]:
        """A Latin hypercube of factors, which keep each column of the building's row within its limits.

        An input draws the same in every building, so that chance does not decide between two options.
        """
        members, factors = member_values(row_of(building, 0)), {}
        for name, distribution in self.inputs.items():
            order = np.random.default_rng(list(name.encode())).permutation(self.samples)
            least, most = _limits(_COLUMNS[name], members[name]) if name in _COLUMNS else (_LEAST_FACTOR, np.inf)
            factors[name] = distribution.factors((order + 0.5) / self.samples, least, most)
        return factors


def _limits(column: Column, entered: Any) -> tuple[float, float]:
    given = np.asarray(entered)[np.asarray(entered) > 0]
    if not given.size:
        return _LEAST_FACTOR, np.inf
    return max(column.low / given.min(), _LEAST_FACTOR), column.high / given.max()


def sampled_rows(building: Values, factors: Values, count: int) -> dict[str, Array]:
    """The building's row once for each sample. A value that equals its default, such as a modulus, follows it."""
    entered = {name: np.atleast_2d(value)[..., None] for name, value in member_values(row_of(building, 0)).items()}
    varied = entered | {name: entered[name] * factors[name] for name in factors.keys() & _COLUMNS.keys()}
    for name, column in _COLUMNS.items():
        if isinstance(column.default, Formula):
            default, growth = column.default.compute(entered), column.default.compute(varied)
            if growth.shape[-1] > 1 and name != "ground_storey_height_mm":
                varied[name] = varied[name] * np.where(np.isclose(entered[name], default), growth / default, 1)
    # All storeys share the factor on their height, and the ground storey may have one more.
    ground = varied["ground_storey_height_mm"] * factors.get("storey_height_mm", 1.0)
    if ground.shape[-1] > 1:
        varied["ground_storey_height_mm"] = ground
    rows = take(building, np.zeros(count, dtype=int))
    for name, stack in varied.items():
        if stack is not entered[name]:
            rows[name] = largest_entries(stack)[0]
            if stack[..., 0].size > 1 or grid_column(building, name).is_given[0]:
                rows[grid_key(name)] = GridColumn.of_stacks(count, [(np.arange(count), stack)])
    return rows
