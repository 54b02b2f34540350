"""One question put to the construction that was named, or to every one, with the verdict."""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from qspcap.algorithms.cost import unmatched_channels
from qspcap.algorithms.limit import Limit
from qspcap.algorithms.patience import Patience
from qspcap.algorithms.question import Question
from qspcap.capacity.answer import Answer, Verdict
from qspcap.capacity.ask import Inquiry, algorithm_of
from qspcap.capacity.verdict import decide, succeeds
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.design import Design
from qspcap.circuit.synthesis import with_stand_in_words
from qspcap.errors import InputError
from qspcap.hamiltonian.chain import spin_chain
from qspcap.noise.channels import RESTRICTIONS

# Unasked, the other algorithms may simulate for this share of the time of the one that was named,
# or else for so many seconds. Both are round choices.
_RIVALS_SHARE = 0.5
_LEAST_SECONDS = 2.0
# To give an input or an observable is to ask for simulations, so they then have longer.
_LEAST_SECONDS_FOR_A_STATE = 60.0
# A circuit of this depth, on a chain of this length, has every kind of gate that a larger one has.
_TYPICAL_DEPTH = 8
_TYPICAL_SITES = 6

_log = logging.getLogger(__name__)


def answer_of(question: Question, *, compare: bool) -> Answer:
    """The answer for the question's construction. `compare` adds the others' and the verdict."""
    named = question.construction
    family = CONSTRUCTIONS[named].algorithm
    names = list(dict.fromkeys([named, *CONSTRUCTIONS])) if compare else [named]
    names.sort(key=lambda name: CONSTRUCTIONS[name].algorithm != family)
    unmatched = _unmatched(question, names)

    answers: dict[Inquiry, Answer] = {}
    unanswered = {}
    rivals_patience = None
    for number, name in enumerate(names, 1):
        _log.info("%s (%d of %d)", name, number, len(names))
        try:
            if CONSTRUCTIONS[name].algorithm == family:
                inquiry = Inquiry(_put_to(name, question, _own_patience(question)))
            else:
                spent = sum(inquiry.question.patience.spent for inquiry in answers)
                is_asked = question.wants_state or question.observable
                least = _LEAST_SECONDS_FOR_A_STATE if is_asked else _LEAST_SECONDS
                seconds = max(least, _RIVALS_SHARE * spent)
                rivals_patience = rivals_patience or Patience(seconds)
                rivals_patience.advice = f"--construction {name} waits longer"
                inquiry = Inquiry(_put_to(name, _for_a_rival(question), rivals_patience))
            answers[inquiry] = _with_remarks(inquiry.answer(), question.limit, unmatched[name])
        except InputError as error:
            if name == named:
                raise
            unanswered[name] = str(error)

    chosen, *others = answers.values()
    if not compare:
        return chosen
    verdict = _verdict(question, answers, unanswered, unmatched)
    return replace(chosen, others=tuple(others), verdict=replace(verdict, unanswered=unanswered))


def _own_patience(question: Question) -> Patience:
    if question.method == "simulate":
        return Patience(math.inf)
    seconds = algorithm_of(question.construction).most_seconds
    return Patience(seconds, "--method simulate waits for them")


def _for_a_rival(question: Question) -> Question:
    """One algorithm's depth says nothing of another's, and nor does its fold."""
    method = question.method if question.fold is None else "auto"
    return replace(question, depth=None, fold=None, method=method)


def _put_to(name: str, question: Question, patience: Patience) -> Question:
    return replace(
        question,
        construction=name,
        limit=question.limit.applied_to(name),
        trotter_order=question.trotter_order if CONSTRUCTIONS[name].orders else None,
        trotter_scheme=question.trotter_scheme if CONSTRUCTIONS[name].orders else None,
        patience=patience,
    )


