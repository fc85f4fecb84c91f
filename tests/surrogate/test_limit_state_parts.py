"""A limit state as the earliest of smooth parts: what a dataset holds of them, and their hand estimates."""

import numpy as np
import pytest

from infillnet.methods.pushover import quantities
from infillnet.methods.pushover.members.capacities import Capacities
from infillnet.methods.pushover.members.levels import OF_RESULT_COLUMNS
from infillnet.methods.pushover.method import Pushover
from infillnet.structure.columns import SPACING
from infillnet.structure.frame_table import as_column
from infillnet.structure.schema import Schema, Target
from infillnet.surrogate.encoding import Encoding, Scaling
from infillnet.surrogate.features.storeys_v1.layout import Layout
from infillnet.surrogate.features.storeys_v2 import features
from infillnet.surrogate.features.storeys_v2.limits import MemberLimits
from infillnet.surrogate.features.storeys_v2.shear import SumsWithShear
from tests.helpers import BLOCK, resolved_rows
from tests.solver.structures import sampled

METHOD = Pushover().made_on([SPACING, "floor_load_kn_per_m"])


@pytest.fixture(scope="module")
def frames():
    return sampled(300, seed=41)


@pytest.fixture(scope="module")
def rows(frames):
    return METHOD.learnable(as_column(frames) | METHOD.analyze(frames))


def decoded(schema, learned):
    unscaled = Scaling.of(0, 1)
    outputs = np.array(learned, dtype=float)
    return Encoding(schema, {}, unscaled, unscaled).decode(outputs, np.zeros_like(outputs))


def test_a_part_counts_only_beyond_its_gate_and_takes_over_without_a_jump():
    parts = [Target(name, logarithmic=False) for name in ("ductile", "brittle", "use")]
    schema = Schema((), (*parts, Target("limit", "earliest", ("ductile", "brittle"), gates=("", "use"))), "")
    uses = np.linspace(0.9, 1.1, 2001)
    limits = decoded(schema, [np.full(2001, 80), np.full(2001, 20), uses])["limit"]
    assert limits[[0, 1000, -1]] == pytest.approx([80, 50, 20]) and abs(np.diff(limits)).max() < 1
    assert decoded(schema, [[80], [90], [2]])["limit"] == [80]


def test_the_true_parts_give_the_true_limit_states(rows):
    """Where a part never happens, a network's value for it is arbitrary."""
    targets = METHOD.schema.learned_targets
    with np.errstate(all="ignore"):
        learned = [np.log(np.nan_to_num(rows[t.name], nan=1.0)) if t.logarithmic else rows[t.name] for t in targets]
    combined = decoded(METHOD.schema, learned)
    for name in quantities.LIMIT_STATE_MM.values():
        assert np.mean(abs(combined[name] / rows[name] - 1) < 0.01) > 0.97


def test_the_storeys_lists_add_up_to_their_quantity(rows):
    for name in quantities.ROOFS_BY_STOREY:
        sums = np.array([sum(shares) for shares in rows[quantities.by_storey(name)]])
        assert np.isfinite(rows[name]).sum() > 30 and sums[np.isfinite(rows[name])] == pytest.approx(1)
    for name in quantities.UTILISATIONS_BY_STOREY:
        assert [max(own) for own in rows[quantities.by_storey(name)]] == pytest.approx(rows[name])


def test_a_column_whose_stirrups_are_not_known_is_far_from_failing_by_hand():
    """The analysis does not check it, so no row would teach a network to keep that gate shut."""
    weak, unknown = (
        resolved_rows([BLOCK | {"column_steel_mm2": 3200, "stirrups_mm2_per_m": area}]) for area in (50, 0)
    )
    constants = features.constants(METHOD.schema, {})
    for name in ("shear_along_column_utilisation", quantities.AXIAL_FAILURE_UTILISATION):
        of_weak, of_unknown = (
            np.exp(features.compute(own.groups, constants)[1][name].max()) for own in (weak, unknown)
        )
        assert of_weak > 1 and of_unknown < 0.2


def test_the_hand_estimates_take_the_members_own_limits(frames):
    """The feature set has its own copy of these formulas, which must have been the analysis's when it was released."""
    constants = features.constants(METHOD.schema, {})
    for group in frames.groups:
        by_hand = MemberLimits(SumsWithShear(Layout(group), constants))
        true = Capacities(METHOD.case_of(group), OF_RESULT_COLUMNS)
        clear_share = true.structure.clear_heights_mm / true.structure.storey_heights_mm[:, None]
        assert by_hand.column_collapse == pytest.approx(true.column_rotations["near_collapse"] * clear_share, rel=1e-3)
        assert by_hand.column_yield == pytest.approx(true.yield_rotations * clear_share, rel=1e-3)
        assert by_hand.axial_drifts == pytest.approx(np.maximum(true.axial_failure_drifts, 0.0054), rel=1e-3)
