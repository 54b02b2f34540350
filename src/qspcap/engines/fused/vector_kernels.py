"""The fused engine's vector instructions, as numba intrinsics that write LLVM code.

They work on the *rows* of a tile. A row holds one amplitude for each lane, as a vector of real
parts and then one of imaginary parts, so that complex arithmetic needs no shuffles. An array's
dtype decides the precision, and so the number of lanes. Places are counted in bytes, which are the
same for both. The block engine's vectors are four registers wide, which would leave no room for the
four rows of a two-qubit gate.

Each intrinsic is called while a kernel compiles, with the types of its arguments. It returns its
signature and an `emit` function. Its first parameter is numba's own, and a kernel does not pass it.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from qspcap.accelerate import HAS_AVX512

# A vector is one of the processor's registers, AVX-512's or AVX2's.
VECTOR_BYTES = 64 if HAS_AVX512 else 32
ROW_BYTES = 2 * VECTOR_BYTES

_INT32 = ir.IntType(32)
_INT64 = ir.IntType(64)
_BYTES = ir.IntType(8).as_pointer()
# The bits of x86's control register that take denormal results, and operands, for zero.
FLUSH_BITS = 0x8040

_instruction: Callable[[Any], Any] = intrinsic


class _Parts(NamedTuple):
    """The real and imaginary halves of a row."""

    real: Any
    imaginary: Any


class Vectors:
    """Writes instructions on the vectors of one array of complex numbers, in its precision."""

    def __init__(self, context: Any, builder: Any, array_type: Any, array: Any) -> None:
        self._builder = builder
        self._data = builder.bitcast(
            context.make_array(array_type)(context, builder, array).data, _BYTES
        )
        real = array_type.dtype.underlying_float
        self._bits = real.bitwidth
        self.lanes = 8 * VECTOR_BYTES // self._bits
        self._type = ir.VectorType(context.get_value_type(real), self.lanes)

    def _pointer(self, start: Any, number: int) -> Any:
        first = self._builder.gep(self._data, [start])
        return self._builder.gep(
            self._builder.bitcast(first, self._type.as_pointer()), [_INT64(number)]
        )

    def load(self, start: Any, count: int) -> list[Any]:
        """Load `count` consecutive vectors, from the byte `start` on."""
        return [self._builder.load(self._pointer(start, at), align=4) for at in range(count)]

    def store(self, start: Any, vectors: Iterable[Any]) -> None:
        """Store consecutive vectors, from the byte `start` on."""
        for at, vector in enumerate(vectors):
            self._builder.store(vector, self._pointer(start, at), align=4)

    def shuffle(self, first: Any, second: Any, sources: list[int]) -> Any:
        """The vector whose lane i is lane `sources[i]` of these two, put end to end."""
        order = ir.VectorType(_INT32, self.lanes)(sources)
        return self._builder.shuffle_vector(first, second, order)

    def broadcast(self, double: Any) -> Any:
        """The vector that has this number, rounded to the array's precision, in every lane."""
        number = self._builder.fptrunc(double, self._type.element)
        first = self._builder.insert_element(self._type(None), number, _INT32(0))
        return self.shuffle(first, first, [0] * self.lanes)

    def multiply_add(self, first: Any, second: Any, total: Any) -> Any:
        """total + first · second, where a `total` of None is zero."""
        if total is None:
            return self._builder.fmul(first, second)
        shape = ir.FunctionType(self._type, [self._type] * 3)
        name = f"llvm.fmuladd.v{self.lanes}f{self._bits}"
        function = cgutils.get_or_insert_function(self._builder.module, shape, name)
        return self._builder.call(function, [first, second, total])

    def transposed(self, vectors: list[Any]) -> list[Any]:
        """Transpose a square, by swapping each bit of a lane's number with that of its vector's."""
        lanes = range(self.lanes)
        for bit in (1 << power for power in range(self.lanes.bit_length() - 1)):
            vectors = [
                self.shuffle(
                    vectors[at & ~bit],
                    vectors[at | bit],
                    [(i & ~bit | at & bit) + (self.lanes if i & bit else 0) for i in lanes],
                )
                for at in lanes
            ]
        return vectors


