"""A model of the time and memory of a block-engine run, from the problem's size alone.

The workflow sizes and groups its cluster jobs by it, and `find_capacity` uses it to decide whether
to simulate a system whole, fold it or estimate it. It never times anything, so those decisions are
the same on every machine. This goes beyond the paper.

The block engine compiles gates into *terms*, each of which adds a Pauli times one row to another
row. For a circuit of depth m, the time on one core is modelled as

    seconds = 4 T_compile + T_clean + trials · T_trial,

    T_clean = m T_query                      if the noise alters the gates,
              2 T_subspace                   if it does not,
    T_trial = T_0 + (T_compile + T_query)(1 + f) + T_subspace / 2 + s m T_query.

T_compile is the time to compile a unit, and T_query that to run one query on the rows. T_subspace
is that of the whole circuit within the walk's subspace. A trial has f faults on average, and the
share s of its queries runs on the rows. The model is only a guide: the scheduler is asked for
several times its answer.
"""

from typing import NamedTuple

from qspcap.circuit.design import Design
from qspcap.circuit.model import Layout
from qspcap.engines.block.footprint import LEAST_AMPLITUDES, bytes_needed, sectors_held
from qspcap.engines.block.method import (
    EXACT_ORDER,
    LEAK_FOLD_WIDTH,
    Method,
    method_for,
)
from qspcap.engines.limits import within_limits
from qspcap.noise.channels import PAIR_CHANNEL, Noise, exposure_rate
from qspcap.noise.exposure import Cause
from qspcap.simulate.folding.crowding import LEAST_FOLDS

# Times on one core, rounded up from the benchmarks.
_TERM_SECONDS = 2.5e-10  # to apply one compiled term to one amplitude
_PUSH_SECONDS = 4e-9  # to push one row through one gate, while compiling
_TRIAL_SECONDS = 5e-4  # T_0, to draw and score a trial

# The rest of the model's numbers are round estimates for the circuits that we build, with no
# recorded fit. One that is too low lets a job outrun its request, and one that is too high makes
# `find_capacity` approximate where it could have simulated.

# The fixed cost of one query, on the rows and in the subspace.
_ROW_QUERY_SECONDS = 1e-4
_SUBSPACE_QUERY_SECONDS = 2e-5
# The gates and the slots of one query, for each term of the Hamiltonian.
_GATES_PER_HAMILTONIAN_TERM = 9
_SLOTS_PER_HAMILTONIAN_TERM = 20
# On a real machine: the growth of those slots when Toffolis are written out, the slots of SWAPs for
# each of them, and the CNOTs that follow one another. A system has a qubit for so many terms.
_LOWERING_GROWTH = 2
_SWAP_SLOTS_PER_SLOT = 1
_ROUTED_CNOTS_PER_HAMILTONIAN_TERM = 20
_TERMS_PER_TARGET = 4
# The growth of the time to compile, since a Toffoli that is written out splits each row on the way.
_LOWERED_COMPILE_GROWTH = 30
# The compiled terms that a query applies to each row, without those of over-rotation.
_APPLIED_TERMS_PER_ROW = 16
# Those that a query applies in the subspace, beside the Hamiltonian's own.
_SUBSPACE_EXTRA_TERMS = 12
# The distinct units of a circuit, the terms held for each row of one, and the size of a term.
_DISTINCT_UNITS = 4
_STORED_TERMS_PER_ROW = 2
_BYTES_PER_TERM = 200
# Errors split a row into many as it is pushed. Over-rotation multiplies the time to compile by
# 10 d² + 4 sectors, for d control qubits, and damping multiplies it by 4 n, for n target qubits.
_SPLITS_PER_CONTROL_PAIR = 10
_SPLITS_PER_SECTOR = 4
_SPLITS_PER_DAMPED_QUBIT = 4
# The time of a rough run, as a share of that of the same order in full.
_ROUGH_SHARE = 0.4
# With so many faults, a trial is taken to run on the rows from start to end.
_FAULTS_THAT_SPAN_A_CIRCUIT = 4
# The share of trials with a fault on `tgt`, which a fold runs a second time.
_RERUN_SHARE = 0.2
# The circuits that a search for the best depth runs, if the noise has no random part.
_SEARCH_RUNS = 5
# A fold of up to so many qubits has rows too short for threads to share.
_SHORT_ROW_QUBITS = 12

