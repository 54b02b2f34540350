"""The ways of finding how one run of QSP does, and the choice among them.

- `Modelled` reads a chain's result from the calibration and its folded runs. To any other
  Hamiltonian it applies the chain's fits, as the paper's section 5 applies them to a longer chain.
- `Simulated` runs the circuit, whole or folded, where the model has shown what that will cost.

The engines are imported only when they are needed, since numba is slow to import and the model
answers at once.
"""

import logging
import os
from copy import copy
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from qspcap.algorithms.accuracy import QSP_SYNTHESIS
from qspcap.algorithms.components import calibrated_components
from qspcap.algorithms.cost import chain_cost, query_cost
from qspcap.algorithms.predictor import (
    Care,
    Predictor,
    deepest_dip,
    synthesis_hazard,
)
from qspcap.algorithms.qsp.budget import error_budget
from qspcap.algorithms.qsp.calibration import (
    SHIPPED,
    Calibration,
    calibrated_design,
    load_calibration,
)
from qspcap.algorithms.qsp.extrapolate import Estimation, Extrapolation
from qspcap.algorithms.qsp.folded_runs import FoldedRun, load_folded_runs
from qspcap.algorithms.qsp.interpolate import Interpolation
from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.run import Budget, Run, predicted
from qspcap.circuit.design import Design
from qspcap.errors import InputError
from qspcap.hamiltonian.chain import TERMS_PER_SITE
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Noise
from qspcap.noise.hardware import PAPERS_HARDWARE
from qspcap.simulate.folding.crowding import DEFAULT_WIDTH, FOLDED, folded_width
from qspcap.simulate.quantities import ByQuantity, Quantity
from qspcap.storage import PathLike, read_record
from qspcap.values import Value, hazard

# All of these are round choices.
# Infidelity takes many more trials than failure to measure, and a simulation stops at this many.
_MOST_INFIDELITY_TRIALS = 2000
# A real machine that succeeds less often than this is not simulated unless that is asked for, since
# few trials would succeed, if any.
_LEAST_SIMULATED_SUCCESS = 0.01
# A simulation that fails more often than this says little of how many faults it had.
_MOST_MATCHED_FAILURE = 0.95
# The model is not quite linear in its gain where failure is common, so matching is repeated.
_MATCHING_STEPS = 4
# A simulation of more seconds than this is announced.
_LONG_WAIT = 90

_log = logging.getLogger(__name__)


