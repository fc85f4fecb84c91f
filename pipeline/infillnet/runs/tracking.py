"""MLflow. Each call logs only what its run lacks, so that a stage can be repeated or resumed."""

import contextlib
import logging
import os
import re
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import filelock

from infillnet.datasets.sources.records import flattened
from infillnet.runs.moved_store import copy_store, follow_store, recover_stray_store
from infillnet.support.errors import InputError
from infillnet.support.files import write_text
from infillnet.support.progress import Progress
from infillnet.support.version import __version__

if TYPE_CHECKING:
    from infillnet.training.tuning import TrialRecord

# MLflow reads these when it is imported.
os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("MLFLOW_CONFIGURE_LOGGING", "false")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "2")
logging.getLogger("mlflow").setLevel(logging.ERROR)  # some releases warn about their own type hints on import

import mlflow  # noqa: E402
import mlflow.pyfunc  # noqa: E402
from mlflow.entities import LoggedModelOutput, Metric, Param  # noqa: E402
from mlflow.exceptions import MlflowException  # noqa: E402

RUNS = Path("runs")
_STORE = RUNS / "mlflow.db"
_ARTIFACTS = RUNS / "mlflow-artifacts"
LOADER_MODULE = "infillnet.api"  # logged models name it, so it keeps `_load_pyfunc` for good
_LONGEST_KEY = 240  # MLflow takes 250 characters, and a repeat gets a number
_LONGEST_VALUE = 6000
_MOST_SEARCH_RESULTS = 50_000


def _own_uri() -> str:
    """Only what SQLAlchemy would misread is escaped, so that a user's own spelling of a usual path equals it."""
    path = _STORE.resolve().as_posix().replace("%", "%25").replace("?", "%3F")
    return f"sqlite:///{path}"


def tracking_uri() -> str:
    """The store that the user names, or else ours in `runs/`."""
    return os.environ.get("MLFLOW_TRACKING_URI") or _own_uri()


def artifact_location() -> str:
    return _ARTIFACTS.resolve().as_uri()


def _back_up_for_another_mlflow(store: Path, progress: Progress) -> None:
    """Copy the store if another MLflow wrote it. MLflow migrates some schemas unasked, so this comes first."""
    record = RUNS / ".mlflow-version"
    if store.exists() and not (record.exists() and record.read_text() == mlflow.__version__):
        backup = store.with_name(f"{store.name}.{time.strftime('%Y%m%d-%H%M%S')}.backup")
        copy_store(store, backup)
        progress.say(f"Another version of MLflow may have written {store}. It is kept as {backup.name}.")
    write_text(record, mlflow.__version__)


def _upgraded_client() -> Any:
    try:
        return mlflow.MlflowClient(tracking_uri())
    except MlflowException as error:
        if "out-of-date database schema" not in str(error):
            raise
    from mlflow.db import commands

    commands.main(["upgrade", tracking_uri()], standalone_mode=False)
    return mlflow.MlflowClient(tracking_uri())


def _open_own_store(progress: Progress) -> Any:
    RUNS.mkdir(exist_ok=True)
    with filelock.FileLock(RUNS / ".mlflow.lock"):  # two first runs would both create the tables
        if recovery := recover_stray_store(_STORE.resolve(), _ARTIFACTS.resolve()):
            progress.say(recovery)
        _back_up_for_another_mlflow(_STORE.resolve(), progress)
        client = _upgraded_client()
        if follow_store(_STORE, _ARTIFACTS.resolve()):
            progress.say(f"The MLflow store has moved, and now finds its artifacts in {_ARTIFACTS.resolve()}.")
        return client


def open_client(progress: Progress) -> Any:
    """An `MlflowClient` that is known to work. Our own store is first created or brought up to date."""
    is_own = tracking_uri() == _own_uri()
    try:
        client = _open_own_store(progress) if is_own else mlflow.MlflowClient(tracking_uri())
        client.search_experiments(max_results=1)
    except Exception as error:  # MLflow, SQLAlchemy and the file system each have their own types
        store = _STORE.resolve() if is_own else "that MLFLOW_TRACKING_URI names"
        raise InputError(f"the MLflow store {store} cannot be opened: {str(error).splitlines()[0]}") from error
    return client


def _keys(names: Iterable[str]) -> dict[str, str]:
    """A key of its own for each name. MLflow allows few characters, and a user's column may hold any."""
    keys: dict[str, str] = {}
    uses: Counter[str] = Counter()
    for name in dict.fromkeys(names):
        allowed = re.sub(r"[^\w\-. ]", "_", name)
        key = re.sub(r"\.{2,}", ".", allowed)[:_LONGEST_KEY]
        uses[key] += 1
        keys[name] = key if uses[key] == 1 else f"{key}-{uses[key]}"
    return keys


