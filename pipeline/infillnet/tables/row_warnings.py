"""Warnings on result rows: a stable code and a message."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infillnet.support.arrays import Array
from infillnet.tables.table import Problems

SEPARATOR = " | "


class Flag(NamedTuple):
    code: str
    message: str
    rows: Array


def warning_texts(flags: Sequence[Flag], problems: Problems) -> Array:
    """The `warnings` column. Each distinct combination is written once, however many rows share it."""
    texts = [""]
    combination = np.zeros(len(problems.bad), dtype=np.intp)
    for flag in flags:
        if not np.count_nonzero(flag.rows):
            continue
        earlier = combination[flag.rows]
        successor = np.zeros(len(texts), dtype=np.intp)
        for position in np.flatnonzero(np.bincount(earlier)).tolist():
            successor[position] = len(texts)
            texts.append(f"{texts[position]}{SEPARATOR if position else ''}{flag.code}: {flag.message}")
        combination[flag.rows] = successor[earlier]
    column = np.array(texts, dtype=object)[combination]
    for row in np.flatnonzero(problems.bad).tolist() if problems else ():
        column[row] = "bad_row: " + "; ".join(problems.reasons(row))
    return column
