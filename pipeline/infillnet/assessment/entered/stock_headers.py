"""Which key of a building each header of a stock stands for, and in which unit."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from infillnet.assessment.entered.building import DIRECTIONS, Frame, Plan, StructuralSystem
from infillnet.assessment.entered.inheritance import BASED_ON, REMOVE
from infillnet.assessment.entered.measures import columns_of
from infillnet.assessment.entered.panel import Overlay, Panel
from infillnet.assessment.entered.retrofit import EVERY
from infillnet.assessment.entered.site import Site
from infillnet.structure.columns import BY_NAME, FRAME_COLUMNS, STOREYS
from infillnet.support.distributions import Distribution
from infillnet.support.errors import InputError, not_one_of, suggestion
from infillnet.tables import headers
from infillnet.tables.column import Column, Known
from infillnet.tables.lookalikes import refuse_lookalikes
from infillnet.tables.table import Table

_OTHER_NAMES: dict[str, dict[str, Any]] = {
    "agr_m_per_s2": {
        "other_words": (
            "pga|agr|ag|acceleration|bodenbeschleunigung|accelerazione|aceleracion",
            "a gr|g",
            "site|rock|reference|ref|yr|year|tr|rp pga|agr|ag",
            "pga|agr|ag return period",
            "peak|ground|site|rock|reference|seismic acceleration|accel|acc",
            "peak|reference|site ground acceleration|accel|acc",
            "reference peak ground acceleration",
        ),
        "vague_words": ("hazard", "seismic|site hazard|coefficient", "seismic|earthquake zone", "erdbebenzone"),
    },
    "ground": {
        "aliases": ("ground type",),
        "other_words": (
            "soil|subsoil|baugrund|baugrundklasse|bodenklasse|suolo|sottosuolo|suelo|terreno",
            "gruond|groud|gound|grond|grund",  # too short for the rule on slips
            "ground|soil|subsoil|site type|class|category|cat|condition",
            "ground|soil|subsoil|site ec|eurocode|nehrp",
            "ground|soil|subsoil|site ec|eurocode|nehrp type|class|category",
            "site ground|soil type|class|category",
            "categoria suolo|sottosuolo",
        ),
    },
    "soil_factor": {"other_words": ("soil|site|ground amplification|coefficient|factor", "amplification factor")},
    "corner_periods_s": {"other_words": ("corner period",), "vague_words": ("tb|tc|td",)},
    "plateau_factor": {"vague_words": ("plateau",)},
    "importance_class": {
        "other_words": ("importance|bedeutungskategorie", "importance factor|category|cat", "gamma i"),
    },
    "spectrum_type": {"vague_words": ("spectrum",)},
    "damping_percent": {"other_words": ("damping|dampfung", "viscous damping")},
    "floor_masses_t": {
        "runs_over": (STOREYS,),
        "other_words": ("geschossmasse|geschossmassen",),
        "vague_words": ("mass|masses", "weight t|kn", "floor|storey|story|roof|seismic|building mass|masses|weight"),
    },
    "behaviour_factor": {"aliases": ("behavior factor",), "other_words": ("q factor",), "vague_words": ("q",)},
    "regular_in_elevation": {
        "other_words": ("regular|irregular|regularity|irregularity elevation|height|vertical",),
        "vague_words": ("regular|irregular|regularity|irregularity",),
    },
    "knowledge_level": {"other_words": ("kl|kenntnisstand", "confidence factor", "livello conoscenza")},
    "mass_centre_m": {"other_words": ("mass centre|center",), "vague_words": ("eccentricity",)},
}
"""As `structure/other_names.py` has them for a frame."""


def _named(columns: Iterable[Column]) -> Known:
    """With their other names. A key that a frame has too is read as it is there."""
    return tuple(BY_NAME.get(column.name) or replace(column, **_OTHER_NAMES.get(column.name, {})) for column in columns)


def _texts(*keys: str) -> Known:
    return tuple(Column(key, kind="choice") for key in keys)


_REMOVE = Column(REMOVE, kind="flag")
_SETTINGS = ("version", "tau_factor", "confinement_exponent", "peak_factor", "thrust_share")
_KEYS: dict[str, Known] = {
    "site": _named(columns_of(Site).values()),
    "building": _named(columns_of(StructuralSystem).values()),
    "frames": (*FRAME_COLUMNS, *columns_of(Frame).values(), _REMOVE),
    "panels": (*columns_of(Panel).values(), *_texts("frame"), _REMOVE),
    "settings": (
        *(Column(key, unit="ratio") for key in _SETTINGS),
        *_texts("strengths", "width", "backbone", "opening"),
    ),
    "masonry": FRAME_COLUMNS,
    "uncertain": (*columns_of(Distribution).values(), Column("samples", kind="count")),
}
_OF_A_PLAN = tuple(columns_of(Plan).values())
_OF_AN_OVERLAY = tuple(columns_of(Overlay).values())
_PLACE_OF_LONE_KEY = {
    **dict.fromkeys(FRAME_COLUMNS, ("frames", EVERY)),
    **dict.fromkeys(_KEYS["building"], ("building",)),
    **dict.fromkeys(_KEYS["site"], ("site",)),
    **dict.fromkeys(_texts(BASED_ON, "name"), ()),
}
_LONE_KEYS = tuple(_PLACE_OF_LONE_KEY)
_OF_THE_SITE = {column.name: column for column in _KEYS["site"]}
# A class may be of another code, such as 3 or II. With `is_own`, any cell counts and not only one of our choices.
_ASKED_ABOUT = (
    *(column for column in _LONE_KEYS if column.name != "name"),
    replace(_OF_THE_SITE["importance_class"], is_own=True),
    replace(
        _OF_THE_SITE["ground"], is_own=True, aliases=(), other_words=("ground|soil|subsoil class|category", "vs 30")
    ),
)
_OF_A_RETROFIT = re.compile(r"(jacket|wrap)(s|ed|ped)?([\W_].*)?", re.IGNORECASE)
_NAMES_A_FRAME = re.compile(r".*\bframes?\b.*|[a-z]\d?", re.IGNORECASE)
_TABLE_AS_A_WORD = re.compile(r"(?P<table>site|building|frame)s?[\s_:/-]+(?P<rest>.+)", re.IGNORECASE)
_NAME_AND_KEY = re.compile(r"(?:frames?[\s_]+(?P<worded>[^\s_]+)[\s_]+|(?P<dotted>\w+)\.)(?P<key>\S.*)", re.IGNORECASE)


class Key(NamedTuple):
    """Where a column's cells go in a building, and how they are read."""

    path: tuple[str, ...]
    """Such as ("frames", "A", "bays")."""
    column: Column
    factor: float = 1.0
    """From the header's unit to the key's."""


