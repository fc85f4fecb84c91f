"""Tables in, result rows out, by a method or by a model. `analyze`, `predict` and the page all come through here."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from infillnet.calculate import exceeding
from infillnet.calculate.batches import TableCalculation
from infillnet.calculate.prediction import prediction_in_bulk, prediction_of
from infillnet.calculate.spreading import FEW_ROWS, analysed_in_parts
from infillnet.methods.method import FAILURE, Method
from infillnet.methods.own_results import FRAME_FEATURES, OwnResults, SimulatorResults
from infillnet.processes.workers import Workers
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.reading.lists import notes_on_mapping
from infillnet.support.arrays import Array, Values, empty_column, repeated, take
from infillnet.support.errors import InputError, OptionError, not_one_of
from infillnet.support.progress import SILENT, Progress
from infillnet.surrogate.exceedance import exceedance_column
from infillnet.surrogate.model import Surrogate
from infillnet.tables.resolved import ResolvedRows
from infillnet.tables.row_warnings import RowWarning
from infillnet.tables.table import Table

OUTSIDE_POLICIES = ("warn", "refuse", "analyze")
_ROWS_PER_THREAD = {"network": 16_384, "network by storey": 49_152, "analysis": 65_536}


def usual_policy(method: Method) -> str:
    """Our own methods answer outside a model's domain. A user's simulator runs only where it is asked for."""
    return "analyze" if method.can_analyze and not isinstance(method, OwnResults) else "warn"


class _PartialResults(NamedTuple):
    """Results for some of a table's rows."""

    rows: Array
    results: dict[str, Array]
    warnings: list[RowWarning]


def _assemble(pieces: list[_PartialResults], count: int) -> tuple[dict[str, Array], list[RowWarning]]:
    """Results for all `count` rows. A later piece overwrites an earlier one, and a row in none stays empty."""
    if len(pieces) == 1 and len(pieces[0].rows) == count:
        return pieces[0].results, pieces[0].warnings
    results: dict[str, Array] = {}
    warnings = []
    for piece in pieces:
        for name, cells in piece.results.items():
            if name not in results:
                results[name] = empty_column(cells, count)
            results[name][piece.rows] = cells
        for warning in piece.warnings:
            mask = np.zeros(count, dtype=bool)
            mask[piece.rows] = warning.rows
            warnings.append(warning._replace(rows=mask))
    return results, warnings


