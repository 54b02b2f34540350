"""The circuit stage: one circuit for each member of a batch (the paper's section 3.2)."""

from collections.abc import Iterator
from typing import Any

from qspcap.circuit.assemble import assemble
from qspcap.circuit.design import Design
from qspcap.circuit.model import Circuit
from qspcap.circuit.synthesis import synthesis_bound, synthesized
from qspcap.circuit.trotter.build import trotter_circuit
from qspcap.circuit.trotter.formula import Formula
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.phases.solution import Phases
from qspcap.storage import load_record
from qspcap.study.stages.members import member_hamiltonian
from qspcap.study.stages.settings import CircuitSettings
from qspcap.study.stages.summaries import CircuitSummary


def build_batch(
    settings: CircuitSettings, phases_file: str, system_file: str | None
) -> dict[str, Any]:
    """Build QSP's circuits, and return the content of their file. A chain has no `system_file`."""
    phases = Phases.from_record(load_record(phases_file, "phases"))
    design = Design(**settings.design)
    hamiltonians = _hamiltonians(settings, system_file)
    exact = [assemble(one, phases, design.unsynthesized) for one in hamiltonians]
    circuits = [synthesized(circuit, design) for circuit in exact]
    summary = CircuitSummary(
        size=circuits[0].layout.targets,
        tau=phases.tau,
        depth=phases.depth,
        epsilon=phases.epsilon + max(synthesis_bound(circuit, design) for circuit in exact),
        gates=circuits[0].counts()["gates"] / phases.depth,
    )
    return _content(summary, circuits)


def build_formula_batch(
    settings: CircuitSettings, formula_file: str | None, system_file: str | None
) -> dict[str, Any]:
    """The same for a product formula. It has a `formula_file` only if a search chose it."""
    tau = settings.tau
    assert tau is not None
    formula = _formula(settings, formula_file)
    design = Design(**settings.design).with_splitting(formula.splitting)
    hamiltonians = _hamiltonians(settings, system_file)
    circuits = [trotter_circuit(one, tau, formula.steps, design) for one in hamiltonians]
    summary = CircuitSummary(
        size=circuits[0].layout.targets,
        tau=tau,
        depth=formula.steps,
        epsilon=None,
        gates=circuits[0].counts()["gates"] / formula.steps,
        trotter_order=formula.order,
        trotter_scheme=formula.scheme,
    )
    return _content(summary, circuits)


def _formula(settings: CircuitSettings, formula_file: str | None) -> Formula:
    if formula_file is not None:
        return Formula(**load_record(formula_file, "formula"))
    assert settings.steps is not None
    return Formula.of(Design(**settings.design).splitting, settings.steps)


def _hamiltonians(settings: CircuitSettings, system_file: str | None) -> Iterator[PauliSum]:
    for member in settings.members:
        yield member_hamiltonian(settings.size, system_file, settings.seed, member)


def _content(summary: CircuitSummary, circuits: list[Circuit]) -> dict[str, Any]:
    return {"about": summary.to_record(), "circuits": [circuit.to_record() for circuit in circuits]}
