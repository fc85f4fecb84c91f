"""A run that is taken up again goes on with the config and the version that it was made with."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from infillnet.config import records
from infillnet.config.config import Config, load_config
from infillnet.methods.registry import recorded_version
from infillnet.methods.simulator.code import Function
from infillnet.runs.folder import STAGES, RunFolder
from infillnet.support.files import fingerprint
from infillnet.support.progress import Progress

_EARLIER_SPACES = {"2b96ab2b8daeb617": "pushover", "850234952bbd17c1": "strut"}
"""The fingerprints of the spaces that shipped configs had in an earlier release, without their sizes."""


def _earlier_edition(name: object, folder: RunFolder) -> dict[str, Any] | None:
    """The config that the folder records, if an earlier release shipped it under this name."""
    recipe = folder.recipe
    space = {key: value for key, value in recipe.get("space", {}).items() if key != "samples"}
    if name != _EARLIER_SPACES.get(fingerprint(space)):
        return None
    records_of_stages = (folder.state["made_from"].get(stage, {}) for stage in reversed(STAGES))
    fullest = next(record for record in records_of_stages if recipe.items() <= record.items())
    return fullest | {"settings": {"version": recorded_version(recipe)}}


def _goes_on_with(config: Config, folder: RunFolder) -> bool:
    """Whether a config describes the folder's dataset, or one that it can grow into."""
    source = config.source
    return not records.difference(folder.recipe, source.recipe) or source.continues(folder.recipe, folder.dataset)


def _at_the_runs_version(config: Config, folder: RunFolder, force: bool, progress: Progress) -> Config:
    """The config with the version of its method that the folder's work was made with, unless it names one itself.

    A dataset that `force` replaces is new work, and gets the newest version.
    """
    recipe = folder.recipe
    if (
        not config.sections.method
        or "version" in config.sections.settings
        or recipe.get("method", "") != config.sections.method
    ):
        return config
    version = recorded_version(recipe)
    if version == config.source.method.version or version not in config.source.method.versions:
        return config
    resumed, space = config.at_version(version), config.sections.space
    if not _goes_on_with(resumed, folder) and (force or (space and space.has_lists)):
        return config
    method = resumed.source.method
    progress.say(
        f"This run was made with version {version} of the method {method.name!r}, and goes on with it. "
        f"It takes no new rows; a new folder gets version {method.newest_version}."
    )
    return resumed


def config_for_folder(
    name: str | Path | Mapping[str, Any],
    overrides: Mapping[str, Any],
    folder: RunFolder,
    force: bool,
    progress: Progress,
    function: Function | None = None,
) -> Config:
    config = load_config(name, overrides, function)
    if edition := _earlier_edition(name, folder):
        earlier = replace(load_config(edition, overrides), name=config.name)
        if _goes_on_with(earlier, folder):
            progress.say(
                f"This run was made with an earlier edition of the config {name!r} and version "
                f"{earlier.source.method.version} of its method, and goes on with them. A new folder gets today's."
            )
            return earlier
    return _at_the_runs_version(config, folder, force, progress)
