"""The source whose results were calculated elsewhere."""

from dataclasses import asdict, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.datasets.generation import SPLIT_COLUMN, Dataset
from infillnet.datasets.row_keys import lasting_keys
from infillnet.datasets.sources.own_columns import Kinds
from infillnet.datasets.sources.own_table import read_own_table
from infillnet.datasets.sources.records import Record, difference, parts_record, section_record, without
from infillnet.datasets.sources.source import Source
from infillnet.datasets.sources.table_settings import TableSettings
from infillnet.datasets.space import Space
from infillnet.datasets.splitting.supplied import SuppliedSplit, roles_in
from infillnet.methods.own_results import OwnResults
from infillnet.processes.workers import Workers
from infillnet.structure.frame_table import frames_in, with_largest
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.structure.schema import Schema, Target
from infillnet.structure.stored import nested_lists, stored_columns
from infillnet.support.arrays import Array, Values, plain_data
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.files import fingerprint
from infillnet.support.progress import Progress
from infillnet.surrogate.domain import Bound, Domain, Quantity


def _without_its_rows(recipe: Record) -> Record:
    return without(recipe, "content", "choices") | {"table": without(recipe["table"], "path")}


def _keys_with_results(rows: Values, schema: Schema) -> Array:
    """A key for each row that changes with its results too."""
    return lasting_keys(schema.with_positions(rows), replace(schema, inputs=(*schema.inputs, *schema.calculated)))


def _declared_limits(schema: Schema, settings: TableSettings, space: Space | None) -> Domain:
    """Those of the space, but for the inputs that have `bounds`."""
    numbers = [name for name in schema.inputs if name not in schema.choices]
    ranges = settings.bounds or {}
    for name in ranges:
        if name not in numbers:
            raise InputError(not_one_of("a key in table.bounds", name, numbers))
    of_space = space.domain(schema.inputs) if space else Domain()
    bounds = [bound for bound in of_space.bounds if bound.quantity.name not in ranges]
    bounds += [Bound(Quantity(name), ends.min, ends.max) for name, ends in ranges.items()]
    return replace(of_space, bounds=tuple(bounds))


class TableSource(Source):
    """A user's table of results, perhaps with the space that its rows were sampled from."""

    is_users_own = True

    def __init__(
        self,
        settings: TableSettings,
        targets: tuple[Target, ...],
        path: Path,
        space: Space | None,
        masonry: MasonryCatalogue,
        roles: str | None,
        earlier: Record | None = None,
    ) -> None:
        """`roles` names the column that holds a supplied split. `earlier` is a recipe whose reading to keep."""
        self._settings = settings
        self._path = path
        self._space = space
        kinds = Kinds(earlier["choices"], earlier["units"], earlier.get("beside_frames", ())) if earlier else None
        self._table = read_own_table(settings, targets, path, masonry, roles, kinds)
        schema = self._table.schema
        self.declared_limits = _declared_limits(schema, settings, space)
        not_positive = {*schema.not_positive, *self.declared_limits.quantities_reaching_zero()}
        schema = replace(schema, not_positive=tuple(name for name in schema.own_inputs if name in not_positive))
        self.method = OwnResults(schema).with_masonry(masonry.own)
        if roles is not None:
            given = roles_in(self._table.given, roles)[self._table.is_kept]
            self.supplied_split = SuppliedSplit.of(schema.with_positions(self._table.rows), schema, given)

    @property
    def files(self) -> list[Path]:
        return [self._path]

    @cached_property
    def recipe(self) -> dict[str, Any]:
        columns = stored_columns(self._table.rows, nested_lists)
        content = fingerprint({name: plain_data(cells.tolist()) for name, cells in columns.items()})
        schema = self._table.schema
        table = section_record(self._settings)
        recipe = {"table": table, "choices": schema.choices, "content": content, "units": schema.units}
        further = {"made_of": parts_record(schema), "beside_frames": schema.beside_frames}
        recipe |= {key: value for key, value in further.items() if value}
        if self._space:
            recipe["limits_of_space"] = fingerprint(asdict(self.declared_limits))
        return recipe

    def continues(self, recipe: Record, dataset: Dataset) -> bool:
        if "table" not in recipe or difference(_without_its_rows(recipe), _without_its_rows(self.recipe)):
            return False
        if not dataset.is_complete():
            return False
        earlier = dataset.read(self._table.schema)
        if not set(self._table.schema.inputs) <= with_largest(earlier).keys():
            return False
        present = _keys_with_results(self._table.rows, self._table.schema)
        return bool(np.isin(_keys_with_results(earlier, self.schema_of(dataset)), present).all())

    def numbers_and_failures(self, dataset: Dataset) -> tuple[Array, dict[str, list[int]]]:
        """As the user's file counts its rows."""
        numbers = self._table.given.row_numbers
        skipped = numbers[~self._table.is_kept].tolist()
        return numbers[self._table.is_kept], {"it has an empty or unreadable cell": skipped} if skipped else {}

    def generate(self, dataset: Dataset, workers: Workers, progress: Progress) -> None:
        table = self._table
        notes = list(table.notes)
        limits = replace(self.declared_limits, takes_irregular=True)  # as the model's domain will, if it learns any
        for warning in limits.warnings(frames_in(table.schema.with_positions(table.rows))):
            count = np.count_nonzero(warning.rows)
            notes.append(f"{count:,} rows are learned, but stay outside the domain: {warning.message}")
        has_unread_roles = SPLIT_COLUMN in table.given.columns and SPLIT_COLUMN not in table.rows
        if has_unread_roles and self.supplied_split is None:
            notes.append(f'the column {SPLIT_COLUMN!r} is used only with column = "{SPLIT_COLUMN}" under [split]')
        progress.note(notes)
        dataset.store(table.rows, self.recipe)