# The trials of a search's pilot run. It is a round choice, since the best depth depends only
# weakly on the failure that the pilot measures.
PILOT_TRIALS = 100
# The width of the fold that a search runs on. A narrower one is no faster, because a row is padded
# to LEAST_AMPLITUDES = 2^5.
SEARCH_WIDTH = 5


class Effort(NamedTuple):
    """What a run is expected to take.

    Attributes:
        seconds: The time on one core.
        memory: The bytes of states and compiled terms, without Python's own.
        possible: False if the circuit is past the block engine's limits.
        threaded: False if the rows are too short for threads to share.
    """

    seconds: float
    memory: int
    possible: bool
    threaded: bool = True


class _StepCosts(NamedTuple):
    """T_compile, T_query and T_subspace in seconds, and the compiled terms in one unit."""

    compile: float
    query: float
    subspace: float
    stored_terms: int


def expected_faults(terms: int, depth: int, noise: Noise) -> float:
    """Roughly the mean number of faults in a run, for a Hamiltonian of so many terms."""
    rate = sum(
        channel.rate / (2 if channel.name == PAIR_CHANNEL else 1)
        for channel in noise.channels
        if channel.name != "over-rotation"
    )
    hardware = noise.hardware
    rate += hardware.transport
    if hardware.routing:
        rate += _SWAP_SLOTS_PER_SLOT * exposure_rate(noise, Cause.SWAPS)
    slots = _SLOTS_PER_HAMILTONIAN_TERM * terms * depth
    if hardware.gate_set != "toffoli":
        slots *= _LOWERING_GROWTH
    faults = rate * slots
    per_layer = exposure_rate(noise, Cause.TRANSPORT)
    if idling := hardware.idling:
        per_layer += idling.time_2q_ns * (idling.decays_per_ns + idling.coherence_loss_per_ns / 2)
    # Gates come almost one by one, so that every qubit waits for nearly all of the time.
    qubits = Layout.indexing(terms // _TERMS_PER_TARGET, terms).qubits
    return faults + qubits * per_layer * _ROUTED_CNOTS_PER_HAMILTONIAN_TERM * terms * depth


def _leaks(noise: Noise) -> bool:
    """Whether over-rotation reaches the ancillas. It does not from PREPARE, which has none."""
    return any(channel.subcircuits != ("prepare",) for channel in noise.active("over-rotation"))


def _step_costs(layout: Layout, terms: int, depth: int, noise: Noise, method: Method) -> _StepCosts:
    rows = 2 ** (layout.controls + 1)
    term_seconds = _TERM_SECONDS * max(LEAST_AMPLITUDES, 2**layout.targets)
    compile_seconds = _PUSH_SECONDS * rows * _GATES_PER_HAMILTONIAN_TERM * terms
    if noise.hardware.gate_set != "toffoli":
        compile_seconds *= _LOWERED_COMPILE_GROWTH
    query_seconds = _APPLIED_TERMS_PER_ROW * rows * term_seconds + _ROW_QUERY_SECONDS
    stored_terms = _STORED_TERMS_PER_ROW * rows

    if _leaks(noise):
        sectors = sectors_held(layout, method.leak_order)
        control_pairs = layout.controls**2
        stored_terms = rows * control_pairs * (_STORED_TERMS_PER_ROW + sectors)
        applied_terms = stored_terms + _APPLIED_TERMS_PER_ROW * rows * sectors
        query_seconds = applied_terms * term_seconds + _ROW_QUERY_SECONDS
        compile_seconds *= _SPLITS_PER_CONTROL_PAIR * control_pairs + _SPLITS_PER_SECTOR * sectors
        if method.rough:
            query_seconds *= _ROUGH_SHARE
            compile_seconds *= _ROUGH_SHARE
    elif noise.active("amplitude-damping"):
        # Damping adds a term to each row for each target qubit.
        query_seconds += rows * layout.targets * term_seconds
        compile_seconds = compile_seconds * _SPLITS_PER_DAMPED_QUBIT * layout.targets

    subspace_query = (terms + _SUBSPACE_EXTRA_TERMS) * term_seconds + _SUBSPACE_QUERY_SECONDS
    return _StepCosts(
        compile=compile_seconds,
        query=query_seconds,
        subspace=depth * subspace_query,
        stored_terms=stored_terms,
    )


def _trial_seconds(costs: _StepCosts, terms: int, depth: int, noise: Noise) -> float:
    """T_trial. Trials share what precedes their first fault, which is half of a circuit."""
    faults = expected_faults(terms, depth, noise)
    # With exact gates, only the queries between the first fault and the last leave the subspace.
    share_on_rows = 0.5 if noise.alters_gates else min(1.0, faults / _FAULTS_THAT_SPAN_A_CIRCUIT)
    at_faults = (costs.compile + costs.query) * (1 + faults)
    on_rows = depth * costs.query * share_on_rows
    return _TRIAL_SECONDS + at_faults + costs.subspace / 2 + on_rows


def _run_effort(
    layout: Layout, terms: int, depth: int, noise: Noise, method: Method, *, trials: int
) -> Effort:
    """The model itself, for one run by a given method."""
    if not within_limits(layout):
        return Effort(seconds=float("inf"), memory=0, possible=False)
    costs = _step_costs(layout, terms, depth, noise, method)
    clean_seconds = depth * costs.query if noise.alters_gates else 2 * costs.subspace
    seconds = _DISTINCT_UNITS * costs.compile + clean_seconds
    if noise.is_stochastic:
        seconds += trials * _trial_seconds(costs, terms, depth, noise)
    state_bytes = bytes_needed(layout, noise, method.leak_order, rough=method.rough)
    term_bytes = _DISTINCT_UNITS * _BYTES_PER_TERM * costs.stored_terms
    return Effort(seconds=seconds, memory=state_bytes + term_bytes, possible=True)


def effort(
    targets: int,
    terms: int,
    depth: int,
    noise: Noise,
    design: Design,
    *,
    trials: int,
    leak_order: int | None = None,
    folded: bool = False,
) -> Effort:
    """The effort of one `Simulation`, on `targets` qubits with a Hamiltonian of `terms` terms.

    `folded` says that the circuit is a fold, which can change the default method.
    """
    layout = Layout.indexing(targets, terms)
    method = method_for(layout, noise, leak_order, retraces=design.turns_back, folded=folded)
    whole = _run_effort(layout, terms, depth, noise, method, trials=trials)
    if not method.needs_folds:
        return whole
    # The folds on which `leak_correction` follows the leaks.
    narrow = layout._replace(targets=LEAK_FOLD_WIDTH)
    one_fold = _run_effort(narrow, terms, depth, noise, Method(leak_order=1, rough=True), trials=0)
    return whole._replace(seconds=whole.seconds + LEAST_FOLDS * one_fold.seconds)


def fold_effort(
    width: int,
    terms: int,
    depth: int,
    noise: Noise,
    design: Design,
    *,
    trials: int,
    leak_order: int | None = None,
) -> Effort:
    """The effort of one `FoldedSimulation`, with the further runs that correct for crowding."""
    main = effort(
        width, terms, depth, noise, design, trials=trials, leak_order=leak_order, folded=True
    )
    seconds = main.seconds
    if noise.is_stochastic:
        seconds *= 1 + _RERUN_SHARE
    if noise.active("over-rotation"):
        # The scrambled fold that gives the coherent infidelity.
        layout = Layout.indexing(width, terms)
        method = Method(leak_order=0, rough=leak_order is None)
        seconds += _run_effort(layout, terms, depth, noise, method, trials=0).seconds
    return main._replace(seconds=seconds, threaded=width > _SHORT_ROW_QUBITS)


def search_method(
    targets: int, terms: int, noise: Noise, design: Design, leak_order: int | None
) -> Method:
    """The method by which a search for the best depth runs its circuits.

    The interference of leaks moves failure, but hardly moves the depth at which it is least, so a
    search leaves it out. It does follow leaks where hidden inverses undo them, and in a circuit
    small enough to be run exactly.
    """
    usual = method_for(
        Layout.indexing(targets, terms), noise, leak_order, retraces=design.turns_back
    )
    if leak_order is None and usual.leak_order < EXACT_ORDER and noise.active("over-rotation"):
        return Method(leak_order=1 if design.turns_back else 0, rough=True, coarse=True)
    return usual


def search_effort(
    targets: int,
    terms: int,
    depth: int,
    noise: Noise,
    design: Design,
    leak_order: int | None = None,
) -> Effort:
    """The effort of a search for the best depth, which runs on a narrow fold."""
    layout = Layout.indexing(min(targets, SEARCH_WIDTH), terms)
    method = search_method(targets, terms, noise, design, leak_order)
    one_run = _run_effort(layout, terms, depth, noise, method, trials=PILOT_TRIALS)
    runs = 1 if noise.is_stochastic else _SEARCH_RUNS
    return one_run._replace(seconds=one_run.seconds * runs, threaded=False)
