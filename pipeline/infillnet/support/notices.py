"""Warnings and reasons as data. Code decides by a notice's code, and only people read its message."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Notice(NamedTuple):
    """A warning or a reason: a stable code, and a message for people."""

    code: str
    message: str

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


Conditions = Mapping[Notice, Any]
"""Notices, each with whether it applies."""


def applicable(conditions: Conditions) -> list[Notice]:
    return [notice for notice, applies in conditions.items() if applies]
