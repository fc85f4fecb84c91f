"""Tables as researchers keep them train as they stand, or with one key."""

import shutil
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import infillnet
from infillnet import InputError
from infillnet.config.config import load_config
from tests.helpers import FAULTS
from tests.helpers import infillnet as command

TABLES = FAULTS / "tables"
QUICK = {"tuning": {"trials": 0}, "training": {"steps": 200}, "split": {"cross_validate_below": 0}}
QUICK["evaluation"] = {"baselines": ["linear"]}


def generated(config):
    told = command("generate", config, "--out", "run", "--force").stderr
    return pd.read_parquet("run/dataset"), told


def config_for(content, inputs, targets, extra=""):
    Path("t.txt").write_text(content)
    Path("t.toml").write_text(f'[table]\npath = "t.txt"\ninputs = {inputs}\ntargets = {targets}\n{extra}')
    return "t.toml"


@pytest.mark.parametrize(
    ("config", "file", "options", "note"),
    [
        ("case-of-letters/t.toml", "t.csv", {}, ""),
        ("repeated-header/t.toml", "t.csv", {}, ""),
        (
            "repeated-header/second.toml",
            "t.csv",
            {"names": ["top bars", "size", "side", "size.2", "V"], "header": 0},
            "",
        ),
        ("none-as-a-category/t.toml", "t.csv", {"keep_default_na": False}, "is read as categories: door, none"),
        ("units-row/t.toml", "t.csv", {"skiprows": [1]}, "row 2 was read as units"),
        ("no-header/t.toml", "t.csv", {"names": ["1", "2", "3"]}, "has no header, so its columns go by number"),
        ("spaces/t.toml", "t.txt", {"sep": r"\s+"}, ""),
    ],
)
def test_a_table_is_read_as_pandas_reads_it_when_told_how(config, file, options, note):
    rows, told = generated(TABLES / config)
    names = tomllib.loads((TABLES / config).read_text())["table"]
    plain = pd.read_csv((TABLES / config).with_name(file), **options)[names["inputs"] + names["targets"]]
    pd.testing.assert_frame_equal(rows[list(plain)], plain, check_dtype=False)
    assert note in told


@pytest.mark.parametrize(
    ("content", "inputs", "target", "first_row"),
    [
        ("a,b,c\n-1,-1,-1\n4,5,6\n", ["a", "b"], "c", [-1, -1, -1]),
        ("a,b,c\n1,1,1\n4,5,6\n", ["a", "b"], "c", [1, 1, 1]),
        ("a,sex,c\n1,m,1\n4,f,6\n", ["a", "sex"], "c", [1, "m", 1]),
        ("D [mm],d [mm],V\n400,12,9\n420,13,8\n", ["D", "d"], "V", [400, 12, 9]),
        ("# run 4, h in mm\n#  h [mm]\tb [mm]  V\n  1.5e2  -2  3 \n# step 2\n 4 5 6\n", ["h", "b"], "V", [150, -2, 3]),
        ("2 1 3\n4 5 6\n", ["1", "2"], "3", [2, 1, 3]),
        ("300,5;200,5;90,5\n1;2;3\n", ["1", "2"], "3", [300.5, 200.5, 90.5]),
        ("0,1,2\n7,8,9\n", ["0", "1"], "2", [7, 8, 9]),
    ],
)
def test_the_first_row_of_data_is_found(content, inputs, target, first_row):
    rows, _ = generated(config_for(content, inputs, [target]))
    assert rows[[*inputs, target]].iloc[0].tolist() == first_row


def test_a_short_line_among_aligned_columns_is_not_guessed_at():
    told = command("generate", config_for("h b V x\n1 2 3 4\n1 3 4\n5 6 7 8\n", ["h", "b"], ["V"]), expect=2).stderr
    assert "row 3: the row has 3 cells but the header has 4" in told


def test_bad_rows_are_left_out_on_request_and_counted():
    shutil.copytree(TABLES / "marker-row", "own")
    told = command("generate", "own/t.toml", expect=2).stderr
    assert "row 2: h is 'BEGIN'" in told and "skip_bad_rows = true" in told
    Path("own/t.toml").write_text(Path("own/t.toml").read_text().replace("[table]", "[table]\nskip_bad_rows = true"))
    rows, told = generated("own/t.toml")
    plain = pd.read_csv("own/t.csv")
    assert rows.V.tolist() == plain.V.dropna().tolist()
    assert f"{plain.V.isna().sum()} of {len(plain)} rows were left out" in told


