"""What a saved model learned."""

from typing import Any

from infillnet.methods.method import Method
from infillnet.methods.own_results import OwnResults
from infillnet.methods.registry import recorded_method
from infillnet.surrogate.model import Surrogate


def method_of(model: Surrogate) -> Method:
    """The method in the version and with the settings that the model learned, or the stand-in for a table."""
    return recorded_method(model.about) if model.about["method"] else OwnResults(model.schema)


def summary_of(name: str, model: Surrogate) -> dict[str, Any]:
    domain, metrics = model.domain.describe(), model.about["metrics"]
    return {"name": name, "meaning": method_of(model).description, "domain": domain, "metrics": metrics}
