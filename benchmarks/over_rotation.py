"""What the paper's over-rotation results hang on."""

from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from report import heading, highest_rate, row, run_part, with_error

from qspcap import (
    Circuit,
    Design,
    Gate,
    Noise,
    build_circuit,
    find_capacity,
    simulate_circuit,
    spin_chain,
)
from qspcap.circuit.matrices import exact_matrix
from qspcap.circuit.model import Block
from qspcap.circuit.options import PREPARE_ORDERS
from qspcap.noise.channels import READINGS, SlotKind
from qspcap.noise.matrices import over_rotated_matrix
from qspcap.phases.bounds import depth_for

RATE = 1e-6
TAU = 99
EPSILON = 1e-5
CHAINS = 4
OUTSIDE_PREPARE = ("select", "reflection", "phase")


def _circuit(
    size: int = 11, *, seed: int = 0, tau: float = TAU, epsilon: float = EPSILON, **options: Any
) -> Circuit:
    design = replace(Design(echo="symmetric"), **options)
    chain = spin_chain(size, seed=seed)
    return build_circuit(chain, tau=tau, depth=depth_for(tau, epsilon), design=design)


def _per_rate(circuit: Circuit, reading: str = "angle", **restrictions: Any) -> np.ndarray:
    """The failure and the infidelity that over-rotation adds, over its rate."""
    noise = Noise.of("over-rotation", RATE, reading=reading, **restrictions)
    noisy, ideal = simulate_circuit(circuit, noise), simulate_circuit(circuit)
    return np.array([noisy.failure - ideal.failure, noisy.infidelity - ideal.infidelity]) / RATE


def _from_prepare(gates: tuple[str, ...] = (), **options: Any) -> np.ndarray:
    """The same from PREPARE alone, or from these of its gates, as means over several chains."""
    circuits = (_circuit(seed=seed, **options) for seed in range(CHAINS))
    runs = [_per_rate(circuit, subcircuits="prepare", gates=gates) for circuit in circuits]
    return np.mean(runs, axis=0)


def _gate_error(gate: Gate, noise: Noise) -> float:
    """The process infidelity of one over-rotated gate, on all of its qubits."""
    faulty = over_rotated_matrix(gate, noise, SlotKind("select", gate.name, "ctl"))
    dimension = 2 ** len(gate.qubits)
    trace = dimension - 2 + np.trace(exact_matrix(gate).conj().T @ faulty)
    return float(1 - abs(trace / dimension) ** 2)


def _summed_error(circuit: Circuit, reading: str) -> float:
    noise = Noise.of("over-rotation", RATE, reading=reading)
    errors = [sum(_gate_error(gate, noise) for gate in block.gates) for block in circuit.blocks]
    return sum(errors[number] for number in circuit.order)


def milder() -> None:
    """Over-rotation's highest rate over depolarizing noise's, in three units of error."""
    heading("n", "Reading", "In the rate p", "In a π gate's error", "In gate error, summed")
    for size, reading in product((11, 50), READINGS):
        coherent = find_capacity(size, channel="over-rotation", reading=reading)
        stochastic = find_capacity(size, channel="depolarizing")
        ratio = highest_rate(coherent).over(highest_rate(stochastic))
        # Depolarizing noise errs by p at each slot, and needs no echoes.
        slots = _circuit(size, echo="none").counts()["slots"]
        summed = _summed_error(_circuit(size), reading) / slots
        one_gate = _gate_error(Gate("x", (0,)), Noise.of("over-rotation", RATE, reading=reading))
        units = (1, one_gate / RATE, summed / RATE)
        row(size, f"`{reading}`", *(with_error(ratio.scaled(unit)) for unit in units))


def prepare() -> None:
    """PREPARE's part and its echo's gains, under each order and at other depths."""
    heading("Order", "Series error", "Failure / p", "Echo's gain in failure", "In infidelity")
    cases = [(order, EPSILON) for order in PREPARE_ORDERS]
    for order, epsilon in [*cases, ("simcount", 1e-3), ("simcount", 1e-8)]:
        run = partial(_from_prepare, prepare_order=order, epsilon=epsilon)
        gains = run(gates=("cx",), echo="none") / run(gates=("cx",), echo="plain")
        row(f"`{order}`", epsilon, run()[0], *gains)


def _with_the_papers_root(circuit: Circuit) -> Circuit:
    """Aim each reflection's last Toffoli at `phs`, between Hadamards, as Appendix A.3.3 has it."""
    phs = circuit.layout.phs
    hadamard = Gate("h", (phs,))
    blocks: list[Block] = []
    is_open = False
    for block in circuit.sequence():
        gates = block.gates
        if block.part == "reflection":
            is_open = not is_open
            # Each half ends in the root's Toffoli and a CZ, on the side that faces the other.
            *tree, root, _ = gates if is_open else gates[::-1]
            gates = (*tree, hadamard, Gate("ccx", (*root.qubits[:2], phs)))
            gates = gates if is_open else gates[::-1]
        elif block.part == "phase" and is_open:
            gates = (gates[0]._replace(name="rz"),)
        blocks.append(replace(block, gates=gates))
    return Circuit.from_sequence(circuit.layout, blocks, circuit.hamiltonian, circuit.tau)


def readings() -> None:
    """The paper's three constants under each reading, for one chain."""
    heading("Reading", "Failure / p from PREPARE", "From the rest", "Infidelity / p")
    ours = _circuit()
    cases = [(f"`{reading}`", ours, reading) for reading in READINGS]
    cases.append(("`angle`, with the paper's reflection", _with_the_papers_root(ours), "angle"))
    for name, circuit, reading in cases:
        from_prepare, _ = _per_rate(circuit, reading, subcircuits="prepare")
        from_the_rest, _ = _per_rate(circuit, reading, subcircuits=OUTSIDE_PREPARE)
        row(name, from_prepare, from_the_rest, _per_rate(circuit, reading)[1])


if __name__ == "__main__":
    run_part(readings, prepare, milder)
