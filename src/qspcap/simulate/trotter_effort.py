"""A model of the time and memory of simulating a product formula, from the problem's size alone.

It is to the fused engine what `effort.py` is to the block engine, and likewise times nothing. On
one core,

    seconds = T_evolution + T_compile + T_run + trials · (T_0 + s T_run + f T_fault).

T_evolution is the time of the ideal answer, T_compile that to turn the distinct blocks' gates into
matrices, and T_run that of one run with no fault. A trial has f faults on average, and runs only
the share s of the circuit that follows the first. The constants are for terms on one or two qubits.
Longer Pauli strings take more gates, and more time in proportion.
"""

from qspcap.circuit.model import BareLayout
from qspcap.engines.fused.footprint import THREADED_QUBITS, bytes_needed
from qspcap.engines.limits import MAX_TARGETS
from qspcap.noise.channels import Noise
from qspcap.simulate.effort import Effort

# Times on one core, rounded from runs of the spin chain at 6 to 20 qubits.
_EVOLUTION_AMPLITUDE_SECONDS = 1e-9  # to apply one term to one amplitude
_EVOLUTION_ORDER_SECONDS = 2e-5  # the fixed cost of one order of the series
_SPARSE_AMPLITUDE_SECONDS = 2.5e-10  # for one term, stage and amplitude, with exact gates
_DENSE_AMPLITUDE_SECONDS = 5e-10  # the same, if noise alters the gates
_TERM_SECONDS = 1e-7  # the fixed cost of one term in one stage
_GATE_SECONDS = 1e-5  # to make the matrix of one gate
_TRIAL_SECONDS = 2e-4  # T_0, to draw a trial
_SCORE_AMPLITUDE_SECONDS = 1e-8  # to copy and score one amplitude of a trial
_SINGLE_AMPLITUDE_SECONDS = 6e-11  # for one term, stage and amplitude, in single precision
_READING_SECONDS = 1e-10  # for one measured term and amplitude
_TRACED_STAGE_SECONDS = 2e-5  # the fixed cost of a stage that is read
_FAULT_SECONDS = 3e-4  # T_fault, to compile one stretch afresh

# The series of the ideal evolution has about τ + 12 τ^(1/3) + 12 orders.
_EXTRA_ORDERS = 12
# The gates and the slots of the spin chain, for each term in each stage.
_GATES_PER_TERM = 2
_SLOTS_PER_TERM = 3
# The stages in a circuit's distinct blocks are at most those of four steps of order 6.
_MOST_DISTINCT_STAGES = 100
# The bytes of one gate of a distinct block, as a Python object and as an operation.
_GATE_BYTES = 300


def evolution_seconds(qubits: int, terms: int, tau: float) -> float:
    """The time to find the ideal state exp(−iτH)|state>, as `evolution.evolve` does."""
    orders = abs(tau) + _EXTRA_ORDERS * (1 + abs(tau) ** (1 / 3))
    return orders * (_EVOLUTION_ORDER_SECONDS + _EVOLUTION_AMPLITUDE_SECONDS * terms * 2.0**qubits)


def run_seconds(qubits: int, terms: int, stages: int, noise: Noise) -> float:
    """The time of one whole run of a compiled circuit, which has so many second-order steps."""
    per_amplitude = _DENSE_AMPLITUDE_SECONDS if noise.alters_gates else _SPARSE_AMPLITUDE_SECONDS
    return stages * terms * (_TERM_SECONDS + per_amplitude * 2.0**qubits)


def _trial_seconds(qubits: int, terms: int, stages: int, noise: Noise) -> float:
    """The mean time of a trial that has at least one fault."""
    rate = sum(channel.rate for channel in noise.channels if channel.name != "over-rotation")
    faults = 1 + rate * _SLOTS_PER_TERM * terms * stages
    # The first of f faults comes, on average, 1 / (f + 1) of the way through. A real machine's
    # faults are not counted here, and are taken to be many.
    share = 1.0 if noise.hardware.has_faults else faults / (faults + 1)
    fixed = _TRIAL_SECONDS + _SCORE_AMPLITUDE_SECONDS * 2.0**qubits
    # Faults that fall close together are compiled together, so at most about one a stage counts.
    compiling = _FAULT_SECONDS * min(faults, stages)
    return fixed + compiling + share * run_seconds(qubits, terms, stages, noise)


def trotter_effort(
    hamiltonian_qubits: int, terms: int, tau: float, stages: int, noise: Noise, *, trials: int
) -> Effort:
    """The effort of one `Simulation` of a product formula, on the fused engine.

    Args:
        hamiltonian_qubits: The qubits of the system, which are all that the circuit has.
        terms: The terms of its Hamiltonian.
        tau: The time multiplied by the Hamiltonian's 1-norm.
        stages: The second-order steps in the whole circuit. That is its steps times 1, 1, 5 or 25,
            for a formula of order 1, 2, 4 or 6.
        noise: The noise.
        trials: The trials with faults, which are run only if the noise is stochastic.
    """
    qubits = hamiltonian_qubits
    if qubits > MAX_TARGETS:  # the ideal evolution uses the block engine's kernels
        return Effort(seconds=float("inf"), memory=0, possible=False)
    distinct_gates = _GATES_PER_TERM * terms * min(stages, _MOST_DISTINCT_STAGES)
    seconds = evolution_seconds(qubits, terms, tau) + _GATE_SECONDS * distinct_gates
    seconds += run_seconds(qubits, terms, stages, noise)
    if noise.is_stochastic:
        seconds += trials * _trial_seconds(qubits, terms, stages, noise)
    return Effort(
        seconds=seconds,
        memory=bytes_needed(BareLayout.of(qubits)) + _GATE_BYTES * distinct_gates,
        possible=True,
        threaded=qubits >= THREADED_QUBITS,
    )


def traced_stage_seconds(qubits: int, terms: float, measured_terms: int) -> float:
    """The time of one stage in single precision, with a reading of so many terms after it."""
    per_amplitude = _SINGLE_AMPLITUDE_SECONDS * terms + _READING_SECONDS * (1 + measured_terms)
    return _TRACED_STAGE_SECONDS + per_amplitude * 2.0**qubits
