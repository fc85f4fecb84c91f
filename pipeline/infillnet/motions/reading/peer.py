"""The header of PEER's AT2 files."""

import re
from collections.abc import Sequence

from infillnet.motions.reading.header import Header, NotAccelerations
from infillnet.motions.reading.lines import Line
from infillnet.motions.reading.rows import NUMBER, number_of
from infillnet.motions.reading.stated_units import unit_stated_in
from infillnet.support.errors import InputError

_NAMES_FIRST = re.compile(rf"\bNPTS\s*=\s*(\d{{1,12}})[\s,;]+DT\s*=\s*({NUMBER})(?!\s*ms|[\d.])", re.IGNORECASE)
_NUMBERS_FIRST = re.compile(rf"^\W*(\d{{1,12}})[\s,;]+?({NUMBER})[\s,;]+NPTS[\s,;]+DT", re.IGNORECASE)
_OTHER_QUANTITY = re.compile(r"\W*(VELOCITY|DISPLACEMENT) TIME", re.IGNORECASE)
_NAMES = re.compile(r"\bNPTS\b.*\bDT\b", re.IGNORECASE)


def ends_peer_header(line: Line) -> bool:
    return bool(_NAMES_FIRST.search(line.text) or _NUMBERS_FIRST.search(line.text))


def peer_header(lines: Sequence[Line], source: str) -> Header | None:
    """What these lines state, or None if they are not PEER's."""
    for line in lines:
        if quantity := _OTHER_QUANTITY.match(line.text):
            raise NotAccelerations(
                f"{source} holds a {quantity[1].lower()} and no accelerations, as {line.shown} says; "
                "name the file that ends in .AT2"
            )
    for line in lines:
        if found := _NAMES_FIRST.search(line.text) or _NUMBERS_FIRST.search(line.text):
            return Header(unit_stated_in(lines, source), time_step_s=number_of(found[2]), count=int(found[1]))
        if _NAMES.search(line.text) and lines[0].text.startswith("PEER"):
            raise InputError(f"{source}: {line.shown} cannot be read; write it like `NPTS= 4000, DT= 0.01 SEC`")
    return None
