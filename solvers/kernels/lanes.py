"""Vectors of 32 integers, to test that many moves at once and get a bit for each.

LLVM does not vectorise a loop that acts on the rare candidate that passes, so the tests are
written as vector code. LLVM splits it to fit whatever registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from .compiled import Array, inline

LANES = 32
Vector = Any
_INT = ir.IntType(32)
_VECTOR = ir.VectorType(_INT, LANES)


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Vector")


register_model(VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
_TYPE = VectorType()


def _instruction(signature: Any, emit: Callable[..., Any]) -> tuple[Any, Callable[..., Any]]:
    return signature, lambda context, builder, _, arguments: emit(builder, *arguments)


def _load(_: Any, values: Any, start: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())
        return builder.load(address, align=4)

    return (_TYPE(values, types.intp), emit) if values == types.Array(types.int32, 1, "C") else None


def _repeated(_: Any, value: Any) -> Any:
    def emit(builder: Any, number: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), number, _INT(0))
        return builder.shuffle_vector(first, first, _VECTOR(None))

    return _instruction(_TYPE(types.int32), emit)


def _add(_: Any, one: Any, other: Any) -> Any:
    return _instruction(_TYPE(_TYPE, _TYPE), ir.IRBuilder.add)


def _subtract(_: Any, one: Any, other: Any) -> Any:
    return _instruction(_TYPE(_TYPE, _TYPE), ir.IRBuilder.sub)


def _lesser(_: Any, one: Any, other: Any) -> Any:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        return builder.select(builder.icmp_signed("<", a, b), a, b)

    return _instruction(_TYPE(_TYPE, _TYPE), emit)


def _less(_: Any, one: Any, other: Any) -> Any:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.icmp_signed("<", a, b), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return _instruction(types.int64(_TYPE, _TYPE), emit)


def _lane(_: Any, vector: Any, index: Any) -> Any:
    return _instruction(types.int32(_TYPE, types.int32), ir.IRBuilder.extract_element)


def _lowest(_: Any, mask: Any) -> Any:
    return _instruction(types.int64(types.int64), lambda b, bits: b.cttz(bits, ir.IntType(1)(1)))


load: Callable[[Array, int], Vector] = intrinsic(_load)  # The array needs LANES to spare.
repeated: Callable[[int], Vector] = intrinsic(_repeated)
lesser: Callable[[Vector, Vector], Vector] = intrinsic(_lesser)
less: Callable[[Vector, Vector], int] = intrinsic(_less)
lane: Callable[[Vector, int], int] = intrinsic(_lane)
lowest_lane: Callable[[int], int] = intrinsic(_lowest)


def _define(symbol: Any, instruction: Any) -> None:
    overload(symbol, jit_options={"forceinline": True, "_nrt": False})(
        lambda a, b: (lambda a, b: instruction(a, b)) if a == b == _TYPE else None
    )


for _symbol in (operator.add, operator.iadd):
    _define(_symbol, intrinsic(_add))
for _symbol in (operator.sub, operator.isub):
    _define(_symbol, intrinsic(_subtract))


@inline
def first_lanes(count: int) -> int:
    return (1 << max(0, min(count, LANES))) - 1


@inline
def fits(loads: Vector, rooms: Vector, given: int, room: int) -> int:
    """A bit for each sequence that fits into `room`, and itself leaves room for `given`."""
    return ~(less(repeated(room), loads) | less(rooms, repeated(given)))


@inline
def fitting(loads: Array, rooms: Array, start: int, stop: int, given: int, room: int) -> int:
    return first_lanes(stop - start) & fits(load(loads, start), load(rooms, start), given, room)
