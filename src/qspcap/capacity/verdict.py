"""Which to run: QSP or a product formula. This goes beyond the paper.

The two are compared at equal infidelity, since that is what the user of an accepted run is left
with. QSP's failed runs are repeated, and the verdict says how often.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from qspcap.capacity.answer import Answer, Verdict
from qspcap.capacity.calibration import hazard
from qspcap.capacity.fits import Value
from qspcap.capacity.highest_rate import MOST_RATE
from qspcap.capacity.largest_chain import MAX_CHAIN
from qspcap.capacity.limit import LEAST_LIMIT, MOST_LIMIT, predicted
from qspcap.capacity.longest_time import MOST_TAU
from qspcap.capacity.question import Question
from qspcap.capacity.sentence import HOPELESS_REPEATS, percent, repeats_text, rounded
from qspcap.circuit.design import Design
from qspcap.circuit.gates import SHAPES
from qspcap.circuit.model import STEP
from qspcap.noise.channels import Channel, SlotKind
from qspcap.simulate.quantities import Quantity

# A gap of fewer standard errors than this is not called clear. It is the usual choice.
_CLEAR_GAP = 2
# These are round choices. Smaller hazards tie, since they only show where each search stopped.
_NEGLIGIBLE_HAZARD = 1e-12
# A smaller infidelity is not written as a percentage.
_LEAST_PERCENT = 1e-4
# This keeps a logarithm finite.
_TINY = 1e-300
_FORMULA_SLOTS = [SlotKind(STEP, gate, "tgt") for gate in SHAPES if gate != "ccx"]


class _Match(NamedTuple):
    """One construction of QSP, and the product formula on equal terms with it.

    `infidelity` is that at which both were searched for a limit, or None for a given run.
    """

    qsp: Answer
    formula: Answer
    infidelity: Value | None = None

    @property
    def lead(self) -> Value:
        """The log of the factor by which the product formula is ahead."""
        lead = _log_merit(self.formula).minus(_log_merit(self.qsp))
        # What the formula reaches is at most in proportion to the infidelity that it is allowed.
        return lead.plus(Value(0.0, _logarithm(self.infidelity or Value(1.0)).stderr))

    def clearly_favours(self, answer: Answer) -> bool:
        """Whether this answer's algorithm is ahead, by more than the errors."""
        lead = self.lead.value if answer.trotter_order else -self.lead.value
        return lead > _CLEAR_GAP * self.lead.stderr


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
    harm = hazard(predicted(answer, Quantity.INFIDELITY))
    return _logarithm(max(harm, Value(_NEGLIGIBLE_HAZARD))).scaled(-1)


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
        if not _is_search(question):
            return _Match(answer, formula)
        if question.limits_infidelity:
            return _Match(answer, formula, Value(question.limit.most))
        allowed = min(MOST_LIMIT, max(LEAST_LIMIT, answer.infidelity))
        infidelity = Value(allowed, answer.infidelity_stderr)
        return _Match(answer, formula_at(infidelity.value), infidelity)

    matches = [on_equal_terms(answer) for answer in runnable]
    # A tie goes to the product formula, which needs fewer qubits and no repeats.
    won = [match for match in matches if match.lead.value < 0 or not _can_run(formula)]
    if won:
        match = max(won, key=lambda match: _log_merit(match.qsp).value)
        winner = match.qsp
    else:
        match = min(matches, key=lambda match: match.lead.value)
        winner = formula
    is_clear = match.clearly_favours(winner)
    hedge = "" if is_clear else ", though the gap is within the errors"
    text = f"Run {_name(winner)}{hedge}. {_comparison(question, match)}"
    return Verdict(run=winner.construction, is_clear=is_clear, sentence=text)


