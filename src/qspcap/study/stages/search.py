"""The search stage: phases at the depth that minimizes failure (the paper's section 4.1).

A product formula never fails, so its best steps and order are those of least infidelity.
"""

from qspcap.algorithms.qsp.search import best_depth
from qspcap.algorithms.trotter.exact import best_formula
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import Formula
from qspcap.noise.channels import Noise
from qspcap.phases.solution import Phases
from qspcap.phases.solve import solve_phases
from qspcap.study.stages.members import SEARCH_MEMBER, member_hamiltonian
from qspcap.study.stages.settings import SearchSettings


def phases_at_best_depth(settings: SearchSettings, system_file: str | None) -> Phases:
    """Find the best depth, and solve for its phases. `system_file` is None for a chain."""
    hamiltonian = member_hamiltonian(settings.size, system_file, settings.seed, SEARCH_MEMBER)
    design = Design(**settings.design)
    depth = best_depth(
        hamiltonian,
        settings.tau,
        Noise.from_record(settings.noise),
        design,
        seed=settings.seed,
        order=settings.order,
        fold=settings.fold,
    )
    return solve_phases(
        settings.tau, depth=depth, solver=settings.solver, construction=design.phase_convention
    )


def formula_at_best_depth(settings: SearchSettings, system_file: str | None) -> Formula:
    """Find a product formula's best steps, and any order and scheme that are not given."""
    hamiltonian = member_hamiltonian(settings.size, system_file, settings.seed, SEARCH_MEMBER)
    noise = Noise.from_record(settings.noise)
    design = Design(**settings.design)
    return best_formula(hamiltonian, settings.tau, noise, design, seed=settings.seed)
