"""Tables in, result rows out, by a method or by a model. `analyze`, `predict` and the page all come through here."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from infillnet.frames import fresco
from infillnet.frames.columns import FRAME_COLUMNS, Column
from infillnet.frames.resolve import Frames, describe_origins, resolve_frames, resolve_own
from infillnet.methods.method import FAILURE, Method, described
from infillnet.methods.registry import method_named
from infillnet.methods.result_columns import arranged, carried_headers, without_old_results
from infillnet.support.arrays import Array, Values, concatenate, length_of, take
from infillnet.support.errors import InputError, not_one_of
from infillnet.support.progress import SILENT, Progress
from infillnet.support.threads import map_on_cores
from infillnet.surrogate.model import Surrogate
from infillnet.tables.parse import marks_in
from infillnet.tables.row_warnings import Flag, warning_texts
from infillnet.tables.schema import Schema
from infillnet.tables.table import BadRows, Table

if TYPE_CHECKING:
    from infillnet.calculate.slow_analyses import SlowAnalyses

OUTSIDE_POLICIES = ("warn", "refuse", "analyze")
_ROWS_PER_THREAD = {"network": 16_384, "analysis": 65_536}
_ROWS_WITHOUT_CLUSTER = 12


def method_of(model: Surrogate) -> Method | None:
    """With the settings that the model was trained on."""
    return method_named(model.about["method"], model.about["settings"]) if model.about["method"] else None


def meaning_of(model: Surrogate) -> str:
    method = method_of(model)
    return described(method) if method else "A model of your own table of results."


def summary_of(name: str, model: Surrogate) -> dict[str, Any]:
    domain, metrics = model.domain.describe(), model.about["metrics"]
    return {"name": name, "meaning": meaning_of(model), "domain": domain, "metrics": metrics}


@dataclass
class _Piece:
    """Results for some of a table's rows."""

    rows: Array
    results: dict[str, Array]
    flags: list[Flag]


def _assemble(pieces: list[_Piece], count: int) -> tuple[dict[str, Array], list[Flag]]:
    if len(pieces) == 1 and length_of(pieces[0].results) == count:
        return pieces[0].results, pieces[0].flags
    results: dict[str, Array] = {}
    flags = []
    for piece in pieces:
        for name, cells in piece.results.items():
            empty = {"O": None, "b": False}.get(cells.dtype.kind, np.nan)
            results.setdefault(name, np.full(count, empty))[piece.rows] = cells
        for flag in piece.flags:
            flags.append(flag._replace(rows=np.zeros(count, dtype=bool)))
            flags[-1].rows[piece.rows] = flag.rows
    return results, flags


def _repeated(text: str, count: int) -> Array:
    cells = np.empty(count, dtype=object)
    cells.fill(text)
    return cells


