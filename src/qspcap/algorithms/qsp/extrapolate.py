"""The paper's model of failure and infidelity, for a circuit too large to simulate.

It scales the constants of a calibration, fitted on one chain, to any other circuit by counting
that circuit's gates. Independent causes add as hazards H, and a probability is 1 − exp(−H), so it
saturates at 1. At depth m, with ε the bound on the series' error and p each channel's rate,

    H_failure    = a·ε  + Σ χ·g·m·p + p·[P·u + R(τ)·v + I·√(u·v)]
    H_infidelity = b·ε² + Σ ζ·g·m·p + p·Z(τ).

- The first terms are the ideal circuit's (section 4.3 of the paper).
- The sums run over the stochastic channels (section 4.4). The growth g is the ratio of this
  circuit's gates per query to the calibrated chain's, or the like ratio of slots, with each class
  of slot weighted by the effect of a fault in it. Weighting by class goes beyond the paper.
- The last terms are over-rotation's (section 4.5). PREPARE gives the constant P, which grows as
  u = 4^(d − d₀) when `ctl` goes from d₀ qubits to d. The rest gives R(τ), which grows as the ratio
  v of gates per query. Their interference I is not in the paper. Z(τ) does not grow with size.

The fits of over-rotation start at τ = 8. A shallower circuit than theirs is given the hazards at
that time, times the ratio of the depths for failure, and times its square for infidelity.

A channel that is restricted to some slots has g, u, v and Z reduced to match. A real
machine's gates, SWAPs and waits count as slots, and its readout adds a constant to H_failure.
"""

import math
from dataclasses import dataclass
from functools import cache

from qspcap.algorithms import accuracy
from qspcap.algorithms.components import OVER_ROTATIONS, Component, calibrated_components
from qspcap.algorithms.cost import Cost, Tally, chain_cost
from qspcap.algorithms.descent import descend
from qspcap.algorithms.qsp.calibration import (
    Calibration,
    ChannelFits,
    FaultEffects,
    calibrated_design,
)
from qspcap.algorithms.qsp.depth import MOST_EPSILON, balanced_depth
from qspcap.algorithms.qsp.unflagged import with_unflagged_runs
from qspcap.algorithms.run import Run
from qspcap.circuit.design import Design
from qspcap.circuit.model import PARTS
from qspcap.errors import require_choice
from qspcap.noise.channels import Channel, Noise
from qspcap.noise.hardware import PAPERS_HARDWARE
from qspcap.phases.bounds import depth_for, error_bound
from qspcap.simulate.quantities import ByQuantity, Quantity
from qspcap.values import Value, hazard, probability

SCALINGS = ("gates", "slots")
_PREPARE = ("prepare",)
# The shortest time in the configs' fits.
_SHORTEST_FITTED_TAU = 8.0
_ALL_BUT_PREPARE = tuple(name for name in PARTS if name != "prepare")
# To choose a depth, over-rotation's hazard is spread over the queries of a series with this error.
# It is a round choice, and matters little, since the depth changes only slowly with ε.
_TYPICAL_EPSILON = 1e-3
# The power of ε in each of the ideal circuit's hazards, and of the depth in a shallow circuit's.
_POWER = ByQuantity(failure=1, infidelity=2)
_NO_GAIN = ByQuantity(failure=Value(1.0), infidelity=Value(1.0))


def _covered_fraction(cost: Cost, channel: Channel, subcircuits: tuple[str, ...] = PARTS) -> float:
    """The fraction of these subcircuits' slots on which the channel acts."""
    slots = {slot: count for slot, count in cost.slots.items() if slot.part in subcircuits}
    if not slots:
        return 1.0
    covered = sum(count for slot, count in slots.items() if channel.covers(slot))
    return covered / sum(slots.values())


def _at_least_zero(fitted: Value) -> Value:
    """A fit may dip below zero outside its range, but a hazard cannot."""
    return Value(max(0.0, fitted.value), fitted.stderr)


@cache
def _shortest_fitted_depth(phase_convention: str) -> int:
    return depth_for(_SHORTEST_FITTED_TAU, _TYPICAL_EPSILON, phase_convention)


