"""What a file states about its numbers."""

from dataclasses import dataclass

from infillnet.support.errors import InputError


class NotAccelerations(InputError):
    """A file of PEER or ESM that holds velocities, displacements or a spectrum. A folder's are left out."""


@dataclass(frozen=True)
class Header:
    """None stands for what the file does not state."""

    unit: str | None = None
    time_step_s: float | None = None
    count: int | None = None
    time_column: int | None = None
    time_unit_s: float = 1.0
