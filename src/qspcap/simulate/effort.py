"""What a block-engine run will take, from its size alone: for schedulers and for choosing."""

from typing import NamedTuple

from qspcap.circuit.design import Design
from qspcap.circuit.model import Layout
from qspcap.noise.channels import Noise
from qspcap.simulate.block.sizes import (
    LEAST_AMPLITUDES,
    bytes_needed,
    sectors_held,
    within_limits,
)
from qspcap.simulate.block.truncation import default_order

# One core, rounded up from the benchmarks: a term on one amplitude, and a row through a gate.
_TERM_SECONDS = 2.5e-10
_PUSH_SECONDS = 4e-9
_TRIAL_SECONDS = 5e-4
_SLOTS_A_TERM = 20
_BYTES_A_TERM = 200
# Sectors that the default follows, for each unit of ε times depth: with echoes, and with none.
_FOLLOWED = (25, 100)
# First-order theory, in terms on each row of each dirty sector in a query.
_THEORY_TERMS = 32
# A search for the best depth under over-rotation runs about this many circuits.
_SEARCH_RUNS = 5
PILOT_TRIALS = 100
# The share of trials with a fault on `tgt`, which a fold runs twice.
_RERUN_SHARE = 0.2
_SHORT_ROW_QUBITS = 12
# Short rows with many terms run this much slower than the model says, as measured at n = 50.
_SHORT_ROW_SLOWDOWN = 2


class Effort(NamedTuple):
    """`threaded` is False where the rows are too short for threads to share."""

    seconds: float
    memory: int
    possible: bool
    threaded: bool = True


def expected_faults(terms: int, depth: int, noise: Noise) -> float:
    rate = sum(channel.rate for channel in noise.channels if channel.name != "over-rotation")
    return rate * _SLOTS_A_TERM * terms * depth


def _sectors(layout: Layout, depth: int, noise: Noise, design: Design, order: int | None) -> int:
    plain = default_order(layout, retraces=design.turns_back)
    if order is not None or plain:
        return sectors_held(layout, plain if order is None else order)
    epsilon = max(channel.epsilon for channel in noise.channels)
    wanted = round(_FOLLOWED[design.echo == "none"] * epsilon * depth)
    return 1 + min(wanted, 2 * layout.ancillas, most_followed(layout))


def effort(
    targets: int,
    terms: int,
    depth: int,
    noise: Noise,
    design: Design,
    *,
    trials: int,
    order: int | None = None,
) -> Effort:
    layout = Layout.indexing(targets, terms)
    if not within_limits(layout):
        return Effort(float("inf"), 0, False)
    rows, amplitudes = 2 ** (layout.controls + 1), max(LEAST_AMPLITUDES, 2**targets)
    term, push = _TERM_SECONDS * amplitudes, _PUSH_SECONDS * rows * 9 * terms
    query, sectors, compiled, theory = 16 * rows * term + 1e-4, 1, 2 * rows, 0.0
    if noise.active("over-rotation"):
        sectors = _sectors(layout, depth, noise, design, order)
        compiled = rows * (2 * layout.controls**2 + layout.controls**2 * sectors)
        query = (compiled + 16 * rows * sectors) * term + 1e-4
        push *= 10 * layout.controls**2 + 4 * sectors
        if order is None and not default_order(layout, retraces=design.turns_back):
            theory = depth * 2 * layout.ancillas * rows * _THEORY_TERMS * term
    elif noise.alters_gates:
        query, push = query + rows * targets * term, push * 4 * targets
    shortcut = depth * ((terms + 12) * term + 2e-5)
    seconds = 4 * push + theory + (depth * query if noise.alters_gates else 2 * shortcut)
    if noise.is_stochastic:
        faults = expected_faults(terms, depth, noise)
        between = depth * query * (0.5 if noise.alters_gates else min(1.0, faults / 4))
        seconds += trials * (
            _TRIAL_SECONDS + (push + query) * (1 + faults) + shortcut / 2 + between
        )
    memory = bytes_needed(layout, noise, sectors) + 4 * _BYTES_A_TERM * compiled
    return Effort(seconds, memory, True)


def fold_effort(
    width: int,
    terms: int,
    depth: int,
    noise: Noise,
    design: Design,
    *,
    trials: int,
    order: int | None = None,
) -> Effort:
    """Of one fold, with the further runs that correct its infidelity."""
    main = effort(width, terms, depth, noise, design, trials=trials, order=order)
    seconds = main.seconds * (1 + _RERUN_SHARE * noise.is_stochastic)
    if noise.active("over-rotation"):
        seconds *= _SHORT_ROW_SLOWDOWN
        seconds += 2 * effort(width, terms, depth, noise, design, trials=0, order=0).seconds
    return Effort(seconds, main.memory, main.possible, threaded=width > _SHORT_ROW_QUBITS)


def search_effort(
    targets: int, terms: int, depth: int, noise: Noise, design: Design, order: int | None = None
) -> Effort:
    """Of a search for the best depth, which leaves the interference of leaks out."""
    if order is None:
        order = default_order(Layout.indexing(targets, terms), retraces=design.turns_back)
    one = effort(targets, terms, depth, noise, design, trials=PILOT_TRIALS, order=order)
    return one._replace(seconds=one.seconds * (1 if noise.is_stochastic else _SEARCH_RUNS))
