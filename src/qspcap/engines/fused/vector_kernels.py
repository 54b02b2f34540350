"""The fused engine's vector instructions, as numba intrinsics that write LLVM code.

They work on the *rows* of a tile. A row holds `LANES` amplitudes, as one vector of real parts and
then one of imaginary parts, so that complex arithmetic needs no shuffles. The block engine's
vectors are four registers wide, which would leave no room for the four rows of a two-qubit gate.

Each intrinsic is called while a kernel compiles, with the types of its arguments. It returns its
signature and an `emit` function. Its first parameter is numba's own, and a kernel does not pass it.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from qspcap.accelerate import HAS_AVX512

# A vector is one of the processor's registers, AVX-512's or AVX2's.
LANE_QUBITS = 3 if HAS_AVX512 else 2
LANES = 2**LANE_QUBITS
ROW_DOUBLES = 2 * LANES

_DOUBLE_BYTES = 8
_INT32 = ir.IntType(32)
_INT64 = ir.IntType(64)
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_AMPLITUDE = ir.VectorType(ir.DoubleType(), 2)

_instruction: Callable[[Any], Any] = intrinsic


class _Parts(NamedTuple):
    """The real and imaginary halves of a row, or the pointers to them."""

    real: Any
    imaginary: Any


def _data(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    return context.make_array(array_type)(context, builder, array).data


def _row_pointers(builder: Any, tile: Any, start: Any) -> _Parts:
    real = builder.bitcast(builder.gep(tile, [start]), _VECTOR.as_pointer())
    return _Parts(real, builder.gep(real, [_INT64(1)]))


def _load_row(builder: Any, tile: Any, start: Any) -> _Parts:
    pointers = _row_pointers(builder, tile, start)
    return _Parts(*(builder.load(pointer, align=_DOUBLE_BYTES) for pointer in pointers))


def _store_row(builder: Any, tile: Any, start: Any, row: _Parts) -> None:
    for vector, pointer in zip(row, _row_pointers(builder, tile, start), strict=True):
        builder.store(vector, pointer, align=_DOUBLE_BYTES)


def _shuffle(builder: Any, first: Any, second: Any, sources: list[int]) -> Any:
    """The vector whose lane i is lane `sources[i]` of these two, put end to end."""
    order = ir.Constant(ir.VectorType(_INT32, len(sources)), sources)
    return builder.shuffle_vector(first, second, order)


def _broadcast(builder: Any, number: Any) -> Any:
    first = builder.insert_element(ir.Constant(_VECTOR, None), number, _INT32(0))
    return _shuffle(builder, first, first, [0] * LANES)


def _multiply_add(builder: Any, first: Any, second: Any, total: Any) -> Any:
    """total + first · second, where a `total` of None is zero."""
    if total is None:
        return builder.fmul(first, second)
    shape = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
    function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.fmuladd.v{LANES}f64")
    return builder.call(function, [first, second, total])


def _amplitude_pointers(builder: Any, state: Any, index: Any, lanes: Any) -> list[Any]:
    """For each lane, a pointer to `state[index + lanes[lane]]`."""
    pointers = []
    for lane in range(LANES):
        offset = builder.add(index, builder.extract_value(lanes, lane))
        pointers.append(builder.bitcast(builder.gep(state, [offset]), _AMPLITUDE.as_pointer()))
    return pointers


@_instruction
def lane_offsets(_typing: Any, offsets: Any) -> Any:
    """The first `LANES` entries of an array as a tuple, which the compiler keeps in registers."""
    result = types.UniTuple(types.int64, LANES)

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        data = _data(context, builder, offsets, values[0])
        entries = [builder.load(builder.gep(data, [_INT64(lane)])) for lane in range(LANES)]
        return context.make_tuple(builder, result, entries)

    return result(offsets), emit


@_instruction
def gather_row(_typing: Any, tile: Any, start: Any, state: Any, index: Any, lanes: Any) -> Any:
    """Fill the row at `tile[start]`, so that each lane has `state[index + lanes[lane]]`."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        amplitudes = _data(context, builder, state, values[2])
        pointers = _amplitude_pointers(builder, amplitudes, values[3], values[4])
        pieces = [builder.load(pointer, align=_DOUBLE_BYTES) for pointer in pointers]
        # The even lanes are joined into one vector, and the odd lanes into another. The last
        # shuffles then stay within 128 bits, which makes them cheap.
        while len(pieces) > 2:
            half = len(pieces) // 2
            joined = list(range(2 * pieces[0].type.count))
            pieces = [
                _shuffle(builder, pieces[2 * at - at % 2], pieces[2 * at - at % 2 + 2], joined)
                for at in range(half)
            ]
        real = [lane - lane % 2 + LANES * (lane % 2) for lane in range(LANES)]
        imaginary = [source + 1 for source in real]
        even, odd = pieces
        row = _Parts(_shuffle(builder, even, odd, real), _shuffle(builder, even, odd, imaginary))
        _store_row(builder, _data(context, builder, tile, values[0]), values[1], row)

    return types.void(tile, types.int64, state, types.int64, lanes), emit


@_instruction
def scatter_row(_typing: Any, tile: Any, start: Any, state: Any, index: Any, lanes: Any) -> Any:
    """Write a row back to where `gather_row` took it from."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        row = _load_row(builder, _data(context, builder, tile, values[0]), values[1])
        amplitudes = _data(context, builder, state, values[2])
        pointers = _amplitude_pointers(builder, amplitudes, values[3], values[4])
        for lane, pointer in enumerate(pointers):
            amplitude = _shuffle(builder, row.real, row.imaginary, [lane, LANES + lane])
            builder.store(amplitude, pointer, align=_DOUBLE_BYTES)

    return types.void(tile, types.int64, state, types.int64, lanes), emit


@_instruction
def multiply_rows(_typing: Any, tile: Any, base: Any, offsets: Any, matrix: Any) -> Any:
    """Multiply the rows that start at `tile[base + offset]` by a square matrix, in place.

    `offsets` is a tuple, and `matrix` a tuple of its rows, so that the product is fully unrolled.
    An entry of None on the diagonal stands for 1, and costs no arithmetic.
    """
    indices = range(len(offsets))

    def is_one(row: int, column: int) -> bool:
        return bool(matrix[row][column] == types.none)

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        data = builder.gep(_data(context, builder, tile, values[0]), [values[1]])
        starts = cgutils.unpack_tuple(builder, values[2])
        sums = [
            _load_row(builder, data, starts[row]) if is_one(row, row) else _Parts(None, None)
            for row in indices
        ]
        # Going column by column makes neighbouring instructions independent of one another.
        for column in indices:
            x, y = _load_row(builder, data, starts[column])
            rows = [row for row in indices if not is_one(row, column)]
            # (a + ib)(x + iy) = a (x + iy) + b (−y + ix)
            for part, old in enumerate((_Parts(x, y), _Parts(builder.fneg(y), x))):
                for row in rows:
                    weight = _broadcast(
                        builder, builder.extract_value(values[3], [row, column, part])
                    )
                    sums[row] = _Parts(
                        _multiply_add(builder, weight, old.real, sums[row].real),
                        _multiply_add(builder, weight, old.imaginary, sums[row].imaginary),
                    )
        for start, new in zip(starts, sums, strict=True):
            _store_row(builder, data, start, new)

    return types.void(tile, types.int64, offsets, matrix), emit
