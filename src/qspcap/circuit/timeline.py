"""When each gate of a circuit runs, if all start as late as they can, as in Qiskit's ALAP schedule.

The circuit is gone through from its end, with time counted backward in whole numbers, so that equal
schedules are exactly equal. The schedule soon repeats, as the blocks do. So a block is scheduled
once for each state in which it finds the qubits, however deep the circuit is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Span(NamedTuple):
    """Something that keeps some qubits busy together for a `length` of time.

    `leads` is the further time for which each is busy just before that, by itself.
    """

    qubits: tuple[int, ...]
    length: int
    leads: tuple[int, ...] = (0, 0, 0)


class Wait(NamedTuple):
    """The time for which a qubit idles after the span of this number."""

    span: int
    qubit: int
    length: int


@dataclass(frozen=True, eq=False)
class Timing:
    """One block's schedule: how much longer it makes the circuit, and the waits after its spans."""

    length: int
    waits: tuple[Wait, ...]


def timings_backward(
    blocks: Sequence[tuple[Span, ...]], order: Sequence[int], qubits: int
) -> Iterator[Timing]:
    """Generate the timing of each use of a block, from the last to the first."""
    kinds: dict[tuple[Span, ...], int] = {}
    kind_of = [kinds.setdefault(spans, len(kinds)) for spans in blocks]
    # A qubit that falls so far behind is not joined to the busiest, and will never hold them up.
    most_lag = 2 * sum(span.length + max(span.leads) for spans in kinds for span in spans)
    # A state says by how much each qubit is needed later than the earliest.
    states = [(0,) * qubits]
    number_of = {states[0]: 0}
    known: dict[tuple[int, int], tuple[int, Timing]] = {}
    state = 0
    for block in reversed(order):
        key = (state, kind_of[block])
        if key not in known:
            needed_at = [-lag for lag in states[state]]
            waits = tuple(_place(blocks[block], needed_at))
            length = max(needed_at)
            lags = tuple(min(most_lag, length - time) for time in needed_at)
            if number_of.setdefault(lags, len(states)) == len(states):
                states.append(lags)
            known[key] = (number_of[lags], Timing(length, waits))
        state, timing = known[key]
        yield timing


def _place(spans: tuple[Span, ...], needed_at: list[int]) -> Iterator[Wait]:
    """Schedule spans before the times at which their qubits are needed, and move those times."""
    for number in reversed(range(len(spans))):
        qubits, length, leads = spans[number]
        end = max(map(needed_at.__getitem__, qubits))
        for qubit, lead in zip(qubits, leads, strict=False):
            if needed_at[qubit] < end:
                yield Wait(number, qubit, end - needed_at[qubit])
            needed_at[qubit] = end + length + lead


def duration(blocks: Sequence[tuple[Span, ...]], order: Sequence[int], qubits: int) -> int:
    """The length of the whole circuit.

    >>> duration([(Span((0, 1), 1), Span((2, 3), 1), Span((1, 2), 1))], [0, 0, 0], qubits=4)
    6
    """
    return sum(timing.length for timing in timings_backward(blocks, order, qubits))
