"""A design space whose columns are the user's own inputs, whatever their names."""

from collections.abc import Collection
from typing import Self

from pydantic import model_validator

from infillnet.datasets.space import Factor, Space
from infillnet.structure.columns import own_column
from infillnet.surrogate.domain import Bound, Domain, Quantity
from infillnet.tables.column import Column


def _is_number(value: object) -> bool:
    return type(value) in (int, float)


class OwnSpace(Space):
    """A list of texts or of flags makes a column of categories, and a list of whole numbers stays whole."""

    def column(self, name: str) -> Column:
        values = self.columns[name].values
        if values is None:
            return Column(name, kind="number", is_own=True)
        if not all(map(_is_number, values)):
            return own_column(name, tuple(sorted(set(map(str, values)))))
        are_whole = all(type(value) is int for value in values)
        return Column(name, kind="count" if are_whole else "number", is_own=True)

    @property
    def choices(self) -> dict[str, tuple[str, ...]]:
        """The categories of each column that has some."""
        return {name: self.column(name).choices for name in self.columns if self.column(name).choices}

    def _references(self) -> list[str]:
        return [name for name in self.columns if name not in self.choices]

    def _check_factor(self, column: Column, factor: Factor) -> None:
        values = factor.values
        if values and not all(map(_is_number, values)) and set(map(type, values)) not in ({str}, {bool}):
            raise ValueError(f"columns.{column.name} has {values!r}; allowed: all numbers, all texts or all flags")
        if len({choice.strip().casefold() for choice in column.choices}) < len(column.choices):
            raise ValueError(f"columns.{column.name} has {values!r}; its texts must differ in more than their case")
        super()._check_factor(column, factor)

    @model_validator(mode="after")
    def _has_no_variety_of_frames(self) -> Self:
        if self.variety and self.variety.model_fields_set - {"corners"}:
            raise ValueError('of variety, only corners applies to your own inputs; for frames, add inputs = "frame"')
        return self

    def domain(self, inputs: Collection[str]) -> Domain:
        """Numbers hold between their least and their greatest value, as those of a table do."""
        bounds = []
        for name, levels in self.grid.items():
            if name in inputs and name not in self.choices:
                factor = self.columns[name]
                quantity = Quantity(name, tuple(factor.times))
                bounds.append(Bound(quantity, min(levels), max(levels)) if levels else factor.bound_on(quantity))
        return Domain((*bounds, *(limit.bound for limit in self.constraints)))
