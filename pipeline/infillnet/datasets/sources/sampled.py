"""The source that calculates the frames of a design space with a method."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.datasets.frame_tables import read_frames
from infillnet.datasets.generation import Dataset
from infillnet.datasets.row_keys import lasting_keys
from infillnet.datasets.sampling import Sampler
from infillnet.datasets.shards import Shards
from infillnet.datasets.sources.records import Record, difference, section_record, without
from infillnet.datasets.sources.source import Source
from infillnet.datasets.space import Space
from infillnet.methods.method import Method
from infillnet.methods.own_results import OPTIONAL_STRENGTHS
from infillnet.processes.workers import Workers
from infillnet.structure.frame_table import frames_in
from infillnet.support.arrays import Values
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint
from infillnet.support.progress import Progress


def _without_its_size(recipe: Record) -> Record:
    return without(recipe, "appended") | {"space": without(recipe["space"], "samples", "frames")}


class SampledSource(Source):
    """A method, run on the frames of a design space and on those that are appended to it."""

    def __init__(self, method: Method, space: Space, seed: int, config_folder: Path) -> None:
        self.method = method.made_on(space.columns)
        self._limits = space.domain(method.schema.inputs)
        if method.scatters_for_a_model:
            self.declared_limits = space.domain(method.schema.frame_inputs)
        else:
            self.domain = self._limits
        self._space = space
        self._seed = seed
        self._frames_file = config_folder / space.frames if space.frames else None

    @property
    def files(self) -> list[Path]:
        return [self._frames_file] if self._frames_file else []

    @cached_property
    def _appended(self) -> tuple[Values | None, list[str]]:
        """The appended frames, and the notes on them."""
        if self._frames_file is None:
            return None, []
        frames, notes = read_frames(self._frames_file, self.method)
        outside = self._limits.warnings(frames_in(self.method.schema.with_positions(frames)))
        if outside:
            count = np.count_nonzero(np.any([warning.rows for warning in outside], axis=0))
            notes.append(
                f"{count:,} of the appended frames lie outside [space]. The model learns them, but its domain is that "
                f"of the space, so it gives no interval there. In one, {outside[0].message}"
            )
        return frames, notes

    @property
    def recipe(self) -> dict[str, Any]:
        recipe = self.method.record | {"space": section_record(self._space), "seed": self._seed}
        frames, _ = self._appended
        if frames is not None:
            keys = lasting_keys(self.method.schema.with_positions(frames), self.method.schema)
            recipe["appended"] = fingerprint(np.unique(keys).tolist())
        return recipe

    def continues(self, recipe: Record, dataset: Dataset) -> bool:
        if "space" not in recipe or difference(_without_its_size(recipe), _without_its_size(self.recipe)):
            return False
        if dataset.manifest():
            return self._space.size >= dataset.samples_calculated(self.method)
        return self._space.size >= recipe["space"].get("samples", 0)

    def generate(self, dataset: Dataset, workers: Workers, progress: Progress) -> None:
        appended, notes = self._appended
        progress.note(notes)
        dataset.generate(self._space, self.method, self.recipe, workers, progress, appended, self._settle)

    def _settle(self, shards: Shards) -> None:
        """A method's columns are of the same kinds in every shard."""

    def require_whole_sweep(self) -> None:
        needed = [name for name in OPTIONAL_STRENGTHS if name in self.method.schema.inputs]
        for kind, lacking in self._space.masonry_without(needed).items():
            place = f"[masonry.{kind}]" if kind in self.method.masonry.own else "[space.columns]"
            raise InputError(
                f"the masonry {kind!r} has no {' and no '.join(lacking)}, which {self.method.name!r} needs, so the "
                f"sweep would lack all its frames; add {'them' if len(lacking) > 1 else 'it'} under {place}"
            )

    def require_usable(self) -> None:
        if self._space.has_lists and not self.method.takes_lists:
            raise InputError("[space.variety] gives frames whose members differ; only 'pushover' and 'drift' take them")
        next(Sampler(self._space, self.method, self._seed).batches(1))  # drawing one frame checks the space
