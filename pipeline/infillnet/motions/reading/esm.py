"""The header of the ASCII files of ESM and ITACA."""

import re
from collections.abc import Sequence

from infillnet.motions.reading.header import Header, NotAccelerations
from infillnet.motions.reading.lines import Line, quoted
from infillnet.motions.reading.rows import NUMBER, number_of
from infillnet.support.errors import InputError

_FIELD = re.compile(r'[#%"\s]*(NDATA|SAMPLING_INTERVAL_S|UNITS|DATA_TYPE)\s*:(.*)', re.IGNORECASE)
_ACCELERATION = re.compile(r"(?:\w+ )?ACC(?:ELERATION)?", re.IGNORECASE)  # ITACA put PROCESSED before it


def _fields(lines: Sequence[Line]) -> dict[str, Line]:
    """The values of the fields that matter, each with the number of its line."""
    fields = {}
    for line in lines:
        if found := _FIELD.match(line.text):
            fields[found[1].upper()] = Line(line.number, found[2].lstrip(" \t;").rstrip(' \t,;"'))
    return fields


def _number(fields: dict[str, Line], key: str, pattern: str, example: str, source: str) -> float | None:
    field = fields.get(key)
    if field is None or not field.text:
        return None
    if not re.fullmatch(pattern, field.text):
        raise InputError(f"{source}: line {field.number} has {key} {quoted(field.text)}; write it like {example}")
    return number_of(field.text)


def esm_header(lines: Sequence[Line], source: str) -> Header | None:
    """What these lines state, or None if they are not ESM's."""
    fields = _fields(lines)
    if "NDATA" not in fields or fields.keys().isdisjoint(("SAMPLING_INTERVAL_S", "DATA_TYPE")):
        return None
    data_type = fields.get("DATA_TYPE")
    if data_type and data_type.text and not _ACCELERATION.fullmatch(data_type.text):
        is_known = re.search("VEL|DIS|SPECTR|^P?S[ADV]$", data_type.text.upper())
        raise (NotAccelerations if is_known else InputError)(
            f"{source} holds no accelerations, since line {data_type.number} has DATA_TYPE {quoted(data_type.text)}; "
            "name the file with DATA_TYPE: ACCELERATION, which has ACC in its name"
        )
    count = _number(fields, "NDATA", r"\d{1,12}", "4000", source)
    unit = fields["UNITS"].text if "UNITS" in fields else ""
    return Header(
        unit=unit or None,
        time_step_s=_number(fields, "SAMPLING_INTERVAL_S", NUMBER, "0.005", source),
        count=None if count is None else int(count),
    )
