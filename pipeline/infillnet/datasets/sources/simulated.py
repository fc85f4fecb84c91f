"""The source that runs the user's simulator on a design space, and checks that its rows can be trusted."""

import time
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.datasets.generation import MANIFEST, Dataset
from infillnet.datasets.shards import Shards, rows_in
from infillnet.datasets.sources.own_targets import with_targets_as_in
from infillnet.datasets.sources.records import difference, parts_record, without
from infillnet.datasets.sources.sampled import SampledSource
from infillnet.datasets.sources.settling import settle_kinds
from infillnet.datasets.sources.source import NoResults
from infillnet.methods.method import FAILURE
from infillnet.methods.simulator.method import Simulator
from infillnet.methods.simulator.modules import LOADED_MODULES, editions_in
from infillnet.methods.simulator.repeats import MOST_ROWS, StoredRow, Verdict, numbers_in, run_again
from infillnet.processes.workers import Workers
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.schema import Schema
from infillnet.support.arrays import Values, take
from infillnet.support.errors import InputError, OptionError
from infillnet.support.files import write_json
from infillnet.support.progress import Progress

_REASONS_SHOWN = 3
_SHARE_FOR_REPEATS = 0.1  # of the time that the rows took
_LEAST_TIME_FOR_REPEATS_S = 10.0
_WRONG_ROWS = "wrong_rows"
"""The key under which the manifest of an unfinished dataset lists the rows that did not hold."""


def _leak_in_words(differences: str) -> str:
    return (
        f"the simulator's rows cannot be trusted, since some gave other results when they ran again, alone:"
        f"{differences}\nRows may share a file by an absolute path; let each write into its working folder. "
        "If the differences are noise, add noisy = true under [simulator]"
    )


