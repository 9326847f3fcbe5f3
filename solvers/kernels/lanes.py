"""Tests 64 candidates at once, and gives a bit for each.

LLVM does not vectorise a loop that acts on the rare candidate that passes, so the test is written
as vector code. LLVM splits it to fit whatever registers the processor has.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .compiled import Array, inline

LANES = 64
_INT = ir.IntType(32)
_VECTOR = ir.VectorType(_INT, LANES)


@intrinsic  # type: ignore[untyped-decorator]
def _at_most(_: Any, values: Any, start: Any, limit: Any) -> Any:
    if values != types.Array(types.int32, 1, "C"):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())
        first = builder.insert_element(_VECTOR(None), arguments[2], _INT(0))
        limits = builder.shuffle_vector(first, first, _VECTOR(None))
        passed = builder.icmp_signed("<=", builder.load(address, align=4), limits)
        return builder.bitcast(passed, ir.IntType(LANES))

    return types.int64(values, types.intp, types.int32), generate


@intrinsic  # type: ignore[untyped-decorator]
def _trailing_zeros(_: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


@inline
def at_most(values: Array, start: int, stop: int, limit: int) -> int:
    """Bit k tells if `values[start + k] <= limit`, before `stop`. `values` needs 64 to spare."""
    mask: int = _at_most(values, start, limit)
    return mask if stop - start >= LANES else mask & ((1 << (stop - start)) - 1)


@inline
def lowest_lane(mask: int) -> int:
    return int(_trailing_zeros(mask))
