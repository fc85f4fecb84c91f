"""What stands in the place of a method for a simulator, and for a solver that runs elsewhere."""

from collections.abc import Sequence
from pathlib import Path

from infillnet.datasets.own_space import OwnSpace
from infillnet.datasets.space import Space
from infillnet.methods.method import FAILURE
from infillnet.methods.own_results import FRAME_FEATURES, OPTIONAL_STRENGTHS, frame_inputs, own_targets
from infillnet.methods.simulator.code import Function, NamedCode, PassedCode
from infillnet.methods.simulator.method import Simulator
from infillnet.methods.simulator.settings import SimulatorSettings
from infillnet.structure.columns import BY_NAME
from infillnet.structure.schema import Schema
from infillnet.support.errors import InputError
from infillnet.surrogate.features.catalogue import TABLE_FEATURES


def schema_of_space(space: Space | None, target_names: Sequence[str]) -> Schema:
    """The inputs that a space gives, with these targets. Without a space, they are those of any frame."""
    targets = own_targets(target_names, {})
    if isinstance(space, OwnSpace):
        schema = Schema(tuple(space.columns), targets, TABLE_FEATURES, True, space.choices)
    else:
        given = [name for name in OPTIONAL_STRENGTHS if space and space.gives(name)]
        schema = Schema(frame_inputs(given), targets, FRAME_FEATURES)
    for name in target_names:
        if name in schema.inputs or (name in BY_NAME and not schema.own_columns):
            raise InputError(f"{name!r} is both an input and a target; give the target another name")
    return schema


def simulator_of(
    settings: SimulatorSettings, space: Space | None, folder: Path, function: Function | None
) -> Simulator:
    """`function` takes the place of the one that the settings name."""
    schema = schema_of_space(space, settings.targets)
    if FAILURE in (*schema.inputs, *schema.learned):
        raise InputError(f"the column {FAILURE!r} holds the reason for each failed row; give yours another name")
    columns = tuple(space.column(name) if space else BY_NAME[name] for name in schema.inputs)
    if function is not None:
        return Simulator(schema, columns, PassedCode(function, folder, settings.files), settings)
    if settings.function is None:
        raise InputError("simulator.function is missing; name it as 'file.py:name', or pass `simulator` in Python")
    return Simulator(schema, columns, NamedCode(settings.function, folder, settings.files), settings)
