"""What a user may choose about a pushover. Each version of the method has its own defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from infillnet.mechanics.backbones import BACKBONES
from infillnet.mechanics.openings import OPENINGS
from infillnet.mechanics.widths import WIDTHS
from infillnet.structure.reading.fresco import KINDS
from infillnet.support.errors import InputError, not_one_of

STRUT_KEYS = ("strengths", "tau_factor", "confinement_exponent", "width", "backbone", "peak_factor", "opening")
"""The settings that choose or scale the strut."""

_CHOICES = {
    "strengths": ("fitted", "measured"),
    "width": tuple(WIDTHS),
    "backbone": BACKBONES,
    "opening": tuple(OPENINGS),
}
_RANGES = {
    "tau_factor": (0.01, 2.0),
    "confinement_exponent": (0.0, 1.0),
    "peak_factor": (1.0, 3.0),
    "thrust_share": (0.0, 1.0),
}


@dataclass(frozen=True)
class Settings:
    """The keys of [settings], apart from the version."""

    strengths: str
    """`fitted`: tau = tau_factor*sqrt(fk)*confinement^confinement_exponent. `measured`: ftk and fvk as entered."""
    tau_factor: float
    confinement_exponent: float
    width: str
    backbone: str
    peak_factor: float | None
    """Peak force over tau*t*l, if not the backbone's own: 1 for De Risi, 1.3 for Panagiotakos and Fardis."""
    opening: str
    thrust_share: float
    """The share of a strut's horizontal force that shears the end of a column."""
    test_ranges: dict[str, list[float]]
    """For each kind of specimen: the range of measured over calculated peak that held 90 % of the tests."""

    def changed_by(self, choices: Mapping[str, Any]) -> "Settings":
        """These settings with a user's choices. The tests vouch only for the strut that was fitted to them."""
        for key, value in choices.items():
            _check(key, value)
        is_another_strut = any(choices[key] != getattr(self, key) for key in STRUT_KEYS if key in choices)
        defaults = replace(self, test_ranges={}) if is_another_strut else self
        return replace(defaults, **choices)

    def notes_on(self, choices: Mapping[str, Any]) -> list[str]:
        """A note for each of a user's choices that these settings cannot follow."""
        idle = {}
        if self.backbone == "bertoldi":
            idle["peak_factor"] = "the backbone 'bertoldi', whose peak follows from its failure modes"
        if self.strengths == "measured":
            idle |= dict.fromkeys(("tau_factor", "confinement_exponent"), "measured strengths")
        notes = [
            f"settings.{key} has no effect with {what}" for key, what in idle.items() if choices.get(key) is not None
        ]
        reversed_kinds = [kind for kind, (low, high) in self.test_ranges.items() if low > high]
        return notes + [
            f"settings.test_ranges.{kind} is reversed, and is read from low to high" for kind in reversed_kinds
        ]


def _is_between(value: Any, low: float, high: float) -> bool:
    return type(value) in (int, float) and low <= value <= high


def _check(key: str, value: Any) -> None:
    if key in _CHOICES:
        if value not in _CHOICES[key]:
            raise InputError(not_one_of(f"settings.{key}", value, _CHOICES[key]))
    elif key in _RANGES:
        low, high = _RANGES[key]
        if not _is_between(value, low, high) and (key, value) != ("peak_factor", None):
            raise InputError(f"settings.{key} is {value!r}; allowed: {low:g} to {high:g}")
    elif key != "test_ranges":
        raise InputError(not_one_of("a key in [settings]", key, ["version", *_CHOICES, *_RANGES, "test_ranges"]))
    elif not isinstance(value, dict) or not all(
        kind in KINDS and isinstance(ends, list) and len(ends) == 2 and all(_is_between(e, 0, 100) for e in ends)
        for kind, ends in value.items()
    ):
        raise InputError(f"settings.test_ranges is {value!r}; allowed: [low, high] for any of {', '.join(KINDS)}")
