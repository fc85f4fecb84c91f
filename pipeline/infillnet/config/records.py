"""Configs as datasets, runs and studies record them, and how a record of an earlier release compares with today's."""

import contextlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from infillnet.datasets.sources.own_table import TableSettings
from infillnet.datasets.space import Space
from infillnet.datasets.splitting.splits import SplitSettings
from infillnet.evaluation.settings import EvaluationSettings
from infillnet.methods.registry import method_named, recorded_method
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint
from infillnet.support.strict import Strict
from infillnet.training.settings import Training, Tuning

SECTIONS: dict[str, type[Strict]] = {
    "space": Space,
    "table": TableSettings,
    "split": SplitSettings,
    "tuning": Tuning,
    "training": Training,
    "evaluation": EvaluationSettings,
}
_PATH_KEYS = ("path", "frames", "file", "start_from", "function")
# The keys that the first release put into a study's name. This list never changes.
_FIRST_KEYS = {
    "settings": (
        *("strengths", "tau_factor", "confinement_exponent", "width", "backbone", "peak_factor", "opening"),
        *("thrust_share", "test_ranges"),
    ),
    "space": ("sampling", "samples", "columns", "constraints"),
    "table": ("path", "inputs", "targets", "group"),
    "split": ("test", "validation", "calibration", "cross_validate_below", "folds"),
    "tuning": ("steps", "search"),
    "training": ("layers", "width", "activation", "learning_rate", "weight_decay", "batch_size", "recipe"),
}


def section_record(section: Strict) -> dict[str, Any]:
    """One section of a config as it is stored."""
    if isinstance(section, Space):
        record = section.model_dump(exclude_defaults=True)  # each column would repeat a dozen defaults
    else:
        record = section.model_dump(exclude_none=True, exclude={"storage"})  # a storage URL may hold a password
    # The folders would say where the user keeps their files.
    return {key: Path(value).name if key in _PATH_KEYS else value for key, value in record.items()}


def flattened(content: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested keys joined by points, as in `tuning.steps`."""
    flat: dict[str, Any] = {}
    for key, value in content.items():
        flat |= flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {f"{prefix}{key}": value}
    return flat


def _with_defaults(record: Mapping[str, Any]) -> dict[str, Any]:
    """A record with a default for each key that it lacks. A part that this release cannot read stays as it is."""
    filled = json.loads(json.dumps(record))
    for name in SECTIONS.keys() & filled.keys():
        with contextlib.suppress(ValidationError):
            filled[name] = section_record(SECTIONS[name].model_validate(filled[name]))
    if filled.get("method"):
        with contextlib.suppress(InputError):
            filled["settings"] = recorded_method(filled).settings
    return filled


def difference(stored: Mapping[str, Any], wanted: Mapping[str, Any]) -> str:
    """The first difference between two records, in words; empty if they describe the same work."""
    # A section that is newer than the stored record counts as empty there, and so gets its defaults.
    stored = {name: {} for name in wanted if name in stored or name in SECTIONS} | dict(stored)
    if "units" in wanted:
        stored.setdefault("units", wanted["units"])  # the first release did not record a table's units
        stored = {name: stored[name] for name in (*wanted, *stored) if name in stored}
    old, new = flattened(_with_defaults(stored)), flattened(_with_defaults(wanted))
    for key in new | old:
        if old.get(key) != new.get(key):
            if key == "content":
                return f"the rows of the table {new.get('table.path')} have changed since"
            if key == "simulator.code" and old.get(key) and new.get(key):
                return (
                    "the simulator's code has changed since. If its results are as they were, keep them with "
                    f'same_results = ["{old[key]}", "{new[key]}"] under [simulator]'
                )
            return f"{key} was {old.get(key)!r} and is now {new.get(key)!r}"
    return "" if list(old) == list(new) else "the order of its keys differs"


def _first_keys_of(section: str, record: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record[section].items() if key in _FIRST_KEYS.get(section, ())}


def _defaults(section: str, record: Mapping[str, Any]) -> dict[str, Any]:
    """What a section of this record would hold, had it been written with the first release's keys alone."""
    if section == "space":
        return {}  # its record leaves the defaults out
    if section == "settings":
        return method_named(record["method"], {"version": 1}).settings
    return section_record(SECTIONS[section].model_validate(_first_keys_of(section, record)))


def study_name(record: Mapping[str, Any]) -> str:
    """The name of the Optuna study for a record of the stage `tune`.

    Every release must give the same work the same name, or it would not find a stored study. So a key that is newer
    than the first release counts only where it differs from its default.
    """
    named = {key: value for key, value in record.items() if key != "units"}  # they do not change the numbers
    for section in record.keys() & {"settings", *SECTIONS}:
        defaults = _defaults(section, record)
        changed = {key: value for key, value in record[section].items() if value != defaults.get(key)}
        named[section] = _first_keys_of(section, record) | changed
        if not named[section] and section not in _FIRST_KEYS:
            del named[section]
    return f"infillnet-{fingerprint(named)}"
