"""Units that a header, a units row or a cell may name."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

_INCH_MM = 25.4
_FOOT_MM = 304.8
_POUND_N = 4.4482216152605
_PSI_MPA = _POUND_N / _INCH_MM**2
_G_M_PER_S2 = 9.81  # as the Eurocodes round it

# For each unit that a column is kept in: the other units of that quantity, and the factor to it.
_FACTORS: dict[str, dict[str, float]] = {
    "mm": {
        **dict.fromkeys(("mm", "millimetres", "millimeters"), 1.0),
        "cm": 10.0,
        **dict.fromkeys(("m", "metres", "meters"), 1e3),
        **dict.fromkeys(("in", "inch", "inches"), _INCH_MM),
        **dict.fromkeys(("ft", "feet"), _FOOT_MM),
    },
    "mm2": {"mm2": 1.0, "cm2": 1e2, "m2": 1e6, **dict.fromkeys(("in2", "sq in", "inch2"), _INCH_MM**2)},
    "mm4": {"mm4": 1.0, "cm4": 1e4, "m4": 1e12, "in4": _INCH_MM**4},
    "mm2/m": {
        "mm2/m": 1.0,
        "cm2/m": 1e2,
        "mm2/mm": 1e3,
        "in2/ft": 1e3 * _INCH_MM**2 / _FOOT_MM,
        "in2/in": 1e3 * _INCH_MM,
    },
    "MPa": {
        **dict.fromkeys(("MPa", "N/mm2", "MN/m2"), 1.0),
        "kN/cm2": 10.0,
        **dict.fromkeys(("GPa", "kN/mm2"), 1e3),
        **dict.fromkeys(("kPa", "kN/m2"), 1e-3),
        "Pa": 1e-6,
        **dict.fromkeys(("kg/cm2", "kgf/cm2", "kp/cm2"), 0.0980665),
        "psi": _PSI_MPA,
        "ksi": 1e3 * _PSI_MPA,
    },
    "kN/m": {
        **dict.fromkeys(("kN/m", "N/mm"), 1.0),
        "N/m": 1e-3,
        "kN/cm": 1e2,
        "kN/mm": 1e3,
        **dict.fromkeys(("kip/ft", "kips/ft", "klf"), 1e3 * _POUND_N / _FOOT_MM),
        **dict.fromkeys(("lb/ft", "lbf/ft", "plf"), _POUND_N / _FOOT_MM),
    },
    "kN": {
        "kN": 1.0,
        "N": 1e-3,
        "MN": 1e3,
        **dict.fromkeys(("kip", "kips"), _POUND_N),
        **dict.fromkeys(("lb", "lbf"), _POUND_N / 1e3),
    },
    "kNm": {"kNm": 1.0, "Nm": 1e-3, "Nmm": 1e-6, "MNm": 1e3, "kip ft": _POUND_N * _FOOT_MM / 1e3},
    "kN/m3": {
        "kN/m3": 1.0,
        "N/m3": 1e-3,
        "t/m3": _G_M_PER_S2,
        **dict.fromkeys(("kg/m3", "kgf/m3"), _G_M_PER_S2 / 1e3),
        **dict.fromkeys(("lb/ft3", "pcf"), 1e6 * _POUND_N / _FOOT_MM**3),
    },
    # `g` is the acceleration and never the gram, and `t` converts to no force. `ton` has three sizes, and is left out.
    "m/s2": {
        **dict.fromkeys(("m/s2", "m s-2", "m/sec2"), 1.0),
        "g": _G_M_PER_S2,
        "%g": _G_M_PER_S2 / 100,
        **dict.fromkeys(("cm/s2", "cm/sec2", "Gal"), 1e-2),
        "mm/s2": 1e-3,
        "ft/s2": _FOOT_MM / 1e3,
        "in/s2": _INCH_MM / 1e3,
    },
    "t": {**dict.fromkeys(("t", "tonne", "tonnes", "kNs2/m"), 1.0), "kg": 1e-3},
    "s": {"s": 1.0, "sec": 1.0, "ms": 1e-3},
    "ratio": {"ratio": 1.0, "%": 0.01},
}
_PLAIN = ("", "1", "nr", "no", "count", "id", "text", "name", "bool", "none", "unit", "units")
_NOT_CONVERTED = ("hz", "rad", "deg", "mpers")
_OFTEN_MEANT = {
    "mm": ("m", "cm"),
    "mm2": ("cm2",),
    "mm2/m": ("cm2/m",),
    "mm4": ("cm4", "m4"),
    "MPa": ("GPa", "kN/cm2", "psi", "kPa"),
    "kN": ("N",),
    "ratio": ("%",),
}
_SIGNS = {"/": "per", "%": "percent", "\N{PER MILLE SIGN}": "permille", "€": "eur", "$": "usd", "£": "gbp"}
_SPELT_OUT = {"m": "metres", "cm": "centimetres"}


@lru_cache(maxsize=4096)
def squash(text: str) -> str:
    """A name reduced to the letters and digits that matter, so that `Wind speed [m/s]` is `windspeedmpers`."""
    text = unicodedata.normalize("NFKC", text).casefold().translate(str.maketrans(_SIGNS))
    text = re.sub(r"^\s*°", "deg", text)  # elsewhere it shortens a word, as in `N°`
    return re.sub(r"[\W_]", "", text)


def _quantity_of(unit: str) -> dict[str, float]:
    """All units of the quantity that `unit` measures, with their sizes. One that is not known stands alone."""
    for sizes in _FACTORS.values():
        if squash(unit) in map(squash, sizes):
            return sizes
    return {unit: 1.0} if squash(unit) else {}


@lru_cache(maxsize=256)
def factors(unit: str) -> Mapping[str, float]:
    """The factor to `unit` from each unit of its quantity, by squashed name."""
    sizes = {squash(name): size for name, size in _quantity_of(unit).items()}
    return {name: size / sizes[squash(unit)] for name, size in sizes.items()}


def unit_names(unit: str) -> str:
    """All units that convert to this one, for a message."""
    return ", ".join(_quantity_of(unit))


def is_plain(text: str) -> bool:
    """Whether a units row says 'no unit' with this text."""
    return squash(text) in _PLAIN


def is_unit(text: str) -> bool:
    return squash(text) in _NOT_CONVERTED or any(squash(text) in factors(unit) for unit in _FACTORS)


def likely_unit(value: float, unit: str, low: float, high: float) -> str:
    """The common unit in which an impossible value would be possible, or nothing."""
    for name in _OFTEN_MEANT.get(unit, ()):
        if low <= value * _FACTORS[unit][name] <= high:
            return _SPELT_OUT.get(name, name)
    return ""
