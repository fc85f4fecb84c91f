"""The page of one saved model: a form from its schema, its results, and one of them against an input."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from infillnet.calculate.calculation import Calculation
from infillnet.calculate.exceeding import results_with_a_chance
from infillnet.calculate.models import method_of
from infillnet.evaluation.trust import cautions_in
from infillnet.reports.models.response_plot import response_plot
from infillnet.reports.pages import render
from infillnet.structure.frame_table import FrameTable
from infillnet.studies.response import response_along, trained_range
from infillnet.support.errors import InputError, not_one_of
from infillnet.surrogate import storage
from infillnet.surrogate.exceedance import exceedance_column
from infillnet.tables.column import Column, Formula
from infillnet.tables.table import from_records
from infillnet.tables.writers.values import records
from infillnet.web.routes import PLOTTING

_OF_AN_INPUT = "input."  # before each input's key in the address, since an input may have any name


def _as_typed(column: Column, row: FrameTable) -> str:
    """A cell of the example. A default that follows from other cells stays empty, and so goes on following them."""
    value = float(row.largest[column.name][0])
    follows = isinstance(column.default, Formula) and np.isclose(value, column.default.compute(row.largest)[0])
    if np.isnan(value) or follows:
        return ""
    if row.differs(column.name).any():
        return str(row.frame(0).as_entered(column.name)).replace("None", "null")
    return f"{value:.12g}" if column.is_own and column.is_numeric and abs(value) > 1e4 else column.show(value)


class ModelPage:
    """It works without scripts, and its address holds all of its state."""

    def __init__(self, folder: Path, title: str) -> None:
        self.model = storage.load(folder)
        self.method = method_of(self.model)
        if self.method.why_no_prediction:
            raise InputError(self.method.why_no_prediction)
        self._title = title
        schema = self.model.schema
        by_name = {column.name: column for column in self.method.known_columns}
        self.columns = {name: by_name[name] for name in (*schema.own_inputs, *schema.frame_inputs)}
        self._rows = storage.example_rows(folder, schema)
        shown = {column.name for column in self.method.result_columns}
        self._results = [target.name for target in schema.scored_targets if target.name in shown]
        self._with_a_chance = results_with_a_chance(self.method, self.model)

    @cached_property
    def _example_row(self) -> FrameTable:
        """A trained row, if possible a regular one in the domain."""
        inside = self.model.predict(self._rows)[1]["in_domain"]
        best = int(np.argmax(2 * ~self._rows.is_irregular + inside))
        return self._rows[best : best + 1]

    @cached_property
    def example(self) -> dict[str, str]:
        return {name: _as_typed(column, self._example_row) for name, column in self.columns.items()}

    @cached_property
    def _varied(self) -> list[str]:
        """The inputs of which more than one value was trained."""
        ranges = {name: trained_range(name, self.model.domain, self._example_row) for name in self.columns}
        return [name for name, ends in ranges.items() if ends is None or not ends[0] >= ends[1]]

    def _fields(self, cells: Mapping[str, str]) -> list[dict[str, Any]]:
        trained = self.model.domain.describe()
        return [
            {
                "key": _OF_AN_INPUT + name,
                "name": name,
                "unit": column.unit if column.has_unit else "",
                "value": cells[name],
                "choices": column.choices or (("false", "true") if column.kind == "flag" else ()),
                "default": column.default_text,
                "trained": trained.get(name, ""),
            }
            for name, column in self.columns.items()
        ]

    def _exceeds(self, result: str, limit: str) -> dict[str, float]:
        if not limit.strip():
            return {}
        try:
            return {result: float(limit)}
        except ValueError:
            raise InputError(f"the value to exceed is {limit!r}; allowed: a number, such as 1.5") from None

    def _answer(self, cells: dict[str, str], result: str, against: str, limit: str) -> dict[str, Any]:
        for what, name, allowed in (("the result", result, self._results), ("the input", against, self.columns)):
            if name not in allowed:
                raise InputError(not_one_of(what, name, allowed))
        exceeds = self._exceeds(result, limit)
        calculation = Calculation(self.method, self.model, keep_going=True, exceeds=exceeds)
        table = replace(from_records([cells]), units=self.model.schema.units)
        if (problems := calculation.resolve(table).problems).bad[0]:
            raise InputError("; ".join(problems.reasons(0)))
        (batch,) = calculation.batches([table], echo=False)
        values = {name: cell for name, cell in next(records(batch.results)).items() if name != "warnings"}
        answer = {
            "values": values,
            "warnings": batch.warnings.of_row(0),
            "notes": self.method.notes_on_model(self.model.schema),
        }
        alone = Calculation(self.method, self.model, outside="warn", keep_going=True, exceeds=exceeds)
        try:
            response = response_along(self.columns[against], cells, alone)
        except InputError as error:
            return answer | {"why_no_plot": str(error)}
        target = self.model.schema.target(result)
        names = [result, *map(exceedance_column, exceeds)]
        return answer | {"plots": [response_plot(response, name, target) for name in names]}

    def html(self, query: Mapping[str, str]) -> tuple[str, bool]:
        """The page for an address, and whether its input was refused."""
        cells = {name: query.get(_OF_AN_INPUT + name, usual) for name, usual in self.example.items()}
        against = (self._varied or list(self.columns))[0]
        chosen = {"result": self._results[0], "against": against, "limit": ""}
        chosen = {key: query.get(key, usual) for key, usual in chosen.items()}
        with PLOTTING:
            try:
                answer = self._answer(cells, **chosen)
            except InputError as error:
                answer = {"error": str(error)}
            content = render(
                "model_page.html",
                title=self._title,
                meaning=self.method.description,
                cautions=cautions_in(self.model.about["metrics"] or {}),
                fields=self._fields(cells),
                results=self._results,
                inputs=self._varied or list(self.columns),
                has_chances=bool(self._with_a_chance),
                chosen=chosen,
                answer=answer,
            )
        return content, "error" in answer