def _as_key(words: str) -> str:
    return "_".join(words.casefold().replace("-", " ").split())


def _key_among(known: Known, place: tuple[str, ...], text: str, unit_below: str) -> Key | None:
    found = headers.match(text, unit_below, known) or headers.match_label(text, unit_below, known)
    if found is None or found.unit_is_assumed:
        return None
    return Key((*place, found.column.name), found.column, found.factor)


def _place_and_keys(table: str, between: str) -> tuple[tuple[str, ...], Known]:
    """For what stands between a header's table and its key. A name keeps its spelling, and may hold a point."""
    if table == "panels" and (between == "overlay" or between.endswith(".overlay")):
        return (table, between.removesuffix("overlay")[:-1] or EVERY, "overlay"), _OF_AN_OVERLAY
    if table in ("frames", "panels", "masonry"):
        return (table, between or EVERY), _KEYS[table]
    place = (table, *map(_as_key, filter(None, between.split("."))))
    return place, _OF_A_PLAN if place[-1] in DIRECTIONS else _KEYS[table]


def _key_in_table(table: str, header: str, unit_below: str) -> Key:
    """For a header such as `frames.A.bay_length [m]`."""
    path, unit = headers.name_and_unit(header)
    between, _, last = path.partition(".")[2].rpartition(".")
    place, known = _place_and_keys(table, between)
    if place == ("settings", "test_ranges"):
        return Key((*place, _as_key(last)), Column(last))
    key = _key_among(known, place, f"{last} [{unit}]" if unit else last, unit_below)
    if key is None:
        fault = not_one_of(f"the end of the header {header!r}", _as_key(last), [column.name for column in known])
        raise InputError(f"{fault}. {headers.how_to_keep(header)}")
    return key


