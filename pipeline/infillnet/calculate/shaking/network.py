"""A model of the method `drift`, asked with a push and a response spectrum."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from infillnet.calculate.models import method_of
from infillnet.methods.drift.demands import STRENGTH_RATIO
from infillnet.methods.drift.method import Drift
from infillnet.methods.drift.outline import Outline
from infillnet.methods.drift.results import COLLAPSED, PEAK_DRIFT
from infillnet.methods.pushover.settings import Settings
from infillnet.motions.spectra import Spectra
from infillnet.structure.frame_table import FrameTable
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.surrogate import storage
from infillnet.surrogate.domain import OUTSIDE, Domain
from infillnet.surrogate.model import Surrogate
from infillnet.tables.row_warnings import RowWarning

_NORMAL_90 = 1.6449  # standard deviations to either side, which hold 90 %
_MOST_AMPLIFICATION = 7.0  # a thousand simulated records reach 6.1, and a sine 10
_ABOVE_THE_WEAKEST = 1.2  # the network is not asked at the very edge of what it learned


class Estimate(NamedTuple):
    """A lognormal peak drift, in the earthquakes that the structure survives, and the chance that it does not."""

    median_percent: Array
    beta: Array
    collapse_probability: Array


@dataclass(frozen=True)
class DriftNetwork:
    """`demands` are the columns of `demand_columns`, and `of_structures` says which structure each of them meets."""

    model: Surrogate
    method: Drift

    @classmethod
    def named(cls, name_or_folder: str | os.PathLike[str]) -> "DriftNetwork":
        model = storage.load(
            storage.model_folder(name_or_folder if isinstance(name_or_folder, str) else Path(name_or_folder))
        )
        method = method_of(model)
        if not isinstance(method, Drift):
            raise InputError(f"the model {str(name_or_folder)!r} has not learned time histories; name one of 'drift'")
        if model.calibration.held_out_errors is None:
            raise InputError(f"the model {str(name_or_folder)!r} had too few rows to learn its scatter")
        return cls(model, method)

    @cached_property
    def _domains(self) -> tuple[Domain, Domain]:
        """That of the frames, and that of what the network sees."""
        domain = self.model.domain
        names = {"storeys", *self.model.schema.beside_frames}
        seen = tuple(bound for bound in domain.bounds if bound.quantity.name in names)
        return replace(domain, bounds=tuple(bound for bound in domain.bounds if bound not in seen)), Domain(seen)

    @cached_property
    def strength_ratios(self) -> tuple[float, float]:
        """The least and the greatest at which the network is asked."""
        (bound,) = (bound for bound in self.model.domain.bounds if bound.quantity.name == STRENGTH_RATIO)
        assert bound.low is not None and bound.high is not None
        return _ABOVE_THE_WEAKEST * bound.low, bound.high

    @cached_property
    def _beta_of_a_half_width(self) -> float:
        """The errors have longer tails than a normal distribution. This one holds as many as it should at 90 %."""
        assert self.model.calibration.held_out_errors is not None
        return float(np.nanquantile(abs(self.model.calibration.held_out_errors), 0.9)) / _NORMAL_90

    def _rows(self, outline: Outline, demands: Values, of_structures: Array) -> tuple[FrameTable, Array]:
        """What the network is asked, and how much weaker each earthquake really is.

        A structure answers a very weak one in proportion, so the network learned none of those.
        """
        shares = np.minimum(demands[STRENGTH_RATIO] / self.strength_ratios[0], 1)
        structures = np.broadcast_to(of_structures, shares.shape).ravel()
        columns = {name: values[structures] for name, values in outline.columns.items()}
        columns |= {name: (values / shares).ravel() for name, values in demands.items()}
        return FrameTable(columns | {"storeys": np.full(shares.size, float(len(outline.masses_t)))}), shares

    def estimate(self, outline: Outline, demands: Values, of_structures: Array) -> Estimate:
        """Each array is indexed like the demands."""
        rows, shares = self._rows(outline, demands, of_structures)
        results, half_widths, _ = self.model.learned_results(*self.model.encoding.encode(rows))
        _, of_collapse = self.model.schema.target(COLLAPSED).learned
        return Estimate(
            median_percent=shares * results[PEAK_DRIFT].reshape(shares.shape),
            beta=self._beta_of_a_half_width * half_widths[PEAK_DRIFT].reshape(shares.shape),
            collapse_probability=shares * results[of_collapse].reshape(shares.shape),
        )

    def unlearned(self, outline: Outline, spectra: Spectra, demands: Values, of_structures: Array) -> list[RowWarning]:
        """Why pushes and spectra lie outside the domain, each with one reason. The masks are flat.

        The distance to the nearest learned row is not asked, since the rows that it flags err no more than others.
        """
        rows, _ = self._rows(outline, demands, of_structures)
        _, seen = self._domains
        missed = seen.missed_by_regular(rows.largest)
        names = np.array([bound.quantity.name for bound in seen.bounds])
        is_of_spectra = np.isin(names, list(demands))
        is_harmonic = np.repeat(spectra.amplifications > _MOST_AMPLIFICATION, len(rows) // len(spectra))
        strongest = self.strength_ratios[1]
        reasons = {
            f"the network has learned no structure of {len(outline.masses_t)} storeys": missed[names == "storeys"],
            "the structure's push is unlike any that the network learned": missed[~is_of_spectra],
            f"the spectrum is over {strongest:g} times the yield acceleration": missed[names == STRENGTH_RATIO],
            "the spectrum has a sharper peak than that of an earthquake": is_harmonic[None],
            "the spectrum is unlike any that the network learned, for this structure": missed[is_of_spectra],
        }
        warnings = []
        is_explained = np.zeros(len(rows), dtype=bool)
        for message, masks in reasons.items():
            warnings.append(RowWarning(OUTSIDE, message, masks.any(axis=0) & ~is_explained))
            is_explained |= masks.any(axis=0)
        return warnings

    def unlearned_frames(self, frames: FrameTable) -> list[RowWarning]:
        """Why frames lie outside the space that the network learned, whatever their pushes look like."""
        return self._domains[0].warnings(frames)

    def unlearned_settings(self, settings: Settings, damping_percent: float) -> list[str]:
        """The same for the model of the struts, and for the damping."""
        reasons = []
        if not settings.has_the_strut_of(self.method.pushover.chosen):
            reasons.append("the network learned other settings of the struts")
        if damping_percent != self.method.damping_percent:
            reasons.append(f"the network learned a damping of {self.method.damping_percent:g} %")
        return reasons
