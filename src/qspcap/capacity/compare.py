"""One question put to every construction, and the verdict between them."""

from collections.abc import Iterable
from dataclasses import replace

from qspcap.capacity.answer import Answer, Verdict
from qspcap.capacity.calibration import load_calibration
from qspcap.capacity.qsp import qsp_answer
from qspcap.capacity.question import Question
from qspcap.capacity.trotter.exact import TooSlowError
from qspcap.capacity.trotter.questions import FormulaQuestion
from qspcap.capacity.verdict import caveats_on, decide
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.design import TROTTER, Design
from qspcap.errors import InputError
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.convert import as_pauli_sum
from qspcap.storage import PathLike

# Unasked, a product formula's exact runs may take this share of the time of QSP's simulations, or
# else so many seconds. Both are round choices, and are of the cost model's time.
_SHARE_OF_QSP = 0.5
_LEAST_SECONDS = 2.0


def with_others(
    question: Question,
    chosen: Answer,
    formula_design: Design,
    calibration: PathLike,
    formula: FormulaQuestion | None,
) -> Answer:
    """Add the other constructions' answers and the verdict to the answer that was asked for.

    `formula` is the question that gave that answer, if it is the product formula's.
    """
    # A depth in queries says nothing of the steps, nor the other way round.
    at_best_depth = replace(question, depth=None)
    answers = {chosen.construction: chosen}
    unanswered = {}
    calibrated = load_calibration(calibration).by_construction
    for name in CONSTRUCTIONS:
        if name in calibrated and name not in answers:
            try:
                answers[name] = qsp_answer(
                    at_best_depth if formula else question, name, calibration
                )
            except InputError as error:
                unanswered[name] = str(error)
    qsp = [answer for name, answer in answers.items() if name != TROTTER]

    verdict = Verdict(
        run=None, is_clear=False, sentence="There is no verdict, for want of answers."
    )
    try:
        if formula is None:
            if question.fold is not None:
                at_best_depth = replace(at_best_depth, fold=None, method="auto")
            formula = FormulaQuestion(at_best_depth, formula_design, _patience(question, qsp))
            answers[TROTTER] = formula.answer()
        if qsp:
            verdict = decide(question, qsp, answers[TROTTER], formula.bare_answer)
            caveats = caveats_on(question, chosen, formula_design)
            verdict = replace(verdict, sentence=" ".join([verdict.sentence, *caveats]))
    except InputError as error:
        reason = str(error)
        if isinstance(error, TooSlowError) and chosen.construction != TROTTER:
            reason += " (--construction trotter waits longer)"
        if TROTTER not in answers:
            unanswered[TROTTER] = reason
        text = f"There is no verdict: {reason}."
        verdict = replace(verdict, sentence=text)

    others = tuple(answer for answer in answers.values() if answer is not chosen)
    return replace(chosen, others=others, verdict=replace(verdict, unanswered=unanswered))


def _patience(question: Question, qsp: Iterable[Answer]) -> float:
    """The seconds that the product formula may add to these answers."""
    simulated = [answer for answer in qsp if answer.method in ("simulated", "folded")]
    if not simulated:
        return _LEAST_SECONDS

    from qspcap.capacity.affordable import Workload

    system = question.system
    hamiltonian = spin_chain(system) if isinstance(system, int) else as_pauli_sum(system)
    seconds = 0.0
    for answer in simulated:
        workload = Workload(
            qubits=hamiltonian.qubits,
            terms=len(hamiltonian.terms),
            depth=answer.depth,
            noise=question.noise,
            design=Design(construction=answer.construction),
        )
        seconds += workload.seconds(answer.fold)
    return max(_LEAST_SECONDS, _SHARE_OF_QSP * seconds)
