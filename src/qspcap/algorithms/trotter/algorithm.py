"""The product formula as an algorithm: its predictors, and the search of `qspcap simulate`."""

from typing import Any

from qspcap.algorithms.patience import Patience
from qspcap.algorithms.predictor import Algorithm, Predictor, register
from qspcap.algorithms.question import Question
from qspcap.algorithms.trotter.choice import choose_formula
from qspcap.algorithms.trotter.exact import best_formula
from qspcap.algorithms.trotter.predictor import FormulaPredictor
from qspcap.circuit.design import Design
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Noise


def _observer(question: Question) -> Predictor:
    from qspcap.algorithms.trotter.observer import FormulaObserver  # numba is slow to import

    return FormulaObserver(question)


def _best_design(
    hamiltonian: PauliSum, tau: float, noise: Noise, design: Design, *, seed: int, **more: Any
) -> tuple[Design, int]:
    """The formula of least infidelity, or with an observable that of least bias."""
    if observable := more.get("observable"):
        from qspcap.algorithms.trotter.bias import Biases
        from qspcap.simulate.patches.traces import Tracer

        tracer = Tracer(hamiltonian, more["state"], observable, seed)
        time = tau / hamiltonian.one_norm
        tracer.exact.require_reach(time)
        biases = Biases(tracer, design.unsynthesized, noise, Patience())
        best = choose_formula(biases, tau, noise)
    else:
        best = best_formula(hamiltonian, tau, noise, design, seed=seed, progress=more["progress"])
    return design.with_splitting(best.splitting), best.steps


register(
    Algorithm(
        name="trotter",
        title="the product formula",
        predictor=FormulaPredictor,
        observer=_observer,
        too_shallow="the formula's own error takes up about all of that: take more steps",
        best_design=_best_design,
    )
)
