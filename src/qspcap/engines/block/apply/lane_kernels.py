"""SIMD vectors as a numba type, so that the row kernels are vectorized by construction.

Each function here is a numba *intrinsic*. It is called while a kernel compiles, with the types of
its arguments, and returns its signature and an `emit` function that writes the LLVM instructions.
Its first parameter is numba's own, and a kernel does not pass it.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from qspcap.accelerate import HAS_AVX512
from qspcap.engines.processor_kernels import CACHE_LINE

# Four of the processor's registers, AVX-512's or AVX2's. Any wider, and the sums would spill.
VECTOR_BYTES = 256 if HAS_AVX512 else 128
# The doubles in one vector. It holds twice as many singles.
LANES = VECTOR_BYTES // 8
_INT32 = ir.IntType(32)
# llvm.prefetch's last three arguments: for reading, into the second level of cache, as data.
_PREFETCH_MODE = [_INT32(0), _INT32(2), _INT32(1)]

_instruction: Callable[[Any], Any] = intrinsic


class LanesType(types.Type):
    """Numba's type for one vector of doubles or of singles."""

    def __init__(self, number: Any) -> None:
        self.bits = number.bitwidth
        self.count = 8 * VECTOR_BYTES // self.bits
        super().__init__(name=f"Lanes({number})")

    @property
    def vector(self) -> Any:
        """LLVM's type for the same."""
        return ir.VectorType(ir.DoubleType() if self.bits == 64 else ir.FloatType(), self.count)


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front: LanesType) -> None:
        super().__init__(manager, front, front.vector)


def _shuffled(builder: Any, vector: Any, sources: list[int]) -> Any:
    """The vector whose lane i is lane `sources[i]` of this one."""
    order = ir.Constant(ir.VectorType(_INT32, len(sources)), sources)
    return builder.shuffle_vector(vector, vector, order)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """A pointer to the vector at `array[offset]`, which are the first two arguments."""
    array_type = signature.args[0]
    array, offset = values[:2]
    data = context.make_array(array_type)(context, builder, array).data
    vector = LanesType(array_type.dtype).vector
    return builder.bitcast(builder.gep(data, [offset]), vector.as_pointer())


def _fused(builder: Any, lanes: LanesType, first: Any, second: Any, total: Any) -> Any:
    shape = ir.FunctionType(lanes.vector, [lanes.vector] * 3)
    name = f"llvm.fmuladd.v{lanes.count}f{lanes.bits}"
    function = cgutils.get_or_insert_function(builder.module, shape, name)
    return builder.call(function, [first, second, total])


@_instruction
def lane_bits(_typing: Any, array: Any) -> Any:
    """log2 of the lanes in a vector of this array's numbers, as a constant."""
    bits = LanesType(array.dtype).count.bit_length() - 1
    return types.int64(array), lambda *_: ir.IntType(64)(bits)


@_instruction
def zeros(_typing: Any, array: Any) -> Any:
    """A vector of zeros, in this array's precision."""
    lanes = LanesType(array.dtype)
    return lanes(array), lambda *_: ir.Constant(lanes.vector, None)


@_instruction
def load(_typing: Any, array: Any, offset: Any) -> Any:
    """The vector that starts at `array[offset]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return LanesType(array.dtype)(array, types.int64), emit


@_instruction
def store(_typing: Any, array: Any, offset: Any, vector: Any) -> Any:
    """Write a vector from `array[offset]` on."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=4)

    return types.void(array, types.int64, LanesType(array.dtype)), emit


@_instruction
def prefetch(_typing: Any, array: Any, offset: Any) -> Any:
    """Ask for the tile at this offset. One that is past the array's end does no harm."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        byte_pointer = ir.IntType(8).as_pointer()
        start = builder.bitcast(_address(context, builder, signature, values), byte_pointer)
        shape = ir.FunctionType(ir.VoidType(), [byte_pointer, _INT32, _INT32, _INT32])
        fetch = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        for line in range(0, 2 * VECTOR_BYTES, CACHE_LINE):
            builder.call(fetch, [builder.gep(start, [_INT32(line)]), *_PREFETCH_MODE])

    return types.void(array, types.int64), emit


@_instruction
def broadcast(_typing: Any, number: Any) -> Any:
    """A vector with this number in every lane."""
    lanes = LanesType(number)

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(lanes.vector, None), values[0], _INT32(0))
        return _shuffled(builder, first, [0] * lanes.count)

    return lanes(number), emit


@_instruction
def negate(_typing: Any, vector: Any) -> Any:
    """−vector."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.fneg(values[0])

    return vector(vector), emit


@_instruction
def multiply(_typing: Any, first: Any, second: Any) -> Any:
    """first · second, lane by lane."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.fmul(*values)

    return first(first, first), emit


@_instruction
def multiply_add(_typing: Any, first: Any, second: Any, total: Any) -> Any:
    """total + first · second, as one instruction where the processor has it."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _fused(builder, total, *values)

    return total(total, total, total), emit


@_instruction
def multiply_subtract(_typing: Any, first: Any, second: Any, total: Any) -> Any:
    """total − first · second, likewise."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _fused(builder, total, builder.fneg(values[0]), values[1], values[2])

    return total(total, total, total), emit


@_instruction
def exchange(_typing: Any, real: Any, imaginary: Any, x: Any) -> Any:
    """X^x on both vectors of a tile: lane i takes lane i ^ x. Higher bits of x are ignored."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        *vectors, mask = values
        variables = [cgutils.alloca_once_value(builder, vector) for vector in vectors]
        # A shuffle's order must be a constant, so there is one shuffle for each bit of x.
        for place in range(real.count.bit_length() - 1):
            bit = 1 << place
            sources = [lane ^ bit for lane in range(real.count)]
            is_set = cgutils.is_not_null(builder, builder.and_(mask, mask.type(bit)))
            with builder.if_then(is_set):
                for variable in variables:
                    builder.store(_shuffled(builder, builder.load(variable), sources), variable)
        results = [builder.load(variable) for variable in variables]
        return context.make_tuple(builder, signature.return_type, results)

    return types.UniTuple(real, 2)(real, real, types.int64), emit
