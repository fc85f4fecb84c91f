"""What a piece of work was made from, as JSON holds it, and how two such records differ."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from infillnet.datasets.space import Space
from infillnet.structure.schema import Schema
from infillnet.support.strict import Strict

Record = Mapping[str, Any]
# A storage URL may hold a password. A sheet's rows are recorded themselves, so a stored run may still name it.
_UNRECORDED_KEYS = {"storage", "sheet", "frames_sheet"}
_PATH_KEYS = ("path", "frames", "file", "start_from", "function", "learner")


def section_record(section: Strict) -> dict[str, Any]:
    """One section of a config as it is stored. A key that is None is left out."""
    if isinstance(section, Space):
        record = section.model_dump(exclude_defaults=True, exclude=_UNRECORDED_KEYS)  # each column has a dozen
        if section.modulus_follows_strength:  # so that such rows never join those of a record without this key
            record["masonry_modulus"] = "in proportion to the strength"
    else:
        record = section.model_dump(exclude_none=True, exclude=_UNRECORDED_KEYS)
    # The folders would say where the user keeps their files.
    return {key: Path(value).name if key in _PATH_KEYS else value for key, value in record.items()}


def parts_record(schema: Schema) -> dict[str, list[str]]:
    """How each of the user's own targets is made of parts, if it is."""
    return {target.name: [target.rule, *target.parts] for target in schema.targets if target.is_of_other_targets}


def without(record: Record, *keys: str) -> dict[str, Any]:
    return {key: value for key, value in record.items() if key not in keys}


def flattened(record: Record, prefix: str = "") -> dict[str, Any]:
    """Nested keys joined by points, as in `tuning.steps`."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, Mapping):
            flat |= flattened(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def _change_in_words(key: str, old: Record, new: Record) -> str:
    if key == "content":
        return f"the rows of the table {new.get('table.path')} have changed since"
    if key == "simulator.code" and key in old and key in new:
        return (
            "the simulator's code has changed since. If its results are as they were, keep them with "
            f'same_results = ["{old[key]}", "{new[key]}"] under [simulator]'
        )
    return f"{key} was {old.get(key)!r} and is now {new.get(key)!r}"


def _column_order(record: Record) -> list[str]:
    """It decides which random numbers each column of a space gets."""
    return list(record.get("space", {}).get("columns", ()))


def difference(stored: Record, wanted: Record) -> str:
    """The first difference between two records, in words; empty if they describe the same work."""
    old = flattened(json.loads(json.dumps(stored)))  # so that a tuple equals a list
    new = flattened(json.loads(json.dumps(wanted)))
    for key in [*new, *old]:
        if old.get(key) != new.get(key):
            return _change_in_words(key, old, new)
    if _column_order(stored) != _column_order(wanted):
        return "the order of space.columns differs"
    return ""
