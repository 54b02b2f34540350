"""How much of over-rotation's effect a run follows, and the default for each size of circuit.

docs/method.md tabulates the choices made here, and docs/validation.md measures their errors.
"""

from typing import NamedTuple

from qspcap.circuit.model import Circuit, Layout
from qspcap.engines.block.compile.truncation import EXACT_ORDER
from qspcap.engines.block.footprint import bytes_needed
from qspcap.engines.limits import MAX_CONTROLS, MAX_QUBITS, MAX_TARGETS, MAX_TERMS, within_limits
from qspcap.engines.memory import TooLargeError, require_memory
from qspcap.noise.channels import Noise
from qspcap.noise.frames import is_folded

# The width of the folds on which leaks are followed when the whole circuit's would not fit. It is
# the width at which benchmarks/truncation.py checks that correction.
LEAK_FOLD_WIDTH = 9

# Up to these many qubits in all, the default is exact, and then order 1 in full. Both are round
# choices of where the finer method stops being cheap.
_EXACT_QUBITS = 16
_FULL_QUBITS = 20
# A narrower target has so few energies that leaks resonate, and a rough run errs by several
# percent. tests/test_truncation.py checks rough runs at this width.
_LEAST_ROUGH_TARGETS = 7
# The default follows leaks if that fits in these many bytes, which a laptop has to spare. The
# figure is fixed so that results are the same on every machine.
_FOLLOWING_BYTES = 2**32


class Method(NamedTuple):
    """What a run follows. `compile/truncation.py` turns this into floors on the terms' weights.

    Attributes:
        leak_order: 0 drops what leaks out of the clean sector. 1 follows leaks and their return.
            2 also follows leaks from one dirty sector to another. `EXACT_ORDER` drops nothing.
        rough: Whether dirty sectors are held in single precision, with higher floors.
        needs_folds: Whether the order is 0 only for lack of memory, so that the caller should
            correct the result from folds.
        coarse: Whether a long rough run drops small terms early while it compiles. That is many
            times faster and loses half a percent, which is nothing beside a fold's own bias.
    """

    leak_order: int
    rough: bool = False
    needs_folds: bool = False
    coarse: bool = False


def method_for(
    layout: Layout, noise: Noise, leak_order: int | None, *, retraces: bool, folded: bool = False
) -> Method:
    """The method for a circuit of this size: a given `leak_order` in full, or else the default.

    A circuit `retraces` if it drives gates backward to undo them. That undoes their leaks too,
    which folds do not show well, so such a circuit always follows its own leaks.
    """
    if leak_order is not None:
        return Method(leak_order)
    if layout.qubits <= _EXACT_QUBITS:
        return Method(EXACT_ORDER)
    # A fold may be rough however narrow it is, since its own bias is far larger.
    too_narrow = layout.targets < _LEAST_ROUGH_TARGETS and not folded
    if not noise.active("over-rotation") or layout.qubits <= _FULL_QUBITS or too_narrow:
        return Method(1)
    too_large = bytes_needed(layout, noise, leak_order=1, rough=True) > _FOLLOWING_BYTES
    if too_large and layout.targets > LEAK_FOLD_WIDTH and not retraces:
        return Method(0, needs_folds=True)
    return Method(1, rough=True, coarse=folded)


def block_method(circuit: Circuit, noise: Noise, leak_order: int | None = None) -> Method:
    """The same, for a circuit that has been built."""
    retraces = any(gate.backward for block in circuit.blocks for gate in block.gates)
    return method_for(
        circuit.layout, noise, leak_order, retraces=retraces, folded=is_folded(circuit)
    )


def require_fit(layout: Layout, noise: Noise, method: Method) -> None:
    """Refuse a run that is past the engine's limits, or that needs more memory than there is."""
    # Past the limit on terms, the advice to fold that comes with a lack of memory would not help.
    if layout.controls <= MAX_CONTROLS:
        needed = bytes_needed(layout, noise, method.leak_order, rough=method.rough)
        require_memory(f"simulating {layout.targets} target qubits", needed)
    if not within_limits(layout):
        raise TooLargeError(
            f"the block engine takes at most {MAX_TERMS:,} terms, {MAX_TARGETS} target "
            f"qubits and {MAX_QUBITS} qubits in all"
        )
