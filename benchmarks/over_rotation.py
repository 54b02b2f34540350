"""What the paper's over-rotation results hang on, at n = 11. docs/findings.md has the tables.

It takes about two minutes of one core.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from clock import heading, row

from qspcap import Circuit, Design, Gate, Noise, build_circuit, simulate_circuit, spin_chain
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


def gate_errors() -> None:
    """Print the summed gate error of over-rotation, divided by that of depolarizing noise."""
    heading("Summed gate error at equal p, over that of depolarizing noise", "n", *READINGS)
    for size in (11, 50):
        # Depolarizing noise errs by p at each slot, and needs no echoes.
        depolarizing = RATE * _circuit(size, echo="none").counts()["slots"]
        circuit = _circuit(size)
        sums = []
        for reading in READINGS:
            noise = Noise.of("over-rotation", RATE, reading=reading)
            errors = [sum(_gate_error(gate, noise) for gate in one.gates) for one in circuit.blocks]
            sums.append(sum(errors[number] for number in circuit.order) / depolarizing)
        row(size, *sums)


def readings() -> None:
    """Print the paper's three constants under each reading, for one chain."""
    heading(f"Per unit rate at tau = {TAU}", "Reading", "PREPARE", "The rest", "Infidelity")
    circuit = _circuit()
    for reading in READINGS:
        row(
            reading,
            _per_rate(circuit, reading, subcircuits="prepare")[0],
            _per_rate(circuit, reading, subcircuits=OUTSIDE_PREPARE)[0],
            _per_rate(circuit, reading)[1],
        )


def orders() -> None:
    """Print PREPARE's part and its echo's gains under each order, as means over several chains."""
    columns = ("Failure / p", "Infidelity / p", "Echo's gain in failure", "In infidelity")
    heading(f"PREPARE alone, read as angle, at tau = {TAU}", "Order", *columns)
    for order in PREPARE_ORDERS:
        none, plain = (
            _from_prepare(gates=("cx",), prepare_order=order, echo=echo)
            for echo in ("none", "plain")
        )
        row(order, *_from_prepare(prepare_order=order), *(none / plain))


def depths() -> None:
    """Print PREPARE's part against the error of the series, as means over several chains."""
    heading(f"PREPARE alone, read as angle, at tau = {TAU}", "Series error", "Failure / p")
    for epsilon in (1e-3, 1e-4, 1e-5, 1e-6, 1e-8):
        row(f"{epsilon:g}", _from_prepare(epsilon=epsilon)[0])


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


def reflections() -> None:
    """Print how far the paper's own root of the reflection would move a whole run."""
    heading("The paper's root of the reflection over ours", "tau", "Failure", "Infidelity")
    for tau in (20, TAU):
        ours = _circuit(tau=tau)
        ratios = _per_rate(_with_the_papers_root(ours)) / _per_rate(ours)
        row(tau, *(f"{ratio:.3f}" for ratio in ratios))


if __name__ == "__main__":
    gate_errors()
    readings()
    orders()
    depths()
    reflections()
