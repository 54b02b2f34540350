"""The jobs of a point of QSP, which begin with its phases."""

from qspcap.circuit.model import Layout
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.phases.bounds import depth_for
from qspcap.simulate.effort import Effort, effort, fold_effort, search_effort
from qspcap.study.planning import paths
from qspcap.study.planning.plan import Job
from qspcap.study.planning.point_jobs import Depth, PointJobs
from qspcap.study.stages.settings import PhaseSettings

# Until a search has run, its depth is guessed from this error. It is a round choice, which matters
# little since the depth grows only logarithmically as the error falls.
_GUESSED_EPSILON = 1e-5


class QspJobs(PointJobs):
    """Adds the phases at a given depth or at the best one, and then all that follows them."""

    def _likely_depth(self) -> int:
        point = self.point
        return point.depth or depth_for(point.tau, _GUESSED_EPSILON, point.design.phase_convention)

    def _add_depth(self) -> Depth:
        tau = self.point.tau
        depth = self.point.depth
        convention = self.point.design.phase_convention
        # Lean phases have a folder of their own, and are always solved in double precision.
        solver = "double" if convention == "lean" else self.labels.solver
        folder = "lean" if convention == "lean" else solver
        solver_suffix = ",multiprecision" if solver == "multiprecision" else ""
        if depth is None:
            return self._add_search("phases", solver, solver_suffix)
        name = f"tau={paths.spell(tau)},depth={depth}"
        settings = PhaseSettings(tau=tau, solver=solver, depth=depth, construction=convention)
        path = self._add(f"phases/{folder}/{name}", Job({}, settings.to_record()))
        return Depth(name + solver_suffix, {"phases": path})

    def _search_effort(self, noise: Noise) -> Effort:
        qubits, terms = self.system_size
        depth = self._likely_depth()
        return search_effort(qubits, terms, depth, noise, self.point.design, self.labels.order)

    def _effort_a_member(self, trials: int) -> Effort:
        qubits = self.labels.fold or self.system_size.qubits
        terms = self.system_size.terms
        depth = self._likely_depth()
        estimate = effort if self.labels.fold is None else fold_effort
        design = self.point.design
        order = self.labels.order
        needs = estimate(qubits, terms, depth, self.noise, design, trials=trials, leak_order=order)
        if not needs.possible:
            raise InputError(
                f"{qubits} qubits and {terms:,} terms is past the engine's limits "
                "(too many qubits can be folded onto fewer: try fold: 7)"
            )
        self._require_few_faults(depth)
        return needs

    def _circuit_qubits(self) -> int:
        return Layout.indexing(*self.system_size).qubits
