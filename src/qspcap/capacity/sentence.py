"""A capacity answer in plain words: what can be done, or else what stands in the way."""

import math
from collections.abc import Iterator

from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.run import Run
from qspcap.capacity.answer import Answer
from qspcap.capacity.axes import AXES
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.trotter.formula import BLANES_MOAN
from qspcap.simulate.device_error import MEDIANS
from qspcap.simulate.observed import MITIGATION, RANDOM_MEANS
from qspcap.simulate.states import is_random
from qspcap.values import DOWN, UP, rounded

# Both are round choices. Past this many repeats a run is said to all but never succeed.
HOPELESS_REPEATS = 1000
# The failure and infidelity at which an accepted run is said to be of no use.
_USELESS = 0.9


def written(number: float, digits: int = 2, *way: str) -> str:
    """Write a number to so many digits, in full unless it is small. `way` is that of `rounded`.

    >>> written(41_234.5), written(2.375, 2, DOWN), written(2500, 4)
    ('41,000', '2.3', '2,500')
    """
    return f"{rounded(number, digits, *way):,.12g}"


def found_text(answer: Answer, rate_digits: int = 2) -> str:
    """The rate, size or time that a search found, rounded so that it still meets the limit."""
    if answer.max_rate is not None:
        return written(answer.max_rate, rate_digits, DOWN)
    if answer.max_tau is not None:
        return written(answer.max_tau, AXES[Sought.TIME].digits, DOWN)
    return str(answer.max_size)


def repeats_text(repeats: float) -> str:
    """Say how often a run is repeated.

    >>> repeats_text(1.234), repeats_text(1.001)
    ('takes 1.23 runs to succeed', 'hardly ever fails')
    """
    runs = written(repeats, 3)
    return "hardly ever fails" if runs == "1" else f"takes {runs} runs to succeed"


def sentence(
    answer: Answer,
    asked: Question,
    *,
    is_longest_that_fits: bool,
    rate_digits: int,
    obstacle: str | None,
) -> str:
    """Say what the answer is, for a person who has not seen the table.

    Args:
        answer: All but its words.
        asked: The question of how the answer's one run does.
        is_longest_that_fits: Whether a size was sought, and no longer chain could be tried.
        rate_digits: The digits to which a highest rate can be rounded down, and still pass.
        obstacle: Why lower errors would not meet the limit, if they would not.
    """
    title = CONSTRUCTIONS[answer.construction].title
    opening = f"With the {title}"
    if answer.trotter_order:
        whose = "Blanes and Moan's" if answer.trotter_scheme == BLANES_MOAN else "a"
        opening = f"With {whose} {title} of order {answer.trotter_order}"
    if answer.device:
        opening += f" on {answer.device}"
    if answer.precision:
        opening += f" in Clifford+T gates, at a precision of {answer.precision:g}"
    if answer.reading:
        opening += f", and over-rotation read as {answer.reading}"
    if answer.state == "random" and not asked.needs_bias:
        opening += ", and from a random input in place of the given state"
    elif asked.observable and is_random(asked.state):
        opening += ", and from a random input"
    elif answer.state and answer.state != "random":
        opening += f", and from the state {answer.state}"
    if asked.limit.is_met(answer):
        possible = _what_is_possible(answer, asked, is_longest_that_fits, rate_digits)
        return f"{opening}, {possible}{_what_is_measured(answer, asked)}"
    text = f"{opening}, {_what_is_not(answer, asked)}"
    if not asked.has_room_for(answer):
        text += f" Also, {_shortage(answer, asked)}."
    if answer.error_reduction is not None:
        factor = written(answer.error_reduction, 3 if answer.error_reduction < 2 else 2, UP)
        text += f" Errors must fall by a factor of {factor}."
    if obstacle:
        text += f" {obstacle.capitalize()}."
    return text + _what_is_measured(answer, asked)


def _what_is_measured(answer: Answer, asked: Question) -> str:
    """The sentences on any observable, each after a space."""
    seen = answer.observable
    if seen is None or not answer.repeats or answer.repeats > HOPELESS_REPEATS:
        return ""
    if answer.is_bounded:
        return " That bias is only an upper bound, for a random input." * asked.needs_bias
    opening = f" From the state {asked.state_title}," if answer.state == "random" else " At the end"
    if math.isnan(seen.noisy):
        return f" The patches have not converged, so there is no value of {seen.name}."
    exact = "the patches give no exact value"
    if not math.isnan(seen.exact):
        exact = f"the exact value is {seen.exact:.3g}"
    text = f"{opening} it would measure {seen.name} as {seen.noisy:.3g}, where {exact}."
    # Pure noise leaves every Pauli string at 0.
    if asked.observable and abs(seen.exact - asked.observable.operator.identity) < seen.worst_bias:
        text += (
            " Pure noise would be within the worst bias there, so seek the signal at other times."
        )
    if seen.shots:
        shots = f"{seen.shots:,} shot{'s' * (seen.shots > 1)}"
        if seen.mitigated_shots:
            shots += f", or at least {seen.mitigated_shots:,} with mitigation"
        text += f" A standard error as large as the worst bias takes {shots}."
        text += " A tenth of that error takes 100 times as many."
    return text


