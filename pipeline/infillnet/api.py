"""The public functions. Everything that they call is private."""

import copy
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from numpy.typing import ArrayLike

from infillnet.calculate.calculation import Calculation
from infillnet.calculate.models import method_of
from infillnet.methods.own_results import typed_labels
from infillnet.methods.registry import method_named
from infillnet.support.arrays import concatenate, plain_data
from infillnet.support.errors import InputError
from infillnet.support.progress import RecordedProgress
from infillnet.surrogate import storage
from infillnet.tables.dataframes import dataframe_of, side_by_side, table_of, typed
from infillnet.tables.lookalikes import lookalikes_of
from infillnet.tables.readers.files import in_memory, read_tables
from infillnet.tables.readers.heading import named_by
from infillnet.tables.table import Table, from_mapping, from_records

Frames = pd.DataFrame | Mapping[str, Any] | Sequence[Mapping[str, Any]] | str | os.PathLike[str]
Outside = Literal["warn", "refuse", "analyze"]
Config = str | os.PathLike[str] | Mapping[str, Any]
Records = str | os.PathLike[str] | ArrayLike | Sequence[str | os.PathLike[str] | ArrayLike] | Mapping[str, ArrayLike]
Buildings = Config | Sequence[Config] | pd.DataFrame


def _config(config: Config) -> str | Path | Mapping[str, Any]:
    return config if isinstance(config, str | Mapping) else Path(config)


def _tables(frames: Any, calculation: Calculation, sheet_name: str | None) -> Iterable[Table]:
    if isinstance(frames, str | os.PathLike):
        return in_memory(read_tables(Path(frames), calculation.known_columns, sheet_name=sheet_name))
    if isinstance(frames, Mapping | pd.Series):
        return [from_mapping(dict(frames))]
    if isinstance(frames, Iterable) and not isinstance(frames, bytes):
        return [from_records(list(frames))]
    raise InputError(
        f"frames is a {type(frames).__name__}; allowed: a DataFrame, a mapping, a list of mappings, a path"
    )


def _beside(frames: pd.DataFrame, calculation: Calculation) -> pd.DataFrame:
    """The results beside a DataFrame, whose columns, types and index stay as they are."""
    labels = frames.columns.tolist()
    given = table_of(frames, labels)
    table = calculation.prepare(given)
    if not table.columns.keys() <= given.columns.keys():  # it was converted from another form, such as FRESCO's
        return dataframe_of(concatenate(list(calculation.rows([table]))), frames.index)
    (batch,) = calculation.batches([table], echo=False)
    if len(table.columns) < len(given.columns):  # old results were dropped
        frames = frames.loc[:, [header in table.columns for header in given.columns]]
        labels = frames.columns.tolist()
    carried = calculation.headers_beside(list(table.columns), batch.results)
    headers = [label if new == old else new for label, old, new in zip(labels, table.columns, carried, strict=True)]
    return side_by_side(frames, headers, batch.results)


def _with_inputs_in_the_index(frames: pd.DataFrame, calculation: Calculation) -> pd.DataFrame:
    """As `_beside`. A level of the index that is named like an input is read as a column, and stays in the index."""
    known = calculation.known_columns
    names = [name for name in frames.index.names if isinstance(name, str) and name not in frames.columns]
    levels = {
        name: frames.index.get_level_values(name)
        for name in names
        if named_by(name, known) or lookalikes_of(name, known)
    }
    if not levels:
        return _beside(frames, calculation)
    return _beside(frames.assign(**levels), calculation).drop(columns=list(levels), errors="ignore")


def _aligned(frames: Any) -> Any:
    """A mapping of Series that differ in their index as a DataFrame, in which pandas matches them. Else the same."""
    series = [cells for cells in frames.values() if isinstance(cells, pd.Series)] if isinstance(frames, Mapping) else []
    if all(cells.index.equals(series[0].index) for cells in series[1:]):
        return frames
    try:
        return pd.DataFrame(dict(frames))
    except (ValueError, TypeError) as error:
        raise InputError(f"the Series differ in their index, and cannot be matched by it: {error}") from error


def _results(frames: Frames, calculation: Calculation, sheet_name: str | None) -> pd.DataFrame:
    if isinstance(frames, pd.DataFrame):
        return _with_inputs_in_the_index(frames, calculation)
    rows = concatenate(list(calculation.rows(_tables(frames, calculation, sheet_name))))
    return dataframe_of(typed(rows) if isinstance(frames, str | os.PathLike) else rows)


