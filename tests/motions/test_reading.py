"""Records in each format, as people save them. Every file here is invented."""

import re

import numpy as np
import pytest

from infillnet.mechanics.gravity import GRAVITY_M_PER_S2
from infillnet.motions.reading.files import read_records, record_of
from infillnet.support.errors import InputError, OptionError

G = GRAVITY_M_PER_S2
VALUES = np.array([0.0, 0.125, -0.25, 0.5])
PEER = """PEER NGA STRONG MOTION DATABASE RECORD
Nowhere, 1/2/2003, Town Hall (G), 090
ACCELERATION TIME SERIES IN UNITS OF G
NPTS=      4, DT=   .0200 SEC
   .0000000E+00   .1250000E+00  -.2500000E+00
   .5000000E+00
"""
ESM = """EVENT_NAME: NOWHERE
VS30_M/S: 400
SAMPLING_INTERVAL_S: 0.020000
NDATA: 4
UNITS: cm/s^2
FULL_SCALE_G: 2
PGA_CM/S^2: 0.5
DATABASE_VERSION: HEADER_FORMAT: DYNA 1.2
DATA_TYPE: ACCELERATION
USER5:
0.000000
0.125000
-0.250000
0.500000
"""
ONE = "0\n0.125\n-0.25\n0.5\n"
TWO = "0 0\n0.02 0.125\n0.04 -0.25\n0.06 0.5\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", name="quake.txt", **options):
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        (record,) = read_records([path], **options)
        return record

    return read


def assert_is_the_sample(record, unit_m_per_s2):
    assert record.time_step_s == 0.02
    np.testing.assert_allclose(record.accelerations_m_per_s2, VALUES * unit_m_per_s2, rtol=1e-12)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("NPTS=      4, DT=   .0200 SEC", "4    0.0200    NPTS, DT"),
        (" SEC", " SEC,"),
        ("OF G", "OF G. FILTER POINTS: HP=0.1 Hz LP=40.0 Hz"),
        ("OF G", "OF G,  PGA=   .50000 G, PGV=   39.6 CM/SEC, PGD=   9.1 CM"),
        ("ACCELERATION TIME SERIES IN UNITS OF G", "The units are (g)"),
        ("Nowhere, 1/2/2003, Town Hall (G), 090", "2003"),
        ("E+00", "D+00"),
        ("  -.25", "-.25"),
        (".", ","),
        ("SEC\n", "SEC\n*** Begin data ***\n"),
        ("\n", "\r\n\r\n"),
    ],
)
def test_peer(read, old, new):
    assert_is_the_sample(read(PEER.replace(old, new)), G)


@pytest.mark.parametrize(
    ("old", "new"),
    [("", ""), (": ACC", ": PROCESSED ACC"), ("0.125000\n", "0.125000"), (".", ","), ("\n", ",,\n")],
)
def test_esm(read, old, new):
    assert_is_the_sample(read(ESM.replace(old, new)), 0.01)


@pytest.mark.parametrize(
    "text",
    [
        TWO,
        TWO.replace(" ", "\t"),
        TWO.replace(" ", ","),
        TWO.replace(" ", " , "),
        TWO.replace(" ", ",").replace("\n", ",,\n,,,\n"),
        TWO.replace(".", ","),
        TWO.replace(".", ",").replace(" ", ";"),
        TWO.replace("\n", "\r"),
        TWO.replace("-", "\N{MINUS SIGN}"),
        TWO.replace("0.5", "0.5  # the peak"),
        '0,0\n"0,02","0,125"\n"0,04","-0,25"\n"0,06","0,5"\n',
        '"0";"0"\n"0,02";"0,125"\n"0,04";"-0,25"\n"0,06";"0,5"\n',
        "1940 El Centro\n2024-01-05\n\n% by us\n" + TWO + "# end\n",
        "10.00 0\n10.02 0.125\n10.04 -0.25\n10.06 0.5\n",
        "time [ms],acc\n0,0\n20,0.125\n40,-0.25\n60,0.5\n",
        "acc (g),time (s)\n0,0\n0.125,0.02\n-0.25,0.04\n0.5,0.06\n",
        "# NPTS= 4, DT= .02 SEC\n" + TWO,
        "time acc\nms g\n0 0\n20 0.125\n40 -0.25\n60 0.5\n",
        ONE,
        ONE.replace(".", ",").replace("\n", ";;\n"),
        ONE.replace(".", ","),
        "Time history\n" + ONE,
    ],
)
def test_columns(read, text):
    assert_is_the_sample(read(text, unit="g", time_step_s=0.02), G)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(read, encoding):
    assert_is_the_sample(read("Düzce, Südost\nZeit [s]\tBeschleunigung [cm/s²]\n" + TWO, encoding), 0.01)