class Calculation(TableCalculation):
    """Predicts with a model that learned `method`; without a model, analyses with the method itself."""

    def __init__(
        self,
        method: Method,
        model: Surrogate | None = None,
        *,
        outside: str | None = None,
        keep_going: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = SILENT,
        most_analyses: int | None = None,
        exceeds: Mapping[str, float] | None = None,
    ) -> None:
        """`most_analyses` limits the frames of a table that a slow method analyses.

        `exceeds` asks a model for the chance that some results exceed these values.
        """
        self._keeps_the_models_columns = outside is None
        """Unless an analysis is asked for by name, it adds no result that the model has not learned."""
        outside = outside or usual_policy(method)
        if model and method.why_no_prediction:
            raise InputError(method.why_no_prediction)
        if outside not in OUTSIDE_POLICIES:
            raise InputError(not_one_of("outside", outside, OUTSIDE_POLICIES))
        if outside == "analyze" and isinstance(method, SimulatorResults) and not method.can_analyze:
            raise OptionError(f"outside is 'analyze', but {method.why_no_analysis}; ", "name that with {config}")
        if outside == "analyze" and not method.can_analyze:
            raise InputError(f"outside is 'analyze', but {method.why_no_analysis}")
        if model and method.gives_curves and model.schema.features == FRAME_FEATURES:
            raise InputError("this model learned only the peak and its displacement, so it has no curve")
        super().__init__(method.known_columns, keep_going)
        self.method = method
        self.model = model
        self.outside = outside
        self.workers = Workers(workers, scheduler)
        self.progress = progress
        self.most_analyses = most_analyses
        self.exceeds = exceeding.checked_values(exceeds, method, model) if model and exceeds is not None else {}
        if model is None and not method.can_analyze:
            raise InputError(method.why_no_analysis)
        self.note(method.notes)
        self.note(method.notes_on_model(model.schema) if model else ())

    @property
    def runs_slow_analyses(self) -> bool:
        """Whether there may be anything for the workers to share."""
        return self.method.is_slow and (self.model is None or self.outside == "analyze")

    def _own_form(self, table: Table) -> Table:
        if self.method.makes_its_rows and not self.method.schema.own_columns:
            self.note(notes_on_mapping(table))
        targets = self.method.schema.targets_with_intervals
        intervals = [name for target in targets for name in target.interval or ()]
        own_results = [*(column.name for column in self.method.result_columns), *intervals]
        chances = [exceedance_column(target.name) for target in targets]
        return self._without_old_results(self.method.prepare(table), own_results, chances)

    def resolve(self, table: Table) -> ResolvedRows:
        rows = self.method.resolve(table)
        if self.model and self.outside == "refuse":
            sound = ~rows.problems.bad
            _, _, outside = prediction_of(self.method, self.model, frames_in(rows.values)[sound], {})
            for warning in outside:
                is_outside = np.zeros_like(sound)
                is_outside[sound] = warning.rows
                rows.problems.add_text(is_outside, warning.message)
        return rows

    @property
    def _rows_per_thread(self) -> int | None:
        if self.runs_slow_analyses and (self.model is None or isinstance(self.method, OwnResults)):
            return None  # the workers share these
        if self.model and self.method.takes_lists:
            return _ROWS_PER_THREAD["network by storey"]  # it works through them in small groups of equal shape
        return _ROWS_PER_THREAD["network" if self.model else "analysis"]

    def _analyze(self, frames: FrameTable) -> dict[str, Array]:
        count = len(frames)
        if count and not self.workers.scheduler:
            self.method.require_engine()
        most_without_workers = 0 if self.workers.scheduler else FEW_ROWS
        if self.method.is_slow and count > most_without_workers:
            return analysed_in_parts(self.method, frames, self.workers, self.progress)
        return self.method.analyze(frames)

    def _analysed(self, frames: FrameTable, rows: Array) -> _PartialResults:
        if self.method.is_slow and self.most_analyses is not None and len(rows) > self.most_analyses:
            raise InputError(
                f"{len(rows):,} frames need a {self.method.name} analysis, and the limit here is "
                f"{self.most_analyses:,}; use the command line for them"
            )
        cases = self.method.load_cases(frames)
        of_all_cases = self._analyze(cases.to_calculate())
        governing, directions = cases.governing(of_all_cases)
        computed = take(of_all_cases, governing)
        results, warnings = self.method.present(frames, computed | directions)
        failures = computed.get(FAILURE, repeated("", len(rows)))
        for reason in sorted(set(computed.get(FAILURE, ())) - {""}):
            warnings.append(RowWarning("solver_failed", reason, failures == reason))
        if self.exceeds:
            results |= exceeding.of_analyses(self.exceeds, results, failures != "", self.method)
        return _PartialResults(rows, results | {"computed_by": repeated("analysis", len(rows))}, warnings)

    def _predicted(self, model: Surrogate, frames: FrameTable, rows: Array) -> list[_PartialResults]:
        if self.is_on_several_cores and self.method.takes_lists:
            from infillnet.processes.helper_processes import helped

            results, warnings, outside = helped(prediction_in_bulk, self.method, model, frames, self.exceeds)
        else:
            results, warnings, outside = prediction_of(self.method, model, frames, self.exceeds)
        results["computed_by"] = repeated(model.learner, len(rows))
        if self.outside != "analyze":
            return [_PartialResults(rows, results, warnings + outside)]
        inside = results["in_domain"]
        results |= {name: repeated(None, len(rows)) for name in self.method.analysis_columns}
        if inside.all() and self._keeps_the_models_columns:
            return [_PartialResults(rows, results, warnings)]  # without loading a solver
        warnings = [warning._replace(rows=warning.rows & inside) for warning in warnings]
        analysed = self._analysed(frames[~inside], rows[~inside])
        if self._keeps_the_models_columns:
            learned = {name: cells for name, cells in analysed.results.items() if name in results}
            analysed = analysed._replace(results=learned)
        return [_PartialResults(rows, results, warnings + outside), analysed]

    def _calculate(self, rows: ResolvedRows) -> tuple[dict[str, Array], list[RowWarning]]:
        count = len(rows.problems.bad)
        sound = np.flatnonzero(~rows.problems.bad)
        frames = frames_in(rows.values)
        if rows.problems:
            frames = frames[sound]
        pieces = self._predicted(self.model, frames, sound) if self.model else [self._analysed(frames, sound)]
        results, warnings = _assemble(pieces, count)
        return results | {"method": repeated(self.method.name, count)}, warnings

    def _arranged(self, results: Values) -> dict[str, Array]:
        arranged = super()._arranged(results)
        if isinstance(self.method, OwnResults):  # they come first, even if a method has a result of that name
            own = [column.name for column in self.method.result_columns]
            arranged = {name: arranged[name] for name in own if name in arranged} | arranged
        elif self.exceeds:
            last = {name: arranged.pop(name) for name in map(exceedance_column, self.exceeds)}
            arranged |= last
        for column in self.method.result_columns:
            if column.is_whole_number and column.name in arranged and not np.isnan(arranged[column.name]).any():
                arranged[column.name] = arranged[column.name].astype(np.int64)
        return arranged

    def finish(self) -> None:
        """End the processes of a simulator."""
        self.method.release_engine()
