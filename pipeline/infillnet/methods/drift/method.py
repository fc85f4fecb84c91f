"""`drift`: the peak storey drift in a time history under a simulated earthquake."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from infillnet.methods.drift.demands import STRENGTH_RATIO
from infillnet.methods.drift.results import COLLAPSED, NO, NUMBERS, PEAK_DRIFT, YES, as_flags
from infillnet.methods.drift.settings import DAMPING_PERCENT, damping_ratio_of
from infillnet.methods.method import FAILURE, Method
from infillnet.methods.outputs import ResultColumn
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.columns import BY_NAME
from infillnet.structure.frame_table import FRAMES, FrameTable
from infillnet.structure.schema import Schema, Target, interval_columns
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError, not_one_of
from infillnet.tables.column import Column
from infillnet.tables.problems import Problems
from infillnet.tables.table import objects

EARTHQUAKE_COLUMNS = (
    Column("magnitude", "Moment magnitude", "", 4, 8.5, is_own=True),
    Column("distance_km", "Distance", "km", 1, 300, is_own=True),
    Column("kappa_s", "Kappa of the rock", "s", 0.005, 0.2, is_own=True),
    Column("ground_frequency_hz", "Frequency of the soil", "Hz", 0.2, 30, is_own=True),
    Column("ground_damping", "Damping ratio of the soil", "ratio", 0.05, 2, is_own=True),
    Column(STRENGTH_RATIO, "Spectrum around T* over the yield acceleration", "ratio", 0.001, 100, is_own=True),
)
_OF_EARTHQUAKES = tuple(column.name for column in EARTHQUAKE_COLUMNS)
_ONLY_FOR_MEMBER_CHECKS = ("stirrups_mm2_per_m", "seismic_detailing")
_TARGETS = (
    Target(PEAK_DRIFT, interval=interval_columns(PEAK_DRIFT), absent_with=COLLAPSED, absent_shares=(0.0, 1.0)),
    Target(COLLAPSED, "class", labels=(NO, YES), logarithmic=False),
)


class Drift(Method):
    """Its rows are a structure and a simulated earthquake. Its models see only a push and a response spectrum."""

    name = "drift"
    meaning = "peak_drift_percent is the largest storey drift in a nonlinear time history."
    is_slow = True
    takes_lists = True
    asks_for_gravity = True
    scatters_for_a_model = True
    why_no_prediction = "this model needs a record's spectrum; ask it with `infillnet shake FILE RECORD --model`"
    known_columns = (*Method.known_columns, *EARTHQUAKE_COLUMNS)

    def _configure(self, choices: Mapping[str, Any]) -> None:
        of_struts = dict(choices)
        self.damping_percent = of_struts.pop("damping_percent", DAMPING_PERCENT)
        self.damping_ratio = damping_ratio_of(self.damping_percent, "settings.damping_percent")
        self.pushover = Pushover(of_struts)
        self.notes += self.pushover.notes
        of_frames = [name for name in self.pushover.schema.inputs if name not in _ONLY_FOR_MEMBER_CHECKS]
        self.schema = Schema((*of_frames, *_OF_EARTHQUAKES), _TARGETS, "drift/1", beside_frames=_OF_EARTHQUAKES)

    @property
    def settings(self) -> dict[str, Any]:
        return self.pushover.settings | super().settings | {"damping_percent": self.damping_percent}

    def made_on(self, space_columns: Collection[str]) -> Self:
        allowed = [*BY_NAME, *_OF_EARTHQUAKES]
        for name in space_columns:
            if name not in allowed:
                raise InputError(not_one_of("a key in space.columns", name, allowed))
        if missing := [name for name in _OF_EARTHQUAKES if name not in space_columns]:
            raise InputError(f"space.columns lacks {', '.join(missing)}, from which 'drift' simulates each record")
        return super().made_on(space_columns)

    def check(self, frames: FrameTable, problems: Problems) -> None:
        self.pushover.check(frames, problems)
        for column in EARTHQUAKE_COLUMNS:  # a space knows no limits of them
            values = frames.largest[column.name]
            is_beyond = ((values < column.low) | (values > column.high)) & ~problems.bad
            problems.add_text(is_beyond, f"{column.name} is out of range; allowed: {column.allowed}")

    def analyze(self, frames: FrameTable) -> dict[str, Array]:
        if not len(frames):
            return {name: np.empty(0) for name in NUMBERS} | {COLLAPSED: objects([]), FAILURE: objects([])}
        from infillnet.methods.drift.samples import analysed  # a prediction must start without Numba

        return analysed(frames, self.pushover.chosen, self.damping_ratio)

    def learnable(self, rows: Values) -> Values:
        """The drift at which a collapse ended its analysis is only a bound."""
        return {**rows, PEAK_DRIFT: np.where(rows[COLLAPSED] == 1, np.nan, rows[PEAK_DRIFT])}

    def schema_for(self, rows: Values) -> Schema:
        """In the place of the earthquake, a model takes what `analyze` gave beside the results."""
        others = {FRAMES, FAILURE, COLLAPSED, *NUMBERS, *BY_NAME, *_OF_EARTHQUAKES} - {STRENGTH_RATIO}
        seen = tuple(name for name in rows if name not in others)
        return replace(self.schema, inputs=(*self.schema.frame_inputs, *seen), beside_frames=seen)

    @property
    def result_columns(self) -> Sequence[ResultColumn]:
        numbers = [ResultColumn.as_computed(name, is_whole_number=name == "failing_storey") for name in NUMBERS]
        return [*numbers, ResultColumn(COLLAPSED, (COLLAPSED,), lambda _, computed: as_flags(computed[COLLAPSED]))]