@pytest.mark.parametrize(
    ("header", "unit_m_per_s2"),
    [
        ("time [s], acc (g)", G),
        ("t acc_g", G),
        ("time_s,acc_x_g", G),
        ("# Time (s),Acceleration (g's)", G),
        ("Time[s] Accel[%g]", G / 100),
        ("time acc\ns g", G),
        ("time acc\ns %g", G / 100),
        ("time_s acc_m_per_s2", 1),
        ("time acc_cm_s2", 0.01),
        ("time east_gal", 0.01),
        ("time,g", G),
        ("Ms 7.1\nt [s] a [g]", G),
        ("t [s] a [m s-2]", 1),
        ("t acc_g [m/s2]", 1),
        ("t/s;a/(m/s^2)", 1),
        ("# PGA = 0.05 g\nt [s] a [m/s2]", 1),
        ("# Accelerations in Gal\n# from our table\n# of last year", 0.01),
        ("Units: CM/SEC/SEC", 0.01),
        ("Units: in/s2", 0.0254),
        ("time, acc in mm/s2", 0.001),
        ("time, acc in/s2", 0.0254),
    ],
)
def test_units_in_a_header(read, header, unit_m_per_s2):
    assert_is_the_sample(read(f"{header}\n{TWO}"), unit_m_per_s2)


@pytest.mark.parametrize(
    "header", ["", "time a_g", "Station G", "PGA (g): 0.5", "Peak acceleration (g)", "scaled to 0.5 g", "t acc (NS)"]
)
def test_a_unit_is_never_guessed(read, header):
    with pytest.raises(OptionError, match=r"states no unit.*`unit`"):
        read(f"{header}\n{TWO}")


@pytest.mark.parametrize("header", ["dt = 0.02", "# Time step: 20 ms", "Sampling rate (Hz): 50", "DT=0,02 s"])
def test_a_step_in_a_header(read, header):
    assert_is_the_sample(read(f"{header}\n{ONE}", unit="m/s2"), 1)


