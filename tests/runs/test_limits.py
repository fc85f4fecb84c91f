"""What no machine, or not this one, could finish is refused at once, and nothing is written."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import psutil
import pytest

from infillnet import InputError
from infillnet.config.config import load_config
from infillnet.datasets.frame_tables import MAX_TABLE_ROWS
from infillnet.datasets.sampling import Sampler
from infillnet.runs.room import require_disk, require_memory
from tests.helpers import infillnet as command
from tests.helpers import infillnet_capped

GRID = """
method = "strut"
[space]
sampling = "factorial"
[space.columns]
bay_length_mm = {{ min = 3000, max = 6000, steps = {steps} }}
storey_height_mm = {{ min = 2500, max = 4000, steps = {steps} }}
bays = 2
storeys = 2
section = 3
concrete = "C30/37"
masonry = "porotherm-25-38"
[[space.constraints]]
quantity = "bay_length_mm"
min = {least_mm}
"""


def grid(steps, least_mm):
    Path("grid.toml").write_text(GRID.format(steps=steps, least_mm=least_mm))
    return "grid.toml"


def machine_with(monkeypatch, disk_gb, memory_gb):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=disk_gb * 1e9))
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=memory_gb * 1e9))
    monkeypatch.setattr(psutil, "swap_memory", lambda: SimpleNamespace(total=0))


@pytest.mark.slow
def test_a_billion_samples_are_refused_under_caps():
    told = infillnet_capped("generate", "strut", "--samples", 10**9).stderr
    assert "samples is 1,000,000,000; allowed: up to 100,000,000" in told and not Path("runs").exists()


@pytest.mark.slow
def test_a_vast_grid_that_no_frame_meets_is_refused_under_caps():
    told = infillnet_capped("generate", grid(10_000, least_mm=7000)).stderr
    assert "they break space.constraints" in told and not Path("runs").exists()


@pytest.mark.slow
def test_a_table_beyond_the_limit_is_refused_under_caps():
    pd.DataFrame(dict.fromkeys("xy", np.ones(MAX_TABLE_ROWS + 1, dtype=np.int8))).to_parquet("t.parquet")
    Path("t.toml").write_text('[table]\npath = "t.parquet"\ninputs = ["x"]\ntargets = ["y"]\n')
    assert "more than 5,000,000 rows" in infillnet_capped("generate", "t.toml").stderr


def test_a_large_grid_whose_usable_frames_come_late_is_taken():
    config = load_config(grid(1500, least_mm=3100))
    rows = next(Sampler(config.sections.space, config.method, seed=1).batches(1))
    assert rows["<frames>"].largest["bay_length_mm"][0] == pytest.approx(3100, abs=2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("generate", "strut", "--samples", 10**8), "100,000,000 rows need at least 21.6 GB"),
        (("run", "strut", "--samples", 2 * 10**7), "training on 20,000,000 rows needs at least"),
        (("sample", "strut", "--samples", 10**8, "-o", "s.csv"), "whose disk has room for 10.0 GB"),
        (("sample", "strut", "--samples", 2 * 10**6, "-o", "s.xlsx"), "a sheet holds at most"),
        (("sample", "strut", "--after", 10**9, "-o", "s.csv"), "none comes after number 1,000,000,000"),
        (("run", "thesis", "--trials", 10**9), "tuning.trials is '1000000000'"),
    ],
)
def test_a_command_that_cannot_finish_here_is_refused(arguments, message, monkeypatch):
    machine_with(monkeypatch, disk_gb=10, memory_gb=16)
    assert message in command(*arguments, expect=2).stderr
    assert not list(Path().iterdir())


@pytest.mark.parametrize(("name", "samples"), [("strut", 10**7), ("pushover", 10**6)])
def test_the_largest_datasets_in_use_fit_a_workstation(name, samples, monkeypatch):
    machine_with(monkeypatch, disk_gb=10, memory_gb=32)
    config = load_config(name, {"space": {"samples": samples}})
    require_disk(config.sections.space, len(config.method.schema.learned), Path("runs/dataset"))
    require_memory(config.sections.space, config.method.schema)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"space": {"columns": {"cover_mm": {"steps": 10**9}}}}, "steps is '1000000000'.*10000"),
        ({"space": {"constraints": [{"quantity": "aspect", "min": 2, "max": 1}]}}, "no frame meets it"),
        ({"training": {"steps": 10**12}}, "training.steps is"),
        ({"training": {"layers": 1000}}, "training.layers is"),
        ({"training": {"width": 10**6}}, "training.width is"),
        ({"training": {"batch_size": 10**9}}, "training.batch_size is"),
        ({"training": {"layers": 12, "width": 2048, "batch_size": 65_536}}, r"layers \* width \* batch_size"),
        ({"tuning": {"trials": 1, "search": {"width": [2048], "batch_size": [8, 65_536]}}}, r"layers \* width"),
        ({"tuning": {"workers": 10**4}}, "tuning.workers is"),
        ({"split": {"folds": 10**4}}, "split.folds is"),
    ],
)
def test_a_config_beyond_a_limit_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        load_config("strut", overrides)


def test_a_grid_beyond_the_limit_is_refused():
    with pytest.raises(InputError, match="the grid has 200,000,000 frames; allowed: up to 100,000,000"):
        load_config(grid(10_000, least_mm=3000), {"space": {"columns": {"bays": [1, 2]}}})


def test_own_categories_that_differ_only_by_case_are_refused():
    config = {"simulator": {"targets": ["y"]}, "space": {"samples": 8, "columns": {"bar": ["d", "D"]}}}
    with pytest.raises(InputError, match="must differ in more than their case"):
        load_config(config)
