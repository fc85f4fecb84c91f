"""Each column's shear against its resistance. Columns are indexed [storey, line, structure]."""

import numpy as np

from infillnet.support.arrays import Array
from infillnet.surrogate.features.storeys_v1.neighbours import left_and_right, of_storey_above, of_storey_below
from infillnet.surrogate.features.storeys_v1.sums import StoreySums

_THRUST_SHARE = 0.5  # of a strut's force, which shears the column that it bears on
_LATE_WALL_SHARE = 0.53  # of a wall's peak, once the frame has yielded
_NOT_CHECKED = 30  # on the resistance of a column whose stirrups are not known, so that it never fails


class Worst:
    """Means over each storey's columns, in which those with the largest ratios weigh most."""

    def __init__(self, ratios: Array) -> None:
        self.largest = ratios.max(axis=1)
        weights = np.maximum(ratios / (self.largest[:, None] + 1e-9), 0.1)
        for _ in range(4):  # the 16th power
            weights *= weights
        self._weights = weights / weights.sum(axis=1, keepdims=True)

    def mean(self, of_columns: Array) -> Array:
        return np.einsum("slm,slm->sm", np.broadcast_to(of_columns, self._weights.shape), self._weights)


class SumsWithShear(StoreySums):
    """The sums of `storeys/1`, with the columns' true bending resistance at the peak and their stirrups' spacing."""

    def _add_shear(self) -> None:
        """By Sezen and Moehle (2004). Each array of columns below is a shear over a resistance."""
        members = self.members
        hand = self.hand
        sections = members.sections
        loads = np.clip(hand.loads_at_peak, -0.95 * sections.bars, 0.9 * (sections.squash + sections.bars))
        self.moment_change = np.maximum(sections.moment(loads) / members.moments, 0.02)
        self._add_resistances(loads)
        self._add_yielding()
        self._add_thrust()
        self.shear_when_yielding = self.with_two_hinges.max(axis=1)
        self.shear_along_column = self.in_shear.largest
        self.shear_at_strut = self.under_thrust.largest
        self.thrust_alone = self.under_thrust.mean(self.by_strut)
        self.stirrup_share = self.in_shear.mean(self._stirrups / self._along)

    def _add_resistances(self, loads: Array) -> None:
        """Stirrups count less from a spacing of 0.75*d on, and not at all from d on."""
        columns = self.layout.columns
        along, at_strut, stirrups = self.members.shear_resistances(loads)
        spacing = self.layout.inputs["stirrup_spacing_mm"]
        lost = stirrups * np.clip(4 * spacing / (columns.depth - columns.cover) - 3, 0, 1)
        factor = np.where(stirrups > 0, 1, _NOT_CHECKED).astype(along.dtype)
        self._along = factor * (along - lost)
        self._at_strut = factor * (at_strut - lost)
        self._stirrups = stirrups - lost

    def _add_yielding(self) -> None:
        """Where the beams yield first, a joint's two columns may share its moment, or one may take it all."""
        members = self.members
        moments = members.at_centres * self.moment_change
        of_beams = members.joint_moments / members.beam_use
        self._beams_on_top = of_beams / moments
        self._beams_at_foot = of_storey_below(of_beams) / moments
        self._beams_at_foot[0] = 3
        self._used_on_top = np.minimum(of_beams / (moments + of_storey_above(moments)), 1)
        self._used_at_foot = of_storey_below(self._used_on_top)
        self._used_at_foot[0] = 1
        two_hinges = members.column_sway * self.moment_change
        shared = two_hinges * (self._used_on_top + self._used_at_foot) / 2
        self.frame_strength = shared.sum(axis=1)
        self._plastic_shares = shared / self.frame_strength[:, None]
        self._elastic_shares = members.stiffness / self.hand.frame_stiffness[:, None]
        self.with_two_hinges = two_hinges / self._along
        self._taking_all = (
            self.with_two_hinges * (np.minimum(self._beams_on_top, 1) + np.minimum(self._beams_at_foot, 1)) / 2
        )
        self.in_shear = Worst(shared / self._along)
        self.for_each_elastic_n = Worst(self._elastic_shares / self._along)

    def _add_thrust(self) -> None:
        struts = np.maximum(*left_and_right(self.members.walls))
        bears = np.minimum(50 * struts / self._at_strut, 1)  # so that a vanishing strut makes no jump
        self.by_frame = bears * (self._elastic_shares + self._plastic_shares) / (2 * self._at_strut)
        """For each N that the frame carries."""
        self.by_strut = _THRUST_SHARE * struts / self._at_strut
        self.thrust = self.by_frame * self.hand.frame_early[:, None] + self.by_strut
        self.under_thrust = Worst(self.thrust)

    def _of_worst_column(self) -> list[Array]:
        """What the storey's sums hide of the column that is likely to fail in shear."""
        members = self.members
        worst = self.in_shear
        pulled = self.hand.tension / (members.loads + members.sections.bars)
        positive = (
            self.moment_change,
            self._along / self.hand.column_sway[:, None],
            self._elastic_shares / self._plastic_shares,
            members.stiffness / members.fixed_stiffness,
            members.sections.bars / members.sections.squash,
            self.layout.columns.depth / members.clear,
            self._beams_on_top,
            self._beams_at_foot,
        )
        others = (
            self._used_on_top,
            self._used_at_foot,
            members.loads / members.sections.squash,
            np.clip(pulled, -2, 2),
        )
        return [*(np.log(worst.mean(values)) for values in positive), *map(worst.mean, others)]

    def features(self) -> list[Array]:
        """In the order that stored networks expect."""
        members = self.members
        hand = self.hand
        late_thrust = self.by_frame * hand.frame_late[:, None] + _LATE_WALL_SHARE * self.by_strut
        return [
            *super().features(),
            *self._of_worst_column(),
            np.log(self.frame_strength / hand.mixed_sway),
            np.log(self.for_each_elastic_n.largest * hand.frame_early),
            np.log(self.for_each_elastic_n.mean(self.with_two_hinges)),
            np.log(self._taking_all.max(axis=1)),
            np.log((members.mixed_sway / self._along).max(axis=1)),
            np.log(late_thrust.max(axis=1) + 0.1),
        ]