@pytest.mark.parametrize(("rate_hz", "style"), [(256, ".3f"), (400, ".3f"), (300, ".4g"), (60, ".4e"), (200, ".17g")])
def test_times_with_few_digits(read, rate_hz, style):
    rows = [f"{point / rate_hz:{style}} 0.1\n" for point in range(2000)]
    assert read("".join(rows), unit="g").time_step_s == 1 / rate_hz
    with pytest.raises(InputError, match="uneven on line 1001"):
        read("".join(rows[:1000] + rows[1001:]), unit="g")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PEER.replace("=      4", "= 5"), "4 points up to line 6, but its header states 5"),
        (PEER + "0.1\n", "5 points.*states 4"),
        (PEER.replace(".1250000E+00", "NaN"), "line 5 has 'NaN'"),
        (PEER.replace(".1250000E+00", "********"), r"line 5 has '\*+'"),
        (PEER.replace(".0200", "?"), "line 4 .* cannot be read"),
        (PEER.replace("ACCELERATION", "VELOCITY"), "velocity and no accelerations"),
        (PEER.replace("OF G", "OF CM/SEC"), "line 3 .*'CM/SEC', which is no plain unit"),
        (ESM.replace("NDATA: 4", "NDATA: 3"), "4 points.*states 3"),
        (ESM.replace("NDATA: 4", "NDATA: many"), "line 4 has NDATA 'many'"),
        (ESM.replace("ACCELERATION", "ACCELERATION RESPONSE SPECTRUM"), "no accelerations, since line 9"),
        (ESM.replace("cm/s^2", "counts"), "'counts', which is no unit"),
        (TWO.replace("0.06", "0.08"), "uneven on line 4, where 0.08 follows 0.04"),
        (TWO.replace("0.04", "0.02"), "does not rise on line 3"),
        ("".join(f"{t:.3f} 1\n" for t in np.cumsum([0.01] * 50 + [0.012] * 50)), "uneven, since line 50"),
        (TWO.replace(" -0.25", ""), "line 3 .* has 1 number, while most lines have 2"),
        (TWO.replace("\n", " 1\n"), "line 1 .* has 3 numbers"),
        (TWO.replace("0 0\n", "0 oops\n"), "line 1 has 'oops'"),
        (TWO.replace("0.125", "0,125"), "line 2 .* has a comma"),
        (TWO.replace(".", ",").replace(" ", ","), "decimal commas need semicolons"),
        ("NaN\n" + ONE, "line 1 has 'NaN'"),
        ("0.l2\n" + ONE, "line 1 has '0.l2'"),
        (ONE + "#N/A\n", "line 5 has '#N/A'"),
        (ONE + "1e999\n", "line 5 has '1e999'"),
        ("4\n" + ONE, "could be the count"),
        ("0,01\n1,02\n2,05\n", "could be one number with a decimal comma, or a time and an acceleration"),
        ("time,acc\n" + ONE, "names a time and an acceleration"),
        ("time velocity\n" + TWO, "holds no accelerations"),
        ("Period (s), Sa (g)\n" + TWO, "holds no accelerations"),
        ("time [s], acc [mg]\n" + TWO, "'mg', which is no plain unit"),
        ("time [s], acc [0.1 g]\n" + TWO, "no plain unit"),
        ("time [s], acc x 1000 [g]\n" + TWO, "without a factor"),
        ("Units: g\ntime acc [Gal]\n" + TWO, "line 1 names the unit g, and line 2 names Gal"),
        ("dt = 0.01\n" + TWO, "step of 0.01 s, but its times have one of 0.02 s"),
        ("0 0.1\n", "1 point; allowed: 2 to"),
        ("0 0\n0.02 0\n", "only zeros"),
        ("0 0.1\n1 0.2\n", "time step of 1 s; allowed: 0.0001 to 0.1 s"),
        (TWO.replace("0.5", "350"), "350 g at point 4.*`unit`"),
        ("", "is empty"),
        (ONE.replace("0.125", '""'), "line 2 .* has 0 numbers"),
        ("acc\nabout 0\n" + ONE, "line 2 .* is not a number"),
        ("0.1,checked\n" + ONE, "line 1 has 'checked'"),
        (TWO.replace("\n", " checked\n"), "remove any column of text"),
        ("12\n1,234\n-250\n", "line 2 has 1,234, whose comma could be"),
        ("0,00;0\n0,02;1.234,5\n", "line 2 .* has a separator of thousands"),
        ("just words\n", "no line of numbers"),
    ],
    ids=lambda text: text[-30:],
)
def test_refusals_name_the_file_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(text, unit=None if "UNITS" in text else "g")
    assert "quake.txt" in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ONE, {"unit": "g"}, "no time step.*--time-step-s"),
        (PEER, {"unit": "m/s2"}, "states the unit G, but m/s2 was given.*--unit"),
        (PEER, {"time_step_s": 0.01}, "0.02 s, but 0.01 s was given.*--time-step-s"),
        (ONE, {"unit": "m/s"}, "'m/s' is no unit of acceleration.*--unit"),
        (ONE, {"time_step_s": float("nan")}, "nan s.*--time-step-s"),
    ],
)
def test_refusals_that_point_to_an_option(read, text, options, message):
    with pytest.raises(OptionError) as refusal:
        read(text, **options)
    assert re.search(message, refusal.value.with_flags())


def test_an_option_may_spell_the_files_unit_otherwise(read):
    assert_is_the_sample(read(ESM, unit="Gal", time_step_s=0.02), 0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "count", "message"),
    [
        ("1\n", 1_000_001, "1,000,000 points"),
        ("1\n", 10_002, "limit of 1,000 s"),
        ("\n", 50_000_001, "50 MB"),
        ("\n", 3_000_000, "lines"),
        ("1 ", 6000, "10,000 characters"),
    ],
)
def test_limits(read, row, count, message):
    with pytest.raises(InputError, match=message):
        read(row * count, unit="m/s2", time_step_s=0.1)


def test_a_title_with_many_spaces_is_read_at_once(read):
    assert_is_the_sample(read("dt" + " " * 9000 + "unknown\n" + TWO, unit="g"), G)


