"""One product formula's observable by patches, where the whole system is too slow to simulate."""

import logging
import math
from itertools import product

from qspcap.circuit.model import Circuit
from qspcap.circuit.options import Options
from qspcap.circuit.trotter.build import trotter_circuit
from qspcap.circuit.trotter.formula import SPLITTINGS
from qspcap.errors import require_range
from qspcap.hamiltonian.observables import Observable
from qspcap.noise.channels import Noise
from qspcap.noise.trials import MAX_TRIALS
from qspcap.simulate.estimate import Estimate
from qspcap.simulate.observed import observed
from qspcap.simulate.patches.cover import OutOfReach
from qspcap.simulate.patches.traces import FormulaRun, Tracer
from qspcap.simulate.patches.widths import Widths
from qspcap.simulate.run import LEAST_RELATIVE_ERROR
from qspcap.simulate.states import State
from qspcap.simulate.trotter_effort import trotter_effort

# A round choice, of the seconds on one core for which a whole simulation is preferred.
_MOST_WHOLE_SECONDS = 30

_log = logging.getLogger(__name__)


def is_quick_whole(circuit: Circuit, noise: Noise, trials: int) -> bool:
    """Whether a formula's circuit is better simulated whole, which gives its infidelity too."""
    qubits, terms = circuit.layout.targets, len(circuit.hamiltonian.terms)
    # A stage has about two gates for each term.
    stages = math.ceil(circuit.counts()["gates"] / (2 * terms))
    effort = trotter_effort(qubits, terms, circuit.tau, stages, noise, trials=trials)
    return qubits <= Widths().noisy_whole or effort.seconds < _MOST_WHOLE_SECONDS


def recognized(circuit: Circuit) -> FormulaRun:
    """The formula that gives this very circuit, since only there can a bond be told and cut."""
    steps, gates = max(1, circuit.depth), [block.gates for block in circuit.sequence()]
    for peephole, backward, splitting in product((True, False), (True, False), SPLITTINGS):
        design = Options(peephole=peephole, hidden_inverses=backward).with_splitting(splitting)
        built = trotter_circuit(circuit.hamiltonian, circuit.tau, steps, design)
        if [block.gates for block in built.sequence()] == gates:
            return FormulaRun(design, circuit.tau, steps)
    raise OutOfReach(
        "patches need a product formula as qspcap builds it, and not one that has been edited, "
        "synthesized or written for a machine: give its Hamiltonian, time and depth"
    )


def simulate_patches(
    circuit: Circuit,
    noise: Noise,
    state: State,
    observable: Observable,
    *,
    trials: int | None,
    relative_error: float | None,
    seed: int,
) -> Estimate:
    """The arguments are those of `simulate_circuit`. `relative_error` is of the faults' shift."""
    tracer = Tracer(circuit.hamiltonian, state, observable, seed)
    run = recognized(circuit)
    count = tracer.scope.usual_trials(run.stages) if trials is None else trials
    require_range("the number of trials", count, 1, MAX_TRIALS)
    if relative_error is not None and noise.is_stochastic:
        require_range("the relative error", relative_error, LEAST_RELATIVE_ERROR, 1)
        count = min(count, tracer.scope.usual_trials(run.stages))
        (shift, stderr), _ = tracer.fault_shift(run, noise, count)
        wanted = relative_error * max(abs(shift[-1]), stderr[-1])
        needed = count * (stderr[-1] / wanted) ** 2 if wanted else count
        count = min(trials or MAX_TRIALS, max(count, math.ceil(needed)))
    seconds = tracer.scope.seconds(run.stages, count * noise.is_stochastic)
    if seconds > _MOST_WHOLE_SECONDS:
        _log.info("some %.0f core-seconds (fewer --trials are quicker)", seconds)
    last = tracer.moments(run, noise, count)[-1]
    seen = observed(observable, tracer.scope.method(noise), [last], tracer.variances(run))
    return Estimate(
        0.0, 0.0, math.nan, math.nan, count if noise.is_stochastic else 1, observable=seen
    )
