"""An MLflow store that is not where it was: its folder has moved, or an earlier release wrote it somewhere else."""

import contextlib
import sqlite3
from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

from infillnet.support.files import replacing

_PATH_COLUMNS = {
    "experiments": ("artifact_location",),
    "runs": ("artifact_uri",),
    "logged_models": ("artifact_location",),
    "model_versions": ("source", "storage_location"),
}


def copy_store(store: Path, copy: Path) -> None:
    """Copy a database, even one that is in use."""
    with (
        replacing(copy) as scratch,
        contextlib.closing(sqlite3.connect(store)) as source,
        contextlib.closing(sqlite3.connect(scratch)) as target,
    ):
        source.backup(target)


def _places_of_runs(store: Path) -> list[str]:
    """Where each run has its artifacts. A file that is no store has no runs."""
    if not store.is_file():
        return []
    with (
        contextlib.suppress(sqlite3.Error),
        contextlib.closing(sqlite3.connect(f"{store.as_uri()}?mode=ro", uri=True)) as database,
    ):
        return [place for (place,) in database.execute("SELECT artifact_uri FROM runs")]
    return []


def recover_stray_store(store: Path, artifacts: Path) -> str:
    """Fetch the runs that went to the file which `store` names when it is misread as a URL. Returns what to say.

    That file may be another project's store as well, so it is only copied, and only once.
    """
    stray = Path(unquote(store.as_posix().partition("?")[0]))
    recovered = store.with_suffix(".recovered.db")
    if stray == store or recovered.exists():
        return ""
    if not any(place.startswith(f"{artifacts.as_uri()}/") for place in _places_of_runs(stray)):
        return ""
    is_empty = not store.exists() or not store.stat().st_size
    if is_empty:
        copy_store(stray, store)
    copy_store(stray, recovered)
    found = f"An earlier release wrote MLflow runs of this project to {stray}."
    if is_empty:
        return f"{found} They are now in {store}."
    return f"{found} To see them, set MLFLOW_TRACKING_URI to sqlite:///{store.parent.name}/{recovered.name}."


def _has_moved(location: str, artifacts: Path) -> bool:
    """Whether a location is an earlier place of this folder. A store that moved without its artifacts keeps them."""
    is_named_alike = location.startswith("file:") and location.endswith(f"/{artifacts.name}")
    if not is_named_alike or location == artifacts.as_uri():
        return False
    return artifacts.is_dir() or not Path(url2pathname(urlparse(location).path)).exists()


def follow_store(store: Path, artifacts: Path) -> list[str]:
    """Point the store's records to the artifacts beside it. Returns the places that they pointed to before."""
    with contextlib.closing(sqlite3.connect(store, timeout=30)) as database, database:
        locations = database.execute("SELECT DISTINCT artifact_location FROM experiments").fetchall()
        moved = [location for (location,) in locations if location and _has_moved(location, artifacts)]
        for table, columns in _PATH_COLUMNS.items():
            for column in columns:
                database.executemany(
                    f"UPDATE {table} SET {column} = :new || substr({column}, length(:old) + 1) "
                    f"WHERE {column} = :old OR substr({column}, 1, length(:old) + 1) = :old || '/'",
                    [{"old": old, "new": artifacts.as_uri()} for old in moved],
                )
    return moved