def class_hazard(by_class: FaultEffects, slots: Tally, quantity: Quantity) -> float:
    """The sum over these slots of the effect of one fault there.

    A class of slot that was not measured is given the mean of those that were.
    """
    effects = {name: effect.of(quantity) for name, effect in by_class.items()}
    mean_effect = sum(effects.values()) / len(effects)
    return sum(
        count * effects.get(f"{slot.part}/{slot.register}", mean_effect)
        for slot, count in slots.items()
    )


def _pairing(by_class: FaultEffects, slots: Tally) -> ByQuantity[float]:
    """The harm of a fault on a pair of these slots, over that of a fault on one.

    One fault is flagged with the probability f, and spoils an accepted run with the probability z.
    Of the 15 on a pair, nine strike both qubits, and each of those is taken to act by itself:

        f' = 1 − (1 − f)²,    z' = (1 − f)² − (1 − f − z)².
    """
    total = sum(slots.values()) or 1
    f, z = (class_hazard(by_class, slots, quantity) / total for quantity in Quantity)
    both = 9 / 15
    return ByQuantity(1 + both * (1 - f), 1 + both * (1 - 2 * f - z))


@dataclass(frozen=True)
class Extrapolation:
    """The model in this module's docstring, for one circuit.

    Attributes:
        calibration: The fits for the circuit's construction.
        cost: The cost of one of the circuit's queries.
        design: The circuit's design.
        scaling: How χ and ζ grow. "gates" goes by the count of gates, as the paper does, and
            "slots" by the slots of each class.
        law: The fit to use for R(τ), "power" or "linear". With None the power law is used, and its
            distance from the linear fit joins the standard error.
        objective: The quantity that the best depth minimizes.
        gain: A factor on the hazards of noise, by which the model is matched to a simulation.
        is_refined: Whether to add two things that the paper's model lacks: the runs whose faults
            hide each other, and the scatter of the ideal circuit about its fits.
        escape_gain: A factor on the chance that a fault in PREPARE escapes post-selection.
    """

    calibration: Calibration
    cost: Cost
    design: Design
    scaling: str = "slots"
    law: str | None = None
    objective: Quantity = Quantity.FAILURE
    gain: ByQuantity[Value] = _NO_GAIN
    is_refined: bool = False
    escape_gain: float = 1.0

    def __post_init__(self) -> None:
        require_choice("scaling", self.scaling, SCALINGS)

    def at(self, noise: Noise, tau: float, depth: int | None = None) -> Run:
        """Failure and infidelity under this noise, at the given depth or else the best one."""
        if depth is None:
            depth = self.best_depth(noise, tau)
        series = self.series_hazard(tau, depth)
        coherent = self.coherent(noise, abs(tau), depth)
        readout = self.readout_hazard(noise)

        def of_faults(quantity: Quantity) -> Value:
            return self.stochastic(noise, quantity, abs(tau), depth).plus(readout.of(quantity))

        def total(quantity: Quantity, faults: Value) -> Value:
            of_noise = self._adjusted(coherent.of(quantity).plus(faults), noise, quantity)
            return probability(of_noise.plus(series.of(quantity)))

        failing_faults = of_faults(Quantity.FAILURE)
        result = ByQuantity(
            failure=total(Quantity.FAILURE, failing_faults),
            infidelity=total(Quantity.INFIDELITY, of_faults(Quantity.INFIDELITY)),
        )
        if self.is_refined and self.cost.layout:
            fault_hazard = self._adjusted(failing_faults, noise, Quantity.FAILURE)
            result = with_unflagged_runs(result, fault_hazard, self.cost.layout)
        return Run(
            method="calibrated",
            construction=self.design.construction,
            echo=self.design.echo,
            reading=noise.reading,
            qubits=self.cost.layout.qubits if self.cost.layout else None,
            tau=tau,
            depth=depth,
            failure=result.failure.value,
            failure_stderr=result.failure.stderr,
            infidelity=result.infidelity.value,
            infidelity_stderr=result.infidelity.stderr,
        )

    def best_depth(self, noise: Noise, tau: float) -> int:
        """The depth that minimizes the objective, with over-rotation as a cost of each query."""
        quantity = self.objective
        convention = self.design.phase_convention
        loss = self.calibration["ideal"].fits[quantity].parameter().value
        typical_depth = depth_for(tau, _TYPICAL_EPSILON, convention)
        coherent = self.coherent(noise, abs(tau), typical_depth).of(quantity).value
        stochastic = self.stochastic(noise, quantity, abs(tau), typical_depth).value
        hazard_per_query = self.gain.of(quantity).value * (stochastic + coherent) / typical_depth
        balanced = balanced_depth(tau, convention, hazard_per_query, loss, _POWER.of(quantity))
        if not coherent or quantity != Quantity.FAILURE or abs(tau) >= _SHORTEST_FITTED_TAU:
            return balanced
        # In a shallow circuit, two more queries can fail several times as often as all before them.
        least = depth_for(tau, MOST_EPSILON, convention)
        return descend(
            lambda depth: self.at(noise, tau, depth).failure, balanced, (least, balanced), stride=2
        )

    def series_hazard(self, tau: float, depth: int) -> ByQuantity[Value]:
        """The hazards of the ideal circuit: a·ε and b·ε²."""
        ideal = self.calibration["ideal"].fits
        epsilon = error_bound(tau, depth, self.design.phase_convention)

        def with_scatter(quantity: Quantity) -> Value:
            fitted = ideal[quantity].at(epsilon ** _POWER.of(quantity))
            return fitted.widened(accuracy.SERIES_SCATTER.of(quantity) if self.is_refined else 0.0)

        return ByQuantity(with_scatter(Quantity.FAILURE), with_scatter(Quantity.INFIDELITY))

    def readout_hazard(self, noise: Noise) -> ByQuantity[Value]:
        """The hazards of misreading the post-selected qubits, which rejects a good run."""
        per_qubit = hazard(Value(noise.hardware.readout))
        return ByQuantity(failure=per_qubit.scaled(self.cost.measured), infidelity=Value(0.0))

    def stochastic(self, noise: Noise, quantity: Quantity, tau: float, depth: int) -> Value:
        """The hazard that faults add over the whole circuit: m Σ χ·g·p or m Σ ζ·g·p."""
        total = Value(0.0)
        for component in calibrated_components(noise):
            if not component.is_coherent:
                total = total.plus(self.hazard_of(component, quantity, tau, depth))
        return total

    def coherent(self, noise: Noise, tau: float, depth: int) -> ByQuantity[Value]:
        """The hazards that over-rotation adds over the whole circuit."""
        failure = infidelity = Value(0.0)
        for component in calibrated_components(noise):
            if component.is_coherent:
                failure = failure.plus(self._of_rotation(component, Quantity.FAILURE, tau, depth))
                term = self._of_rotation(component, Quantity.INFIDELITY, tau, depth)
                infidelity = infidelity.plus(term)
        return ByQuantity(failure, infidelity)

    def hazard_of(self, component: Component, quantity: Quantity, tau: float, depth: int) -> Value:
        """The hazard that one component of the noise adds over so many queries."""
        if component.is_coherent:
            return self._of_rotation(component, quantity, tau, depth)
        model = self.calibration[component.name]
        growth = self._growth(model, component, quantity)
        term = model.fits[quantity].parameter().scaled(component.rate * growth)
        return self._corrected(term, component, quantity, tau, depth).scaled(depth)

    def effective_time(self, tau: float, depth: int) -> float:
        """The time by which the harm of noise goes. It is tau itself, from τ = 8 on.

        A shallow circuit errs as its depth says, however short a time it is built for.
        """
        fitted_depth = _shortest_fitted_depth(self.design.phase_convention)
        return max(tau, _SHORTEST_FITTED_TAU * min(1.0, depth / fitted_depth))

    def _adjusted(self, of_noise: Value, noise: Noise, quantity: Quantity) -> Value:
        """The hazard of noise times the gain, with the error of applying the fits to a machine."""
        gain = self.gain.of(quantity)
        is_machine = noise.hardware != PAPERS_HARDWARE
        hardware_error = accuracy.HARDWARE_ERROR.of(quantity) if is_machine else 0.0
        return of_noise.widened(gain.relative_error, hardware_error).scaled(gain.value)

    def _growth(self, model: ChannelFits, component: Component, quantity: Quantity) -> float:
        """The factor g, from the calibrated chain to this circuit."""
        counts = component.counts(self.cost)
        if self.scaling == "gates" or not model.by_class:
            slots = sum(self.cost.slots.values())
            covered = sum(counts.values()) / slots if slots else 1.0
            return self.cost.gates / model.cost.gates * covered
        reference = class_hazard(model.by_class, model.cost.slots, quantity)
        gain = self.escape_gain if quantity == Quantity.INFIDELITY else 1.0
        weighted = {slot: n * (gain if slot.part in _PREPARE else 1) for slot, n in counts.items()}
        growth = class_hazard(model.by_class, weighted, quantity) / (reference or 1)
        return growth * (
            _pairing(model.by_class, counts).of(quantity) if component.is_paired else 1
        )

    def _of_rotation(
        self, component: Component, quantity: Quantity, tau: float, depth: int
    ) -> Value:
        model = self.calibration[component.name]
        time = self.effective_time(tau, depth)
        fitted_time = max(time, _SHORTEST_FITTED_TAU)
        if quantity == Quantity.FAILURE:
            term = self._coherent_failure(model, component.channel, fitted_time)
        else:
            term = model.fits["infidelity"].at(fitted_time)
            term = term.scaled(_covered_fraction(self.cost, component.channel))
        term = _at_least_zero(term).scaled(component.rate)
        if time < fitted_time:
            # This is only a guide, and so has an error as large as itself.
            shallow = term.value * (time / fitted_time) ** _POWER.of(quantity)
            term = Value(shallow, shallow)
        return self._corrected(term, component, quantity, tau, depth)

    def _coherent_failure(self, model: ChannelFits, channel: Channel, tau: float) -> Value:
        """The term P·u + R(τ)·v + I·√(u·v)."""
        rest = model.fits[self.law or "power"].at(tau)
        if self.law is None:
            distance = abs(rest.value - model.fits["linear"].at(tau).value)
            rest = rest.plus(Value(0, distance))

        # PREPARE's CNOTs err in step, so its amplitude doubles with each control qubit.
        prepare_growth = 4.0 ** (self.cost.controls - model.cost.controls)
        prepare_growth *= _covered_fraction(self.cost, channel, _PREPARE)
        rest_growth = self.cost.gates / model.cost.gates
        rest_growth *= _covered_fraction(self.cost, channel, _ALL_BUT_PREPARE)

        total = model.fits["prepare"].at(tau).scaled(prepare_growth)
        total = total.plus(rest.scaled(rest_growth))
        if "interference" in model.fits:
            interference = model.fits["interference"].at(tau)
            total = total.plus(interference.scaled(math.sqrt(prepare_growth * rest_growth)))
        return total

    def _corrected(
        self, term: Value, component: Component, quantity: Quantity, tau: float, depth: int
    ) -> Value:
        """One channel's term as it enters the total. `Interpolation` corrects it here."""
        return term


class Estimation(Extrapolation):
    """The model for a Hamiltonian that is not a chain, with the error of treating it as one."""

    def _corrected(
        self, term: Value, component: Component, quantity: Quantity, tau: float, depth: int
    ) -> Value:
        if self.gain.of(quantity) != _NO_GAIN.of(quantity):
            return term  # a simulation has measured that error
        error = accuracy.COHERENT_ESTIMATE if component.is_coherent else accuracy.FAULT_ESTIMATE
        return term.widened(error.of(quantity))


def chain_model(
    calibration: Calibration, construction: str, channel: str, size: int, scaling: str = "slots"
) -> Extrapolation:
    """The model for a chain of `size` sites, in the design of this calibrated channel."""
    design = calibrated_design(construction, channel in OVER_ROTATIONS)
    return Extrapolation(calibration, chain_cost(size, design), design, scaling)