class Tracker:
    """One MLflow run, new or taken up again."""

    def __init__(self, experiment: str, run_name: str, run_id: str | None, progress: Progress) -> None:
        self._client = open_client(progress)
        self._experiment = self._experiment_id(experiment)
        if run_id is None or not self._is_active(run_id):
            run_id = self._client.create_run(self._experiment, run_name=run_name).info.run_id
        self.run_id: str = run_id

    def _experiment_id(self, name: str) -> str:
        found = self._client.get_experiment_by_name(name)
        if found is None:
            is_file = tracking_uri().startswith("sqlite:")  # a server has its own place for artifacts
            location = artifact_location() if is_file else None
            with contextlib.suppress(MlflowException):  # another run may have been quicker
                self._client.create_experiment(name, artifact_location=location)
            found = self._client.get_experiment_by_name(name)
        if found.lifecycle_stage == "deleted":
            self._client.restore_experiment(found.experiment_id)
        return found.experiment_id

    def _is_active(self, run_id: str) -> bool:
        try:
            return self._client.get_run(run_id).info.lifecycle_stage == "active"
        except MlflowException:  # the store does not know it
            return False

    def __enter__(self) -> "Tracker":
        self._client.update_run(self.run_id, status="RUNNING")
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        statuses: dict[object, str] = {None: "FINISHED", KeyboardInterrupt: "KILLED"}
        self._client.set_terminated(self.run_id, statuses.get(kind, "FAILED"))

    def _log(self, run_id: str, parameters: Mapping[str, Any], points: Iterable[tuple[str, Any, int]]) -> None:
        """A point is a metric's name, its value and its step. Only numbers are logged."""
        now_ms = int(time.time() * 1000)
        numbers = [(name, value, step) for name, value, step in points if type(value) in (int, float)]
        keys = _keys(name for name, _, _ in numbers)
        metrics = [Metric(keys[name], value, now_ms, step) for name, value, step in numbers]
        texts = [Param(key, str(value)[:_LONGEST_VALUE]) for key, value in parameters.items()]
        self._client.log_batch(run_id, metrics, texts)

    def parameters(self, content: Mapping[str, Any]) -> None:
        """Log the parameters that are new. MLflow never changes a known one; `config.json` holds the latest."""
        known = self._client.get_run(self.run_id).data.params
        flat = flattened(content)
        self._log(self.run_id, {key: flat[name] for name, key in _keys(flat).items() if key not in known}, ())

    def config(self, content: dict[str, Any]) -> None:
        self._client.log_dict(self.run_id, content, "config.json")

    def metrics(self, content: Mapping[str, Any]) -> None:
        self._log(self.run_id, {}, ((name, value, 0) for name, value in flattened(content).items()))

    def curve(self, points: Sequence[Sequence[Any]]) -> None:
        """Log the final training's learning curve, unless it is logged already."""
        if "training_loss" not in self._client.get_run(self.run_id).data.metrics:
            losses = [("training_loss", loss, step) for step, loss, _ in points]
            scores = [("validation_score", score, step) for step, _, score in points]
            self._log(self.run_id, {}, [*losses, *scores])

    def trials(self, records: Sequence["TrialRecord"]) -> None:
        """Give a child run to each trial that has none."""
        query = f"tags.`mlflow.parentRunId` = '{self.run_id}'"
        children = self._client.search_runs([self._experiment], query, max_results=_MOST_SEARCH_RESULTS)
        logged = {run.info.run_name for run in children}
        for record in records:
            name = f"trial {record.number}"
            if name not in logged:
                tags = {"mlflow.parentRunId": self.run_id, "state": record.state}
                child = self._client.create_run(self._experiment, tags=tags, run_name=name).info.run_id
                curve = [("validation_score", value, step) for step, value in record.curve.items()]
                self._log(child, record.hyperparameters, [*curve, ("score", record.score, 0)])
                self._client.set_terminated(child)

    def files(self, folder: Path, paths: Iterable[Path]) -> None:
        """Log files under the names that they have within `folder`."""
        for path in paths:
            if not path.name.startswith("."):
                subfolder = None if path.parent == folder else path.parent.relative_to(folder).as_posix()
                self._client.log_artifact(self.run_id, str(path), subfolder)

    def model(self, folder: Path, digest: str) -> None:
        """Log the model, unless it is logged already. It gets no signature, which would drop optional columns."""
        if self._client.get_run(self.run_id).data.tags.get("model_sha256") == digest:
            return
        with tempfile.TemporaryDirectory() as scratch:
            packaged = Path(scratch, "model")
            requirements = [f"infillnet>={__version__}"]
            mlflow.pyfunc.save_model(str(packaged), LOADER_MODULE, str(folder), pip_requirements=requirements)
            logged = self._client.create_logged_model(self._experiment, "model", self.run_id)
            self._client.log_model_artifacts(logged.model_id, str(packaged))
        self._client.finalize_logged_model(logged.model_id, "READY")
        self._client.log_outputs(self.run_id, [LoggedModelOutput(logged.model_id, 0)])
        self._client.set_tag(self.run_id, "model_sha256", digest)