def _lone_key(text: str, unit_below: str) -> Key | None:
    key = _key_among(_LONE_KEYS, (), text, unit_below)
    if key is None:
        return None
    place = _PLACE_OF_LONE_KEY[key.column]
    _, remark = headers.name_and_unit(text)
    if EVERY in place and not key.column.has_unit and _NAMES_A_FRAME.fullmatch(remark):
        raise InputError(
            f"the column {text!r} would change every frame; for one, name it frames.NAME.{key.column.name}"
        )
    return key._replace(path=(*place, *key.path))


def _refuse_other_path(header: str) -> None:
    """Such as `sites.ground`, `B.masonry` or `frame B masonry`."""
    if _OF_A_RETROFIT.fullmatch(header):
        raise InputError(
            f"the column {header!r} would be ignored; put [[jackets]] and [[wraps]] into an option's file, and name "
            f"that under {BASED_ON}. {headers.how_to_keep(header)}"
        )
    first, _, rest = header.partition(".")
    if rest and " " not in first and suggestion(_as_key(first), _KEYS):
        fault = not_one_of(f"the start of the header {header!r}", _as_key(first), _KEYS)
        raise InputError(f"{fault}. {headers.how_to_keep(header)}")
    parts = _NAME_AND_KEY.fullmatch(header)
    if parts and (column := headers.column_named(parts["key"], FRAME_COLUMNS)):
        meant = f"frames.{parts['worded'] or parts['dotted']}.{column.name}"
        raise InputError(f"the column {header!r} would be ignored; name it {meant}. {headers.how_to_keep(header)}")


def _key_of(header: str, unit_below: str) -> Key | None:
    """None for a column of the user's own."""
    if headers.is_marked_as_own(header):
        return None
    first, _, rest = header.partition(".")
    if rest and _as_key(first) in _KEYS:
        return _key_in_table(_as_key(first), header, unit_below)
    if key := _lone_key(header, unit_below):
        return key
    worded = _TABLE_AS_A_WORD.fullmatch(header)  # a database or pandas may have replaced the point
    key = _lone_key(worded["rest"], unit_below) if worded else None
    if key and len(key.path) > 1:
        return key
    _refuse_other_path(header)
    return None


def _keys_of(table: Table) -> dict[str, Key]:
    keys: dict[str, Key] = {}
    headers_by_path: dict[tuple[str, ...], str] = {}
    for header in table.columns:
        stem, _, repeat = header.rpartition(".")
        if repeat.isdecimal() and stem in keys:
            raise InputError(f"the column {stem} is there twice")
        key = _key_of(header, table.units.get(header, ""))
        if key is None:
            continue
        if key.path in headers_by_path:
            both = f"{headers_by_path[key.path]!r} and {header!r}"
            raise InputError(f"{both} both give {key.column.name}; keep one. {headers.how_to_keep(header)}")
        headers_by_path[key.path] = header
        keys[header] = key
    if (BASED_ON,) not in headers_by_path:
        raise InputError(f"there is no column {BASED_ON}, which names each building's TOML file")
    return keys


def keys_of(table: Table) -> dict[str, Key]:
    """By header, without the user's own columns. One that was meant as a key must not pass as such a column."""
    try:
        keys = _keys_of(table)
    except InputError as error:
        raise InputError(f"{table.source or 'the table'}: {error}") from None
    refuse_lookalikes(table, _ASKED_ABOUT, {header: key.column.name for header, key in keys.items()})
    return keys
