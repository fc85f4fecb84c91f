"""What a config may say about the user's simulator."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from infillnet.support.errors import not_one_of
from infillnet.support.strict import Strict


class SimulatorSettings(Strict):
    """A config's [simulator]."""

    function: str | None = None
    """`file.py:name` or `package.module:name`. Python may pass the function itself instead."""
    targets: Annotated[list[str], Field(min_length=1)]
    inputs: Literal["frame"] | Annotated[list[str], Field(min_length=1)] | None = None
    """Left out, the keys of [space.columns] are the inputs, whatever their names. A list may hold `frame`."""
    categories: list[str] | None = None
    """Targets that are classes, although they come as numbers."""
    timeout_s: Annotated[float, Field(gt=0)] = 600
    """For each row."""
    files: list[str] = []  # noqa: RUF012
    """Files or folders that the function reads, relative to the config. Each row finds a copy in its folder."""
    same_results: list[str] = []  # noqa: RUF012
    """The fingerprints of editions of the code that give the same results, the oldest first."""
    noisy: bool | None = None
    """Whether a row gives other results each time. No row is then run again to check it."""

    @model_validator(mode="after")
    def _names_each_target_once(self) -> Self:
        if repeated := [name for name in self.targets if self.targets.count(name) > 1]:
            raise ValueError(f"{repeated[0]!r} is named twice among the targets")
        for name in self.categories or ():
            if name not in self.targets:
                raise ValueError(not_one_of("a target in categories", name, self.targets))
        return self
