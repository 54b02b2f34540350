"""The ways of finding how one run does, and the choice among them.

- `modelled_answer` reads a chain's result from the calibration and its folded runs. To any other
  Hamiltonian it applies the chain's fits, as the paper's section 5 applies them to a longer chain.
- `simulated_answer` runs the circuit, whole or folded.

The engines are imported only when they are needed, since numba is slow to import and the model
answers at once.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from qspcap.capacity.answer import Answer
from qspcap.capacity.calibration import Calibration, hazard, load_calibration
from qspcap.capacity.components import calibrated_components, calibrated_name
from qspcap.capacity.cost import chain_cost, query_cost
from qspcap.capacity.extrapolate import Extrapolation
from qspcap.capacity.fits import Value
from qspcap.capacity.folded_runs import FoldedRun
from qspcap.capacity.interpolate import Interpolation
from qspcap.capacity.limit import predicted
from qspcap.capacity.question import Question
from qspcap.circuit.design import Design
from qspcap.errors import InputError
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.convert import as_pauli_sum
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Channel, Noise
from qspcap.noise.hardware import PAPERS_HARDWARE
from qspcap.simulate.device_error import with_device_error
from qspcap.simulate.folding.crowding import DEFAULT_WIDTH, folded_width
from qspcap.simulate.quantities import ByQuantity, Quantity
from qspcap.storage import PathLike

# All of these are round choices.
# Infidelity takes many more trials than failure to measure, and a simulation stops at this many.
_MOST_INFIDELITY_TRIALS = 2000
# A real machine that succeeds less often than this is not simulated unless that is asked for, since
# few trials would succeed, if any.
_LEAST_SIMULATED_SUCCESS = 0.01
# A simulation that fails more often than this says little of how many faults it had.
MOST_MATCHED_FAILURE = 0.95
# The model is not quite linear in its gain where failure is common, so matching is repeated.
_MATCHING_STEPS = 4


@dataclass(frozen=True, kw_only=True)
class Settings(Question):
    """What stays fixed while a question is answered for one construction of QSP.

    `calibration` holds the fits for the construction of `design`, and `runs` the calibration's
    folded runs.
    """

    design: Design
    calibration: Calibration
    runs: tuple[FoldedRun, ...]


def _not_calibrated(what: str) -> InputError:
    return InputError(
        f"the calibration has no fits for {what}: rebuild results/calibration.json with the "
        "workflow, and pass it as the calibration (--calibration)"
    )


def calibration_for(construction: str, path: PathLike) -> Calibration:
    """Read one construction's fits from a calibration file, which must have them."""
    by_construction = load_calibration(path).by_construction
    if construction not in by_construction:
        raise _not_calibrated(f"the {construction} construction")
    return by_construction[construction]


def _require_calibrated(noise: Noise, calibration: Calibration) -> None:
    for component in calibrated_components(noise):
        if component.name not in calibration:
            channel = component.channel
            if component.is_coherent:
                raise _not_calibrated(f"over-rotation in the {channel.reading} reading")
            raise _not_calibrated(f"the {component.name} channel")


class Problem(NamedTuple):
    """One Hamiltonian to evolve for one time under one noise, with the model of its circuit.

    `sites` is the length of the chain, or None for a Hamiltonian of the user's.
    """

    hamiltonian: PauliSum
    tau: float
    noise: Noise
    model: Extrapolation
    sites: int | None

    def as_calibrated(self) -> "Problem":
        """A reading that the calibration lacks becomes "rotation", which is a fair guide to it."""

        def guide(channel: Channel) -> Channel:
            name = calibrated_name(channel.name, channel.reading)
            if name in self.model.calibration or not channel.raises_to_power:
                return channel
            return replace(channel, reading="rotation", rate=math.sin(channel.epsilon) ** 2)

        channels = tuple(map(guide, self.noise.channels))
        return self._replace(noise=replace(self.noise, channels=channels))

    @property
    def qubits(self) -> int:
        """The number of qubits in the circuit."""
        layout = self.model.cost.layout
        return layout.qubits if layout else 0

    @property
    def is_calibrated(self) -> bool:
        """Whether the model is corrected by runs of the same system, and so needs no simulation."""
        return isinstance(self.model, Interpolation)


def problem_for(system: object, settings: Settings) -> Problem:
    """The problem that a Hamiltonian poses, or a random chain if `system` is a number of sites."""
    design = settings.design
    noise = settings.noise
    if isinstance(system, int):
        sites = system
        hamiltonian = spin_chain(sites, seed=settings.seed)
        tau = settings.chain_tau(sites)
    else:
        assert settings.tau is not None
        sites = None
        hamiltonian = as_pauli_sum(system)
        tau = settings.tau

    model: Extrapolation
    if sites and settings.method != "simulate":
        cost = chain_cost(sites, design, noise.hardware)
        model = Interpolation(settings.calibration, cost, design, size=sites, runs=settings.runs)
    else:
        cost = query_cost(hamiltonian, design, noise.hardware)
        model = Extrapolation(settings.calibration, cost, design)
    model = replace(model, objective=settings.limit.quantity, is_refined=True)
    return Problem(hamiltonian, tau, noise, model, sites)


