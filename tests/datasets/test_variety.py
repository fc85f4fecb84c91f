"""The space of real frames and buildings, and the stored analyses of it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from infillnet import InputError, run
from infillnet.datasets.archive import Archive
from infillnet.datasets.sampling import Sampler
from infillnet.frames.grids import is_irregular
from infillnet.methods.pushover.method import Pushover
from infillnet.runs.config import load_config
from infillnet.structure.buildings import is_building
from infillnet.structure.structure import Structure
from infillnet.support.arrays import concatenate, length_of, row_of, take
from tests.helpers import ROOT, infillnet, needs_opensees, only_these_engines


def sampled(count, seed=1, rows=1000, **variety):
    config = load_config("pushover", {"space": {"samples": count, "variety": variety}})
    return concatenate(list(Sampler(config.sections.space, config.method, seed).batches(rows)))


def structures(rows):
    return [Structure.of(row_of(rows, row)) for row in range(length_of(rows))]


def test_every_member_of_every_kind_of_structure_lies_within_the_ranges():
    rows = sampled(300, seed=5)
    assert 0.15 < is_building(rows).mean() < 0.35 and 0.2 < (~is_irregular(rows)).mean() < 0.45
    for structure in structures(rows):
        columns, bays = structure.columns, structure.bay_lengths_mm[~structure.is_gap]
        ranges = {
            (2000, 8000): bays,
            (200, 800): columns.depth,
            (0.005, 0.04): columns.steel_area / columns.area,
            (60, 400): structure.walls.thickness[structure.walls.thickness > 0],
            (0, 0.75): structure.column_loads_n / (columns.area * columns.fc),
            (1, 30): np.array(len(bays)),
            (1, 6): 1 + structure.is_gap.sum(),
        }
        for (low, high), values in ranges.items():
            assert np.all((values >= low * (1 - 1e-6)) & (values <= high * (1 + 1e-6)))


def test_a_user_chooses_the_irregularities():
    nothing = dict.fromkeys(load_config("pushover").sections.space.variety.irregularities.model_dump(), 0)
    rows = sampled(40, irregular=1, buildings=0, irregularities=nothing | {"tapering_columns": 1})
    depths = [structure.columns.depth for structure in structures(rows)]
    assert all((np.diff(depth, axis=0) <= 0).all() and (np.diff(depth, axis=1) == 0).all() for depth in depths)
    assert sum(depth[-1, 0] < depth[0, 0] for depth in depths) > 15
    assert all(np.ptp(structure.bay_lengths_mm) == 0 for structure in structures(rows))


@pytest.mark.parametrize(
    ("variety", "message"),
    [({"irregular": 0.9}, "add up to 1.16"), ({"irregularities": {"jacket": 1}}, "did you mean 'jackets'")],
)
def test_a_bad_variety_names_its_key(variety, message):
    with pytest.raises(InputError, match=message):
        sampled(10, **variety)


def test_a_method_for_regular_frames_refuses_a_varied_space():
    with pytest.raises(InputError, match="variety"):
        run("pushover", overrides={"settings": {"version": 1}, "space": {"samples": 5}})


@needs_opensees
@pytest.mark.slow
def test_the_stored_analyses_are_what_the_method_gives():
    """If this fails, the shipped model no longer matches its method or its space. Put the change into a new version."""
    method, rows = Pushover({"version": 2}), take(sampled(256, rows=7), slice(12))
    stored, fresh = Archive.shipped_for(method).results_of(rows), method.analyze(rows)
    assert is_building(rows).any() and stored["solver_status"].tolist() == fresh["solver_status"].tolist()
    for name in ("capacity_kn", "period_s", "roof_at_near_collapse_drift_mm", "shear_at_strut_utilisation_to_peak"):
        np.testing.assert_allclose(stored[name], fresh[name], rtol=2e-3)


@pytest.mark.slow
def test_a_checkout_generates_the_shipped_space_without_opensees(monkeypatch):
    only_these_engines(monkeypatch)
    told = infillnet("generate", "pushover", "--samples", 300, "--csv", "rows.csv").stderr
    rows = pd.read_csv("rows.csv")
    assert "300 results were taken from the analyses stored" in told and rows.capacity_kn.notna().mean() > 0.97
    assert rows.column_depth_mm.str.startswith("[").any()
    assert (
        "needs OpenSees"
        in infillnet("generate", "pushover", "--samples", 300, "--seed", 9, "--out", "other", expect=2).stderr
    )


def test_an_archive_answers_only_for_its_own_settings_and_for_rows_that_it_has_all_of():
    rows, method = take(sampled(256), slice(20)), Pushover()
    own = Archive(Path("archive"), method)
    rows |= Archive.shipped_for(method).results_of(rows)
    assert [own.add(take(rows, slice(end))) for end in (10, 15, 15)] == [10, 5, 0]
    np.testing.assert_array_equal(own.results_of(take(rows, slice(3, 15)))["capacity_kn"], rows["capacity_kn"][3:15])
    assert own.results_of(rows) is None
    assert Archive(Path("archive"), Pushover({"thrust_share": 1})).results_of(take(rows, slice(5))) is None


def test_the_stored_analyses_are_under_25_mb():
    assert 0 < sum(path.stat().st_size for path in (ROOT / "data/analyses").rglob("*")) < 25e6
