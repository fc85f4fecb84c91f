"""What a config adds to a saved model: its own kinds of masonry, and the simulator that the model learned."""

from infillnet.calculate.models import method_of
from infillnet.config.config import GivenConfig, load_config
from infillnet.methods.method import Method
from infillnet.methods.own_results import CODE
from infillnet.methods.simulator.method import Simulator
from infillnet.methods.simulator.modules import LOADED_MODULES
from infillnet.support.errors import InputError
from infillnet.surrogate.model import Surrogate


def method_with_config(model: Surrogate, config: GivenConfig, runs_the_method: bool) -> Method:
    """The model's method. A simulator's code is read only if it may have to run, and only if it is the one learned."""
    loaded = load_config(config)
    method = method_of(model)
    learned_code = model.about["settings"].get(CODE)
    if not (runs_the_method and learned_code):
        if not loaded.sections.masonry:
            method.notes.append("the config has no effect here; predict takes only its [masonry] and its simulator")
        return method.with_masonry(loaded.sections.masonry)
    simulator = loaded.method
    if not isinstance(simulator, Simulator):
        raise InputError("the model learned a simulator, but the config has no [simulator]")
    given = simulator.schema
    known = model.schema
    if (given.inputs, given.calculated, given.choices) != (known.inputs, known.calculated, known.choices):
        raise InputError("the simulator in the config has other inputs or targets than the one that the model learned")
    if simulator.code_fingerprint != learned_code:
        raise InputError(
            f"the simulator's code in the config is not the one that the model learned. If its results are the same, "
            f'add same_results = ["{learned_code}", "{simulator.code.fingerprint}"] under [simulator]'
        )
    if change := simulator.change_since(model.about["settings"].get(LOADED_MODULES, {})):
        raise InputError(f"the model learned other code: {change}")
    return simulator.as_learned(known)
