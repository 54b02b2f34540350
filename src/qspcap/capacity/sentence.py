"""A capacity answer in plain words: what can be done, or else what stands in the way."""

from typing import NamedTuple

from qspcap.capacity.answer import Answer
from qspcap.capacity.largest_chain import MAX_CHAIN
from qspcap.capacity.limit import Limit, predicted
from qspcap.capacity.longest_time import MOST_TAU
from qspcap.simulate.quantities import Quantity

# Past this many repeats a run is said to all but never succeed. It is a round choice.
HOPELESS_REPEATS = 1000


class Asked(NamedTuple):
    """What a sentence says of the question.

    Attributes:
        limit: The limit on failure or infidelity.
        sites: The length of the chain that the answer describes, or None for another Hamiltonian.
        machine: The device's name, or None if only its noise is known.
        machine_qubits: The most qubits that a circuit can have there, or None.
        most_sites: The longest chain that fits on those qubits.
        channel: The channel whose highest rate was sought, or None.
    """

    limit: Limit
    sites: int | None
    machine: str | None
    machine_qubits: int | None
    most_sites: int
    channel: str | None


def percent(fraction: float) -> str:
    """Write a probability to two digits, and never as 100% unless it is.

    >>> [percent(fraction) for fraction in (0.1, 0.0234, 0.9912, 0.99999, 2e-7)]
    ['10%', '2.3%', '99.1%', 'over 99.9%', 'under 0.001%']
    """
    if fraction > 0.999:
        return "over 99.9%"
    if fraction < 1e-5:
        return "under 0.001%"
    return f"{fraction:.1%}" if fraction > 0.99 else f"{100 * fraction:.2g}%"


def rounded(number: float, digits: int = 2) -> str:
    """Write a number to so many digits, in full unless it is small.

    >>> rounded(41_234.5), rounded(2.345), rounded(2500, 4)
    ('41,000', '2.3', '2,500')
    """
    return f"{float(f'{number:.{digits}g}'):,.12g}"


def sentence(answer: Answer, asked: Asked) -> str:
    """Say what the answer is, for a person who has not seen the table."""
    where = f" on {asked.machine}" if asked.machine else ""
    circuit = f"the {answer.construction} circuit"
    if answer.trotter_order:
        circuit = f"a product formula of order {answer.trotter_order}"
    if answer.reading:
        where += f", and over-rotation read as {answer.reading}"
    opening = f"With {circuit}{where}, "
    limit = asked.limit.text
    if answer.max_rate is not None or asked.limit.is_met(answer) or answer.max_tau:
        return opening + _what_is_possible(answer, asked, limit)
    return opening + _what_is_not(answer, asked, limit)


def _system(asked: Asked) -> str:
    return f"a chain of {asked.sites} sites" if asked.sites else "this Hamiltonian"


def _what_is_possible(answer: Answer, asked: Asked, limit: str) -> str:
    time = f"tau = {rounded(answer.tau, 4)}"
    outcome = _outcome(answer, asked.limit)
    # A search by simulation stops within its sampling error of the limit, on either side.
    if answer.method in ("simulated", "folded") and not asked.limit.is_met(answer):
        limit = f"about {limit}"
    if not answer.feasible:
        return (
            f"{_system(asked)} cannot be run: {_shortage(answer, asked)}. "
            f"With enough qubits it would keep within {limit} for {time}, where it {outcome}."
        )
    if answer.max_rate is not None:
        return (
            f"{_system(asked)} keeps within {limit} for {time} "
            f"at {asked.channel} rates of up to {answer.max_rate:.2g}. It then {outcome}."
        )
    if answer.max_tau is not None:
        how_long = "at least" if answer.max_tau == MOST_TAU else "up to"
        return (
            f"{_system(asked)} keeps within {limit} for {how_long} tau = {rounded(answer.tau, 3)}, "
            f"a time of {rounded(answer.max_time or 0, 3)}. It then {outcome}."
        )
    if answer.max_size is not None:
        text = (
            f"the largest chain that keeps within {limit} has {answer.max_size} sites. "
            f"For {time} it {outcome}."
        )
        if answer.max_size == MAX_CHAIN:
            return f"{text} No longer chain was tried."
        if answer.max_size == asked.most_sites:
            return f"{text} A longer one needs more than the {asked.machine_qubits} qubits there."
        return text
    return f"{_system(asked)} keeps within {limit} for {time}: it {outcome}."


def _what_is_not(answer: Answer, asked: Asked, limit: str) -> str:
    time = f"tau = {rounded(answer.tau, 4)}"
    outcome = _outcome(answer, asked.limit)
    if answer.max_size is not None:
        text = f"no chain keeps within {limit}: even one of 2 sites, for {time}, {outcome}."
    elif answer.max_tau is not None:
        text = (
            f"no time is short enough for {_system(asked)} to keep within {limit}: "
            f"even {_shortest(answer)} {outcome}."
        )
    else:
        text = f"{_system(asked)} does not keep within {limit} for {time}: it {outcome}."
    if asked.machine_qubits is not None and (answer.qubits or 0) > asked.machine_qubits:
        text += f" Also, {_shortage(answer, asked)}."
    if answer.error_reduction is None:
        return text + _no_factor_helps(answer, asked.limit)
    digits = 3 if answer.error_reduction < 2 else 2
    return f"{text} Errors must fall by a factor of {rounded(answer.error_reduction, digits)}."


def _shortest(answer: Answer) -> str:
    return (
        "the shortest circuit" if answer.trotter_order else f"a circuit of {answer.depth} queries"
    )


def _no_factor_helps(answer: Answer, limit: Limit) -> str:
    if not answer.trotter_order:
        return " At this depth the series alone takes up about all of that: go deeper."
    own_share = answer.budget.sources.get("formula", 0.0) if answer.budget else 0.0
    if own_share * answer.infidelity < limit.most / 2:
        return ""  # the factor would have taken too many exact runs
    return " The formula's own error takes up about all of that: take more steps."


def _shortage(answer: Answer, asked: Asked) -> str:
    return f"it needs {answer.qubits} qubits, and the machine has {asked.machine_qubits}"


def _outcome(answer: Answer, limit: Limit) -> str:
    """How the run does, with the limited quantity first."""
    infidelity = percent(predicted(answer, Quantity.INFIDELITY).value)
    if answer.trotter_order:
        steps = "one step" if answer.depth == 1 else f"{answer.depth:,} steps"
        return f"has {infidelity} infidelity, in {steps}"
    if answer.repeats is None or answer.repeats > HOPELESS_REPEATS:
        return "all but never succeeds"
    if limit.quantity == Quantity.FAILURE:
        return f"fails {percent(answer.failure)} of the time, with {infidelity} infidelity"
    return f"has {infidelity} infidelity, and {repeats_text(answer.repeats)}"


def repeats_text(repeats: float) -> str:
    """Say how often a run is repeated.

    >>> repeats_text(1.234), repeats_text(1.001)
    ('takes 1.23 runs to succeed', 'hardly ever fails')
    """
    runs = rounded(repeats, 3)
    return "hardly ever fails" if runs == "1" else f"takes {runs} runs to succeed"