@dataclass
class Calculation:
    """With a model it predicts; without one it analyses."""

    method: Method | None
    model: Surrogate | None = None
    outside: str = "warn"
    keep_going: bool = False
    workers: int | None = None
    scheduler: str | None = None
    progress: Progress = SILENT
    notes: dict[str, None] = field(default_factory=dict)
    """What the user should be told once, in order."""
    _slow: "SlowAnalyses | None" = None

    def __post_init__(self) -> None:
        if self.outside not in OUTSIDE_POLICIES:
            raise InputError(not_one_of("outside", self.outside, OUTSIDE_POLICIES))
        if self.outside == "analyze" and self.method is None:
            raise InputError("outside is 'analyze', but this model learned a table and has no method to run")

    @property
    def schema(self) -> Schema:
        source = self.method or self.model
        assert source is not None
        return source.schema

    @property
    def known_columns(self) -> tuple[Column, ...]:
        return self.schema.columns if self.schema.own_columns else FRAME_COLUMNS

    def resolve(self, table: Table) -> Frames:
        if self.method is None:
            frames = resolve_own(table, self.known_columns)
        else:
            frames = resolve_frames(table, self.method.schema.inputs)
            self.method.check(frames.values, frames.problems)
        if self.model and self.outside == "refuse":
            sound = ~frames.problems.bad
            for flag in self.model.outside(frames.values):
                frames.problems.add_text(flag.rows & sound, flag.message)
        return frames

    def _analysed(self, frames: Values, rows: Array) -> _Piece:
        assert self.method is not None
        if self.method.is_slow and (length_of(frames) > _ROWS_WITHOUT_CLUSTER or self.scheduler):
            from infillnet.calculate.slow_analyses import SlowAnalyses  # brings PyArrow and Dask

            self._slow = self._slow or SlowAnalyses(self.workers, self.scheduler, self.progress)
            computed = self._slow.analyze(self.method, frames)
        else:
            if length_of(frames):
                self.method.require_engine()
            computed = self.method.analyze(frames)
        results, flags = self.method.present(frames, computed)
        for reason in sorted(set(computed.get(FAILURE, ())) - {""}):
            flags.append(Flag("solver_failed", reason, computed[FAILURE] == reason))
        return _Piece(rows, results | {"computed_by": _repeated("analysis", length_of(frames))}, flags)

    def _predicted(self, model: Surrogate, frames: Values, rows: Array) -> list[_Piece]:
        estimates, intervals, outside = model.predict(frames)
        results, flags = self.method.present(frames, estimates) if self.method else (estimates, [])
        results |= intervals | {"computed_by": _repeated("network", length_of(frames))}
        if self.outside != "analyze":
            return [_Piece(rows, results, flags + outside)]
        inside = intervals["in_domain"]
        predicted = _Piece(rows, results, [flag._replace(rows=flag.rows & inside) for flag in flags] + outside)
        return [predicted, self._analysed(take(frames, ~inside), rows[~inside])]

    def _results(self, frames: Frames) -> dict[str, Array]:
        problems, count = frames.problems, len(frames.problems.bad)
        rows = np.flatnonzero(~problems.bad)
        values = take(frames.values, rows) if problems else frames.values
        pieces = self._predicted(self.model, values, rows) if self.model else [self._analysed(values, rows)]
        results, flags = _assemble(pieces, count)
        misspellings = frames.misspellings()
        self.notes |= dict.fromkeys(flag.message for flag in misspellings)
        results["method"] = _repeated(self.method.name if self.method else "table", count)
        results["warnings"] = warning_texts(flags + misspellings, problems)
        return results

    def _parts(self, table: Table) -> list[Table]:
        size = _ROWS_PER_THREAD["network" if self.model else "analysis"]
        runs_slow = self.method and self.method.is_slow and (self.model is None or self.outside == "analyze")
        if len(table) <= size or runs_slow:
            return [table]
        if table.decimal_marks is None:
            table = replace(table, decimal_marks=marks_in(table, self.known_columns))
        return [table.part(slice(start, start + size)) for start in range(0, len(table), size)]

    def prepared(self, table: Table) -> Table:
        """A FRESCO table as frames, and a result file without its old results."""
        self.notes |= dict.fromkeys(table.notes)
        if self.method and fresco.is_fresco(table):
            return fresco.specimens_as_frames(table)
        own = [target.name for target in self.schema.targets] if self.schema.own_columns else []
        return without_old_results(table, own)

    def apart(self, tables: Iterable[Table], echo: bool = True) -> Iterator[tuple[Values, Values]]:
        """Input columns and result columns. Bad rows are gathered from all tables, and refused together at the end."""
        bad = BadRows()
        origins: dict[str, str] = {}

        def work(part: Table) -> tuple[Frames, Values]:
            frames = self.resolve(part)
            is_wanted = self.keep_going or part.keep_going or not (bad.count or frames.problems)
            results = self._results(frames) if is_wanted else {}
            return replace(frames, values={}, echo=frames.echo if echo else {}), results

        for table in map(self.prepared, tables):
            parts = self._parts(table)
            done = map_on_cores(work, parts)
            for part, (frames, _) in zip(parts, done, strict=True):
                origins |= frames.origins
                if not (self.keep_going or table.keep_going):
                    bad.gather(frames.problems, part)
            if not bad.count:
                yield (concatenate([frames.echo for frames, _ in done]), arranged(concatenate([r for _, r in done])))
        bad.refuse()
        self.notes |= dict.fromkeys(describe_origins(origins))

    def rows(self, tables: Iterable[Table]) -> Iterator[Values]:
        return (self.joined(inputs, results) for inputs, results in self.apart(tables))

    def joined(self, inputs: Values, results: Values) -> Values:
        return dict(zip(self.headers_beside(list(inputs), results), inputs.values(), strict=True)) | dict(results)

    def headers_beside(self, headers: list[str], results: Values) -> list[str]:
        carried = carried_headers(headers, results)
        for old, new in zip(headers, carried, strict=True):
            if old != new:
                self.notes[f"the input column {old!r} is kept as {new!r}, because a result has its name"] = None
        return carried

    def finish(self) -> None:
        """Once the results are safe, what was kept for resuming can go."""
        if self._slow:
            self._slow.forget()
