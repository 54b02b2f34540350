"""Which to run: QSP or a product formula. This goes beyond the paper.

The two are compared at equal infidelity, since that is what the user of an accepted run is left
with. QSP's failed runs are repeated, and the verdict says how often.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from qspcap.capacity.answer import Answer, Verdict
from qspcap.capacity.calibration import hazard
from qspcap.capacity.fits import Value
from qspcap.capacity.limit import LEAST_LIMIT, predicted
from qspcap.capacity.question import Question
from qspcap.capacity.sentence import HOPELESS_REPEATS, percent, rounded
from qspcap.circuit.model import STEP
from qspcap.noise.channels import Channel
from qspcap.simulate.quantities import Quantity

# A gap of fewer standard errors than this is not called clear. It is the usual choice.
_CLEAR_GAP = 2
# This keeps a logarithm finite.
_TINY = 1e-300
# A smaller infidelity is not written as a percentage. It is a round choice.
_LEAST_PERCENT = 1e-4


class _Match(NamedTuple):
    """One construction of QSP, and the product formula on equal terms with it."""

    qsp: Answer
    formula: Answer

    @property
    def lead(self) -> Value:
        """The log of the factor by which the product formula is ahead."""
        return _log_merit(self.formula).minus(_log_merit(self.qsp))


def _log_merit(answer: Answer) -> Value:
    """The log of what was sought. For a given run it is that of 1 over the hazard of infidelity."""
    if answer.max_rate is not None:
        return _logarithm(Value(answer.max_rate, answer.max_rate_stderr or 0.0))
    for sought, its_range in (
        (answer.max_size, answer.max_size_range),
        (answer.max_tau, answer.max_tau_range),
    ):
        if sought is not None and its_range is not None:
            # A range spans two standard errors each way.
            return _logarithm(Value(sought, (its_range[1] - its_range[0]) / 4))
    return _logarithm(hazard(predicted(answer, Quantity.INFIDELITY))).scaled(-1)


def _logarithm(number: Value) -> Value:
    if number.value <= 0:
        return Value(math.log(_TINY))
    return Value(math.log(number.value), number.stderr / number.value)


def _is_search(question: Question) -> bool:
    return question.system is None or question.longest or question.sought_channel is not None


def _can_run(answer: Answer) -> bool:
    return bool(answer.feasible) and (answer.repeats or math.inf) <= HOPELESS_REPEATS


def decide(
    question: Question,
    qsp: Sequence[Answer],
    formula: Answer,
    formula_at: Callable[[float], Answer],
) -> Verdict:
    """Compare the answers. `formula_at` answers for the product formula at another infidelity."""
    runnable = [answer for answer in qsp if _can_run(answer)]
    if not runnable:
        return _without_qsp(question, qsp, formula)

    def on_equal_terms(answer: Answer) -> _Match:
        if question.limits_infidelity or not _is_search(question):
            return _Match(answer, formula)
        return _Match(answer, formula_at(max(LEAST_LIMIT, answer.infidelity)))

    match = min(map(on_equal_terms, runnable), key=lambda match: match.lead.value)
    # A tie goes to the product formula, which needs fewer qubits and no repeats.
    winner = formula if match.lead.value >= 0 and _can_run(formula) else match.qsp
    is_clear = abs(match.lead.value) > _CLEAR_GAP * match.lead.stderr
    advice = f"Run {_name(winner)}" + ("" if is_clear else ", though the gap is within the errors")
    text = f"{advice}. {_comparison(question, match)}{_caveat(question)}"
    return Verdict(run=winner.construction, is_clear=is_clear, sentence=text)


def _without_qsp(question: Question, qsp: Sequence[Answer], formula: Answer) -> Verdict:
    """The verdict where no construction of QSP can run within the limit."""
    if _can_run(formula):
        text = "Run the product formula: it alone can be run within the limit."
    else:
        text = "Neither QSP nor a product formula can be run within the limit."
    if not _is_search(question):
        match = min((_Match(answer, formula) for answer in qsp), key=lambda match: match.lead.value)
        text += f" {_comparison(question, match)}"
    run = formula.construction if _can_run(formula) else None
    return Verdict(run=run, is_clear=run is not None, sentence=text + _caveat(question))


def _name(answer: Answer) -> str:
    return "the product formula" if answer.trotter_order else f"the {answer.construction} circuit"


def _comparison(question: Question, match: _Match) -> str:
    qsp, formula = match
    if (qsp.repeats or math.inf) > HOPELESS_REPEATS:
        return f"QSP all but never succeeds, and the product formula {_reach(formula)}."
    opening = "On the same run"
    if _is_search(question):
        infidelity = question.limit.most if question.limits_infidelity else qsp.infidelity
        opening = f"At an equal infidelity of {_fraction(infidelity)}"
    return (
        f"{opening}, the product formula {_reach(formula)}, while {_name(qsp)} {_reach(qsp)} "
        f"and takes {rounded(qsp.repeats or 1, 3)} runs to succeed."
    )


def _reach(answer: Answer) -> str:
    if answer.max_rate is not None:
        return f"bears a rate of {answer.max_rate:.2g}"
    if answer.max_size is not None:
        return f"reaches {answer.max_size} sites" if answer.max_size else "reaches no chain"
    if answer.max_tau is not None:
        return f"reaches tau = {rounded(answer.max_tau, 3)}"
    return f"has an infidelity of {_fraction(predicted(answer, Quantity.INFIDELITY).value)}"


def _fraction(infidelity: float) -> str:
    """Write an infidelity so that two small ones can still be told apart."""
    return percent(infidelity) if infidelity >= _LEAST_PERCENT else f"{infidelity:.2g}"


def _spares_the_formula(channel: Channel) -> bool:
    misses_steps = bool(channel.subcircuits) and STEP not in channel.subcircuits
    return misses_steps or (bool(channel.registers) and "tgt" not in channel.registers)


def _caveat(question: Question) -> str:
    if any(map(_spares_the_formula, question.noise.channels)):
        return " Channels that are restricted to QSP's subcircuits or registers act on QSP alone."
    return ""
