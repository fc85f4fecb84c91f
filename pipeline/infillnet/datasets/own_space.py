"""Design spaces with inputs of the user's own, beside a frame's or in their place."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Self

from pydantic import model_validator

from infillnet.datasets.space import Factor, Space
from infillnet.structure.columns import BY_NAME, own_column
from infillnet.surrogate.domain import Bound, Domain, Quantity
from infillnet.tables.column import Column


def _is_number(value: object) -> bool:
    return type(value) in (int, float)


class SpaceBesideFrames(Space):
    """A space of frames in which each further column is the user's own.

    Of those, a list of texts or of flags makes a column of categories, and a list of whole numbers stays whole.
    """

    @property
    def own_names(self) -> list[str]:
        return [name for name in self.columns if name not in BY_NAME]

    def column(self, name: str) -> Column:
        if name not in self.own_names:
            return super().column(name)
        values = self.columns[name].values
        if values is None:
            return Column(name, kind="number", is_own=True)
        if not all(map(_is_number, values)):
            return own_column(name, tuple(sorted(set(map(str, values)))))
        are_whole = all(type(value) is int for value in values)
        return Column(name, kind="count" if are_whole else "number", is_own=True)

    @property
    def choices(self) -> dict[str, tuple[str, ...]]:
        """The categories of each own column that has some."""
        return {name: self.column(name).choices for name in self.own_names if self.column(name).choices}

    @property
    def _own_numbers(self) -> list[str]:
        return [name for name in self.own_names if name not in self.choices]

    def _references(self) -> list[str]:
        return [*super()._references(), *self._own_numbers]

    def _check_factor(self, column: Column, factor: Factor) -> None:
        values = factor.values if column.is_own else None
        if values and not all(map(_is_number, values)) and set(map(type, values)) not in ({str}, {bool}):
            raise ValueError(f"columns.{column.name} has {values!r}; allowed: all numbers, all texts or all flags")
        if len({choice.strip().casefold() for choice in column.choices}) < len(column.choices):
            raise ValueError(f"columns.{column.name} has {values!r}; its texts must differ in more than their case")
        super()._check_factor(column, factor)

    def _own_bounds(self, inputs: Collection[str]) -> Iterator[Bound]:
        """Numbers hold between their least and their greatest value, as those of a table do."""
        for name in self._own_numbers:
            if name in inputs:
                factor = self.columns[name]
                levels = self.grid[name]
                quantity = Quantity(name, tuple(factor.times))
                yield Bound(quantity, min(levels), max(levels)) if levels else factor.bound_on(quantity)

    def domain(self, inputs: Collection[str]) -> Domain:
        of_frames = super().domain([name for name in inputs if name in BY_NAME])
        return replace(of_frames, bounds=(*of_frames.bounds, *self._own_bounds(inputs)))


class OwnSpace(SpaceBesideFrames):
    """A space without frames, whose columns are the user's own even if they are named like a frame's."""

    @property
    def own_names(self) -> list[str]:
        return list(self.columns)

    def _references(self) -> list[str]:
        return self._own_numbers

    @model_validator(mode="after")
    def _has_no_variety_of_frames(self) -> Self:
        if self.variety and self.variety.model_fields_set - {"corners"}:
            raise ValueError('of variety, only corners applies to your own inputs; for frames, add inputs = "frame"')
        return self

    def domain(self, inputs: Collection[str]) -> Domain:
        return Domain((*self._own_bounds(inputs), *(limit.bound for limit in self.constraints)))
