"""What stands in the place of a method for a model that learned a user's table."""

from typing import Any

from infillnet.frames.columns import own_column
from infillnet.methods.method import Method
from infillnet.support.arrays import Array, Values
from infillnet.support.errors import InputError
from infillnet.tables.resolved import ResolvedRows, resolve_columns
from infillnet.tables.schema import Schema
from infillnet.tables.table import Table


class OwnResults(Method):
    """Reads the user's own columns and shows their own targets. The calculation behind them was done elsewhere."""

    name = "table"
    meaning = ""
    can_analyze = False

    def __init__(self, schema: Schema) -> None:
        super().__init__()
        self.schema = schema
        self.known_columns = tuple(own_column(name, schema.choices.get(name, ())) for name in schema.inputs)

    def analyze(self, frames: Values) -> dict[str, Array]:
        raise InputError("this model learned a table and has no method to run")

    @property
    def record(self) -> dict[str, Any]:
        return {"method": None, "settings": {}}

    @property
    def description(self) -> str:
        return "A model of your own table of results."

    def prepare(self, table: Table) -> Table:
        return table

    def resolve(self, table: Table) -> ResolvedRows:
        return resolve_columns(table, self.known_columns)
