"""The paper's circuit diagrams: gates from the real builders, drawn by Qiskit."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

import matplotlib
import numpy as np
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate as Box
from qiskit.circuit.library import get_standard_gate_name_mapping

from qspcap.circuit.build import build_circuit
from qspcap.circuit.design import Design
from qspcap.circuit.gate_sets import relative_toffoli
from qspcap.circuit.gates import ROTATIONS, Gate, gate
from qspcap.circuit.model import Block, Layout
from qspcap.circuit.prepare import multiplexor
from qspcap.circuit.unitary import unitary_qsp
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.phases.solve import solve_phases
from qspcap.plots import style
from qspcap.storage import PathLike

_TAU = 0.5


def _canvas(layout: Layout) -> QuantumCircuit:
    spans = layout.registers.items()
    return QuantumCircuit(*(QuantumRegister(len(span), name) for name, span in spans if span))


def _with_gates(canvas: QuantumCircuit, gates: Iterable[Gate]) -> QuantumCircuit:
    standard = get_standard_gate_name_mapping()
    for name, qubits, angle, _ in gates:
        canvas.append(standard[name].base_class(*[round(angle, 2)] * (name in ROTATIONS)), qubits)
    return canvas


def _as_boxes(layout: Layout, blocks: Iterable[Block]) -> QuantumCircuit:
    """One wire for each register, and a box for each subcircuit."""
    canvas, prepared = _canvas(Layout(1, 1, 0)), False
    for block in blocks:
        if block.part == "phase":
            _with_gates(canvas, (step._replace(qubits=(2,)) for step in block.gates))
            continue
        names = {step.name for step in block.gates}
        if names in ({"x"}, {"z"}):
            label = names.pop().upper()
        elif block.part == "prepare":
            label, prepared = "PREP†" if prepared else "PREP", not prepared
        else:
            label = "  SELECT  " if block.part == "select" else "  REFLECT  "
        used = {layout.register(qubit) for step in block.gates for qubit in step.qubits}
        wires = [wire for wire, name in enumerate(("tgt", "ctl", "phs")) if name in used]
        canvas.append(Box(label, len(wires), []), wires)
    return canvas


def _unitary(depth: int, whole: bool) -> QuantumCircuit:
    """The signal is a stand-in gate, shown as U."""
    angles = solve_phases(_TAU, depth=depth).angles
    gates = unitary_qsp([gate("cz", 1, 0)], 1, angles)
    canvas, backward = _canvas(Layout(1, 0, 0)), False
    for step in gates if whole else gates[:3]:
        if step.name == "cz":
            signal = QuantumCircuit(1, name="U†" if backward else "U").to_gate()
            canvas.append(signal.control(1, annotated=False), step.qubits)
            backward = not backward
        else:
            _with_gates(canvas, [step])
    return canvas


def _diagram(settings: dict[str, Any]) -> QuantumCircuit:
    show, depth = settings["show"], settings.get("depth", 4)
    if show.startswith("unitary"):
        return _unitary(depth, show == "unitary_circuit")
    if show.startswith("toffoli"):
        width = int(show[-1])
        return _with_gates(QuantumCircuit(width), relative_toffoli(*range(width)))
    chain = spin_chain(settings.get("size", 3))
    hamiltonian = PauliSum(chain.qubits, chain.terms[: settings.get("terms")])
    choices = {
        key: settings[key] for key in ("construction", "echo", "gate_set") if key in settings
    }
    optimized = show not in ("query", "reflection") or choices.get("construction") == "lean"
    design = Design(annihilate=optimized, peephole=optimized, **choices)
    circuit = build_circuit(hamiltonian, tau=_TAU, depth=max(4, depth), design=design)
    layout, blocks = circuit.layout, list(circuit.sequence())
    if show == "multiplexor":
        angles = np.linspace(0.2, 1.6, 2 ** (layout.controls - 1)) ** 2
        return _with_gates(_canvas(layout), multiplexor(angles, layout.ctl[:-1], layout.ctl[-1]))
    if show in ("query", "query_pair", "circuit"):
        turns = [index for index, block in enumerate(blocks) if block.part == "phase"]
        last = {"query": 1, "query_pair": 2, "circuit": -1}[show]
        return _as_boxes(layout, blocks[: turns[last] + 1])
    if show == "reflection_pair":
        runs = groupby(blocks, key=lambda block: block.part in ("reflection", "phase"))
        chosen = next(run for _, group in runs if (run := list(group))[0].part == "reflection")
    else:
        chosen = [max((b for b in blocks if b.part == show), key=lambda block: len(block.gates))]
    return _with_gates(_canvas(layout), (step for block in chosen for step in block.gates))


def draw_diagram(settings: dict[str, Any], path: PathLike) -> None:
    with matplotlib.rc_context(style.SETTINGS | {"axes.grid": False}):
        matplotlib.use("agg")
        style.save(_diagram(settings).draw("mpl", style="bw", fold=32, idle_wires=False), path)
