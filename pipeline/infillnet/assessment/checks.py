"""The outcome of one check, with its source and its limits of use."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from infillnet.support.notices import Conditions, Notice, applicable

PASSES, FAILS, NOT_APPLICABLE, CALCULATION_NEEDED = "passes", "fails", "not applicable", "calculation needed"


@dataclass(frozen=True)
class Basis:
    """What a check is called, where it comes from, and what it may be used for."""

    name: str
    source: str
    limits: str


@dataclass(frozen=True)
class Check:
    """One demand against one capacity, for the building, a frame or a panel."""

    name: str
    subject: str
    status: str
    utilisation: float | None
    """Demand over capacity. Where the check does not apply, it is for information only."""
    source: str
    limits: str
    reasons: list[Notice] = field(default_factory=list)
    """Why it does not apply, and what else a reader must know."""
    unconfirmed: list[str] = field(default_factory=list)
    """What it rests on that no opened source confirms."""
    values: dict[str, Any] = field(default_factory=dict)

    def has_reason(self, code: str) -> bool:
        return any(reason.code == code for reason in self.reasons)


def make_check(
    basis: Basis,
    subject: str,
    utilisation: float | None,
    outside: Conditions,
    values: Mapping[str, Any],
    remarks: Conditions | None = None,
    unconfirmed: Mapping[str, Any] | None = None,
    exceeded: str = FAILS,
) -> Check:
    """A check with its status. This is the only way to one, so that nothing can pass outside its limits of use.

    If any condition in `outside` applies, the check does not. `remarks` leave the status alone. `unconfirmed` maps
    each doubtful rule to whether this result rests on it.
    """
    reasons = applicable(outside)
    status = NOT_APPLICABLE
    if utilisation is not None and not reasons:
        status = PASSES if utilisation <= 1 else exceeded
    reasons += applicable(remarks or {})
    doubts = [rule for rule, is_used in (unconfirmed or {}).items() if is_used]
    return Check(basis.name, subject, status, utilisation, basis.source, basis.limits, reasons, doubts, dict(values))
