"""What a block-engine run will take, from its size alone: for schedulers and for choosing."""

from typing import NamedTuple

from qspcap.circuit.design import Design
from qspcap.circuit.model import Layout
from qspcap.noise.channels import Noise
from qspcap.simulate.block.engine import (
    MAX_CONTROLS,
    MAX_TARGETS,
    default_order,
    sectors_held,
    vectors_needed,
)
from qspcap.simulate.memory import AMPLITUDE_BYTES

# One core, rounded up from the benchmarks: a term on one amplitude, and a row through a gate.
_TERM_SECONDS = 2.5e-10
_PUSH_SECONDS = 4e-9
_TRIAL_SECONDS = 5e-4
_SLOTS_A_TERM = 20
_BYTES_A_TERM = 200


class Effort(NamedTuple):
    seconds: float
    memory: int
    possible: bool


def expected_faults(terms: int, depth: int, noise: Noise) -> float:
    rate = sum(channel.rate for channel in noise.channels if channel.name != "over-rotation")
    return rate * _SLOTS_A_TERM * terms * depth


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
    if layout.controls > MAX_CONTROLS or targets > MAX_TARGETS:
        return Effort(float("inf"), 0, False)
    order = default_order(layout, retraces=design.turns_back) if order is None else order
    rows, amplitudes = 2 ** (layout.controls + 1), max(32, 2**targets)
    term, push = _TERM_SECONDS * amplitudes, _PUSH_SECONDS * rows * 9 * terms
    query, sectors, compiled = 16 * rows * term + 1e-4, 1, 2 * rows
    if noise.active("over-rotation"):
        sectors = sectors_held(layout, order)
        compiled = rows * (2 * layout.controls**2 + 2 * layout.controls * (sectors - 1))
        query = (compiled + 16 * rows * sectors) * term + 1e-4
        push *= 10 * layout.controls**2 + 4 * sectors
    elif noise.alters_gates:
        query, push = query + rows * targets * term, push * 4 * targets
    shortcut = depth * ((terms + 12) * term + 2e-5)
    seconds = 4 * push + (depth * query if noise.alters_gates else 2 * shortcut)
    if noise.is_stochastic:
        faults = expected_faults(terms, depth, noise)
        between = depth * query * (0.5 if noise.alters_gates else min(1.0, faults / 4))
        seconds += trials * (
            _TRIAL_SECONDS + (push + query) * (1 + faults) + shortcut / 2 + between
        )
    memory = AMPLITUDE_BYTES * amplitudes * vectors_needed(layout, noise, order)
    return Effort(seconds, memory + 4 * _BYTES_A_TERM * compiled, True)
