"""What a config may say about the user's table of results."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from infillnet.methods.own_results import (
    FRAME,
)
from infillnet.support.errors import not_one_of
from infillnet.support.strict import Strict


class InputRange(Strict):
    """The range in which an input is meant to be used: `{ min, max }`, or a list of the two."""

    min: float
    max: float

    @model_validator(mode="before")
    @classmethod
    def _from_a_list(cls, given: Any) -> Any:
        return dict(zip(("min", "max"), given, strict=True)) if isinstance(given, list) and len(given) == 2 else given

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"min is {self.min:g}, which is more than max, {self.max:g}")
        return self


class TableSettings(Strict):
    """A config's [table]."""

    path: str
    """Relative to the config."""
    inputs: list[str] | str
    """The names of the user's own columns, among which `frame` stands for all of a frame's; or only that."""
    targets: Annotated[list[str], Field(min_length=1)]
    group: str | None = None
    """Rows with the same value in this column are never split between training and testing."""
    skip_bad_rows: bool = False
    """Whether rows with an empty or unreadable cell are left out. Otherwise the table is refused."""
    categories: list[str] | None = None
    """Inputs that hold categories, and targets that hold classes, although their cells look like numbers."""
    sheet: str | None = None
    encoding: str | None = None
    bounds: dict[str, InputRange] | None = None
    """For some inputs, the range that takes the place of that of the rows."""

    @property
    def listed_inputs(self) -> list[str]:
        return [self.inputs] if isinstance(self.inputs, str) else self.inputs

    @model_validator(mode="after")
    def _names_each_column_once(self) -> Self:
        if not self.inputs or (isinstance(self.inputs, str) and self.inputs != FRAME):
            raise ValueError(f"inputs is {self.inputs!r}; allowed: a list of at least 1 column, or 'frame'")
        names = [name.strip() for name in (*self.listed_inputs, *self.targets)]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"{repeated[0]!r} is named twice among inputs and targets")
        own = self.targets if isinstance(self.inputs, str) else [*self.inputs, *self.targets]
        for name in self.categories or ():
            if name not in own:
                raise ValueError(not_one_of("a column in categories", name, own))
        return self
