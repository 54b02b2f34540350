"""An answer with an observable needs two scores of its run, of which its search made only one."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

import numpy as np

from qspcap.algorithms.limit import Limit
from qspcap.algorithms.merits.infidelity import INFIDELITY
from qspcap.algorithms.patience import Patience
from qspcap.algorithms.question import Question
from qspcap.algorithms.run import Run
from qspcap.capacity.answer import Answer
from qspcap.errors import InputError
from qspcap.simulate.states import is_random
from qspcap.values import Value

# Round choices: how long an infidelity that nobody limited may take, and the points of a curve.
_INFIDELITY_SECONDS = 20.0
_LEAST_POINTS = 80
_MOST_POINTS = 2000
_POINTS_A_RADIAN = 4


class _OneRun(Protocol):
    def __call__(self, asked: Question, *, is_observing: bool) -> tuple[Run, list[str]]: ...


def with_both_scores(answer: Answer, asked: Question, one_run: _OneRun) -> tuple[Answer, list[str]]:
    """Add the observable or the infidelity, whichever is missing, and say how that was found."""
    same_run = replace(
        asked,
        tau=answer.tau,
        depth=answer.depth or None,
        trotter_order=answer.trotter_order,
        trotter_scheme=answer.trotter_scheme,
        precision=answer.precision,
    )
    notes: list[str] = []
    if answer.observable is None:
        try:
            run, notes = one_run(same_run, is_observing=True)
            answer = replace(answer, observable=run.observable, trace=run.trace)
        except InputError as error:
            notes = [f"observable: there is none for {answer.construction}: {error}"]
    elif math.isnan(answer.infidelity) and not answer.failure:
        limit, patience = Limit(merit=INFIDELITY), Patience(_INFIDELITY_SECONDS)
        with suppress(InputError):
            run, _ = one_run(replace(same_run, limit=limit, patience=patience), is_observing=False)
            answer = replace(
                answer, infidelity=run.infidelity, infidelity_stderr=run.infidelity_stderr
            )
            if not (run.state or is_random(asked.state)):
                notes = [f"{answer.construction}: its infidelity is for a random input"]
    if asked.curve and answer.observable and not answer.is_bounded:
        return replace(answer, exact_curve=_exact_curve(asked, answer.tau)), notes
    return replace(answer, trace=None), notes


def _exact_curve(asked: Question, tau: float) -> tuple[tuple[float, Value], ...]:
    from qspcap.simulate.patches.traces import Tracer

    assert asked.observable is not None
    hamiltonian, time = asked.hamiltonian, tau / asked.hamiltonian.one_norm
    points = _POINTS_A_RADIAN * hamiltonian.local_norm * abs(time)
    times = np.linspace(0, time, int(np.clip(points, _LEAST_POINTS, _MOST_POINTS)))
    tracer = Tracer(hamiltonian, asked.state, asked.observable, asked.seed)
    return tuple(zip(times.tolist(), tracer.exact.at(times), strict=True))
