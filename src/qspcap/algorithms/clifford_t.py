"""Any algorithm's run on an error-corrected machine, whose gates are Cliffords and T.

No rotation is synthesized. A word's gates are all on one qubit and turn it every way, so their
faults act as depolarizing noise after the rotation that they stand for. The algorithm's own
predictor is asked about that noise, and the words' own error is then added to its hazards.

A finer precision δ adds gates as log(1/δ), and takes away error as δ². The sum is least where
synthesis causes a few percent of the harm, and is flat there.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any

from qspcap.algorithms.components import process_infidelity, source_name
from qspcap.algorithms.cost import Resources
from qspcap.algorithms.predictor import Care, Predictor
from qspcap.algorithms.question import Question, Sought
from qspcap.algorithms.run import Budget, Run, predicted, shares
from qspcap.circuit.gates import ROTATIONS, SHAPES
from qspcap.circuit.logical_counts import after_synthesis
from qspcap.circuit.options import COARSEST_PRECISION, FINEST_PRECISION
from qspcap.circuit.synthesis import WORD_INFIDELITY, typical_word
from qspcap.errors import InputError
from qspcap.noise.channels import Channel, Noise
from qspcap.simulate.quantities import Quantity
from qspcap.values import DOWN, Value, hazard, probability, rounded

# Both are round choices: the most that synthesis may add to either hazard, and the precision at
# which a run is first tried, to learn what those are.
_SHARE = 0.03
_FIRST_PRECISION = 1e-6
# Depolarizing at this rate leaves a qubit wholly mixed.
_MIXING_RATE = 0.75


def _on_fixed_gates(channel: Channel) -> Channel | None:
    """The channel, kept off the rotations. It is None if that leaves it no gate."""
    names = tuple(name for name in SHAPES if name not in ROTATIONS and channel.covers_gate(name))
    return replace(channel, gates=names) if names else None


def _on_rotations(channel: Channel, precision: float) -> Channel:
    gates = sum(
        count for name, count in typical_word(precision).items() if channel.covers_gate(name)
    )
    faults = gates * process_infidelity(channel)
    rate = _MIXING_RATE * -math.expm1(-faults / _MIXING_RATE)
    return Channel("depolarizing", rate, channel.subcircuits, ("rotation",), channel.registers)


def before_synthesis(noise: Noise, precision: float) -> Noise:
    """The noise that does to a circuit's rotations what this one does to their words."""
    fixed = filter(None, map(_on_fixed_gates, noise.channels))
    on_rotations = (_on_rotations(channel, precision) for channel in noise.channels)
    hardware = replace(noise.hardware, gate_set="cnot", is_logical=True)
    return Noise((*fixed, *(channel for channel in on_rotations if channel.rate)), hardware)