def modelled_answer(problem: Problem, settings: Settings) -> Answer:
    """How a system does, if its slots behave like those of the calibrated chains."""
    _require_calibrated(problem.noise, settings.calibration)
    answer = problem.model.at(problem.noise, problem.tau, settings.depth)
    if not problem.is_calibrated:
        answer = replace(answer, method="estimated")
    return with_device_error(answer) if settings.device else answer


def matched(problem: Problem, run: Answer) -> Problem:
    """The problem with its model's hazards of noise scaled to those of this run, if simulated."""
    problem = problem.as_calibrated()._replace(tau=run.tau)
    if run.method not in ("simulated", "folded") or run.failure > MOST_MATCHED_FAILURE:
        return problem
    model = problem.model
    for _ in range(_MATCHING_STEPS):
        modelled = model.at(problem.noise, run.tau, run.depth)
        gains = (_better_gain(model, modelled, run, quantity) for quantity in Quantity)
        model = replace(model, gain=ByQuantity(*gains))
    return problem._replace(model=model)


def _better_gain(model: Extrapolation, modelled: Answer, run: Answer, quantity: Quantity) -> Value:
    """The model's gain, times the ratio of the run's hazard of noise to that which it gave."""
    series = model.series_hazard(run.tau, run.depth).of(quantity)
    in_run = hazard(predicted(run, quantity)).minus(series)
    in_model = hazard(predicted(modelled, quantity)).value - series.value
    # Noise that is lost in the series' own error says nothing.
    if in_run.value <= in_run.stderr or in_model <= 0:
        return Value(1.0)
    return in_run.scaled(model.gain.of(quantity).value / in_model)


def simulated_answer(problem: Problem, width: int | None, settings: Settings) -> Answer:
    """How a Hamiltonian does in a simulation, which is folded if a `width` is given."""
    from qspcap.capacity.search import best_depth
    from qspcap.circuit.build import build_circuit
    from qspcap.simulate.evaluate import simulate_circuit

    design = settings.design
    depth = settings.depth
    if depth is None and settings.limits_infidelity:
        depth = problem.model.best_depth(problem.as_calibrated().noise, problem.tau)
    elif depth is None:
        depth = best_depth(
            problem.hamiltonian,
            problem.tau,
            problem.noise,
            design,
            seed=settings.seed,
            fold=width,
            progress=settings.progress,
        )
    circuit = build_circuit(problem.hamiltonian, tau=problem.tau, depth=depth, design=design)
    result = simulate_circuit(
        circuit,
        problem.noise,
        trials=_MOST_INFIDELITY_TRIALS if settings.limits_infidelity else None,
        relative_error=settings.relative_error,
        relative_error_of=settings.limit.quantity,
        seed=settings.seed,
        fold=width,
        progress=settings.progress,
    )
    answer = Answer(
        method="folded" if result.fold else "simulated",
        construction=design.construction,
        echo=design.echo,
        reading=problem.noise.reading,
        tau=problem.tau,
        depth=depth,
        failure=result.failure,
        failure_stderr=result.failure_stderr,
        infidelity=result.infidelity,
        infidelity_stderr=result.infidelity_stderr,
        fold=result.fold,
    )
    return with_device_error(answer) if settings.device else answer


class Choice(NamedTuple):
    """Whether to simulate or only to estimate, and the width of the fold if there is one."""

    simulate: bool
    width: int | None = None


def choose_method(problem: Problem, modelled: Answer, settings: Settings) -> Choice:
    """The method that was asked for, or under "auto" the best one that can be afforded.

    A whole simulation is best, then a folded one, and then an estimate. The model's answer need
    only be near that of the eventual run.
    """
    qubits = problem.hamiltonian.qubits
    noise = problem.noise
    if settings.method == "estimate" or problem.is_calibrated:
        return Choice(simulate=False)
    if settings.method == "simulate":
        return Choice(simulate=True, width=folded_width(settings.fold, qubits))
    if noise.hardware != PAPERS_HARDWARE and 1 - modelled.failure < _LEAST_SIMULATED_SUCCESS:
        return Choice(simulate=False)

    from qspcap.capacity.affordable import Workload

    terms = len(problem.hamiltonian.terms)
    workload = Workload(
        qubits=qubits,
        terms=terms,
        depth=modelled.depth,
        noise=noise,
        design=settings.design,
        least_trials=_MOST_INFIDELITY_TRIALS if settings.limits_infidelity else 0,
    )
    if workload.has_too_many_faults():
        return Choice(simulate=False)
    if workload.is_affordable_whole():
        return Choice(simulate=True)
    width = folded_width(DEFAULT_WIDTH, qubits)
    if width and workload.is_affordable_folded(width):
        return Choice(simulate=True, width=width)
    return Choice(simulate=False)
