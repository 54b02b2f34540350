"""Vectors of doubles as a numba type, so that the row kernels are SIMD by construction.

LLVM splits one into four of AVX-512's registers or of AVX2's. Any wider, and the sums would spill.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from qspcap.accelerate import HAS_AVX512

LANE_BITS = 5 if HAS_AVX512 else 4
LANES = 1 << LANE_BITS
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


class LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front: Any) -> None:
        super().__init__(manager, front, _VECTOR)


_LANES = LanesType()


def _shuffled(builder: Any, vector: Any, source: Callable[[int], int]) -> Any:
    order = ir.Constant(ir.VectorType(_INDEX, LANES), [source(lane) for lane in range(LANES)])
    return builder.shuffle_vector(vector, vector, order)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _VECTOR.as_pointer())


def _load(_typing: Any, array: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _LANES(array, types.int64), emit


def _store(_typing: Any, array: Any, offset: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return types.void(array, types.int64, _LANES), emit


def _spread(_typing: Any, value: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, None), values[0], _INDEX(0))
        return _shuffled(builder, first, lambda _lane: 0)

    return _LANES(types.float64), emit


def _multiply(_typing: Any, first: Any, second: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda _context, builder, _, values: builder.fmul(*values)


def _fused(builder: Any, *values: Any) -> Any:
    shape = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
    fused = cgutils.get_or_insert_function(builder.module, shape, f"llvm.fmuladd.v{LANES}f64")
    return builder.call(fused, values)


def _multiply_add(_typing: Any, first: Any, second: Any, total: Any) -> Any:
    return _LANES(*[_LANES] * 3), lambda _context, builder, _, values: _fused(builder, *values)


def _multiply_subtract(_typing: Any, first: Any, second: Any, total: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _fused(builder, builder.fneg(values[0]), *values[1:])

    return _LANES(*[_LANES] * 3), emit


def _exchange(_typing: Any, lanes: Any, flips: Any) -> Any:
    """Lane i takes lane i ^ flips."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        held = cgutils.alloca_once_value(builder, values[0])
        for bit in (1 << place for place in range(LANE_BITS)):
            wanted = builder.and_(values[1], values[1].type(bit))
            with builder.if_then(cgutils.is_not_null(builder, wanted)):
                builder.store(_shuffled(builder, builder.load(held), bit.__xor__), held)
        return builder.load(held)

    return _LANES(_LANES, types.int64), emit


def _count_bits(_typing: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _context, builder, _, values: builder.ctpop(values[0])


_builtin: Callable[[Any], Any] = intrinsic
load, store, spread, exchange = map(_builtin, (_load, _store, _spread, _exchange))
multiply, multiply_add = map(_builtin, (_multiply, _multiply_add))
multiply_subtract, count_bits = map(_builtin, (_multiply_subtract, _count_bits))
