import pytest

from infillnet.tables.cells import Unreadable, read_cell
from infillnet.tables.column import Column


def read(text, unit):
    return read_cell(text, Column("value", unit=unit), 1.0, frozenset(), True)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("0.25 g", "m/s2", 2.4525),
        ("25 %g", "m/s2", 2.4525),
        ("245 Gal", "m/s2", 2.45),
        ("2,4 m/s²", "m/s2", 2.4),
        ("2.4 m/s^2", "m/s2", 2.4),
        ("4.905 m/s2", "g", 0.5),
        ("190000 kg", "t", 190),
        ("190 t", "kg", 190_000),
        ("800 kg/m3", "kN/m3", 7.848),
        ("100 pcf", "kN/m3", 15.709),
    ],
)
def test_accelerations_masses_and_unit_weights_convert(text, unit, expected):
    assert read(text, unit) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("text", "unit"), [("500 g", "t"), ("2 kg", "g"), ("20 t", "kN"), ("190 tons", "t")])
def test_a_unit_with_two_meanings_is_not_guessed(text, unit):
    with pytest.raises(Unreadable):
        read(text, unit)
