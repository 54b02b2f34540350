"""Failure and infidelity for a circuit too large to simulate, from a calibration and its counts.

Hazards add, and failure is 1 - exp(-hazard), so it saturates at 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from qspcap.capacity.answer import Answer
from qspcap.capacity.calibration import Calibration, Model
from qspcap.capacity.cost import Cost
from qspcap.capacity.depth import balanced_depth
from qspcap.capacity.fits import Value
from qspcap.circuit.design import Design
from qspcap.circuit.model import PARTS
from qspcap.errors import InputError, require_choice
from qspcap.noise.channels import Channel, Noise
from qspcap.phases.bounds import depth_for, error_bound

SCALINGS = ("gates", "slots")
MAX_CHAIN = 300
_NONE = Value(0.0)


def _probability(hazard: Value) -> Value:
    survives = math.exp(-max(0.0, hazard.value))
    return Value(-math.expm1(-max(0.0, hazard.value)), hazard.stderr * survives)


def _share(cost: Cost, channel: Channel, parts: tuple[str, ...] = PARTS) -> float:
    """How much of these subcircuits' slots the channel covers."""
    slots = {slot: count for slot, count in cost.slots.items() if slot.part in parts}
    covered = sum(count for slot, count in slots.items() if channel.covers(slot))
    return covered / sum(slots.values()) if slots else 1.0


def _at_least_zero(fitted: Value) -> Value:
    """A fit may dip below zero outside its range; noise cannot."""
    return Value(max(0.0, fitted.value), fitted.stderr)


def class_hazard(
    by_class: dict[str, tuple[float, float]], cost: Cost, which: int, channel: Channel | None = None
) -> float:
    """Slots times the harm of a fault in each: failure if `which` is 0, infidelity if 1."""
    typical = sum(harm[which] for harm in by_class.values()) / len(by_class)
    return sum(
        count * by_class.get(f"{slot.part}/{slot.register}", (typical, typical))[which]
        for slot, count in cost.slots.items()
        if channel is None or channel.covers(slot)
    )


def _calibrated_mix(channel: Channel) -> dict[str, float]:
    """Rates of calibrated channels that add up to this one; Y is depolarizing less X and Z."""
    if channel.name != "pauli":
        return {channel.name: channel.rate}
    x, y, z = channel.pauli_rates
    return {"depolarizing": 3 * y, "bit-flip": x - y, "phase-flip": z - y}


@dataclass(frozen=True)
class Extrapolation:
    """`scaling` carries χ and ζ to another circuit by its gate count, as the paper does, or by
    its slots of each class. `law` is the fit used for over-rotation outside PREPARE; with none,
    the power law is used and its gap to the linear fit joins the uncertainty."""

    calibration: Calibration
    cost: Cost
    design: Design
    scaling: str = "slots"
    law: str | None = None

    def __post_init__(self) -> None:
        require_choice("scaling", self.scaling, SCALINGS)

    def _growth(self, model: Model, channel: Channel, which: int) -> float:
        if self.scaling == "gates" or not model.by_class:
            return self.cost.gates / model.cost.gates * _share(self.cost, channel)
        reference = class_hazard(model.by_class, model.cost, which)
        return class_hazard(model.by_class, self.cost, which, channel) / (reference or 1)

    def per_query(self, noise: Noise, which: int) -> Value:
        total = _NONE
        for channel in noise.channels:
            for name, rate in _calibrated_mix(channel).items():
                if name != "over-rotation":
                    model = self.calibration[name]
                    constant = model.fits[("failure", "infidelity")[which]].parameter()
                    total = total.plus(constant.scaled(rate * self._growth(model, channel, which)))
        return total

    def _coherent(self, noise: Noise, tau: float) -> tuple[Value, Value]:
        failure = infidelity = _NONE
        for channel in noise.active("over-rotation"):
            if channel.reading != "rotation":
                raise InputError("only the rotation reading is calibrated; simulate the other")
            model = self.calibration[channel.name]
            rest = model.fits[self.law or "power"].at(tau)
            if self.law is None:
                rest = rest.plus(Value(0, abs(rest.value - model.fits["linear"].at(tau).value)))
            # PREPARE's CNOTs err in step, so its amplitude doubles with each control qubit.
            inside = 4.0 ** (self.cost.controls - model.cost.controls)
            inside *= _share(self.cost, channel, PARTS[:1])
            outside = self.cost.gates / model.cost.gates * _share(self.cost, channel, PARTS[1:])
            total = model.fits["prepare"].at(tau).scaled(inside).plus(rest.scaled(outside))
            if "interference" in model.fits:
                cross = model.fits["interference"].at(tau)
                total = total.plus(cross.scaled(math.sqrt(inside * outside)))
            failure = failure.plus(_at_least_zero(total).scaled(channel.rate))
            wrong = model.fits["infidelity"].at(tau)
            infidelity = infidelity.plus(
                _at_least_zero(wrong).scaled(channel.rate * _share(self.cost, channel))
            )
        return failure, infidelity

    def at(self, noise: Noise, tau: float, depth: int | None = None) -> Answer:
        ideal, construction = self.calibration["ideal"].fits, self.design.construction
        each, (failure, infidelity) = self.per_query(noise, 0), self._coherent(noise, abs(tau))
        if depth is None:
            slope = each.value + failure.value / depth_for(tau, 1e-3, construction)
            depth = balanced_depth(tau, construction, slope, ideal["failure"].parameters[0])
        epsilon = error_bound(tau, depth, construction)
        failure = _probability(failure.plus(each.scaled(depth)).plus(ideal["failure"].at(epsilon)))
        infidelity = infidelity.plus(self.per_query(noise, 1).scaled(depth))
        infidelity = _probability(infidelity.plus(ideal["infidelity"].at(epsilon**2)))
        return Answer(
            method="calibrated",
            construction=construction,
            echo=self.design.echo,
            tau=tau,
            depth=depth,
            failure=failure.value,
            failure_stderr=failure.stderr,
            infidelity=infidelity.value,
            infidelity_stderr=infidelity.stderr,
        )


def solve_rate(
    answer_at: Callable[[float], Answer],
    max_failure: float,
    rate: float = 1e-9,
    tolerance: float = 1e-6,
) -> Answer:
    """The hazard is nearly proportional to the rate, so rescaling the rate converges fast."""
    wanted = -math.log1p(-max_failure)
    for _ in range(30):
        answer = answer_at(rate)
        success = max(1 - answer.failure, 1e-9)
        hazard = max(-math.log(success), 1e-300)
        spread = answer.failure_stderr / success / hazard
        if abs(hazard / wanted - 1) <= tolerance or (rate >= 0.5 and hazard < wanted):
            break
        rate = min(0.5, rate * wanted / hazard)
    else:
        raise InputError(f"no rate brings failure down to {max_failure:g}")
    return replace(
        answer, max_rate=rate, max_rate_stderr=rate * math.hypot(spread, hazard / wanted - 1)
    )


def largest_chain(answer_for: Callable[[int], Answer], max_failure: float) -> Answer:
    """With the sizes that two standard errors either way would give."""

    def search(errors: float) -> int:
        def fits(size: int) -> bool:
            answer = answer_for(size)
            return answer.failure + errors * answer.failure_stderr <= max_failure

        low, high = 1, 2
        while high <= MAX_CHAIN and fits(high):
            low, high = high, 2 * high
        high = min(high, MAX_CHAIN + 1)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if fits(middle) else (low, middle)
        return low if low > 1 else 0

    size = search(0)
    return replace(answer_for(max(2, size)), max_size=size, max_size_range=(search(2), search(-2)))