def _without_qsp(question: Question, qsp: Sequence[Answer], formula: Answer) -> Verdict:
    """The verdict where no construction of QSP can run within the limit."""
    fits = any((answer.qubits or 0) <= (question.machine_qubits or math.inf) for answer in qsp)
    run = formula.construction if _can_run(formula) else None
    is_clear = run is not None
    if run is None:
        text = "Neither QSP nor a product formula can be run within the limit."
    elif not fits:
        text = "Run the product formula, since QSP needs more qubits than the machine has."
    elif any(answer.feasible for answer in qsp):
        text = (
            f"Run the product formula, since QSP needs over {HOPELESS_REPEATS:,} runs to succeed."
        )
    else:
        text = f"Run the product formula, since QSP does not keep within {question.limit.text}."

    if not _is_search(question):
        match = min((_Match(answer, formula) for answer in qsp), key=lambda match: match.lead.value)
        text += f" {_comparison(question, match)}"
        is_clear = is_clear and (not fits or match.clearly_favours(formula))
    elif run and fits and not question.limits_infidelity:
        text += " Limit the infidelity instead to compare them on equal terms."
        is_clear = False
    return Verdict(run=run, is_clear=is_clear, sentence=text)


def _name(answer: Answer) -> str:
    return "the product formula" if answer.trotter_order else f"the {answer.construction} circuit"


def _comparison(question: Question, match: _Match) -> str:
    qsp, formula, infidelity = match
    if (qsp.repeats or math.inf) > HOPELESS_REPEATS:
        return f"QSP all but never succeeds, and the product formula {_reach(formula, formula)}."
    if infidelity is None:
        opening = "On the same run"
    elif question.limits_infidelity:
        opening = f"At an equal infidelity of {_fraction(infidelity.value, infidelity.value)}"
    else:
        shown = _fraction(infidelity.value, infidelity.value)
        opening = f"At an equal infidelity of {shown}, as in {_name(qsp)}'s answer"
    return (
        f"{opening}, the product formula {_reach(formula, qsp)}, "
        f"while {_name(qsp)} {_reach(qsp, formula)} and {repeats_text(qsp.repeats or 1)}."
    )


def _reach(answer: Answer, rival: Answer) -> str:
    """What an answer achieves, written so that it can be compared with its rival's."""
    if answer.max_rate is not None:
        return f"bears a rate of {_at_least(answer.max_rate, MOST_RATE)}{answer.max_rate:.2g}"
    if answer.max_size == 0:
        return "reaches no chain"
    if answer.max_size is not None:
        return f"reaches {_at_least(answer.max_size, MAX_CHAIN)}{answer.max_size} sites"
    if answer.max_tau is not None:
        return f"reaches {_at_least(answer.max_tau, MOST_TAU)}tau = {rounded(answer.max_tau, 3)}"
    own, other = (predicted(one, Quantity.INFIDELITY).value for one in (answer, rival))
    return f"has an infidelity of {_fraction(own, min(own, other))}"


def _at_least(found: float, ceiling: float) -> str:
    return "at least " if found >= ceiling else ""


def _fraction(infidelity: float, least_beside_it: float) -> str:
    return percent(infidelity) if least_beside_it >= _LEAST_PERCENT else f"{infidelity:.2g}"


def _acts_on_only_one(channel: Channel) -> bool:
    return channel.subcircuits == (STEP,) or not any(map(channel.covers, _FORMULA_SLOTS))


def caveats_on(question: Question, chosen: Answer, formula_design: Design) -> Iterator[str]:
    """Generate a sentence for each way in which the question itself handicaps one side."""
    if question.depth is not None:
        fixed = "The product formula's" if chosen.trotter_order else "QSP's"
        yield f"{fixed} depth was fixed at {question.depth:,}, which may not be its best."
    if formula_design.trotter_order is not None:
        yield f"Only a formula of order {formula_design.trotter_order} was tried."
    if any(map(_acts_on_only_one, question.noise.channels)):
        yield "Some of the noise is restricted to gates or qubits that only one of the two has."
