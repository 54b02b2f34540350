"""The jobs of a point of a product formula, which needs no phases."""

import math
from dataclasses import replace

from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.simulate.effort import Effort
from qspcap.simulate.trotter_effort import trotter_effort
from qspcap.study.planning import paths
from qspcap.study.planning.point_jobs import Depth, PointJobs
from qspcap.study.stages.settings import CircuitSettings

# Until a search has run, its stages are guessed as so many times τ over the number of qubits, which
# is about the angle by which each turns. It is a round choice, generous unless the order is 1.
_GUESSED_STAGES = 30
# The runs without faults that a search takes. It is a round choice too.
_SEARCH_RUNS = 15


class FormulaJobs(PointJobs):
    """Adds any search for the best steps and order, and then the circuits and their runs."""

    def _add_depth(self) -> Depth:
        if self.point.depth is None:
            return self._add_search("formula")
        return Depth(f"tau={paths.spell(self.point.tau)},depth={self.point.depth}", inputs={})

    def _circuit_settings(self, members: range) -> CircuitSettings:
        settings = super()._circuit_settings(members)
        return replace(settings, tau=self.point.tau, steps=self.point.depth)

    def _run_effort(self, noise: Noise, trials: int) -> Effort:
        qubits, terms = self.system_size
        tau = self.point.tau
        stages = self.point.queries or math.ceil(_GUESSED_STAGES * (1 + abs(tau) / qubits))
        return trotter_effort(qubits, terms, tau, stages, noise, trials=trials)

    def _search_effort(self, noise: Noise) -> Effort:
        one_run = self._run_effort(noise, trials=0)
        return one_run._replace(seconds=_SEARCH_RUNS * one_run.seconds)

    def _effort_a_member(self, trials: int) -> Effort:
        needs = self._run_effort(self.noise, trials)
        if not needs.possible:
            raise InputError(
                f"{self.system_size.qubits} qubits is past the engine's limits, and a product "
                "formula cannot be folded (the plots `rates` and `limit` reach longer chains)"
            )
        # A search needs no such check: the more faults a step has, the fewer steps it takes.
        if self.point.queries is not None:
            self._require_few_faults(self.point.queries)
        return needs

    def _circuit_qubits(self) -> int:
        return self.system_size.qubits