def test_hidden_rows_are_learned_with_a_note():
    rows, told = generated(TABLES / "hidden-rows/t.toml")
    assert (
        len(rows) == len(pd.read_excel(TABLES / "hidden-rows/t.xlsx", engine="openpyxl"))
        and "hidden in the sheet" in told
    )


def test_a_target_of_texts_that_hardly_repeat_is_one_message():
    content = "h,mode\n" + "".join(f"{row},mode {chr(65 + row)}\n" for row in range(20))
    told = command("run", config_for(content, ["h"], ["mode"]), expect=2).stderr
    assert told.startswith("Error: t.txt: the target 'mode' holds 20 different texts") and told.count("\n") == 1


def test_a_changed_table_is_named_as_such():
    generated(config_for("h [m],V\n1,2\n3,4\n", ["h"], ["V"]))
    for content, message in (
        ("h [m],V\n1,2\n3,5\n", "the rows of the table t.txt have changed"),
        ("h [ft],V\n1,2\n3,4\n", "units.h was 'm' and is now 'ft'"),
    ):
        assert message in command("generate", config_for(content, ["h"], ["V"]), "--out", "run", expect=2).stderr


def test_an_export_with_bare_frames_is_a_table():
    command("generate", "pushover", "--samples", 100, "--csv", "export.csv")
    export = pd.read_csv("export.csv")
    export = export[pd.to_numeric(export.infill_thickness_mm, errors="coerce").notna()]
    export = export[~export.masonry_fk_mpa.astype(str).str.startswith("[")].dropna(subset="capacity_kn")
    rows, _ = generated(config_for(export.to_csv(), ["infill_thickness_mm", "masonry_fk_mpa"], ["capacity_kn"]))
    is_bare = rows.infill_thickness_mm == 0
    assert len(rows) == len(export) and is_bare.any() and (rows.masonry_fk_mpa[is_bare] == 0).all()


@pytest.mark.slow
@pytest.mark.parametrize("case", ["one-zero", "one-zero-held-out"])
def test_one_zero_does_not_break_the_scaling(case):
    run = infillnet.run(TABLES / case / "t.toml", overrides={"evaluation": {"baselines": ["linear"]}})
    assert run.metrics["test"]["shear"]["mape_percent"] < 0.2
    assert np.isfinite(run.metrics["baselines"]["linear"]["shear"]["mape_percent"])
    assert np.isfinite(infillnet.predict({"depth": 400, "axial": 0}, run.model).shear[0])


@pytest.mark.slow
def test_a_model_keeps_the_units_of_its_table():
    folder = TABLES / "own-units"
    model = infillnet.run(folder / "t.toml", overrides=QUICK).model
    in_metres = infillnet.predict(folder / "metres.csv", model)
    for asked in (folder / "feet.csv", folder / "feet_row.csv", {"span": "12 ft", "depth_cm": 60}):
        assert infillnet.predict(asked, model).load[0] == pytest.approx(in_metres.load[0], rel=1e-5)
    assert "span in m, depth in m, load in kN" in in_metres.attrs["meaning"]
    with pytest.raises(InputError, match=r"'span' has 4 without a unit .* Name it 'span \[m\]'"):
        infillnet.predict({"span": 4, "depth": 1}, model)
    with pytest.raises(InputError, match="'span' has the unit 'kN'; allowed: mm"):
        infillnet.predict({"span [kN]": 4, "depth": 1}, model)


@pytest.mark.slow
def test_a_target_with_a_space_comes_back_once():
    folder = TABLES / "target-with-a-space"
    rows = infillnet.predict(folder / "t.csv", infillnet.run(folder / "t.toml", overrides=QUICK).model)
    assert rows.input_load.tolist() == pd.read_csv(folder / "t.csv")["load "].tolist()
    assert [name.strip() for name in rows].count("load") == 1


def test_numpy_scalars_are_settings():
    config = load_config("pushover", {"seed": np.int64(3), "settings": {"tau_factor": np.float32(0.25)}})
    assert config.sections.seed == 3 and config.method.settings["tau_factor"] == 0.25


def test_total_may_be_a_category():
    rows, _ = generated(config_for("infill,V\ntotal,3\npartial,2\ntotal,4\n", ["infill"], ["V"]))
    assert rows.V.tolist() == [3, 2, 4]
