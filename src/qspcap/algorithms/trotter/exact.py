"""A product formula's coherent errors, from exact runs of its circuit.

A run from one random state gives the process fidelity, with a relative error in its hazard of about
√(2/d). A small system is therefore run beside some idle qubits, which makes d larger.

The engines are imported only when they are needed, since numba is slow to import.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from qspcap.algorithms.patience import Patience
from qspcap.algorithms.trotter.causes import Causes, over_rotation_of
from qspcap.algorithms.trotter.choice import choose_formula
from qspcap.circuit.design import Design
from qspcap.circuit.model import BareLayout
from qspcap.circuit.trotter.build import layered_circuit
from qspcap.circuit.trotter.formula import Formula, Splitting
from qspcap.circuit.trotter.groups import SystemPiece
from qspcap.engines.fused.footprint import bytes_needed
from qspcap.engines.interface import Vector, fault_free_output
from qspcap.engines.limits import MAX_TARGETS
from qspcap.engines.memory import TooLargeError, available_memory
from qspcap.hamiltonian.pauli_sum import PauliSum, compacted
from qspcap.noise.channels import Noise
from qspcap.noise.hardware import PAPERS_HARDWARE, Hardware
from qspcap.seeds import derive_seed
from qspcap.simulate.scores import hazard_outside
from qspcap.simulate.states import State, input_state, is_random
from qspcap.simulate.trotter_effort import evolution_seconds, run_seconds
from qspcap.values import Value

# All of these are round choices.
# The fewest qubits in a run, at which its hazard is good to 3%.
LEAST_QUBITS = 11
# A system of up to so many qubits is as quick to run whole as in patches.
_LEAST_PATCHED = 14
# The runs of a short search, which must fit in the allowed time before any is started.
_LEAST_RUNS = 8
# The time to build and compile one Pauli of one distinct layer, and the distinct layers of a group.
_COMPILE_SECONDS_PER_PAULI = 2e-5
_DISTINCT_LAYERS = {1: 2, 2: 3, 4: 6, 6: 12}

NO_ESTIMATE = "and without them there is no sound estimate of a product formula's error"


class _Distances(NamedTuple):
    """The hazards of an over-rotated run, from the run with exact gates and from exp(−iHt)."""

    from_exact_gates: float
    from_ideal: float


class ExactRuns(Causes):
    """The causes for any Hamiltonian that fits in memory. No circuit is run twice.

    All the runs together must fit in `patience`. `keeps_layers` saves the time of compiling, for a
    caller who runs steps of one length again and again. With a `state` that is not random, the
    hazards are those of the fidelity from that input.
    """

    method = "simulated"
    resolution = 0.03

    def __init__(
        self,
        hamiltonian: PauliSum,
        design: Design,
        hardware: Hardware = PAPERS_HARDWARE,
        *,
        seed: int = 0,
        patience: Patience | None = None,
        least_qubits: int = LEAST_QUBITS,
        keeps_layers: bool = False,
        progress: Callable[[], object] | None = None,
        state: State = "random",
    ) -> None:
        super().__init__(hamiltonian, design, hardware)
        self._input = state
        is_as_given = isinstance(hamiltonian, SystemPiece) or not is_random(state)
        self._padded = hamiltonian if is_as_given else compacted(hamiltonian, least_qubits)
        self._seed = seed
        self._patience = patience or Patience()
        self._progress = progress
        self._own: dict[tuple[Formula, float], float] = {}
        self._over_rotated: dict[tuple[Formula, float, Noise], _Distances] = {}
        self._compiled: dict[Noise, dict[Any, Any]] = {}
        self._keeps_layers = keeps_layers
        # States are large, so only the latest are kept.
        self._ideal = lru_cache(maxsize=1)(self._evolved)
        self._with_exact_gates = lru_cache(maxsize=1)(self._run)

    def own_hazard(self, formula: Formula, tau: float) -> Value:
        """The formula's own error, with exact gates."""
        if self.all_commute:
            return Value(0.0)
        if (formula, tau) not in self._own:
            output = self._with_exact_gates(formula, tau, Noise())
            self._own[formula, tau] = hazard_outside(output, [self._ideal(tau)])
        return self._with_error(self._own[formula, tau])

    def over_rotation_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """How far over-rotation takes the circuit from the same one with exact gates."""
        if not noise.active("over-rotation"):
            return Value(0.0)
        return self._with_error(self._distances(formula, tau, noise).from_exact_gates)

    def coherent_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """The formula's own error and over-rotation together."""
        if not noise.active("over-rotation"):
            return self.own_hazard(formula, tau)
        return self._with_error(self._distances(formula, tau, noise).from_ideal)

    def _with_error(self, hazard: float) -> Value:
        scatter = math.sqrt(2 / 2**self._padded.qubits) if is_random(self._input) else 0.0
        return Value(hazard, hazard * scatter)

    def _distances(self, formula: Formula, tau: float, noise: Noise) -> _Distances:
        key = (formula, tau, over_rotation_of(noise))
        if key not in self._over_rotated:
            with_exact_gates = self._with_exact_gates(formula, tau, Noise())
            output = self._run(*key)
            self._over_rotated[key] = _Distances(
                from_exact_gates=hazard_outside(output, [with_exact_gates]),
                from_ideal=hazard_outside(output, [self._ideal(tau)]),
            )
        return self._over_rotated[key]

    @cached_property
    def _state(self) -> Vector:
        return input_state(self._input, self._padded.qubits, derive_seed(self._seed, "state"))

    def _evolved(self, tau: float) -> Vector:
        from qspcap.simulate.evolution import evolve

        self._spend(self._evolution_seconds(tau))
        return evolve(self._padded, tau, self._state)

    def _run(self, formula: Formula, tau: float, noise: Noise) -> Vector:
        qubits = self._padded.qubits
        if qubits > MAX_TARGETS:
            raise TooLargeError(f"{qubits} qubits are too many for exact runs, {NO_ESTIMATE}")
        seconds = self._run_seconds(formula, noise)
        rest_of_search = self._evolution_seconds(tau) + (_LEAST_RUNS - 1) * seconds
        self._spend(seconds, to_follow=0.0 if self._own else rest_of_search)

        from qspcap.engines.fused.engine import FusedEngine

        design = self.design.with_splitting(formula.splitting)
        if not noise.channels:
            design = replace(design, gate_set="cnot")  # synthesis does not bear on the best steps
        circuit = layered_circuit(self._padded, tau, formula.steps, design)
        compiled = self._compiled.setdefault(noise, {}) if self._keeps_layers else None
        engine = FusedEngine(circuit, noise, compiled)
        output = fault_free_output(engine, self._state)
        if self._progress:
            self._progress()
        return output

    def are_too_slow(self, tau: float, noise: Noise, searches: int) -> bool:
        """Whether a system that is wider than a patch has no time or room for so many searches."""
        if (qubits := self._padded.qubits) <= _LEAST_PATCHED or qubits > MAX_TARGETS:
            return qubits > MAX_TARGETS
        run = self._run_seconds(self.first_guess(Splitting(4), tau), noise)
        seconds = searches * (self._evolution_seconds(tau) + 2 * _LEAST_RUNS * run)
        has_room = bytes_needed(BareLayout.of(qubits)) < available_memory()
        return not (has_room and self._patience.allows(seconds))

    def _evolution_seconds(self, tau: float) -> float:
        return evolution_seconds(self._padded.qubits, len(self._padded.terms), tau)

    def _run_seconds(self, formula: Formula, noise: Noise) -> float:
        # The cost model's term has two Paulis.
        paulis = sum(len(term.paulis) for term in self._padded.terms)
        terms = max(len(self._padded.terms), paulis // 2)
        compiling = _COMPILE_SECONDS_PER_PAULI * paulis * _DISTINCT_LAYERS[formula.order]
        return compiling + run_seconds(self._padded.qubits, terms, formula.stages, noise)

    def _spend(self, seconds: float, *, to_follow: float = 0.0) -> None:
        qubits = f"{len(self.hamiltonian.active_qubits)} qubits"
        what = "patches" if isinstance(self.hamiltonian, SystemPiece) else qubits
        complaint = f"exact runs of {what} would take too long"
        self._patience.spend(seconds, f"{complaint}, {NO_ESTIMATE}", to_follow=to_follow)


def best_formula(
    hamiltonian: PauliSum,
    tau: float,
    noise: Noise,
    design: Design,
    *,
    seed: int = 0,
    progress: Callable[[], object] | None = None,
) -> Formula:
    """The steps of least infidelity from a random input, and any order and scheme not given.

    It takes about 15 runs without faults, and `progress` is called after each.
    """
    runs = ExactRuns(hamiltonian, design, noise.hardware, seed=seed, progress=progress)
    return choose_formula(runs, tau, noise)
