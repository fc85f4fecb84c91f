"""The frames in a user's table of results."""

from dataclasses import replace

import numpy as np

from infillnet.datasets.frame_tables import notes_on, refuse_load_patterns
from infillnet.methods.own_results import OPTIONAL_STRENGTHS, frame_inputs
from infillnet.structure.columns import FRAME_COLUMNS
from infillnet.structure.frame_table import FrameTable, frames_in
from infillnet.structure.own_masonry import MasonryCatalogue
from infillnet.structure.reading.masonry import MODULUS, STRENGTH, brought_to_walls
from infillnet.structure.reading.resolve import resolve_frames
from infillnet.support.errors import InputError
from infillnet.support.text import listed
from infillnet.tables.matching import matching
from infillnet.tables.parse import parse
from infillnet.tables.problems import Problems
from infillnet.tables.table import Table


def add_to(problems: Problems, further: Problems) -> None:
    """Give the rows that have no problem yet those of another reading of the same table."""
    problems.add_if_sound(further.bad, lambda row: "; ".join(further.reasons(row)))


def _with_catalogue_modulus(table: Table, masonry: MasonryCatalogue) -> Table:
    """The table with the modulus that earlier releases gave to the catalogue's masonry at any strength."""
    kinds = parse(table, masonry.among(FRAME_COLUMNS)).values["masonry"]
    untyped = np.full(len(table), np.nan)
    return replace(table, columns=table.columns | {MODULUS: brought_to_walls(kinds, untyped, masonry)[MODULUS]})


def own_frames(
    table: Table, problems: Problems, masonry: MasonryCatalogue, as_earlier: bool
) -> tuple[FrameTable, list[str]]:
    """The frames with only the model's inputs, and the notes on them. Bad ones join `problems`.

    `as_earlier` reads them as the release did that began a stored run.
    """
    refuse_load_patterns(table)
    typed = {match.column.name for match in matching(table, FRAME_COLUMNS).found.values()}
    if as_earlier and {"masonry", STRENGTH} <= typed and MODULUS not in typed:
        table = _with_catalogue_modulus(table, masonry)
    resolved = resolve_frames(table, frame_inputs(()), masonry=masonry)
    add_to(problems, resolved.problems)
    frames = frames_in(resolved.values)
    notes = notes_on(table, resolved)
    has_wall = (frames.largest["infill_thickness_mm"] > 0) & ~problems.bad
    strengths = []
    for name in OPTIONAL_STRENGTHS:
        is_given = has_wall & np.isfinite(frames.largest[name])
        lacking = table.row_numbers[has_wall & ~is_given].tolist()
        if not is_given.any():
            continue
        if not lacking:
            strengths.append(name)
        elif name in typed and not as_earlier:
            raise InputError(
                f"{table.source}: {name} is empty in {listed('row', lacking)}, but given for other walls; "
                "fill it in, or remove the column to learn without it"
            )
        else:
            notes.append(f"{name} is not an input of the model, since some walls lack it")
    return frames.only(frame_inputs(strengths)), notes
