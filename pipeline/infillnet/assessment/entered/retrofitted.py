"""A building's jackets and wraps, put on the columns of its frames. Of two on one column, the later one counts."""

from collections.abc import Sequence

import numpy as np

from infillnet.assessment.entered.building import Building
from infillnet.assessment.entered.retrofit import EVERY, ChosenColumns, Jacket, Wrap
from infillnet.structure.columns import BY_NAME
from infillnet.structure.frame_table import FrameTable
from infillnet.structure.group import JACKET, WRAP, FrameGroup
from infillnet.structure.reading.geometry import MAX_STEEL_RATIO
from infillnet.structure.retrofit import OF_A_JACKET, OF_A_WRAP, THICKNESS
from infillnet.structure.structure import Structure
from infillnet.support.arrays import Array
from infillnet.support.errors import InputError
from infillnet.tables.column import Formula


def _chosen(entry: ChosenColumns, name: str, frame: FrameGroup) -> Array:
    """A mask of the columns of one frame that an entry names."""
    is_chosen = np.zeros((frame.storeys, frame.bays + 1), dtype=bool)
    if entry.frame not in (EVERY, name):
        return is_chosen
    numbers = []
    for key, count in zip(("storeys", "columns"), is_chosen.shape, strict=True):
        given = np.array(getattr(entry, key) or range(1, count + 1))
        if given.max() > count:
            raise InputError(f"{key} has {given.max()}; allowed in frame {name}: 1 to {count}")
        numbers.append(given - 1)
    is_chosen[np.ix_(*numbers)] = True
    return is_chosen


def entry_numbers(table: str, entries: Sequence[ChosenColumns], name: str, frame: FrameGroup) -> Array:
    """For each column of a frame, the number of the entry that counts there, from 1. It is 0 where there is none."""
    numbers = np.zeros((frame.storeys, frame.bays + 1), dtype=int)
    for number, entry in enumerate(entries, 1):
        try:
            numbers[_chosen(entry, name, frame)] = number
        except InputError as error:
            raise InputError(f"{table}[{number}].{error}") from None
    return numbers


def _of_jacket(jacket: Jacket, frame: FrameGroup) -> list[float]:
    modulus = BY_NAME["concrete_e_mpa"].default
    assert isinstance(modulus, Formula)
    values = jacket.model_dump()
    values["concrete_e_mpa"] = modulus.compute(values)
    values["cover_mm"] = jacket.cover_mm or frame.largest("cover_mm")
    return [float(values[name] or 0) for name in OF_A_JACKET]


def _of_wrap(wrap: Wrap) -> list[float]:
    values = wrap.model_dump() | {THICKNESS: wrap.layers * wrap.layer_thickness_mm}
    return [values[name] for name in OF_A_WRAP]


def _on_columns(prefix: str, names: Sequence[str], of_entries: list[list[float]], numbers: Array) -> dict[str, Array]:
    """Each value for each column. There are none in a building without such entries."""
    if not of_entries:
        return {}
    table = np.array([[0.0] * len(names), *of_entries])
    return {prefix + name: table[numbers, at] for at, name in enumerate(names)}


def _require_fit(structure: Structure, name: str, jackets: Array, wraps: Array) -> None:
    """`jackets` and `wraps` are the numbers of their entries on each column."""
    columns = structure.columns
    bays_mm = structure.bay_lengths_mm
    narrower_bay_mm = np.minimum(np.append(bays_mm, np.inf), np.append(np.inf, bays_mm))
    is_too_round = 2 * structure.wraps.corner_radius > np.minimum(columns.depth, columns.width)
    faults = [
        ("jackets", jackets, columns.depth >= narrower_bay_mm, "thickness_mm leaves no bay beside it"),
        ("jackets", jackets, columns.cover >= structure.jacket_thicknesses_mm, "cover_mm must be below thickness_mm"),
        (
            "jackets",
            jackets,
            columns.steel_area >= MAX_STEEL_RATIO * columns.area,
            f"column_steel_mm2 must be less than {MAX_STEEL_RATIO:.0%} of the section",
        ),
        ("wraps", wraps, is_too_round, "corner_radius_mm must be at most half the column's shorter side"),
    ]
    for table, numbers, is_wrong, reason in faults:
        for storey, line in np.argwhere(is_wrong & (numbers > 0)).tolist():
            place = f"storey {storey + 1}, frame {name}, column {line + 1}"
            raise InputError(f"{table}[{numbers[storey, line]}]: in {place}, {reason}")


def with_retrofit(frames: FrameTable, building: Building) -> FrameTable:
    """`frames` has a row for each of the building's."""
    groups = []
    for row, entered in enumerate(building.frames):
        frame = frames.frame(row)
        jackets = entry_numbers("jackets", building.jackets, entered.name, frame)
        wraps = entry_numbers("wraps", building.wraps, entered.name, frame)
        values = _on_columns(JACKET, OF_A_JACKET, [_of_jacket(each, frame) for each in building.jackets], jackets)
        values |= _on_columns(WRAP, OF_A_WRAP, list(map(_of_wrap, building.wraps)), wraps)
        _require_fit(Structure.of(frame.with_values(values)), entered.name, jackets, wraps)
        of_one_frame = {name: own[..., None] for name, own in values.items()}
        groups.append(FrameGroup(np.array([row]), frame.storeys, frame.bays, of_one_frame))
    return frames.with_members(groups)
