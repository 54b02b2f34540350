"""What an algorithm must provide, so that every capacity question can be asked of it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from qspcap.algorithms.accuracy import (
    CORRELATION,
    DEEPEST_DIP,
    DEEPEST_DIP_AT_FIXED_TAU,
    SYNTHESIS_ERROR,
)
from qspcap.algorithms.cost import Resources, whole_resources
from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.run import Budget, Run
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.design import Design
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.simulate.quantities import ByQuantity
from qspcap.values import Value


class Care(NamedTuple):
    """How finely a predictor's runs can be searched for a limit.

    Attributes:
        tolerance: A run that is within this fraction under the limit's harm ends a search.
        scatter: So does one within two of its own relative errors, up to this fraction.
        tries: After so many runs, any that meets the limit ends it.
        dip: The factor by which harm may fall again further along the axis.
        prefers_even: Whether an even chain may do better than the odd ones just below it.
        is_quick: Whether further runs are cheap enough to spend on an error bar or a smooth curve.
        reach: The greatest value at which it can tell how a run does.
    """

    tolerance: float = 0.0
    scatter: float = 0.0
    tries: float = math.inf
    dip: float = 1.0
    prefers_even: bool = False
    is_quick: bool = True
    reach: float = math.inf


def deepest_dip(question: Question, sought: Sought, *, is_uneven: bool) -> float:
    """A model's `dip`. Over-rotation has dips along every axis, and faults where uneven."""
    if not question.noise.active("over-rotation"):
        return DEEPEST_DIP if is_uneven else 1.0
    is_at_fixed_tau = sought == Sought.SIZE and question.tau is not None
    return DEEPEST_DIP_AT_FIXED_TAU if is_at_fixed_tau else DEEPEST_DIP


def synthesis_hazard(hazard: float, own: float) -> Value:
    """A modelled hazard of synthesis. Its error covers interference with the circuit's own."""
    interference = 2 * CORRELATION * math.sqrt(hazard * own)
    return Value(hazard, math.hypot(SYNTHESIS_ERROR * hazard, interference))


class Predictor(ABC):
    """How one system does under one construction, at any time and noise. Only `run` is required.

    Its `question` always has a system, whose terms are that question's `hamiltonian`.
    """

    def __init__(self, question: Question) -> None:
        self.question = question

    @abstractmethod
    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """The run at this depth. With None, at the one that minimizes the merit's `guide`."""

    def care(self, sought: Sought) -> Care:
        """How finely its runs can be searched along this axis."""
        return Care()

    @property
    def first_tau(self) -> float:
        """The time from which a search starts."""
        return self.question.usual_tau

    @property
    def first_rate(self) -> float:
        """The rate from which a search starts. It is low, so that nothing has saturated."""
        return 1e-9

    def refined(self, run: Run, noise: Noise) -> "Predictor":
        """The predictor that should give the answer, which this one has put at this run."""
        return self

    def matched(self, run: Run, noise: Noise) -> "Predictor":
        """The quickest predictor that agrees with this run, to say what lies around it."""
        return self

    def resources(self, run: Run, noise: Noise) -> Resources:
        """Those of the run's circuit."""
        hardware = noise.hardware
        design = Design(construction=run.construction, echo=run.echo, gate_set=hardware.gate_set)
        outline = partial(design.definition.outline, self.question.hamiltonian, design=design)
        return whole_resources(outline, run.depth, hardware)

    def synthesis_hazards(self, run: Run, infidelity: float) -> ByQuantity[Value]:
        """The hazards added by synthesizing each of the run's rotations to this infidelity."""
        raise InputError(f"the {run.construction} construction has no model of synthesis")

    def budget(self, run: Run, noise: Noise) -> Budget | None:
        """The shares of the run's harm, if they are known."""
        return None

    def notes(self, run: Run) -> list[str]:
        """What the run rests on, a line for each thing."""
        return []

    def result(self, noise: Noise, **fields: Any) -> Run:
        """Make a `Run` from these fields, and those that follow from the question."""
        name = self.question.construction
        fields.setdefault("qubits", CONSTRUCTIONS[name].layout(self.question.hamiltonian).qubits)
        return Run(construction=name, reading=noise.reading, **fields)


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """A family of constructions that share their predictors. A verdict is between such families.

    Attributes:
        name: What its constructions give as their `algorithm`.
        title: What a sentence calls it.
        predictor: Makes the predictor that a question starts with.
        observer: Makes one whose runs also have the question's observable, with its worst bias.
        most_seconds: How long it may simulate, unless the user insists on a simulation.
        too_shallow: What to say if a given depth is over the limit even with perfect gates.
        best_design: For `qspcap simulate`, finds the best depth and any order by simulation. It
            takes a Hamiltonian, tau, a noise and a design, the keywords of `best_depth`, and the
            `state` and any `observable`.
    """

    name: str
    title: str
    predictor: Callable[[Question], Predictor]
    observer: Callable[[Question], Predictor] | None = None
    most_seconds: float = 600
    too_shallow: str = "the circuit's own error takes up about all of that: go deeper"
    best_design: Callable[..., tuple[Design, int]] | None = None


ALGORITHMS: dict[str, Algorithm] = {}


def register(algorithm: Algorithm) -> None:
    """Offer an algorithm's predictors to the capacity questions."""
    ALGORITHMS[algorithm.name] = algorithm
