"""Arithmetic on several hinges at once, written as NumPy's is, and compiled to the processor's SIMD instructions.

One at a time, the materials would take most of a push, and the compiler does not vectorise their loops reliably.
A field made by `lanes` holds a float for each lane. Operators and the functions below take such fields, their own
results, and plain numbers. `put` writes a result into a field, and `field.at[lane]` is one lane. All of it works in
compiled code only.
"""

import itertools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16
FIELD = np.dtype([("at", np.float64, LANES)], align=True)
Lanes = Any
"""A field, or the result of an operation on fields."""
_FUSED = ("contract",)


def lanes(*names: str) -> list[tuple[str, np.dtype]]:
    """Fields of a record that each hold a float for every lane."""
    return [(name, FIELD) for name in names]


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, element: ir.Type) -> None:
        self.in_llvm = ir.VectorType(element, LANES)
        super().__init__(f"Lanes({element})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.in_llvm)


_DOUBLES = _Vector(ir.DoubleType())
_SINGLES = _Vector(ir.FloatType())
_FLAGS = _Vector(ir.IntType(1))
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_FIELD = from_dtype(FIELD)


def _operand(context: Any, builder: Any, value: Any, kind: Any, wanted: _Vector) -> Any:
    """A field is loaded, and a number goes into every lane."""
    if kind == _FIELD:
        return builder.load(builder.bitcast(value, _DOUBLES.in_llvm.as_pointer()), align=8)
    if isinstance(kind, _Vector):
        return value
    number = context.cast(builder, value, kind, types.float32 if wanted == _SINGLES else types.float64)
    first = builder.insert_element(wanted.in_llvm(None), number, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, _INTEGERS(None))


def _typed(emit: Callable[..., Any], result: _Vector | None, *kinds: Any) -> tuple[Any, Any]:
    """The signature and the code of an operation. Its result is like its operands, unless `result` says otherwise."""
    precision = _SINGLES if _SINGLES in kinds else _DOUBLES

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_operand(context, builder, value, kind, precision) for value, kind in pairs))

    returned = precision if result is None else result
    return returned(*kinds), code


def _unary(emit: Callable[..., Any], result: _Vector | None = None) -> Any:
    return intrinsic(lambda _, value: _typed(emit, result, value))


def _binary(emit: Callable[..., Any], result: _Vector | None = None) -> Any:
    return intrinsic(lambda _, first, second: _typed(emit, result, first, second))


def _define(symbol: Any, emit: Callable[..., Any], result: _Vector | None = None) -> None:
    """Give an operator its meaning where either side has lanes."""

    def result_of(first: Any, second: Any) -> Any:
        has_lanes = any(isinstance(kind, _Vector) or kind == _FIELD for kind in (first, second))
        signature, _ = _typed(emit, result, first, second)
        return signature if has_lanes else None

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        _, typed_code = _typed(emit, result, *signature.args)
        return typed_code(context, builder, signature, values)

    type_callable(symbol)(lambda _: result_of)
    for kinds in itertools.product((_Vector, types.Record, types.Number), repeat=2):
        if kinds != (types.Number, types.Number):
            lower_builtin(symbol, *kinds)(code)


def _of_llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        full_name = f"llvm.{name}.v{LANES}{value.type.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(value.type, [value.type]), full_name)
        return builder.call(function, [value])

    return emit


_define(operator.add, lambda builder, a, b: builder.fadd(a, b, flags=_FUSED))
_define(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=_FUSED))
_define(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=_FUSED))
_define(operator.truediv, lambda builder, a, b: builder.fdiv(a, b, flags=("arcp",)))
_define(operator.lt, lambda builder, a, b: builder.fcmp_ordered("<", a, b), _FLAGS)
_define(operator.gt, lambda builder, a, b: builder.fcmp_ordered(">", a, b), _FLAGS)
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
maximum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
absolute = _unary(_of_llvm("fabs"))
rounded = _unary(_of_llvm("rint"))
everywhere = _unary(lambda _, value: value)
single = _unary(lambda builder, value: builder.fptrunc(value, _SINGLES.in_llvm), _SINGLES)
double = _unary(lambda builder, value: builder.fpext(value, _DOUBLES.in_llvm), _DOUBLES)

# A single's exponent stands above its 23 bits of fraction, so adding to it there multiplies by a power of 2.
_FRACTION_BITS = _INTEGERS([23] * LANES)
_BITS_OF_ROOT_OF_HALF = _INTEGERS([int(np.float32(0.5**0.5).view(np.int32))] * LANES)


@_unary
def nearest_exponent(builder: Any, value: Any) -> Any:
    """The whole number that is nearest to log2 of a single."""
    exponent = builder.ashr(builder.sub(builder.bitcast(value, _INTEGERS), _BITS_OF_ROOT_OF_HALF), _FRACTION_BITS)
    return builder.sitofp(exponent, value.type)


@_binary
def ldexp(builder: Any, value: Any, exponent: Any) -> Any:
    """A single times 2 to a whole power. The result must neither overflow nor underflow."""
    shifted = builder.shl(builder.fptosi(exponent, _INTEGERS), _FRACTION_BITS)
    return builder.bitcast(builder.add(builder.bitcast(value, _INTEGERS), shifted), value.type)


@intrinsic
def where(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """As `np.where`."""
    return _typed(lambda builder, *operands: builder.select(*operands), None, condition, if_true, if_false)


@intrinsic
def put(_: Any, field: Any, value: Any) -> Any:
    """Write a result or a number into all lanes of a field."""

    def code(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        doubles = _operand(context, builder, values[1], value, _DOUBLES)
        builder.store(doubles, builder.bitcast(values[0], doubles.type.as_pointer()), align=8)

    return types.void(field, value), code


@intrinsic
def subtract_product(_: Any, target: Any, left: Any, right: Any) -> Any:
    """target -= transpose(left) @ right, for 2 by 2 matrices, column after column: a record, a tuple and a record."""
    matrix = ir.VectorType(ir.DoubleType(), 4)

    def code(_context: Any, builder: Any, _signature: Any, values: Any) -> None:
        def picked(entries: Any, order: list[int]) -> Any:
            return builder.shuffle_vector(entries, entries, ir.VectorType(ir.IntType(32), 4)(order))

        place = builder.bitcast(values[0], matrix.as_pointer())
        of_left = matrix(None)
        for position, entry in enumerate(cgutils.unpack_tuple(builder, values[1])):
            of_left = builder.insert_element(of_left, entry, cgutils.int32_t(position))
        of_right = builder.load(builder.bitcast(values[2], matrix.as_pointer()), align=8)
        result = builder.load(place, align=8)
        for row in (0, 1):
            factors = picked(of_left, [row, row + 2] * 2), picked(of_right, [row, row, row + 2, row + 2])
            result = builder.fsub(result, builder.fmul(*factors, flags=_FUSED), flags=_FUSED)
        builder.store(result, place, align=8)

    return types.void(target, left, right), code