def test_a_folder_stands_for_its_records(tmp_path):
    files = {
        "b.AT2": PEER,
        "b.VT2": PEER.replace("ACCELERATION", "VELOCITY"),
        "A.ACC.ASC": ESM,
        "A.DIS.ASC": ESM.replace("ACCELERATION", "DISPLACEMENT"),
        ".hidden": "?",
        "README.txt": "?",
        "_SearchResults.csv": "?",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert [record.name for record in read_records([tmp_path])] == ["A.ACC.ASC", "b.AT2"]
    for name in ("b.VT2", "A.DIS.ASC"):
        with pytest.raises(InputError, match="no accelerations"):
            read_records([tmp_path / name])
    (tmp_path / "c.AT2").write_text(PEER + "0.1")
    with pytest.raises(InputError, match=r"c\.AT2 has 5 points"):
        read_records([tmp_path])


def test_what_is_not_there(tmp_path):
    with pytest.raises(InputError, match="holds no record"):
        read_records([tmp_path])
    with pytest.raises(InputError, match=r"cannot read .*absent"):
        read_records([tmp_path / "absent"])


def test_equal_names_are_made_distinct(tmp_path):
    for folder in ("near", "far"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.AT2").write_text(PEER)
    records = read_records([tmp_path / "near", tmp_path / "far", tmp_path / "far"])
    assert [record.name for record in records] == ["near/a.AT2", "far/a.AT2", "far/a.AT2 (2)"]


def test_an_array_is_converted_and_copied():
    assert_is_the_sample(record_of("mine", list(VALUES), 0.02, "g"), G)
    assert not np.shares_memory(record_of("mine", VALUES, 0.02, "m/s2").accelerations_m_per_s2, VALUES)


@pytest.mark.parametrize(
    ("accelerations", "time_step_s", "unit", "message"),
    [
        ([0.1, np.nan], 0.01, "g", "nan at point 2"),
        (np.ma.array([0.1, 0.2], mask=[False, True]), 0.01, "g", "nan at point 2"),
        ([0.1, None], 0.01, "g", "None at point 2"),
        ([1j, 2], 0.01, "g", "1j at point 1"),
        (np.ones((4, 2)), 0.01, "g", r"shape \(4, 2\)"),
        ([[1, 2], [3]], 0.01, "g", "different lengths"),
        ([0.1], 0.01, "g", "1 point"),
        ([0, 0], 0.01, "g", "only zeros"),
        ([0, -99], 0.01, "m/s2", "10.09 g"),
        (np.ones(20_000), 0.1, "g", "1,000 s"),
        (VALUES, 0.2, "g", "`time_step_s`"),
        (VALUES, None, "g", "`time_step_s`"),
        (VALUES, 0.01, None, "`unit`"),
    ],
)
def test_an_array_gets_the_checks_of_a_file(accelerations, time_step_s, unit, message):
    with pytest.raises(InputError, match=message):
        record_of("mine", accelerations, time_step_s, unit)


@pytest.mark.parametrize("seed", range(40))
def test_any_saved_record_comes_back_and_a_lost_row_is_noticed(read, seed):
    random = np.random.default_rng(seed)
    units = [("g", G), ("m/s2", 1), ("cm/s^2", 0.01), ("mm/s²", 0.001), ("in/s2", 0.0254)]
    marks = [(" ", "."), ("\t", "."), (",", "."), (", ", "."), (";", "."), (";", ","), ("\t", ","), ("  ", ",")]
    unit, unit_m_per_s2 = units[random.integers(len(units))]
    separator, decimal_mark = marks[random.integers(len(marks))]
    style = random.choice([".7f", ".8e", ".9g"])
    step_s = random.choice([0.001, 0.0025, 0.005, 0.01, 0.02, 0.1])
    accelerations_m_per_s2 = random.normal(size=random.integers(5, 200))
    lines = [f"time [s]{separator}acc [{unit}]"]
    for point, value in enumerate(accelerations_m_per_s2 / unit_m_per_s2):
        lines.append(f"{point * step_s:g}{separator}{value:{style}}".replace(".", decimal_mark))

    record = read("\r\n".join(lines), random.choice(["utf-8", "utf-8-sig", "utf-16"]))
    assert record.time_step_s == step_s
    np.testing.assert_allclose(record.accelerations_m_per_s2, accelerations_m_per_s2, atol=1e-6)

    del lines[random.integers(2, len(lines) - 1)]
    with pytest.raises(InputError, match="uneven"):
        read("\n".join(lines))
