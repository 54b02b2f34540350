"""Which construction to run. This goes beyond the paper.

Each is set against those of the other algorithms, on one merit. Under a limit on failure that is
infidelity, since it is what the user of an accepted run is left with. Failed runs are repeated, and
the verdict says how often.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from qspcap.algorithms.limit import CLEAR_GAP, Limit
from qspcap.algorithms.merits.merit import Merit
from qspcap.algorithms.question import Question, Sought
from qspcap.capacity.answer import Answer, Verdict, limit_of
from qspcap.capacity.ask import Inquiry, algorithm_of
from qspcap.capacity.axes import AXES
from qspcap.capacity.sentence import HOPELESS_REPEATS, found_text, repeats_text
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.values import Value

# A round choice. Smaller harms tie, since they only show where each search for a depth stopped.
_NEGLIGIBLE_HARM = 1e-12
# The same for a bias, as a share of its limit.
_NEGLIGIBLE_BIAS = 0.02


class _Match(NamedTuple):
    """Two answers on equal terms. `level` is the score at which both were searched, if any."""

    first: Answer
    second: Answer
    merit: Merit
    level: Value | None = None

    @property
    def lead(self) -> Value:
        """The log of the factor by which the first is ahead."""
        lead = _reach(self.first, self.merit).minus(_reach(self.second, self.merit))
        # What a construction reaches is at most in proportion to the score that it is allowed.
        return lead.plus(Value(0.0, self.level.relative_error if self.level else 0.0))

    @property
    def is_won(self) -> bool:
        """Whether the first is ahead. A tie goes to the one that needs fewer qubits."""
        return (self.lead.value, self.second.qubits or 0) >= (0, self.first.qubits or 0)

    @property
    def is_clear(self) -> bool:
        """Whether it is ahead by more than the errors."""
        return self.lead.value > CLEAR_GAP * self.lead.stderr


def _sought(answer: Answer) -> Value | None:
    """The rate, size or time that was found. A range spans two standard errors each way."""
    if answer.max_rate is not None:
        return Value(answer.max_rate, answer.max_rate_stderr or 0.0)
    if its_range := answer.max_size_range or answer.max_tau_range:
        return Value(answer.max_size or answer.max_tau or 0, (its_range[1] - its_range[0]) / 4)
    return None


def _reach(answer: Answer, merit: Merit) -> Value:
    """The log of what was sought, or for a given run that of 1 over its harm."""
    if sought := _sought(answer):
        return sought.logarithm()
    least = _NEGLIGIBLE_BIAS * limit_of(answer).most if merit.needs_observable else _NEGLIGIBLE_HARM
    return max(merit.harm(merit.score(answer)), Value(least)).logarithm().scaled(-1)


def succeeds(answer: Answer) -> bool:
    """Whether a run is accepted often enough to be worth repeating."""
    return answer.failure < 1 - 1 / HOPELESS_REPEATS


def _can_run(answer: Answer) -> bool:
    return bool(answer.feasible) and succeeds(answer)


def _family(answer: Answer) -> str:
    return algorithm_of(answer.construction).title


def _name(answer: Answer) -> str:
    return f"the {CONSTRUCTIONS[answer.construction].title}"


def decide(question: Question, answers: Mapping[Inquiry, Answer]) -> Verdict:
    """Compare the answers, which are of at least two algorithms."""
    limit = question.limit
    merit = limit.merit.stand_in or limit.merit
    inquiries = {answer.construction: inquiry for inquiry, answer in answers.items()}

    @cache
    def match(first: Answer, second: Answer) -> _Match:
        """If only one was held to the stand-in, it is asked again at the other's score."""
        if not question.sought:
            return _Match(first, second, merit)
        if limit_of(first) == limit_of(second):
            return _Match(first, second, limit_of(first).merit, Value(limit.most))
        if limit_of(second).merit != merit:
            turned = match(second, first)
            return turned._replace(first=turned.second, second=turned.first)
        score = merit.score(first)
        level = Value(min(merit.most, max(merit.least, score.value)), score.stderr)
        again = inquiries[second.construction].bare_answer(Limit(level.value, merit))
        return _Match(first, again, merit, level)

    def rivals(answer: Answer) -> list[Answer]:
        return [other for other in answers.values() if _family(other) != _family(answer)]

    def standing(answer: Answer) -> tuple[bool, float]:
        is_unbeaten = all(match(answer, one).is_won for one in rivals(answer) if _can_run(one))
        return is_unbeaten, _reach(answer, merit).value

    winner = max(filter(_can_run, answers.values()), key=standing, default=None)
    best = winner or max(answers.values(), key=lambda answer: _reach(answer, merit).value)
    able = [one for one in rivals(best) if _can_run(one)]
    if winner and able:
        closest = min((match(winner, one) for one in able), key=lambda one: one.lead.value)
        hedge = "" if closest.is_clear else ", though the gap is within the errors"
        text = f"Run {_name(winner)}{hedge}. {_comparison(closest, limit)}"
        return Verdict(run=winner.construction, is_clear=closest.is_clear, sentence=text)

    others = rivals(best)
    fitting = [one for one in others if question.has_room_for(one)]
    if winner:
        text = f"Run {_name(winner)}, since {_why_not(others, fitting)}."
    else:
        families = " nor ".join(dict.fromkeys(map(_family, answers.values())))
        text = f"Neither {families} can be run within the limit."
    is_clear = winner is not None
    if any(answer.is_clear is False for answer in (best, *fitting)):
        text = f"{text.removesuffix('.')}, though one of the answers is too close to call."
        is_clear = False
    if not question.sought:
        closest = min((match(best, one) for one in others), key=lambda one: one.lead.value)
        text += f" {_comparison(closest, limit)}"
        is_clear = is_clear and (not fitting or closest.is_clear)
    elif winner and any(limit_of(one).merit != merit for one in fitting):
        text += f" Limit the {merit.name} instead to compare them on equal terms."
        is_clear = False
    return Verdict(run=winner.construction if winner else None, is_clear=is_clear, sentence=text)


