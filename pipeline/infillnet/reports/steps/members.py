"""The steps from a member's section to the check that it fails first."""

from functools import partial
from typing import Any

import numpy as np

from infillnet.mechanics.rotations import WITHOUT_DETAILING
from infillnet.mechanics.sections import STEEL_MODULUS_MPA
from infillnet.methods.pushover.members.capacities import JACKET_SHEAR_FACTOR, JACKET_YIELD_FACTOR
from infillnet.methods.pushover.members.checks import (
    AXIAL_FAILURE,
    BEAM,
    BEAM_ROTATION,
    COLUMN_ROTATION,
    COLUMN_SHEAR,
    LEAST_AXIAL_FAILURE_DRIFT,
    SHEAR_GAMMA_EL,
    STOREY_DRIFT,
    MemberChecks,
)
from infillnet.methods.pushover.members.events import Event
from infillnet.reports.steps.writer import Step, StepWriter
from infillnet.structure.limit_states import DAMAGE_LIMITATION, NEAR_COLLAPSE, SIGNIFICANT_DAMAGE_SHARE, in_words
from infillnet.support.arrays import Real

_ANNEX = "EN 1998-3:2005"
_SLOPE = "tan(65*pi/180)"
_SEZEN_MOEHLE = "k*({ties}*0.8*h + 0.5*sqrt(fcd)/ad*sqrt(1 + 1000*N/(0.5*sqrt(fcd)*b*h))*0.8*b*h)/1000"
_CYCLIC = f"(VN + km*(Vc + {{ties}}*z/1000))/{SHEAR_GAMMA_EL}"


