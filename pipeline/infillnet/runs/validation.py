"""`validate`: the laboratory comparison, written to a folder and to MLflow."""

from pathlib import Path

from infillnet.methods.method import Method
from infillnet.methods.pushover.method import Pushover
from infillnet.reports.laboratory import write_validation
from infillnet.runs.folder import in_the_way
from infillnet.runs.ownership import our_files, refuse_to_replace_others, remove_ours
from infillnet.runs.tracking import Tracker
from infillnet.structure.reading.fresco import FRAME_OR_FRESCO_COLUMNS
from infillnet.studies.laboratory import Validation, validate
from infillnet.support.progress import Progress
from infillnet.tables.readers.files import read_table


def run_validation(
    file: str,
    pushover: Method,
    out: Path,
    force: bool,
    progress: Progress,
    encoding: str | None = None,
    sheet_name: str | None = None,
) -> Validation:
    """Compare the methods with the laboratory tests in `file`. An earlier validation in `out` is replaced."""
    assert isinstance(pushover, Pushover)
    pushover.require_engine()
    outputs = [out / name for name in ("report.html", "validation.json", "figures")]
    refuse_to_replace_others(outputs, [Path(file)])
    if any(map(our_files, outputs)) and not (out / "validation.json").exists() and not force:
        raise in_the_way(f"{out} holds another report")
    database = read_table(file, FRAME_OR_FRESCO_COLUMNS, encoding=encoding, sheet_name=sheet_name)
    progress.note([*pushover.notes, *database.notes])
    validation = validate(database, pushover, progress)
    remove_ours(outputs)
    write_validation(validation, out)
    with Tracker("infillnet-validation", Path(file).name, None, progress) as tracker:
        tracker.parameters({"settings": pushover.settings, "fitted": validation.fitted})
        tracker.metrics(validation.scores | {"drift": validation.drift, "shear": validation.shear})
        tracker.files(out, [path for output in outputs for path in our_files(output)])
    return validation
