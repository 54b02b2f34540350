"""What the paper might have meant by over-rotation: its constants under each guess, at n = 11.

Then over-rotation against depolarizing noise at equal gate error. docs/findings.md has both.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from clock import heading, row

from qspcap import Channel, Circuit, Design, Gate, Noise, build_circuit, spin_chain
from qspcap.circuit.gates import SHAPES
from qspcap.phases.bounds import depth_for
from qspcap.simulate.estimate import Estimate
from qspcap.simulate.folding.simulation import FoldedSimulation

RATE, TAU, EPSILON = 1e-6, 100, 1e-5
REST = ("select", "reflection", "phase")
ERRING = {
    "all": (),
    "all but X": tuple(name for name in SHAPES if name != "x"),
    "all but X and Z": tuple(name for name in SHAPES if name not in ("x", "z")),
}
_AS_CNOT = {"cy": ("sdg", "s"), "cz": ("h", "h")}


def _through_cnots(circuit: Circuit) -> Circuit:
    """Controlled Y and Z on `tgt` as CNOTs between changes of basis, as in Childs et al."""

    def spelled(gate: Gate) -> Iterator[Gate]:
        if gate.name in _AS_CNOT and gate.qubits[-1] < circuit.layout.targets:
            before, after = (Gate(name, gate.qubits[-1:]) for name in _AS_CNOT[gate.name])
            yield from (before, gate._replace(name="cx"), after)
        else:
            yield gate

    blocks = (
        replace(b, gates=tuple(s for g in b.gates for s in spelled(g))) for b in circuit.blocks
    )
    return replace(circuit, blocks=tuple(blocks))


def _circuit(size: int, gate_set: str = "toffoli", echo: str = "symmetric") -> Circuit:
    design = Design(echo=echo, gate_set=gate_set)
    return build_circuit(spin_chain(size), tau=TAU, depth=depth_for(TAU, EPSILON), design=design)


def _run(circuit: Circuit, channel: Channel) -> Estimate:
    """One fold at order 0: good to a tenth in failure and a third in infidelity, which will do."""
    return FoldedSimulation(circuit, Noise((channel,)), 7, order=0).collect().estimate()


def guesses() -> None:
    heading(
        f"Per unit rate at tau = {TAU}",
        "Circuit",
        "Reading",
        "Gates that err",
        "PREPARE",
        "The rest",
        "Infidelity",
    )
    circuits = {"as built": _circuit(11), "no Toffolis": _circuit(11, "cnot")}
    circuits["changes of basis"] = _through_cnots(circuits["as built"])
    for name, reading, erring in [
        *product(["as built"], ("rotation", "power"), ERRING),
        ("changes of basis", "rotation", "all but X and Z"),
        ("no Toffolis", "rotation", "all"),
    ]:
        channel = Channel("over-rotation", RATE, gates=ERRING[erring], reading=reading)
        inside, outside, whole = (
            _run(circuits[name], replace(channel, subcircuits=parts))
            for parts in (("prepare",), REST, ())
        )
        figures = inside.failure, outside.failure, whole.infidelity
        row(name, reading, erring, *(figure / RATE for figure in figures))


def over_rotation_error(circuit: Circuit) -> float:
    """The sum of the gates' process infidelities, per unit rate: (θ/2)², halved by each control."""
    total = 0.0
    for block in circuit.sequence():
        for gate in block.gates:
            controls, _, angle = SHAPES[gate.name]
            total += ((angle or gate.angle) / 2) ** 2 / 2**controls
    return total


def gate_errors() -> None:
    heading("Summed gate error at equal p", "n", "Over-rotation over depolarizing")
    for size in (11, 50):
        depolarizing = _circuit(size, echo="none").counts()["slots"]
        row(size, over_rotation_error(_circuit(size)) / depolarizing)


if __name__ == "__main__":
    gate_errors()
    guesses()
