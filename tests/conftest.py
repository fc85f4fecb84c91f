import gc
import os
import shutil

# Each core has a test at work already. Set before NumPy and scikit-learn load, whose idle threads would spin.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from infillnet.methods.registry import METHODS
from infillnet.runs import tracking
from infillnet.training import processes
from tests.helpers import guide_example

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # with all libraries in one process, frequent collections take a tenth of the time


def pytest_collection_modifyitems(items):
    """Slow tests go first, so that the quick ones can even out the workers at the end."""
    items.sort(key=lambda item: item.get_closest_marker("slow") is None)


@pytest.fixture(autouse=True, scope="session")
def _one_tensorflow_process_for_all_tests():
    with pytest.MonkeyPatch.context() as patch, processes.spare_process.keeping():
        patch.setattr(processes.KerasProcess, "most_fits", 100)
        yield


@pytest.fixture(autouse=True, scope="session")
def _one_empty_mlflow_store_for_all_tests(tmp_path_factory):
    """MLflow takes two seconds to create its tables, so each later store in this process starts as a copy."""
    empty = tmp_path_factory.mktemp("mlflow") / "empty.db"
    open_store = tracking._upgraded_client

    def open_a_copy_if_new():
        is_new = not tracking._STORE.exists()
        if is_new and empty.exists():
            shutil.copyfile(empty, tracking._STORE)
        client = open_store()
        if is_new and not empty.exists():
            shutil.copyfile(tracking._STORE, empty)
        return client

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tracking, "_upgraded_client", open_a_copy_if_new)
        yield


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    """Work goes to `runs/` under the current folder, and MLflow's store with it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    monkeypatch.setenv("MLFLOW_DISABLE_TELEMETRY", "true")


@pytest.fixture
def wall_shear(monkeypatch):
    """The method of docs/extending.md, registered as that page says."""
    names = {"__name__": "guide"}
    exec(guide_example(0), names)
    monkeypatch.setitem(METHODS, "wall_shear", names["WallShear"])
