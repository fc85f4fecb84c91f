"""The methods by name."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from infillnet.methods.first_failure.method import FirstFailure
from infillnet.methods.method import Method
from infillnet.support.errors import InputError, not_one_of

METHODS = ("thesis", "strut", "pushover")


def method_named(name: str, settings: Mapping[str, Any] | None = None) -> Method:
    if name not in METHODS:
        raise InputError(not_one_of("the method", name, METHODS))
    if name == "pushover":
        from infillnet.methods.pushover.method import Pushover
        from infillnet.methods.pushover.settings import Settings

        return Pushover(Settings.from_mapping(settings or {}))
    if settings:
        raise InputError(f"settings.{next(iter(settings))} is set, but the method {name!r} has no settings")
    return FirstFailure(name, shear_in_every_storey=name == "strut")


def with_curves(method: Method | None) -> Method:
    """The same method, with its curve among the results."""
    from infillnet.methods.pushover.method import Pushover

    if not isinstance(method, Pushover):
        raise InputError("only the method and the model 'pushover' have a curve")
    return replace(method, with_curves=True)
