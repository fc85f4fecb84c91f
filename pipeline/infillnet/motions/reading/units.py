"""The units of acceleration, in the spellings that records have."""

import re

from infillnet.tables.units import factors, squash, unit_names

UNITS = unit_names("m/s2")
_OTHER_NAMES = {"gs": "g", "gals": "gal"}
_LENGTH_PER_SECOND_SQUARED = re.compile(r"(?P<length>[cm]?m|in|ft)(?:ch)?(?:per|p)?s(?:ec)?(?:2|s|pers(?:ec)?)")


def size_m_per_s2(unit: str) -> float | None:
    """The size of a unit of acceleration, or None if the text is no such unit."""
    name = squash(unit)
    if found := _LENGTH_PER_SECOND_SQUARED.fullmatch(name):  # such as CM/SEC/SEC, m_s2 and mps2
        name = found["length"] + "pers2"
    return factors("m/s2").get(_OTHER_NAMES.get(name, name))
