"""A capacity question, answered for one construction of QSP."""

from dataclasses import replace

from qspcap.capacity.answer import Answer
from qspcap.capacity.calibration import calibrated_design
from qspcap.capacity.explain import explained
from qspcap.capacity.find import (
    Found,
    assess_run,
    find_highest_rate,
    find_largest_chain,
    find_longest_time,
    most_sites,
)
from qspcap.capacity.folded_runs import load_folded_runs
from qspcap.capacity.methods import Settings, calibration_for, problem_for
from qspcap.capacity.question import Question
from qspcap.capacity.sentence import Asked, sentence
from qspcap.storage import PathLike


def qsp_answer(question: Question, construction: str, calibration: PathLike) -> Answer:
    """Answer from the fits in this calibration file, and by simulation where that is called for."""
    design = calibrated_design(construction, bool(question.noise.active("over-rotation")))
    settings = Settings(
        **vars(question),
        design=replace(design, gate_set=question.noise.hardware.gate_set),
        calibration=calibration_for(construction, calibration),
        runs=load_folded_runs(calibration),
    )
    if question.system is None:
        return _in_full(find_largest_chain(settings), settings)
    problem = problem_for(question.system, settings)
    if question.sought_channel:
        found = find_highest_rate(problem, settings)
    elif question.longest:
        found = find_longest_time(problem, settings)
    else:
        found = assess_run(problem, settings)
    return _in_full(found, settings)


def _in_full(found: Found, settings: Settings) -> Answer:
    """The answer with all that explains it, and its sentence."""
    answer = explained(found.answer, found.problem, settings)
    asked = Asked(
        limit=settings.limit,
        sites=found.problem.sites,
        machine=settings.machine_name,
        machine_qubits=settings.machine_qubits,
        most_sites=most_sites(settings.machine_qubits) if answer.max_size else 0,
        channel=settings.sought_channel,
    )
    return replace(answer, device=asked.machine, sentence=sentence(answer, asked))