def _system(asked: Question) -> str:
    return f"a chain of {asked.sites} sites" if asked.sites else "this Hamiltonian"


def _time(run: Run, asked: Question) -> str:
    tau = f"tau = {written(run.tau, 4)}"
    return tau if asked.time is None else f"a time of {written(asked.time, 4)} ({tau})"


def _what_is_possible(
    answer: Answer, asked: Question, is_longest_that_fits: bool, rate_digits: int
) -> str:
    limit, time, outcome = asked.limit.text, _time(answer, asked), _outcome(answer, asked)
    keeps = f"{_system(asked)} keeps within {limit}"
    if not answer.feasible:
        return (
            f"{_system(asked)} cannot be run: {_shortage(answer, asked)}. "
            f"With enough qubits it would keep within {limit} for {time}, where it {outcome}."
        )
    if answer.max_rate is not None:
        kind = f"{'logical ' if answer.precision else ''}{asked.noise.channels[0].name}"
        rates = f"{kind} rates of up to {found_text(answer, rate_digits)}"
        return f"{keeps} for {time} at {rates}. It then {outcome}."
    if answer.max_tau is not None:
        how_long = "at least" if answer.is_lower_bound else "up to"
        time = f"tau = {found_text(answer)}, a time of {written(answer.max_time or 0, 4, DOWN)}"
        text = f"{keeps} for {how_long} {time}. It then {outcome}."
        least, most = map(written, answer.max_tau_range or (0, 0))
        if least == most or answer.is_lower_bound:
            return text
        return f"{text} Within two standard errors, that tau is from {least} to {most}."
    if answer.max_size is not None:
        text = (
            f"the largest chain that keeps within {limit} has {answer.max_size} sites. "
            f"For {time} it {outcome}."
        )
        if answer.max_size == AXES[Sought.SIZE].most:
            return f"{text} No longer chain was tried."
        if is_longest_that_fits:
            return f"{text} A longer one needs more than the {asked.machine_qubits} qubits there."
        return text
    return _of_given_run(answer, asked)


def _what_is_not(answer: Answer, asked: Question) -> str:
    limit, time, outcome = asked.limit.text, _time(answer, asked), _outcome(answer, asked)
    opening, even = (
        ("no", "even ") if answer.is_clear else ("it is too close to call whether any", "")
    )
    if answer.max_size is not None:
        return f"{opening} chain keeps within {limit}: {even}one of 2 sites, for {time}, {outcome}."
    if answer.max_tau is not None:
        return (
            f"{opening} time is short enough for {_system(asked)} to keep within {limit}: "
            f"{even}the shortest circuit {outcome}."
        )
    return _of_given_run(answer, asked)


def _of_given_run(answer: Answer, asked: Question) -> str:
    """Whether it keeps within the limit, when nothing was sought."""
    rest = f"within {asked.limit.text} for {_time(answer, asked)}: it {_outcome(answer, asked)}."
    if not answer.is_clear:
        return f"it is too close to call whether {_system(asked)} keeps {rest}"
    return f"{_system(asked)} {'keeps' if asked.limit.is_met(answer) else 'does not keep'} {rest}"


def _shortage(answer: Answer, asked: Question) -> str:
    return f"it needs {answer.qubits} qubits, and the machine has {asked.machine_qubits}"


def _outcome(answer: Answer, asked: Question) -> str:
    """How the run does, with the limited merit first."""
    merit = asked.limit.merit
    limited = merit.outcome(answer)
    if not CONSTRUCTIONS[answer.construction].post_selected:
        return f"{limited}, in {'one step' if answer.depth == 1 else f'{answer.depth:,} steps'}"
    if answer.repeats is None or answer.repeats > HOPELESS_REPEATS:
        return "all but never succeeds"
    if other := merit.stand_in:
        return f"{limited}, with {other.text(other.score(answer).value)} {other.name}"
    return f"{limited}, and {repeats_text(answer.repeats)}"


def notes(answer: Answer, question: Question) -> Iterator[str]:
    """The notes that any construction's answer may need."""
    if question.idle_qubits:
        yield f"qubits: the {question.idle_qubits:,} that no term acts on are left out"
    if answer.is_lower_bound and answer.tau < AXES[Sought.TIME].most and not answer.is_bounded:
        yield (
            f"{answer.construction}: its time is a lower bound, past which the runs have not "
            "converged or would take too long"
        )
    if answer.observable and answer.observable.mitigated_shots:
        yield f"shots: {MITIGATION}"
    if question.observable and is_random(question.state):
        yield f"state: {RANDOM_MEANS}"
    if answer.state == "random" and not question.needs_bias:
        advice = "" if question.system is None else " (--method simulate)"
        yield f"state: this method holds only for random inputs, unlike a whole simulation{advice}"
    for what in answer.outside or ():
        if what == "channel":
            yield "outside: the calibration has no runs of long chains under this channel"
        else:
            not_run = f"kind of {what}" if what == "over-rotation" else what
            yield f"outside: the calibration did not run this {not_run}, so the error bar is wider"
    if answer.device:
        yield f"device: {MEDIANS}"
    if answer.repeats and min(answer.failure, answer.infidelity) > _USELESS:
        yield "repeats: where nearly all runs fail, one passes only by luck, and is of no use"