class _Member:
    """Writes the steps of one member. Its checks are those of a single push."""

    def __init__(self, checks: MemberChecks, event: Event, state: str) -> None:
        self.checks = checks
        self.event = event
        self.state = state
        self.capacities = checks.capacities
        self.structure = checks.capacities.structure
        self.level = checks.capacities.level
        self.is_beam = event.kind.member == BEAM
        self.is_jacketed = not self.is_beam and self.own(self.structure.jacket_thicknesses_mm) > 0
        self.is_wrapped = not self.is_beam and self.own(self.structure.wraps.thickness) > 0
        self.writer = StepWriter({"Es": STEEL_MODULUS_MPA})

    def own(self, of_members: Real) -> float:
        """The member's value in an array by [storey, position, ...]. An axis of length 1 holds for all."""
        values = np.asarray(of_members)
        if not values.ndim:
            return float(values)
        storey, position = np.minimum((self.event.storey, self.event.position), np.array(values.shape[:2]) - 1)
        return float(values[storey, position].item())

    def _at(self, moment: float) -> MemberChecks:
        return MemberChecks(self.capacities, self.checks.response.at(np.array([moment])))

    def _section(self) -> None:
        given = self.writer.given
        section = self.structure.beams if self.is_beam else self.structure.columns
        clear_mm = self.structure.clear_lengths_mm if self.is_beam else self.structure.clear_heights_mm
        with_jacket = ", with the jacket" if self.is_jacketed else ""
        given(f"Depth{with_jacket}", "h", self.own(section.depth), "mm")
        given("Half the clear length", "Lv", self.own(clear_mm) / 2, "mm")
        if not self.is_beam:
            given(f"Width{with_jacket}", "b", self.own(section.width), "mm")
            given("Cover to the centre of the bars", "c", self.own(section.cover), "mm")
            given("Stirrups, all legs", "asw", self.own(self.structure.stirrups_mm2_per_m), "mm²/m")
        factor = self.level.confidence_factor if self.is_beam else self.own(self.capacities.confidence_factors)
        if factor == 1:
            given("Concrete strength", "fc", self.own(section.fc), "MPa")
            given("Steel strength", "fy", self.own(section.fy), "MPa")
        else:
            given("Confidence factor", "CF", factor)
            self.writer.add("Concrete strength", "fc", f"{self.own(section.fc):.6g}/CF", unit="MPa")
            self.writer.add("Steel strength", "fy", f"{self.own(section.fy):.6g}/CF", unit="MPa")
        if self.is_wrapped:
            wraps = self.structure.wraps
            given("The wrap's thickness, all layers", "tf", self.own(wraps.thickness), "mm")
            given("Its modulus", "Ef", self.own(wraps.modulus), "MPa")
            given("Its strength", "fu", self.own(wraps.strength), "MPa")

    def _yield_rotation(self) -> None:
        formula = "2.1*fy/Es/h*Lv/3 + 0.0014*(1 + 1.5*h/Lv)"
        formula = f"{JACKET_YIELD_FACTOR}*({formula})" if self.is_jacketed else formula
        value = None if self.is_beam else self.own(self.capacities.yield_rotations)
        self.writer.add("Rotation at yield", "thy", formula, value, source=f"{_ANNEX}, A.10")

    def _confinement(self) -> str:
        """The exponent of 25."""
        add = self.writer.add
        terms = []
        if self.own(self.capacities.stirrup_confinements):
            self.writer.given("The stirrups' spacing", "s", self.own(self.structure.stirrup_spacing_mm), "mm")
            add("Width of the core", "b0", "b - 2*c", unit="mm")
            add("Its depth", "h0", "h - 2*c", unit="mm")
            add("Its confined share", "al", "(1 - s/(2*b0))*(1 - s/(2*h0))*(1 - (b0^2 + h0^2)/(3*b0*h0))")
            terms.append("al*asw/1000/b*fy/fc")
        if self.is_wrapped:
            self.writer.given("The wrap's corner radius", "R", self.own(self.structure.wraps.corner_radius), "mm")
            add("The share that it confines", "af", "max(1 - ((b - 2*R)^2 + (h - 2*R)^2)/(3*b*h), 0)")
            mean_fc = "fc*CF" if "CF" in self.writer.known else "fc"
            add(
                "Its strength over the mean concrete's, up to the most useful",
                "mf",
                f"min(2*tf/b*fu/({mean_fc}), 1/1.4)",
            )
            terms.append("af*mf*(1 - 0.7*mf)")
        return " + ".join(terms)

    def _ultimate_rotation(self) -> None:
        writer = self.writer
        formula = "0.016*fc^0.225*min(9, Lv/h)^0.35"
        if not self.is_beam:
            writer.given("Gravity load", "Ng", self.own(self.structure.column_loads_n) / 1000, "kN")
            writer.given("Share of the bars on the two faces", "sf", self.own(self.structure.columns.face_share))
            writer.add("Axial load ratio", "nu", "1000*Ng/(b*h*fc)")
            writer.add("Compression bars over the others", "w", "(sf/2)/(1 - sf/2)")
            formula = "0.016*0.3^nu*(w*fc)^0.225*min(9, Lv/h)^0.35"
            if exponent := self._confinement():
                formula += f"*25^({exponent})"
        formula += f"/{self.level.rotation_factor:g}"
        has_detailing = self.structure.beams_have_detailing if self.is_beam else self.structure.has_seismic_detailing
        what = "Ultimate rotation" if self.own(has_detailing) else "Ultimate rotation, without seismic detailing"
        formula += "" if self.own(has_detailing) else f"/{WITHOUT_DETAILING}"
        rotations = self.capacities.beam_rotations if self.is_beam else self.capacities.column_rotations
        writer.add(what, "thu", formula, self.own(rotations[NEAR_COLLAPSE]), source=f"{_ANNEX}, A.1")

    def _conclude(self, demand: str, at_near_collapse: str, unit: str = "", factor: float = 1) -> None:
        """The capacity at the limit state, and the ratio."""
        formula = at_near_collapse if self.state == NEAR_COLLAPSE else f"{SIGNIFICANT_DAMAGE_SHARE}*{at_near_collapse}"
        if self.state == DAMAGE_LIMITATION and "thy" in self.writer.known:
            formula = f"min(thy, {formula})"
        capacity = factor * self.own(self.checks.uses(self.state)[self.event.kind].capacity)
        self.writer.add(f"Capacity at {in_words(self.state)}", "cap", formula, capacity, unit)
        self.writer.add("Demand over capacity", "ratio", f"{demand}/cap")

    def rotation(self) -> None:
        self._section()
        if self.state == DAMAGE_LIMITATION:
            self._yield_rotation()
        self._ultimate_rotation()
        now = self._at(self.event.moment).response
        of_ends = now.beam_rotations if self.is_beam else now.column_rotations
        self.writer.given("Chord rotation in the analysis", "th", self.own(of_ends.max(axis=0)))
        self._conclude("th", "thu")

    def _ties(self) -> None:
        writer = self.writer
        level = self.level
        writer.add("Concrete strength for shear", "fcd", f"fc/{level.concrete_factor:g}", unit="MPa")
        writer.add("Steel strength for shear", "fyd", f"fy/{level.steel_factor:g}", unit="MPa")
        writer.add("Distance between the outer bars", "z", "h - 2*c", unit="mm")
        formula = "asw/1000*fyd"
        if spacing_mm := self.own(self.capacities.spacings_mm):
            is_entered = self.own(self.structure.stirrup_spacing_mm)
            what = "The stirrups' spacing" if is_entered else "Their spacing, assumed as for two legs of 10 mm"
            writer.given(what, "s", spacing_mm, "mm")
            writer.add("The share of them that counts", "ks", "min(max(4*(1 - s/(h - c)), 0), 1)", source="ASCE 41-17")
            formula = f"ks*{formula}"
        writer.add("What the stirrups carry", "ts", formula, self.own(self.capacities.stirrup_ties), "N/mm")
        if self.is_wrapped:
            writer.add(
                "What the wrap carries", "tw", "2*tf*min(0.004*Ef, 0.5*fu)", unit="N/mm", source=f"{_ANNEX}, A.4.4"
            )

    def _sezen_moehle(self, now: MemberChecks, span_ratio: str) -> str:
        self.writer.given("Storey drift then", "dr", 100 * abs(self.own(now.response.drifts[:, None])), "%")
        self.writer.add("Ductility", "mu", "dr/100/(2.1*fy/Es/h*Lv/3)")
        self.writer.add("Its factor", "k", "min(max(1 - 0.3*(mu - 2)/4, 0.7), 1)")
        self.writer.add("Shear span over depth", "ad", span_ratio)
        return _SEZEN_MOEHLE

    def _cyclic(self, now: MemberChecks) -> str:
        add = self.writer.add
        self._yield_rotation()
        self.writer.given("Chord rotation then", "th", self.own(now.response.column_rotations.max(axis=0)))
        self.writer.given("All bars", "As", self.own(self.structure.columns.steel_area), "mm²")
        add("Concrete area", "Ac", "b*(h - c)", unit="mm²")
        add("Compressed depth", "x", "h*min(0.25 + 0.85*1000*N/(b*h*fcd), 1)", unit="mm")
        add("What the compression carries", "VN", "(h - x)/(2*Lv)*min(N, 0.55*Ac*fcd/1000)", unit="kN")
        of_concrete = "0.16*max(0.5, 100*As/(b*h))*(1 - 0.16*min(5, Lv/h))*sqrt(fcd)*Ac/1000"
        add("What the concrete carries", "Vc", of_concrete, unit="kN")
        add("Loss by yielding", "km", "1 - 0.05*min(max(th/thy - 1, 0), 5)")
        return _CYCLIC

    def _resistance(self, formula: str, capacity_n: Any, source: str) -> None:
        add = partial(self.writer.add, unit="kN")
        resistance = formula.format(ties="ts")
        if self.is_wrapped:
            add("Resistance without the wrap", "V0", resistance)
            add("With the wrap", "V1", formula.format(ties="(ts + tw)"))
            add("At which the web crushes", "V2", "0.3*(1 - fcd/250)*b*z*fcd/1000")
            resistance = "max(V0, min(V1, V2))"
        if self.is_jacketed:
            resistance = f"{JACKET_SHEAR_FACTOR}*{resistance}"
        add("Shear resistance", "VR", resistance, self.own(capacity_n) / 1000, source=source)

    def _start_shear(self, moment: float) -> MemberChecks:
        now = self._at(moment)
        self._section()
        self._ties()
        self.writer.given("Shear in the analysis", "V", self.own(now.response.column_shears) / 1000, "kN")
        self.writer.given("Compression then", "N", max(self.own(now.response.compressions), 0) / 1000, "kN")
        return now

    def shear(self) -> None:
        now = self._start_shear(self.event.moment)
        if self.level.shear_formula == "en_1998":
            self._resistance(self._cyclic(now), now.shear.capacity, f"{_ANNEX}, A.12")
        else:
            formula = self._sezen_moehle(now, "min(max(Lv/(0.8*h), 2), 4)")
            self._resistance(formula, now.shear.capacity, "Sezen and Moehle (2004)")
        self.writer.add("Demand over capacity", "ratio", "V/VR")

    def axial_failure(self) -> None:
        writer = self.writer
        then = self._start_shear(self.own(self.checks.thrust.first_moments))
        bearing_n = self.own(then.thrust.demand - then.response.column_shears)
        writer.given("The strut's share that bears on the column", "F", bearing_n / 1000, "kN")
        self._resistance(self._sezen_moehle(then, "2"), then.thrust.capacity, "Sezen and Moehle (2004)")
        writer.add("The strut shears the column", "sheared", "(V + F)/VR")
        writer.given("The largest drift until then", "ds", 100 * self.own(self.checks.drifts_when_sheared), "%")
        writer.given("Gravity load", "Ng", self.own(self.structure.column_loads_n) / 1000, "kN")
        ties = "(asw/1000*fy + tw)" if self.is_wrapped else "asw/1000*fy"
        writer.add("The crack's slope", "t", _SLOPE)
        writer.add("What ties the crack", "Fs", f"{ties}*z*t/1000", unit="kN")
        formula = f"4*(1 + t^2)*Fs/(t*Fs + Ng)/{self.level.rotation_factor:g}"
        drift = 100 * self.own(self.capacities.axial_failure_drifts)
        writer.add("Drift at axial failure", "da", formula, drift, "%", "Elwood and Moehle (2005)")
        self._drift_now()
        self._conclude("drift", f"max(da, ds, {100 * LEAST_AXIAL_FAILURE_DRIFT:g})", "%", factor=100)

    def _drift_now(self) -> None:
        drifts = self._at(self.event.moment).response.drifts
        self.writer.given("Storey drift in the analysis", "drift", 100 * abs(self.own(drifts[:, None])), "%")

    def drift(self) -> None:
        self._drift_now()
        limit_percent = 100 * self.own(self.capacities.storey_drifts[self.state])
        self.writer.given(f"The most that a storey may have at {in_words(self.state)}", "cap", limit_percent, "%")
        self.writer.add("Demand over capacity", "ratio", "drift/cap")


def member_steps(checks: MemberChecks, event: Event, state: str) -> list[Step]:
    """`checks` are those of the event's push alone. The end of a push has no steps."""
    member = _Member(checks, event, state)
    writers = {
        COLUMN_SHEAR: member.shear,
        AXIAL_FAILURE: member.axial_failure,
        COLUMN_ROTATION: member.rotation,
        BEAM_ROTATION: member.rotation,
        STOREY_DRIFT: member.drift,
    }
    if event.kind in writers:
        writers[event.kind]()
    return member.writer.taken()