class SimulatorSource(SampledSource):
    """What a model learns as a logarithm, or as classes, follows from the results."""

    is_users_own = True
    method: Simulator

    @property
    def files(self) -> list[Path]:
        return [*super().files, *self.method.code.files]

    @property
    def recipe(self) -> dict[str, Any]:
        schema = self.method.schema
        recipe = super().recipe
        learned: dict[str, Any] = {
            "inputs": "own" if schema.own_columns else "frame",
            "targets": list(schema.calculated),
        }
        further = {"made_of": parts_record(schema), "categories": self.method.categories}
        learned |= {key: value for key, value in further.items() if value}
        return {"simulator": learned | recipe["settings"]} | without(recipe, "method", "settings")

    def record_for(self, dataset: Dataset) -> dict[str, Any]:
        record = self.method.record
        if editions := editions_in(dataset.shards.loaded_modules()):
            record["settings"][LOADED_MODULES] = editions
        return record

    def _change_of_modules(self, dataset: Dataset) -> str:
        return self.method.change_since(editions_in(dataset.shards.loaded_modules()))

    def conflict_with(self, dataset: Dataset, workers: Workers, progress: Progress) -> str:
        manifest = dataset.manifest()
        if change := self._change_of_modules(dataset):
            return f"{dataset.folder} was made from a different config: {change}"
        if self.method.is_noisy or not manifest:
            return ""
        if _WRONG_ROWS in manifest:
            return _leak_in_words(manifest[_WRONG_ROWS])
        if "sha256" in manifest and not difference(manifest["recipe"], self.recipe):
            return ""  # it gets no new rows
        # No fingerprint covers a library or a program that the function starts, so only results show their change.
        verdict = self._run_again(dataset, dataset.shards.paths(), workers, progress, _LEAST_TIME_FOR_REPEATS_S)
        if not verdict.are_wrong:
            return ""
        return (
            f"the simulator no longer gives the results in {dataset.folder}, so new rows would not fit them:"
            f"{verdict.differences}\nIf the differences are noise, add noisy = true under [simulator]"
        )

    def generate(self, dataset: Dataset, workers: Workers, progress: Progress) -> None:
        earlier = set(dataset.shards.paths())
        started = time.monotonic()
        super().generate(dataset, workers, progress)
        budget_s = max(_SHARE_FOR_REPEATS * (time.monotonic() - started), _LEAST_TIME_FOR_REPEATS_S)
        finished = dataset.manifest()
        unfinished = without(finished, "rows", "shards", "sha256")
        write_json(dataset.folder / MANIFEST, unfinished)  # so that no interruption skips the checks
        if change := self._change_of_modules(dataset):
            raise InputError(change)
        self._tell_of_failures(dataset, progress)
        if not self.method.is_noisy:
            new = set(dataset.shards.paths()) - earlier
            verdict = self._run_again(dataset, new or earlier, workers, progress, budget_s)
            if verdict.are_wrong:
                write_json(dataset.folder / MANIFEST, unfinished | {_WRONG_ROWS: verdict.differences})
                remedy = "Once it is mended, calculate all rows again with {force=True}"
                raise OptionError(f"{_leak_in_words(verdict.differences)}. ", remedy)
            if verdict.differences:
                progress.say(
                    f"The simulator is noisy: rows that ran again, alone, gave another result each time."
                    f"{verdict.differences}\nIf that is intended, add noisy = true under [simulator]."
                )
        write_json(dataset.folder / MANIFEST, finished)

    def _settle(self, shards: Shards) -> None:
        settle_kinds(shards, self.method.schema)

    def _solved_rows(self, dataset: Dataset, among: Collection[Path]) -> Iterator[StoredRow]:
        """One from each of these shards, in a random order."""
        schema = self.method.schema
        paths = dataset.shards.paths()
        starts = np.cumsum([0, *(rows_in(path) or 0 for path in paths)])
        random = np.random.default_rng(self._seed)
        for shard in random.permutation(len(paths)):
            if paths[shard] not in among or starts[shard] == starts[shard + 1]:
                continue
            rows = schema.with_positions(dataset.shards.read(schema, [paths[shard]]))
            for row in random.permutation(np.flatnonzero(rows[FAILURE] == ""))[:1]:
                results = numbers_in(rows, row, schema.calculated)
                yield StoredRow(int(starts[shard] + row + 1), frames_in(take(rows, np.array([row]))), results)

    def _run_again(
        self, dataset: Dataset, among: Collection[Path], workers: Workers, progress: Progress, budget_s: float
    ) -> Verdict:
        """A few rows of these shards, where the others ran: here or on the cluster."""

        def analyze(frame: FrameTable) -> Values:
            ((_, computed),) = workers.map(self.method.analyze, [(0, frame)], progress)
            return computed

        rows = list(islice(self._solved_rows(dataset, among), MOST_ROWS))
        if budget_s > _LEAST_TIME_FOR_REPEATS_S:  # the wait is long enough to need a reason
            progress.say("A few finished rows now run again, alone, as a check.")
        return run_again(analyze, rows, self.method.schema.calculated, budget_s)

    def _tell_of_failures(self, dataset: Dataset, progress: Progress) -> None:
        reasons = Counter(reason for part in dataset.shards.parts(self.method.schema) for reason in part[FAILURE])
        solved = reasons.pop("", 0)
        commonest = "".join(f"\n  {count:,}: {reason}" for reason, count in reasons.most_common(_REASONS_SHOWN))
        if not solved:
            raise NoResults(f"the simulator failed on every row. The commonest reasons:{commonest}")
        if reasons:
            progress.say(
                f"The simulator failed on {reasons.total():,} of {reasons.total() + solved:,} rows, each of which has "
                f"its reason in the dataset's column `{FAILURE}`. The commonest:{commonest}"
            )

    def schema_for(self, rows: Values) -> Schema:
        schema = self.method.schema
        numbers = [name for name in schema.own_inputs if name not in schema.choices]
        reaches_zero = self._limits.quantities_reaching_zero()
        not_positive = tuple(name for name in numbers if name in reaches_zero or np.any(rows[name] <= 0))
        return with_targets_as_in(rows, replace(schema, not_positive=not_positive))