def _unmatched(question: Question, names: list[str]) -> dict[str, list[str]]:
    """By construction, the user's channels that match no gate. Refuse if nothing would err."""
    noise = question.noise
    written = noise.channels[len(question.device.noise.channels) if question.device else 0 :]
    unmatched: dict[str, list[str]] = {name: [] for name in names}
    if not any(getattr(channel, field) for channel in written for field in RESTRICTIONS):
        return unmatched
    system = spin_chain(_TYPICAL_SITES) if question.system is None else question.hamiltonian
    for name in names:
        design = Design(construction=name, gate_set=noise.hardware.gate_set)
        with suppress(InputError):  # the construction's own answer will say what it refuses
            circuit = design.definition.outline(system, _TYPICAL_DEPTH, design.unsynthesized)
            unmatched[name] = unmatched_channels(with_stand_in_words(circuit, design), written)
    matches_none = all(len(lines) == len(noise.channels) for lines in unmatched.values())
    if matches_none and not noise.hardware.has_faults:
        raise InputError(
            "no channel of this noise matches any gate of these circuits, so it would do no harm: "
            f"check its {', '.join(RESTRICTIONS)} against the {noise.hardware.gate_set} gate set "
            "(only cnot and clifford-t have T gates)"
        )
    return unmatched


def _with_remarks(answer: Answer, limit: Limit, unmatched: list[str]) -> Answer:
    """Add to the sentence each way in which the question does not suit this construction."""
    sentences = [answer.sentence or "", *(f"{line.capitalize()}." for line in unmatched)]
    if (applied := limit.applied_to(answer.construction)) != limit:
        sentences.append(
            f"As it has no post-selection, the limit on {limit.merit.name} is applied to its "
            f"{applied.merit.name}."
        )
    return replace(answer, sentence=" ".join(sentences))


def _verdict(
    question: Question,
    answers: Mapping[Inquiry, Answer],
    unanswered: Mapping[str, str],
    unmatched: Mapping[str, list[str]],
) -> Verdict:
    """There is none unless two algorithms have answers that can be put on equal terms."""
    try:
        if len({inquiry.algorithm.name for inquiry in answers}) < 2:
            raise InputError(list(unanswered.values())[-1])
        verdict = decide(question, answers)
    except InputError as error:
        return Verdict(run=None, is_clear=False, sentence=f"There is no verdict: {error}.")
    caveats = _caveats(question, answers.values(), unmatched)
    doubts = list(_doubts(question, answers.values(), verdict))
    return replace(
        verdict,
        is_clear=verdict.is_clear and not doubts,
        sentence=" ".join([verdict.sentence, *caveats, *doubts]),
    )


def _doubts(question: Question, answers: Iterable[Answer], verdict: Verdict) -> Iterator[str]:
    """A sentence for each algorithm that has lost, but is known only to do at least so well."""
    winner = verdict.run and algorithm_of(verdict.run)
    doubted = {}
    for answer in filter(question.has_room_for, answers):
        algorithm = algorithm_of(answer.construction)
        is_bounded = question.needs_bias and answer.is_bounded
        if algorithm != winner and (answer.is_lower_bound or is_bounded) and succeeds(answer):
            doubted[algorithm.title] = (
                "has only a bound on its bias" if is_bounded else "was followed no further"
            )
    for title, reason in doubted.items():
        yield f"But {title} {reason}, and may do better."


def _caveats(
    question: Question, answers: Iterable[Answer], unmatched: Mapping[str, list[str]]
) -> Iterator[str]:
    """A sentence for each way in which the question itself handicaps one side."""
    if question.depth is not None:
        title = algorithm_of(question.construction).title
        fixed = f"{title[0].upper()}{title[1:]}'s depth was fixed at {question.depth:,}"
        yield f"{fixed}, which may not be its best."
    if question.trotter_order is not None:
        yield f"Only a formula of order {question.trotter_order} was tried."
    if question.trotter_scheme is not None:
        yield f"Only the {question.trotter_scheme} scheme was tried."
    if len(set(map(tuple, unmatched.values()))) > 1:
        yield "Some of the noise is restricted to gates or qubits that only one of the two has."
    if len({answer.state for answer in answers}) > 1 and not question.needs_bias:
        yield "Only some of these runs start from the given state."