def _why_not(others: list[Answer], fitting: list[Answer]) -> str:
    """Why each of the other algorithms cannot be run."""
    reasons = {_family(one): "needs more qubits than the machine has" for one in others}
    for one in sorted(fitting, key=lambda one: bool(one.feasible)):
        hopeless = f"needs over {HOPELESS_REPEATS:,} runs to succeed"
        over = f"does not keep within {limit_of(one).text}"
        reasons[_family(one)] = hopeless if one.feasible else over
    return ", and ".join(f"{family} {reason}" for family, reason in reasons.items())


def _comparison(match: _Match, limit: Limit) -> str:
    merit = match.merit
    # The one that may have to be repeated comes last, and the sentence ends with how often.
    steady, other = sorted(match[:2], key=lambda one: CONSTRUCTIONS[one.construction].post_selected)
    first = f"{_name(steady)} {_achievement(steady, merit)}"
    if not succeeds(other):
        return f"{_family(other)} all but never succeeds, and {first}."
    opening = "On the same run"
    if match.level:
        opening = f"At an equal {merit.name} of {merit.text(match.level.value)}"
        if match.level.value != limit.most:
            opening += f", as in {_name(other)}'s answer"
    text = f"{opening}, {first}, while {_name(other)} {_achievement(other, merit)}"
    if CONSTRUCTIONS[other.construction].post_selected:
        text += f" and {repeats_text(1 / (1 - other.failure))}"
    return f"{text}."


def _achievement(answer: Answer, merit: Merit) -> str:
    def found(value: float, sought: Sought, unit: str = "") -> str:
        is_bound = value >= AXES[sought].most or answer.is_lower_bound
        return f"{'at least ' if is_bound else ''}{unit}{found_text(answer)}"

    if answer.max_rate is not None:
        return f"tolerates a rate of {found(answer.max_rate, Sought.RATE)}"
    if answer.max_size == 0:
        return "reaches no chain"
    if answer.max_size is not None:
        return f"reaches {found(answer.max_size, Sought.SIZE)} sites"
    if answer.max_tau is not None:
        return f"reaches {found(answer.max_tau, Sought.TIME, 'tau = ')}"
    return merit.outcome(answer)
