"""What the pipeline may ask of a method."""

from typing import Any, Protocol

from infillnet.support.arrays import Array, Values
from infillnet.tables.row_warnings import Flag
from infillnet.tables.schema import Schema
from infillnet.tables.table import Problems

CAPACITY_INTERVAL = ("capacity_low_kn", "capacity_high_kn")
DISPLACEMENT_INTERVAL = ("displacement_low_mm", "displacement_high_mm")
FAILURE = "failure"
"""The column in which `analyze` says why a row has no result. It is empty text where the row has one."""


class Method(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def meaning(self) -> str:
        """What `capacity_kn` stands for. It goes with every result that a person sees."""

    @property
    def schema(self) -> Schema: ...

    @property
    def settings(self) -> dict[str, Any]:
        """All that `method_named` needs to build the same method again."""

    @property
    def is_slow(self) -> bool:
        """Whether a frame takes long enough to be worth a Dask task and a saved shard."""

    def require_engine(self) -> None:
        """Refuse at once if `analyze` cannot run on this machine."""

    def check(self, frames: Values, problems: Problems) -> None:
        """Add a problem for each frame that the method cannot represent."""

    def analyze(self, frames: Values) -> dict[str, Array]:
        """Every target, part and label of the schema. A frame that fails is NaN, with its reason under `FAILURE`."""

    def present(self, frames: Values, computed: Values) -> tuple[dict[str, Array], list[Flag]]:
        """The result columns and their warnings, from the output of `analyze` or of a network."""


def described(method: Method) -> str:
    return f"Method {method.name}: {method.meaning}"
