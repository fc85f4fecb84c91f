"""What stands in the place of a method for a simulator, and for a solver that runs elsewhere."""

from collections.abc import Mapping
from pathlib import Path

from infillnet.datasets.own_space import OwnSpace, SpaceBesideFrames
from infillnet.datasets.sources.own_targets import Parts, named_targets
from infillnet.datasets.space import Space
from infillnet.methods.method import FAILURE
from infillnet.methods.own_results import FRAME_FEATURES, OPTIONAL_STRENGTHS, frame_features, frame_inputs
from infillnet.methods.simulator.code import Function, NamedCode, PassedCode
from infillnet.methods.simulator.method import Simulator
from infillnet.methods.simulator.settings import SimulatorSettings
from infillnet.structure.columns import BY_NAME
from infillnet.structure.schema import Schema, Target
from infillnet.support.errors import InputError
from infillnet.surrogate.features.catalogue import TABLE_FEATURES


def schema_of_space(space: Space | None, targets: tuple[Target, ...]) -> Schema:
    """The inputs that a space gives, with these targets. Without a space, they are those of any frame."""
    if isinstance(space, OwnSpace):
        schema = Schema(tuple(space.columns), targets, TABLE_FEATURES, True, space.choices)
    else:
        given = [name for name in OPTIONAL_STRENGTHS if space and space.gives(name)]
        schema = Schema(frame_inputs(given), targets, FRAME_FEATURES)
        if isinstance(space, SpaceBesideFrames):
            own = tuple(space.own_names)
            inputs = (*schema.inputs, *own)
            schema = Schema(inputs, targets, frame_features(own), choices=space.choices, beside_frames=own)
    for name in (target.name for target in targets):
        if name in schema.inputs or (name in BY_NAME and not schema.own_columns):
            raise InputError(f"{name!r} is both an input and a target; give the target another name")
    return schema


def simulator_of(
    settings: SimulatorSettings,
    made_of: Mapping[str, Parts],
    space: Space | None,
    folder: Path,
    function: Function | None,
) -> Simulator:
    """`function` takes the place of the one that the settings name."""
    schema = schema_of_space(space, named_targets(settings.targets, made_of))
    if FAILURE in (*schema.inputs, *(target.name for target in schema.targets)):
        raise InputError(f"the column {FAILURE!r} holds the reason for each failed row; give yours another name")
    columns = tuple(space.column(name) if space else BY_NAME[name] for name in schema.inputs)
    if function is not None:
        return Simulator(schema, columns, PassedCode(function, folder, settings.files), settings)
    if settings.function is None:
        raise InputError("simulator.function is missing; name it as 'file.py:name', or pass `simulator` in Python")
    return Simulator(schema, columns, NamedCode(settings.function, folder, settings.files), settings)
