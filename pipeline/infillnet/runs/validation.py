"""`validate`: the laboratory comparison, written to a folder and to MLflow."""

from pathlib import Path

from infillnet.methods.method import Method
from infillnet.methods.pushover.settings import Settings
from infillnet.reports.laboratory import write_validation
from infillnet.runs.tracking import Tracker
from infillnet.studies.laboratory import Validation, validate
from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.tables.readers.files import read_table


def run_validation(file: str, pushover: Method, out: Path, force: bool, progress: Progress) -> Validation:
    if (
        not force
        and not (out / "validation.json").exists()
        and any((out / n).exists() for n in ("report.html", "figures"))
    ):
        raise InputError(f"{out} holds another report. Choose another --out, or replace it with --force")
    database = read_table(file)
    progress.note(database.notes)
    settings: Settings | None = Settings.from_mapping(pushover.settings)
    try:
        pushover.require_engine()
    except InputError as error:
        progress.say(f"The pushover is left out: {error}")
        settings = None
    validation = validate(database, settings, progress)
    write_validation(validation, out)
    with Tracker("infillnet-validation", Path(file).name, None, progress) as tracker:
        tracker.parameters({"settings": pushover.settings, "fitted": validation.fitted})
        tracker.metrics(validation.scores)
        tracker.files(out / "report.html", out / "validation.json", out / "figures")
    return validation