def _calculate(frames: Frames, calculation: Calculation, sheet_name: str | None) -> pd.DataFrame:
    if sheet_name is not None and not isinstance(sheet_name, str):
        raise InputError(f"sheet_name is {sheet_name!r}; give the name of the sheet as text, not its position")
    if sheet_name is not None and not isinstance(frames, str | os.PathLike):
        calculation.note(["the frames are no workbook, so the name of the sheet is not used"])
    try:
        results = _results(_aligned(frames), calculation, sheet_name)
    finally:
        calculation.finish()
    for target in calculation.method.schema.class_targets:
        if not isinstance(typed_labels(target)[0], str):
            results[target.name] = results[target.name].infer_objects()
    results.attrs = {"meaning": calculation.method.description, "notes": tuple(calculation.notes_with_origins)}
    return results


class Model:
    """A saved model. Get one from `load`."""

    def __init__(self, folder: Path) -> None:
        self._surrogate = storage.load(folder)
        self._method = method_of(self._surrogate)

    def __repr__(self) -> str:
        return f"<infillnet.Model of {self._method.name}>"

    @property
    def domain(self) -> dict[str, str]:
        """For each input or ratio, the values that the model was trained on."""
        return self._surrogate.domain.describe()

    @property
    def metrics(self) -> dict[str, Any]:
        """The content of its run's `metrics.json`; empty before `evaluate`."""
        return copy.deepcopy(self._surrogate.about["metrics"] or {})  # every `load` of this model shares it

    def predict(
        self,
        frames: Frames,
        *,
        outside: Outside | None = None,
        keep_going: bool = False,
        curves: bool = False,
        config: Config | None = None,
        sheet_name: str | None = None,
        exceeds: Mapping[str, float] | None = None,
    ) -> pd.DataFrame:
        """See `infillnet.predict`."""
        method = self._method
        if config is not None:
            from infillnet.runs.predicting import method_with_config

            method = method_with_config(self._surrogate, _config(config), outside == "analyze")
        method = method.with_curves() if curves else method
        calculation = Calculation(method, self._surrogate, outside=outside, keep_going=keep_going, exceeds=exceeds)
        return _calculate(frames, calculation, sheet_name)


@lru_cache(maxsize=8)
def _loaded(folder: Path, _changed: tuple[tuple[int, int], ...]) -> Model:
    return Model(folder)


def load(name_or_path: str | os.PathLike[str]) -> Model:
    """A shipped model (`strut`, `thesis`, `pushover`, `drift`), a model's folder, or the folder of its run."""
    folder = storage.model_folder(name_or_path if isinstance(name_or_path, str) else Path(name_or_path))
    with os.scandir(folder) as files:
        changed = tuple((file.inode(), file.stat().st_mtime_ns) for file in files)
    return _loaded(folder, changed)