class Synthesizing(Predictor):
    """An algorithm's predictor, with the precision of the rotations chosen for each run."""

    def __init__(self, question: Question, predictor: Callable[[Question], Predictor]) -> None:
        super().__init__(question)
        if any(channel.name == "over-rotation" for channel in question.noise.channels):
            raise InputError(
                "a logical gate is not over-rotated, so clifford-t has no answer for that channel; "
                "`qspcap simulate` can still run it"
            )
        noise = before_synthesis(question.noise, _FIRST_PRECISION)
        # The first predictor is the quickest, and goes on choosing the precision for later ones.
        self._guide = self._inner = predictor(replace(question, noise=noise))

    def run(self, tau: float, noise: Noise, depth: int | None) -> Run:
        """The run at the precision that was given, or else the coarsest that does little harm."""
        precision = self.question.precision or self._precision(tau, noise, depth)
        run = self._inner.run(tau, before_synthesis(noise, precision), depth)
        return self._with_words(replace(run, precision=precision))

    def _precision(self, tau: float, noise: Noise, depth: int | None) -> float:
        run = self._guide.run(tau, before_synthesis(noise, _FIRST_PRECISION), depth)
        per_square = self._guide.synthesis_hazards(run, WORD_INFIDELITY)
        precision = COARSEST_PRECISION
        for quantity, harm in zip(Quantity, per_square, strict=True):
            rest = min(hazard(predicted(run, quantity)).value, self._most_harm)
            if harm.value:
                precision = min(precision, math.sqrt(_SHARE * max(0.0, rest) / harm.value))
        return max(FINEST_PRECISION, rounded(precision, 2, DOWN))

    @property
    def _most_harm(self) -> float:
        """The limit as a hazard. An infidelity I moves an observable O by at most 2 ‖O‖ √I."""
        limit, observable = self.question.limit, self.question.observable
        if not (observable and limit.merit.needs_observable):
            return limit.harm
        return _SHARE * (limit.harm / (2 * observable.operator.one_norm)) ** 2

    def _of_words(self, run: Run, quantity: Quantity) -> Value:
        infidelity = WORD_INFIDELITY * _precision_of(run) ** 2
        return self._inner.synthesis_hazards(run, infidelity).of(quantity)

    def _bias_of_words(self, run: Run) -> float:
        """The most by which they could move the observable."""
        assert self.question.observable is not None
        amplitude = math.sqrt(self._of_words(run, Quantity.INFIDELITY).value)
        return 2 * self.question.observable.operator.one_norm * min(1.0, amplitude)

    def _with_words(self, run: Run, sign: int = 1) -> Run:
        """Add the words' own error to a run's scores, or with a sign of −1 take it away."""
        scores: dict[str, Any] = {}
        for quantity in Quantity:
            added = self._of_words(run, quantity).scaled(sign)
            if added.value and predicted(run, quantity).value < 1:
                total = probability(hazard(predicted(run, quantity)).plus(added))
                scores |= {str(quantity): total.value, f"{quantity}_stderr": total.stderr}
        if seen := run.observable:
            of_words = sign * self._bias_of_words(run)
            worst = max(0.0, seen.worst_bias + of_words)
            share = seen.noise_share * seen.worst_bias / worst if worst else 0.0
            seen = seen.with_errors(max(0.0, of_words) / 2, 0.0)
            scores["observable"] = replace(seen, worst_bias=worst, noise_share=share)
        return replace(run, **scores)

    def _inside(self, run: Run, noise: Noise) -> tuple[Run, Noise]:
        """A run and its noise, as the algorithm's own predictor knows them."""
        return self._with_words(run, -1), before_synthesis(noise, _precision_of(run))

    def _around(self, inner: Predictor) -> Predictor:
        if inner is self._inner:
            return self
        other = copy(self)
        other._inner = inner
        return other

    def refined(self, run: Run, noise: Noise) -> Predictor:
        """The same, around the algorithm's refined predictor."""
        return self._around(self._inner.refined(*self._inside(run, noise)))

    def matched(self, run: Run, noise: Noise) -> Predictor:
        """The same, around the algorithm's matched predictor."""
        return self._around(self._inner.matched(*self._inside(run, noise)))

    def care(self, sought: Sought) -> Care:
        """The algorithm's own."""
        return self._inner.care(sought)

    @property
    def first_tau(self) -> float:
        """The algorithm's own."""
        return self._inner.first_tau

    @property
    def first_rate(self) -> float:
        """The algorithm's own, shared among the gates of a word."""
        return self._inner.first_rate / sum(typical_word(_FIRST_PRECISION).values())

    def resources(self, run: Run, noise: Noise) -> Resources:
        """The algorithm's own, with the T gates of a typical word for each rotation."""
        depth, counts = self._inner.resources(*self._inside(run, noise))
        return Resources(depth, after_synthesis(counts, _precision_of(run)))

    def budget(self, run: Run, noise: Noise) -> Budget | None:
        """The algorithm's own, with the words' error as "synthesis"."""
        budget = self._inner.budget(*self._inside(run, noise))
        if budget is None:
            return None
        if run.observable and budget.of not in list(Quantity):
            of_words, whole = self._bias_of_words(run), run.observable.worst_bias
        else:
            of_words = self._of_words(run, Quantity(budget.of)).value
            whole = hazard(predicted(run, Quantity(budget.of))).value
        share = min(1.0, of_words / whole) if whole else 0.0
        names = {
            source_name(_on_rotations(one, _FIRST_PRECISION)): "faults in rotations"
            for one in noise.channels
        }
        for channel in noise.channels:
            if fixed := _on_fixed_gates(channel):
                names[source_name(fixed)] = "faults in other gates"

        def with_synthesis(parts: dict[str, float]) -> dict[str, float]:
            named = defaultdict(float, synthesis=share)
            for name, part in parts.items():
                named[names.get(name, name)] += part * (1 - share)
            return shares(named)

        return replace(
            budget,
            sources=with_synthesis(budget.sources),
            subcircuits=with_synthesis(budget.subcircuits),
        )

    def notes(self, run: Run) -> list[str]:
        """The algorithm's own, and what a rate means here."""
        return [
            *self._inner.notes(run),
            "clifford-t: rates are of logical gates, and a rotation counts as a typical synthesis",
        ]


def _precision_of(run: Run) -> float:
    assert run.precision is not None
    return run.precision