class Modelled(Predictor):
    """How a system does, if its slots behave like those of the calibrated chains.

    Where the calibration lacks a fit, a shipped one stands in. The model is then only a guide to a
    simulation, and refuses to be the answer.
    """

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        noise = question.noise
        design = calibrated_design(question.construction, bool(noise.active("over-rotation")))
        self.design = design = replace(design, gate_set=noise.hardware.gate_set)
        by_construction, runs = _calibration(question.calibration)
        fits, self._lacking = _fits_for(noise, design, by_construction.get(design.construction, {}))
        model: Extrapolation
        if question.sites and question.method != "simulate":
            self._method = "calibrated"
            cost = chain_cost(question.sites, design, noise.hardware)
            model = Interpolation(fits, cost, design, size=question.sites, runs=runs)
        else:
            self._method = "estimated"
            cost = query_cost(question.hamiltonian, design, noise.hardware)
            model = Estimation(fits, cost, design)
        if noise.hardware.is_logical:
            # A fault in PREPARE is missed if `ctl` falls back on the right one of L terms. That is
            # a small part of infidelity, unless its rotations are synthesized.
            terms = TERMS_PER_SITE * fits["ideal"].size
            model = replace(model, escape_gain=terms / len(question.hamiltonian.terms))
        self.model = replace(model, objective=question.limit.merit.guide, is_refined=True)

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """The model's run."""
        return replace(self.model.at(noise, tau, depth), method=self._method)

    def care(self, sought: Sought) -> Care:
        """Harm drops a little at each time where the best depth steps up."""
        return Care(dip=deepest_dip(self.question, sought, is_uneven=sought == Sought.TIME))

    def refined(self, run: Run, noise: Noise) -> Predictor:
        """A simulation if one was asked for, or under "auto" the best that can be afforded."""
        question = self.question
        may_simulate = self._method == "estimated" and question.method != "estimate"
        if (may_simulate or question.wants_state) and (simulated := self.simulation(run, noise)):
            return simulated
        if self._lacking:
            raise InputError(
                f"the calibration has no fits for {self._lacking}: rebuild "
                "results/calibration.json with the workflow, and pass it as the calibration "
                "(--calibration)"
            )
        if may_simulate and question.sites:
            return Modelled(replace(question, method="estimate"))
        return self

    def simulation(self, run: Run, noise: Noise, *, may_fold: bool = True) -> "Simulated | None":
        """A whole simulation is best, and then a folded one."""
        question = self.question
        is_forced = question.method == "simulate"
        is_hopeless = (
            noise.hardware != PAPERS_HARDWARE and run.failure > 1 - _LEAST_SIMULATED_SUCCESS
        )
        if is_hopeless and not is_forced:
            return None

        from qspcap.algorithms.qsp.affordable import Workload

        qubits, patience = question.hamiltonian.qubits, question.patience
        workload = Workload(
            qubits=qubits,
            terms=len(question.hamiltonian.terms),
            depth=run.depth,
            noise=noise,
            design=self.design,
            least_trials=self.most_trials or 0,
        )
        if is_forced:
            asked = [folded_width(question.fold, qubits)]
            widths = [width for width in asked if patience.allows(workload.seconds(width))]
        elif workload.has_too_many_faults():
            return None
        else:
            # A chain's calibration is as good as a new fold, which would ignore the state too.
            usual = (
                [None]
                if question.sites or not may_fold
                else [None, folded_width(DEFAULT_WIDTH, qubits)]
            )
            widths = [width for width in usual if workload.is_affordable(width, patience)]
        if not widths:
            return None
        seconds = workload.seconds(widths[0])
        patience.spent += seconds
        if seconds > _LONG_WAIT and not is_forced:
            _log.info("some %.0f core-minutes a run (--method estimate is quick)", seconds / 60)
        return Simulated(self, widths[0])

    @property
    def most_trials(self) -> int | None:
        """Where a simulation of this question stops, unless it has reached its relative error."""
        is_slow = self.model.objective == Quantity.INFIDELITY or self.question.observable
        return _MOST_INFIDELITY_TRIALS if is_slow else None

    def scaled_to(self, run: Run, noise: Noise) -> "Modelled":
        """The model with its hazards of noise scaled to those of a simulated run."""
        scaled = copy(self)
        scaled._method = "matched"
        for _ in range(_MATCHING_STEPS):
            model = scaled.model
            modelled = model.at(noise, run.tau, run.depth)
            gains = (_better_gain(model, modelled, run, quantity) for quantity in Quantity)
            scaled.model = replace(model, gain=ByQuantity(*gains))
        return scaled

    def synthesis_hazards(self, run: Run, infidelity: float) -> ByQuantity[Value]:
        """The m phases err independently. PREPARE errs alike each time, and so changes H."""
        growth = ByQuantity(failure=run.depth, infidelity=run.tau**2 + run.depth)
        series = self.model.series_hazard(run.tau, run.depth)
        hazards = (
            synthesis_hazard(factor * size * infidelity, own.value)
            for factor, size, own in zip(QSP_SYNTHESIS, growth, series, strict=True)
        )
        return ByQuantity(*hazards)

    def budget(self, run: Run, noise: Noise) -> Budget:
        """The model's shares."""
        return error_budget(self.model, noise, run, self.model.objective)

    def notes(self, run: Run) -> list[str]:
        """Which of the calibration's runs and fits were used."""
        size = self.model.calibration["ideal"].size
        scaled = f"chains of {size} sites, scaled by this circuit's counts"
        if run.method == "estimated":
            return [f"estimated: not simulated: fits to {scaled}"]
        if "channel" in (run.outside or ()):
            return [f"calibrated: fits to simulated {scaled}"]
        return [
            "calibrated: interpolated between gate-level runs of chains, the longer ones folded"
        ]


class _Loaded(NamedTuple):
    """A calibration file's fits by construction, and its folded runs."""

    fits: dict[str, Calibration]
    runs: tuple[FoldedRun, ...]


def _calibration(path: PathLike) -> _Loaded:
    record = read_record(path)
    return _parsed(os.fspath(path), record.content if record else b"")


@lru_cache(maxsize=2)
def _parsed(path: str, _content: bytes) -> _Loaded:
    """Each size in a search has a predictor, so a file is parsed again only if it has changed."""
    return _Loaded(load_calibration(path).by_construction, load_folded_runs(path))


