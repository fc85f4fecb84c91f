"""A run that is taken up again goes on with the config and the version that it was made with."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from infillnet.config.config import Config, GivenConfig, load_config
from infillnet.datasets.sources.records import difference
from infillnet.methods.simulator.code import Function
from infillnet.runs.folder import STAGES, RunFolder
from infillnet.structure.reading.gravity import ASK_FOR_GRAVITY, states_gravity
from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.support.text import listed


def _recorded_config(folder: RunFolder) -> dict[str, Any]:
    """The content of the config that made the folder's work, as far as its stages record it."""
    recipe = folder.recipe
    records = (folder.state["made_from"].get(stage, {}) for stage in reversed(STAGES))
    fullest = next(record for record in records if recipe.items() <= record.items())
    return fullest | {"settings": {"version": recipe["settings"]["version"]}}


def _at_the_runs_version(config: Config, folder: RunFolder, force: bool, progress: Progress) -> Config:
    """The config with the version of its method that the folder's work was made with, unless it names one itself.

    A dataset that `force` replaces is new work, and gets the newest version.
    """
    recipe = folder.recipe
    sections = config.sections
    if not sections.method or sections.method != recipe.get("method") or "version" in sections.settings:
        return config
    version = recipe["settings"]["version"]
    if version == config.source.method.version or version not in config.source.method.versions:
        return config
    settings = sections.settings | {"version": version}
    resumed = replace(config, sections=sections.model_copy(update={"settings": settings}))
    is_new_work = force or (sections.space is not None and sections.space.has_lists)
    if is_new_work and not folder.goes_on_with(resumed.source):
        return config
    method = resumed.source.method
    progress.say(
        f"This run was made with version {version} of the method {method.name!r}, and goes on with it. "
        f"It takes no new rows; a new folder gets version {method.newest_version}."
    )
    return resumed


def _with_the_runs_reading(config: Config, folder: RunFolder, force: bool, progress: Progress) -> Config:
    """The config that reads its unchanged table as the folder's work did, where today's reading would differ."""
    recipe = folder.recipe
    if force or not config.sections.table or "table" not in recipe:
        return config
    with contextlib.suppress(InputError):  # today's reading may refuse the table
        if folder.goes_on_with(config.source):
            return config
    resumed = replace(config, reads_table_as=recipe)
    with contextlib.suppress(InputError):
        if not difference(recipe, resumed.source.recipe):
            categories = f", with {listed('', list(recipe['choices']))} as categories" if recipe["choices"] else ""
            progress.say(
                f"This run goes on with its table as an earlier release read it{categories}. It takes no new rows; "
                "a new folder gets today's reading, which differs."
            )
            return resumed
    return config


def _with_the_runs_modulus(config: Config, folder: RunFolder, progress: Progress) -> Config:
    """A run that was begun with the catalogue's modulus at every strength goes on with it."""
    space = config.sections.space
    if not (space and space.modulus_follows_strength and folder.recipe):
        return config
    earlier = replace(config, sections=config.sections.model_copy(update={"space": space.with_catalogue_modulus()}))
    if not folder.goes_on_with(earlier.source):
        return config
    progress.say(
        "This run was made with the catalogue's modulus at every masonry_fk_mpa, and goes on with it. "
        "In a new folder the modulus follows the strength."
    )
    return earlier


def _require_gravity(config: Config, folder: RunFolder) -> None:
    """A new dataset of pushes must state its gravity load. One that was begun without it goes on with 0."""
    space = config.sections.space
    if not (space and config.method and config.method.asks_for_gravity) or states_gravity(space.columns):
        return
    if not (folder.recipe and folder.goes_on_with(config.source)):
        raise InputError(f"the gravity load is missing under [space.columns]; {ASK_FOR_GRAVITY}")


def config_for_folder(
    name: GivenConfig,
    overrides: Mapping[str, Any],
    folder: RunFolder,
    force: bool,
    progress: Progress,
    function: Function | None = None,
) -> Config:
    """The named config, or the edition or version of it that the folder's work was made with."""
    config = load_config(name, overrides, function)
    if name == folder.state["earlier_edition_of"] and folder.recipe:
        earlier = replace(load_config(_recorded_config(folder), overrides), name=config.name)
        if folder.goes_on_with(earlier.source):
            progress.say(
                f"This run was made with an earlier edition of the config {name!r} and version "
                f"{earlier.source.method.version} of its method, and goes on with them. A new folder gets today's."
            )
            return earlier
    config = _at_the_runs_version(config, folder, force, progress)
    config = _with_the_runs_reading(config, folder, force, progress)
    config = _with_the_runs_modulus(config, folder, progress)
    _require_gravity(config, folder)
    return config