def _copier(*, gathers: bool) -> Any:
    """The intrinsic that gathers rows from a state into a tile, or that scatters them back.

    Both move whole vectors, at the byte `start` of the tile and the byte `place` of the state. If
    the lanes are the lowest qubits, `offsets` is None, and one row is parted into its halves. If
    not, it holds each lane's distance from `place`. The vectors there are transposed, which gives a
    row for each value of the qubits within a vector.
    """

    def copy(_typing: Any, tile: Any, start: Any, state: Any, place: Any, offsets: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            rows = Vectors(context, builder, tile, values[0])
            amplitudes = Vectors(context, builder, state, values[2])
            lanes = rows.lanes
            if offsets == types.none:
                order = [*range(0, 2 * lanes, 2), *range(1, 2 * lanes, 2)]
                source, target = (amplitudes, values[3]), (rows, values[1])
                if not gathers:
                    order = [order.index(lane) for lane in range(2 * lanes)]
                    source, target = target, source
                low, high = source[0].load(source[1], 2)
                halves = order[:lanes], order[lanes:]
                target[0].store(target[1], [rows.shuffle(low, high, half) for half in halves])
                return
            table = context.make_array(offsets)(context, builder, values[4]).data
            places = [
                builder.add(values[3], builder.load(builder.gep(table, [_INT64(lane)])))
                for lane in range(lanes)
            ]
            if gathers:
                rows.store(values[1], rows.transposed([amplitudes.load(at, 1)[0] for at in places]))
            else:
                square = rows.transposed(rows.load(values[1], lanes))
                for at, vector in zip(places, square, strict=True):
                    amplitudes.store(at, [vector])

        return types.void(tile, types.int64, state, types.int64, offsets), emit

    return _instruction(copy)


gather_rows = _copier(gathers=True)
scatter_rows = _copier(gathers=False)


@_instruction
def flush_denormals(_typing: Any, wanted: Any) -> Any:
    """Set this thread's `FLUSH_BITS`, and return their old value. It does nothing except on x86."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        if not binding.get_process_triple().startswith("x86_64"):
            return values[0]
        slot = cgutils.alloca_once(builder, _INT32)

        def call(name: str) -> None:
            shape = ir.FunctionType(ir.VoidType(), [_BYTES])
            function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.x86.sse.{name}")
            builder.call(function, [builder.bitcast(slot, _BYTES)])

        call("stmxcsr")
        old = builder.load(slot)
        builder.store(builder.or_(builder.and_(old, _INT32(~FLUSH_BITS)), values[0]), slot)
        call("ldmxcsr")
        return builder.and_(old, _INT32(FLUSH_BITS))

    return types.int32(types.int32), emit


@_instruction
def multiply_rows(_typing: Any, tile: Any, base: Any, offsets: Any, matrix: Any) -> Any:
    """Multiply the rows that start at the bytes `base + offset` by a square matrix, in place.

    `offsets` is a tuple, and `matrix` a tuple of its rows, so that the product is fully unrolled.
    An entry of None on the diagonal stands for 1, and costs no arithmetic.
    """
    indices = range(len(offsets))

    def is_one(row: int, column: int) -> bool:
        return bool(matrix[row][column] == types.none)

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vectors = Vectors(context, builder, tile, values[0])
        starts = [builder.add(values[1], at) for at in cgutils.unpack_tuple(builder, values[2])]
        sums = [
            _Parts(*vectors.load(starts[row], 2)) if is_one(row, row) else _Parts(None, None)
            for row in indices
        ]
        # Going column by column makes neighbouring instructions independent of one another.
        for column in indices:
            x, y = vectors.load(starts[column], 2)
            rows = [row for row in indices if not is_one(row, column)]
            # (a + ib)(x + iy) = a (x + iy) + b (−y + ix)
            for part, old in enumerate((_Parts(x, y), _Parts(builder.fneg(y), x))):
                for row in rows:
                    weight = vectors.broadcast(
                        builder.extract_value(values[3], [row, column, part])
                    )
                    sums[row] = _Parts(
                        vectors.multiply_add(weight, old.real, sums[row].real),
                        vectors.multiply_add(weight, old.imaginary, sums[row].imaginary),
                    )
        for start, new in zip(starts, sums, strict=True):
            vectors.store(start, new)

    return types.void(tile, types.int64, offsets, matrix), emit
