"""An algorithm: Campbell's random compiler (arXiv:1811.08017), as a toy.

Each of its N steps evolves under one term, drawn by its weight. It is taken to have a hazard of
τ²/N from its own error, and of b·N from faults.

Copy this to `src/qspcap/algorithms/`, and import it in `registry.py`. Every answer of `qspcap
capacity` then has a sentence and a column for it, and counts it in the verdict:

    qspcap capacity --chain 5 --channel depolarizing --rate 1e-6 --construction drift --plot d.png

The `Construction` builds circuits. Its `build` may ignore `solver`, which is for QSP's phases, and
`outline` calls it to count gates. If it has ancillas, override `layout`. If a run can fail,
register it with `post_selected=True`, or a limit on failure is applied to its infidelity.

The `Predictor` is made for one system, `self.question.hamiltonian`, and says how one run does.

- With a depth of None, take the one that minimizes `self.question.limit.merit.guide`.
- It is called with any tau from 0.001 to 100,000, any rate from 1e-30 to 0.5, and any chain of up
  to 300 sites. Keep it quick, and let a probability saturate at 1.
- A run that can fail has `failure` and `failure_stderr` too. Unless it names its `state`, the
  answer says that its input is random.
- To refuse a question, raise `InputError`. The other algorithms still answer it, unless yours was
  the one named.
- Harm is taken to rise with size, time and rate. If it can fall again by up to a factor of two, add
  a method `care(self, sought)` that returns `predictor.Care(dip=2)`. `predictor.py` describes the
  other optional methods.
- To answer for an observable too, give the algorithm an `observer`, which is a second predictor.

For a real algorithm, move the construction to `circuit/constructions/`, so that editing the
predictor outdates no simulation. The plots `limit`, `devices` and `rates` then take its name. A
sweep also needs a planner of its jobs, beside `study/planning/formula_jobs.py`.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qspcap.algorithms import predictor
from qspcap.algorithms.cost import Cost, circuit_cost
from qspcap.algorithms.run import Run
from qspcap.algorithms.trotter.faults import fault_hazards
from qspcap.circuit.constructions import construction
from qspcap.circuit.design import Design
from qspcap.circuit.model import STEP, Block, Circuit
from qspcap.circuit.options import Options
from qspcap.circuit.trotter.exponentials import exponential
from qspcap.errors import InputError
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.channels import Noise
from qspcap.values import Value, probability

_COUNTED_STEPS = 200
_MOST_STEPS = 10**12


@dataclass(frozen=True, kw_only=True)
class Drift(construction.Construction):
    """The circuit, with a block for each step."""

    def build(
        self, hamiltonian: PauliSum, tau: float, depth: int, design: Options, solver: str
    ) -> Circuit:
        """Turn about each drawn term by the same angle."""
        weights = [abs(term.coefficient) / hamiltonian.one_norm for term in hamiltonian.terms]
        blocks = []
        for index in np.random.default_rng(0).choice(len(weights), depth, p=weights):
            term = hamiltonian.terms[index]
            time = tau / depth / abs(term.coefficient)
            blocks.append(Block(STEP, exponential(((term,),), time, turn_back=False).gates))
        return Circuit.from_sequence(self.layout(hamiltonian), blocks, hamiltonian, tau)


class DriftPredictor(predictor.Predictor):
    """The formula in this file's docstring."""

    @cached_property
    def _cost(self) -> Cost:
        design = Design(construction="drift")
        circuit = design.definition.outline(self.question.hamiltonian, _COUNTED_STEPS, design)
        return circuit_cost(on_hardware(circuit, self.question.noise.hardware))

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """The best depth is τ/√b."""
        if noise.active("over-rotation"):
            raise InputError("random steps have no model of over-rotation")
        per_step = sum(fault_hazards(self._cost, noise).values()) / _COUNTED_STEPS
        best = abs(tau) / math.sqrt(per_step) if per_step else _MOST_STEPS
        steps = depth or max(1, min(_MOST_STEPS, round(best)))
        infidelity = probability(Value(tau**2 / steps + per_step * steps).widened(0.2))
        return self.result(
            noise,
            method="bounded",
            tau=tau,
            depth=steps,
            infidelity=infidelity.value,
            infidelity_stderr=infidelity.stderr,
        )


construction.register(Drift(name="drift", title="random circuit", algorithm="drift"))
predictor.register(predictor.Algorithm(name="drift", title="qDRIFT", predictor=DriftPredictor))
