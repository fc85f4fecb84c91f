"""The methods by name."""

from collections.abc import Mapping
from typing import Any

from infillnet.methods.drift.method import Drift
from infillnet.methods.first_failure.method import Strut, Thesis
from infillnet.methods.method import Method
from infillnet.methods.pushover.method import Pushover
from infillnet.support.errors import InputError, not_one_of

METHODS: dict[str, type[Method]] = {method.name: method for method in (Thesis, Strut, Pushover, Drift)}


def method_named(name: str, settings: Mapping[str, Any] | None = None) -> Method:
    """The method for new work: its newest version, unless the settings mean another."""
    if name not in METHODS:
        raise InputError(not_one_of("the method", name, METHODS))
    return METHODS[name](settings)


def recorded_version(record: Mapping[str, Any]) -> int:
    """The method's version in a stored dataset, run or model. One that records none was made with the first."""
    return record["settings"].get("version", 1)


def recorded_method(record: Mapping[str, Any]) -> Method:
    """The method that a stored dataset, run or model was made with."""
    method = method_named(record["method"], record["settings"] | {"version": recorded_version(record)})
    return method.with_masonry(record.get("masonry"))
