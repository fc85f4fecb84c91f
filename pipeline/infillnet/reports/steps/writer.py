"""One line of a calculation, and the writer that puts the numbers into its formula."""

import ast
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}
_FUNCTIONS: dict[str, Callable[..., float]] = vars(math) | {"min": min, "max": max, "abs": abs}


@dataclass(frozen=True)
class Step:
    """One line of a calculation sheet. A value that is given has no formula."""

    what: str
    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str
    source: str


@dataclass
class StepWriter:
    """Collects steps, and knows the value of each symbol so far.

    A result is handed in from the calculation itself, and a test works out its printed formula. Only a value on the
    way, which the calculation does not keep, is worked out here.
    """

    known: dict[str, float] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def given(self, what: str, symbol: str, value: Any, unit: str = "", source: str = "") -> None:
        """Add a value that has no formula."""
        self.add(what, symbol, "", value, unit, source)

    def add(self, what: str, symbol: str, formula: str, value: Any = None, unit: str = "", source: str = "") -> None:
        """Add a step. Without a `value`, it is worked out from the formula."""
        if value is None:
            value = self._worked_out(ast.parse(formula.replace("^", "**"), mode="eval").body)
        numbers = re.sub(r"\b[A-Za-z]\w*", lambda name: self._number(name[0]), formula)
        self.known[symbol] = float(value)
        self.steps.append(Step(what, symbol, formula, numbers, float(value), unit, source))

    def taken(self) -> list[Step]:
        """The steps so far. The writer starts anew, and still knows their symbols."""
        steps = self.steps
        self.steps = []
        return steps

    def _number(self, name: str) -> str:
        if name not in self.known:
            return name
        text = np.format_float_positional(self.known[name] + 0.0, 6, fractional=False, trim="-")
        return f"({text})" if self.known[name] < 0 else text

    def _worked_out(self, node: ast.expr) -> float:
        match node:
            case ast.Constant(int() | float() as number):
                return number
            case ast.Name(name):
                return math.pi if name == "pi" else self.known[name]
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](self._worked_out(operand))
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](self._worked_out(left), self._worked_out(right))
            case ast.Call(ast.Name(name), arguments):
                return _FUNCTIONS[name](*map(self._worked_out, arguments))
        raise ValueError(f"a sheet's formula cannot hold {ast.unparse(node)}")
