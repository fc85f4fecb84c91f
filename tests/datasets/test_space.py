import numpy as np
import pandas as pd
import pytest

from infillnet import InputError
from infillnet.config.config import load_config
from infillnet.datasets.sampling import Sampler
from infillnet.structure.frame_table import with_largest
from infillnet.support.arrays import concatenate
from tests.helpers import EXAMPLES, REFERENCE, WORKED_EXAMPLE


def sampled(config, overrides=None, seed=1, rows=1000):
    loaded = load_config(config, overrides)
    return with_largest(concatenate(list(Sampler(loaded.sections.space, loaded.method, seed).batches(rows))))


def with_columns(sampling="sobol", samples=64, constraints=(), **columns):
    space = {"sampling": sampling, "columns": WORKED_EXAMPLE | columns, "constraints": list(constraints)}
    return {"method": "strut", "space": space | ({} if sampling == "factorial" else {"samples": samples})}


def test_the_thesis_grid_runs_in_the_order_of_its_appendix():
    frames, printed = pd.DataFrame(sampled("thesis")), pd.read_csv(REFERENCE / "nica2023_appendix.csv", dtype=str)
    assert len(frames.drop_duplicates()) == 2592
    for name in ("section", "concrete", "masonry"):
        assert frames[name].head(44).tolist() == printed[name].tolist()


def test_the_strut_space_keeps_its_ratios_and_constraint_and_fills_its_ranges():
    f = pd.DataFrame(sampled("strut", {"space": {"samples": 3000}}))
    area, span = f.column_depth_mm * f.column_width_mm, f.bay_length_mm * np.where(f.bays > 1, 1, 0.5)
    ratios = {
        (0.006, 0.04): f.column_steel_mm2 / area,
        (400, 1100): f.masonry_e_mpa / f.masonry_fk_mpa,
        (0.85, 1.15): f.concrete_fctk_mpa / (0.21 * f.concrete_fck_mpa ** (2 / 3)),
        (1, 6): f.storeys,
    }
    for ends, values in ratios.items():
        assert (values.min(), values.max()) == pytest.approx(ends, rel=0.01)
    assert len(f) == 3000
    assert (f.floor_load_kn_per_m * span * f.storeys / (area * f.concrete_fck_mpa)).max() < 0.55
    within_the_ends = f.masonry_fk_mpa[f.masonry_fk_mpa.between(1, 15, inclusive="neither")]
    assert within_the_ends.median() == pytest.approx(15**0.5, rel=0.03)


def test_frames_depend_on_the_seed_and_not_on_the_batch_size():
    config = EXAMPLES / "config.toml", {"space": {"samples": 500}}
    first, again, other = (sampled(*config, **k)["bay_length_mm"] for k in ({}, {"rows": 7}, {"seed": 2}))
    assert first.tolist() == again.tolist()
    assert set(first) & set(other) == {first.min(), first.max()}  # the corners share the ends of the range


def test_a_latin_hypercube_has_one_frame_in_each_slice():
    frames = sampled(with_columns("latin_hypercube", 50, floor_load_kn_per_m={"min": 0, "max": 50}))
    assert sorted(frames["floor_load_kn_per_m"].astype(int)) == list(range(50))


def test_steps_make_a_range_a_grid_and_constraints_thin_it():
    constraint = {"quantity": "infill_thickness_mm", "per": ["column_width_mm"], "max": 1}
    thickness = {"min": 100, "max": 400, "steps": 3, "scale": "log"}
    frames = sampled(with_columns("factorial", constraints=[constraint], infill_thickness_mm=thickness))
    assert frames["infill_thickness_mm"] == pytest.approx([100, 200])


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (with_columns(cover_mm={"min": -5, "max": 40}), "cover_mm has -5.0; allowed: 5 to 150 mm"),
        (with_columns(cover_mm={"min": 50, "max": 40}), "needs min < max"),
        (
            with_columns(cover_mm={"mni": 20, "max": 40}),
            r"unknown key space.columns.cover_mm.mni.*allowed: values, min",
        ),
        (with_columns(cover_m=[30]), "did you mean 'cover_mm'"),
        (with_columns(masonry=["granite"]), "masonry has 'granite'.*allowed: ytong"),
        (
            with_columns(cover_mm={"min": 1, "max": 2, "times": ["__import__('os')"]}),
            "a name in columns.cover_mm.times",
        ),
        (with_columns("factorial", cover_mm={"min": 20, "max": 40}), "without steps"),
        (with_columns(constraints=[{"quantity": "aspect", "max": 1}]), "they break space.constraints"),
        (with_columns(opening_ratio=0.2), "allows only 0"),
        (with_columns() | {"tunning": {}}, r"unknown key tunning \(did you mean 'tuning'\?\)"),
        (with_columns() | {"tuning": {"trials": "many"}}, "tuning.trials is 'many': it should be a valid integer"),
        (with_columns() | {"tuning": {"search": {"width": [0]}}}, "search.width has 0"),
        (with_columns() | {"method": "pushover", "training": {"recipe": "nica2023"}}, "with the method 'pushover'"),
        (with_columns() | {"format_version": 2}, "upgrade infillnet"),
        ({"method": "strut", "space": {"samples": 9, "columns": {"bays": 1}}}, "missing columns: storeys"),
    ],
)
def test_a_bad_config_names_the_key(config, message):
    with pytest.raises(InputError, match=message):
        sampled(config)
