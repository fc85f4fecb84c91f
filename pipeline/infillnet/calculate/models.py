"""What a saved model learned."""

from functools import cache
from typing import Any

from infillnet.methods.method import Method
from infillnet.methods.own_results import CODE, OwnResults, SimulatorResults
from infillnet.methods.registry import recorded_method
from infillnet.surrogate import storage
from infillnet.surrogate.model import Surrogate


def method_of(model: Surrogate) -> Method:
    """The method in the version and with the settings that the model learned, or the stand-in for own results."""
    if model.about["method"]:
        return recorded_method(model.about).made_on(model.about["config"]["space"]["columns"])
    kind = SimulatorResults if CODE in model.about["settings"] else OwnResults
    return kind(model.schema).with_masonry(model.about.get("masonry"))


def summary_of(name: str, model: Surrogate) -> dict[str, Any]:
    """What a list of models shows of one."""
    method = method_of(model)
    derived = set(model.schema.inputs) - set(method.schema.inputs)  # which no user enters
    domain = {quantity: allowed for quantity, allowed in model.domain.describe().items() if quantity not in derived}
    return {"name": name, "meaning": method.description, "domain": domain, "metrics": model.about["metrics"]}


@cache
def shipped_model(name: str) -> Surrogate:
    return storage.load(storage.model_folder(name))
