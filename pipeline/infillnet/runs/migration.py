"""A run of an earlier format becomes one of today's when it is taken up. No other module knows the earlier ones.

`read_as_todays` changes only what is in memory, so a command that is refused leaves the run as it was. `finish` then
changes the files. Each of its steps may be repeated, and `run.json` gets today's version last.

Format 1 differs from 2 in these ways:
- A record lacks the keys that were added after the release that wrote it, and so does a dataset's recipe.
- Studies and checkpoints were named without those keys, and `run.json` did not hold the study's name.
- `run.json` did not say whether its shipped config has changed since.
- The first release kept no `split.npz`.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from infillnet.config.config import SUPPLIED_SPLIT, Config
from infillnet.datasets.generation import MANIFEST
from infillnet.datasets.sources.records import Record, difference, without
from infillnet.datasets.splitting.splits import SplitSettings
from infillnet.datasets.splitting.splitter import SPLIT_FILE
from infillnet.runs.folder import FORMAT_VERSION, RunFolder
from infillnet.runs.ownership import our_files
from infillnet.support.files import fingerprint, write_json
from infillnet.support.progress import SILENT
from infillnet.training.settings import Hyperparameters

_ADDED_KEYS: dict[str, dict[str, Any]] = {
    "settings": {"version": 1},
    "table": {"skip_bad_rows": False},
    "training": {"hard_share": 0.0},
}
"""By section: the keys that the first release lacked, each with the value that does what that release did."""
_EARLIER_EDITIONS = {"2b96ab2b8daeb617": "pushover", "850234952bbd17c1": "strut"}
"""Shipped configs that have changed, by the fingerprint of the space that they had, without its size."""


def _todays_record(record: Record, units: Record) -> dict[str, Any]:
    todays = dict(record)
    for section in _ADDED_KEYS.keys() & record.keys():
        todays[section] = _ADDED_KEYS[section] | record[section]
    if "table" in record:
        todays.setdefault("units", units)
    return todays


def _as_in_a_name(section: str, content: Record) -> dict[str, Any]:
    """An added key counted only where it had another value."""
    unchanged = [key for key, value in _ADDED_KEYS[section].items() if content.get(key) == value]
    return without(content, *unchanged)


def earlier_study_name(record: Record) -> str:
    """The name that format 1 gave the study of this record of `tune`. A shared study outlives any run's folder."""
    named = without(record, "units")
    for section in _ADDED_KEYS.keys() & record.keys():
        named[section] = _as_in_a_name(section, record[section])
    return f"infillnet-{fingerprint(named)}"


def read_as_todays(folder: RunFolder, recipe: Record) -> None:
    """Bring what was read of a folder up to date. A table whose units were not recorded gets those of `recipe`."""
    state = folder.state
    if state["format_version"] == FORMAT_VERSION:
        return
    stored = state["made_from"]
    if "tune" in stored and not state["study"]:
        state["study"] = earlier_study_name(stored["tune"])
    space = stored.get("generate", {}).get("space", {})
    state["earlier_edition_of"] = _EARLIER_EDITIONS.get(fingerprint(without(space, "samples")))
    units = recipe.get("units", {})
    state["made_from"] = {stage: _todays_record(record, units) for stage, record in stored.items()}
    folder.dataset_recipe = _todays_record(folder.dataset_recipe, units)


def _store_the_datasets_recipe(folder: RunFolder) -> None:
    manifest = folder.dataset.manifest()
    if manifest and manifest["recipe"] != folder.dataset_recipe:
        write_json(folder.dataset.folder / MANIFEST, manifest | {"recipe": folder.dataset_recipe})


def _remember_the_split(folder: RunFolder, config: Config) -> None:
    """Deal the rows as the run did, so that they keep their sides when the dataset grows."""
    record = folder.state["made_from"].get("tune")
    if not record or SUPPLIED_SPLIT in record or (folder.path / SPLIT_FILE).exists():
        return
    if any(map(our_files, folder.outputs("tune", "train"))) and folder.dataset.is_complete():
        settings = SplitSettings(**record["split"])
        splitter = replace(config.splitter(folder.path, SILENT), settings=settings, seed=record["seed"], supplied=None)
        keys, _ = config.source.keys_of(folder.dataset)
        splitter.deal(keys)


def _rename_checkpoints(folder: RunFolder, candidates: Iterable[Hyperparameters]) -> None:
    for chosen in candidates:
        named = {"recipe": "infillnet", "hyperparameters": _as_in_a_name("training", chosen.model_dump())}
        earlier = folder.checkpoints / f"{fingerprint(named)}.npz"
        if earlier.exists():
            earlier.replace(folder.checkpoint_of(chosen))


def finish(folder: RunFolder, config: Config, tried: Callable[[], list[dict[str, Any]]]) -> None:
    """Bring the files up to date, once `config` has claimed the folder. `tried` gives the values of each trial."""
    if folder.state["format_version"] == FORMAT_VERSION:
        return
    _store_the_datasets_recipe(folder)
    _remember_the_split(folder, config)
    if our_files(folder.checkpoints):
        if difference(folder.state["made_from"].get("train", {}), config.made_from["train"]):
            return  # only the config of the interrupted training can find its checkpoint, so that one finishes
        _rename_checkpoints(folder, map(config.sections.training.hyperparameters, [{}, *tried()]))
    folder.remember(format_version=FORMAT_VERSION)