def _fits_for(noise: Noise, design: Design, fits: Calibration) -> tuple[Calibration, str | None]:
    """These fits, with a stand-in for each that they lack, and the name of the first such."""
    lacking = None if fits else f"the {design.construction} construction"
    needed = {"ideal": "the error-free circuit"}
    for part in calibrated_components(noise):
        over_rotation = f"over-rotation in the {part.channel.reading} reading"
        needed[part.name] = over_rotation if part.is_coherent else f"the {part.name} channel"
    for name, title in needed.items():
        if name not in fits:
            shipped = _calibration(SHIPPED).fits[design.phase_convention]
            fits = fits | {name: shipped.get(name, shipped["depolarizing"])}
            lacking = lacking or title
    return fits, lacking


def _better_gain(model: Extrapolation, modelled: Run, run: Run, quantity: Quantity) -> Value:
    """The model's gain, times the ratio of the run's hazard of noise to that which it gave."""
    series = model.series_hazard(run.tau, run.depth).of(quantity)
    in_run = hazard(predicted(run, quantity)).minus(series)
    in_model = hazard(predicted(modelled, quantity)).value - series.value
    # Noise that is lost in the series' own error says nothing.
    if in_run.value <= in_run.stderr or in_model <= 0:
        return Value(1.0)
    return in_run.scaled(model.gain.of(quantity).value / in_model)


class Simulated(Predictor):
    """How a Hamiltonian does in a simulation, which is folded if a `width` is given."""

    def __init__(self, guide: Modelled, width: int | None) -> None:
        super().__init__(guide.question)
        self._guide = guide
        self._width = width

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """Simulate the circuit. The depth of least infidelity is the model's."""
        from qspcap.circuit.build import build_circuit
        from qspcap.simulate.evaluate import simulate_circuit

        question, design, model = self.question, self._guide.design, self._guide.model
        how: dict[str, Any] = {
            "seed": question.seed,
            "fold": self._width,
            "progress": question.progress,
        }
        if depth is None and model.objective == Quantity.INFIDELITY:
            depth = model.best_depth(noise, tau)
        elif depth is None:
            _, depth = best_design(question.hamiltonian, tau, noise, design, **how)
        circuit = build_circuit(question.hamiltonian, tau=tau, depth=depth, design=design)
        has_state = question.wants_state and not self._width
        estimate = simulate_circuit(
            circuit,
            noise,
            state=question.state if has_state else "random",
            trials=self._guide.most_trials,
            relative_error=question.relative_error,
            relative_error_of=model.objective,
            **how,
        )
        return self.result(
            noise,
            method="folded" if estimate.fold else "simulated",
            echo=design.echo,
            tau=tau,
            depth=depth,
            failure=estimate.failure,
            failure_stderr=estimate.failure_stderr,
            infidelity=estimate.infidelity,
            infidelity_stderr=estimate.infidelity_stderr,
            fold=estimate.fold,
            qubits=circuit.layout.qubits,
            state=question.state_title if has_state else None,
        )

    def care(self, sought: Sought) -> Care:
        """The search starts near the limit, and further tries would gain less than they scatter."""
        question = self.question
        # Failure scatters little in whole runs, and a machine's medians err alike in every run.
        scatter = 0.2 if (self._width or self._guide.most_trials) and not question.device else 0.0
        return Care(tolerance=question.relative_error, scatter=scatter, tries=4, is_quick=False)

    def matched(self, run: Run, noise: Noise) -> Predictor:
        """The model, scaled to the run unless that all but surely fails."""
        is_telling = run.failure <= _MOST_MATCHED_FAILURE
        return self._guide.scaled_to(run, noise) if is_telling else self._guide

    def synthesis_hazards(self, run: Run, infidelity: float) -> ByQuantity[Value]:
        """The model's."""
        return self._guide.synthesis_hazards(run, infidelity)

    def notes(self, run: Run) -> list[str]:
        """How it was simulated."""
        start = "the given state" if run.state else "a random state"
        whole = f"gate-level simulation of this Hamiltonian, from {start}"
        return [
            f"{run.method}: {FOLDED.format(fold=run.fold) if run.fold else whole}",
            "the budget's shares are the model's, scaled to the simulated total",
        ]


def best_design(
    hamiltonian: PauliSum, tau: float, noise: Noise, design: Design, **how: Any
) -> tuple[Design, int]:
    """The depth of least failure, whatever the input and whatever is measured."""
    from qspcap.algorithms.qsp.search import best_depth

    wanted = {name: value for name, value in how.items() if name not in ("state", "observable")}
    return design, best_depth(hamiltonian, tau, noise, design, **wanted)
