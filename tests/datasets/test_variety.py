"""The space of real frames and buildings."""

import numpy as np
import pandas as pd
import pytest

from infillnet import InputError, run
from infillnet.config.config import load_config
from infillnet.datasets.row_keys import row_hashes
from infillnet.datasets.sampling import Sampler
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.buildings import is_building
from infillnet.structure.frame_table import frames_in
from infillnet.structure.structure import Structure
from infillnet.support.arrays import concatenate, length_of
from tests.helpers import infillnet, only_these_engines


def sampled(count, seed=1, rows=1000, **variety):
    config = load_config("pushover", {"space": {"samples": count, "variety": variety}})
    return concatenate(list(Sampler(config.sections.space, config.method, seed).batches(rows)))


def structures(rows):
    return [Structure.of(frames_in(rows).frame(row)) for row in range(length_of(rows))]


def test_every_member_of_every_kind_of_structure_lies_within_the_ranges():
    rows = sampled(300, seed=5)
    frames = frames_in(rows)
    assert 0.15 < is_building(frames).mean() < 0.35 and 0.2 < (~frames.is_irregular).mean() < 0.45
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
        run("pushover", overrides={"method": "strut", "space": {"samples": 5}})


def test_the_shipped_space_is_generated_without_opensees(monkeypatch):
    only_these_engines(monkeypatch)
    infillnet("generate", "pushover", "--samples", 300, "--csv", "rows.csv")
    rows = pd.read_csv("rows.csv")
    assert rows.capacity_kn.notna().mean() > 0.99 and rows.column_depth_mm.str.startswith("[").any()


@pytest.mark.slow
def test_a_long_run_starts_with_the_rows_of_a_short_one():
    short, long = (row_hashes(sampled(count, seed=2), Pushover().schema.inputs) for count in (300, 4096))
    assert short.tolist() == long[:300].tolist()
