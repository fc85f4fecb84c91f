"""MLflow stores the place of each artifact as an absolute path. This keeps those paths with a folder that moved."""

import contextlib
import sqlite3
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

_PATH_COLUMNS = {
    "experiments": ("artifact_location",),
    "runs": ("artifact_uri",),
    "logged_models": ("artifact_location",),
    "model_versions": ("source", "storage_location"),
}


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
