import sqlite3
from pathlib import Path

import pytest

from infillnet import InputError
from infillnet.runs import tracking
from infillnet.support.progress import SILENT


@pytest.mark.parametrize("migrations_behind", [1, 6])
@pytest.mark.slow
def test_a_store_of_an_older_mlflow_is_backed_up_and_migrated(migrations_behind):
    import sqlalchemy
    from alembic import command
    from alembic.script import ScriptDirectory
    from mlflow.store.db.utils import _get_alembic_config
    from mlflow.store.tracking.dbmodels.initial_models import Base

    Path("runs").mkdir()
    Base.metadata.create_all(sqlalchemy.create_engine(tracking.tracking_uri()))
    config = _get_alembic_config(tracking.tracking_uri())
    older = list(ScriptDirectory.from_config(config).walk_revisions())[migrations_behind].revision
    command.upgrade(config, older)
    with sqlite3.connect("runs/mlflow.db") as store:
        store.execute("INSERT INTO experiments (experiment_id, name, lifecycle_stage) VALUES (7, 'kept', 'active')")

    assert tracking.open_client(SILENT).get_experiment_by_name("kept").experiment_id == "7"
    (backup,) = Path("runs").glob("*.backup")
    assert (older,) in sqlite3.connect(backup).execute("SELECT version_num FROM alembic_version").fetchall()


def test_a_store_that_is_no_database_is_named_and_left_alone():
    Path("runs").mkdir()
    Path("runs/mlflow.db").write_text("not a database, but someone's file" * 10)
    with pytest.raises(InputError, match=r"mlflow\.db cannot be opened"):
        tracking.open_client(SILENT)
    assert Path("runs/mlflow.db").read_text().startswith("not a database")