def predict(
    frames: Frames,
    model: str | os.PathLike[str] | Model = "strut",
    *,
    outside: Outside | None = None,
    keep_going: bool = False,
    curves: bool = False,
    config: Config | None = None,
    sheet_name: str | None = None,
    exceeds: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """A model's results with their 95 % intervals: one row for each frame, after its input columns.

    outside:    for frames outside the training domain: flag them, refuse them, or run the method on them. By default
                our own methods are run, and the frames of any other model are flagged.
    keep_going: leave bad rows in place with their reason, instead of raising `InputError`.
    curves:     add a pushover's curve, as two columns of lists.
    config:     adds its own kinds of masonry, and names the simulator that `outside="analyze"` runs.
    sheet_name: the sheet to read, where several in a workbook could be the table.
    exceeds:    adds the chance that a result exceeds a value, as in `{"drift_percent": 1.0}`.

    `attrs["meaning"]` says what the capacity means, and `attrs["notes"]` which values were filled in.
    """
    loaded = model if isinstance(model, Model) else load(model)
    return loaded.predict(
        frames,
        outside=outside,
        keep_going=keep_going,
        curves=curves,
        config=config,
        sheet_name=sheet_name,
        exceeds=exceeds,
    )


def assess(
    buildings: Buildings,
    *,
    opensees: bool = False,
    intensity: str = "PGA",
    records: Records | None = None,
    model: str | os.PathLike[str] | None = None,
    unit: str | None = None,
    time_step_s: float | None = None,
    sheet_name: str | None = None,
) -> dict[str, Any] | pd.DataFrame:
    """The earthquake screening of one building, or a comparison of many.

    One building is the path of its TOML file, or a mapping with the same content. Its result is a dict, the same as
    the JSON of `infillnet assess`.

    Many are a list of those, or a table of buildings as a path or a DataFrame. Their result is a DataFrame with one
    row for each. A building that cannot be assessed keeps its reason under `error`.

    opensees:   also run the governing push in OpenSees, and give both peaks.
    intensity:  the measure that all fragility curves share: PGA, SA(0.3) with any period, or AvgSA.
    records:    take the fragility from time histories under these, which are given as for `shake`.
    model:      ask this network, such as `drift`, in the place of those time histories.
    sheet_name: the sheet to read, where several in a workbook could be the table.
    """
    from infillnet.assessment.fragility.earthquakes import Earthquakes
    from infillnet.reports.buildings.assessed import assessed

    earthquakes = Earthquakes.given(intensity, records, model, unit, time_step_s)
    return assessed(buildings, opensees, earthquakes, sheet_name)


def shake(
    buildings: Buildings | Frames,
    records: Records,
    *,
    scale: float | Sequence[float] = 1.0,
    unit: str | None = None,
    time_step_s: float | None = None,
    model: str | os.PathLike[str] | None = None,
    outside: Outside = "analyze",
    damping_percent: float | None = None,
    settings: Mapping[str, Any] | None = None,
    keep_going: bool = False,
    sheet_name: str | None = None,
) -> pd.DataFrame:
    """The drift in earthquakes: one row for each frame, or each direction of a building, and each record and scale.

    `buildings` are given as for `assess`, or else they are frames as for `predict`. `records` are the paths of files
    or folders, or arrays of accelerations: one, a list, or a mapping from their names.

    unit, time_step_s: of the records that state none, such as arrays.
    model:             ask this network, such as `drift`, in the place of time histories.
    outside:           for rows outside its domain: flag them, refuse them, or run their time histories.
    damping_percent:   5, or that of a building's site, unless it is given.
    settings:          those of the pushover, for frames. A building has its own.
    """
    from infillnet.calculate.shaking.shaking import Shaking
    from infillnet.reports.shaking.shaken import shaken

    shaking = Shaking.given(records, plain_data(scale), unit, time_step_s, model, outside)
    return shaken(_aligned(buildings), shaking, plain_data(damping_percent), settings, keep_going, sheet_name)


def analyze(
    frames: Frames,
    method: str = "strut",
    *,
    settings: Mapping[str, Any] | None = None,
    keep_going: bool = False,
    curves: bool = False,
    sheet_name: str | None = None,
) -> pd.DataFrame:
    """The results of a method itself. `settings` is a config's [settings]; the rest is as in `predict`."""
    chosen = method_named(method, settings)
    calculation = Calculation(chosen.with_curves() if curves else chosen, keep_going=keep_going)
    return _calculate(frames, calculation, sheet_name)


@dataclass(frozen=True)
class Run:
    """What `run` made. `dataset` is a folder that `pandas.read_parquet` opens.

    `notes` holds what the command would have said on the way, such as which rows were left out.
    """

    folder: Path
    dataset: Path
    model: Path
    report: Path
    metrics: dict[str, Any]
    notes: tuple[str, ...] = field(default=(), compare=False)  # a second call says other things of the same run


def run(
    config: Config = "thesis",
    out: str | os.PathLike[str] | None = None,
    *,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    force: bool = False,
    simulator: Callable[[dict[str, Any]], Mapping[str, Any]] | None = None,
) -> Run:
    """Generate, tune, train and evaluate, or take up where an earlier call stopped.

    overrides: keys that replace the config's, such as `{"tuning": {"trials": 4}}`.
    force:     replace work in `out` that another config made.
    simulator: the function of the config's [simulator]: a dict of one row's inputs in, a dict of results out.
    """
    from infillnet.evaluation.trust import cautions_in
    from infillnet.processes.workers import Workers
    from infillnet.runs.stages import run_stages

    changes = dict(overrides or {})
    if seed is not None:
        changes["seed"] = seed
    folder = None if out is None else Path(out)
    progress = RecordedProgress()
    pipeline = run_stages(_config(config), folder, "evaluate", changes, Workers(), force, progress, simulator=simulator)
    metrics = pipeline.metrics()
    return Run(
        folder=pipeline.folder.path,
        dataset=pipeline.dataset.folder,
        model=pipeline.model_folder,
        report=pipeline.folder.path / "report.html",
        metrics=metrics,
        notes=(*progress.messages, *cautions_in(metrics)),
    )


class _ServedResults(pd.DataFrame):
    """MLflow's server writes what `to_dict` gives. There an empty cell must be None, since NaN is no JSON."""

    def to_dict(self, *arguments: Any, **options: Any) -> Any:
        return self.astype(object).where(self.notna(), None).to_dict(*arguments, **options)


class _PythonFunction:
    """A model in the form that `mlflow.pyfunc` calls."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def predict(self, frames: Frames, params: Any = None) -> pd.DataFrame:
        results = self._model.predict(frames)
        served = _ServedResults(results)
        served.attrs = results.attrs
        return served


def _load_pyfunc(path: str) -> _PythonFunction:
    """Load a model for `mlflow.pyfunc`. Every logged model holds this function's name."""
    return _PythonFunction(load(Path(path)))
