"""Constants fitted to simulations of one chain, from which every extrapolation starts.

These are the fits of the paper's sections 4.3 (ideal gates), 4.4 (stochastic noise) and 4.5
(over-rotation). The paper fits probabilities. Under noise we fit hazards, −log(1 − probability),
which agree with them where they are small and do not saturate where they are not. The workflow
makes the fits and gathers them in results/calibration.json, and the package ships one such file.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from qspcap.algorithms.cost import Cost
from qspcap.algorithms.qsp.fits import Fit, fit
from qspcap.circuit.constructions.qsp import QspConstruction
from qspcap.circuit.design import Design
from qspcap.records import Recordable, from_record, store_as
from qspcap.simulate.quantities import ByQuantity
from qspcap.storage import PathLike, load_record
from qspcap.values import Value, hazard

SHIPPED = Path(__file__).with_name("calibration.json")

# The mean failure and infidelity that one fault causes, for each class of slot. A class is a
# subcircuit and a register, named as in "select/anc".
FaultEffects = dict[str, ByQuantity[float]]
store_as(ByQuantity[float], write=list, read=ByQuantity._make)


class Measured(NamedTuple):
    """The mean result of an ensemble at one point.

    Attributes:
        tau: The time multiplied by the Hamiltonian's 1-norm.
        depth: The number of queries.
        epsilon: The numerical bound on the series' error at that time and depth.
        rate: The channel's error rate, or 0 for ideal gates.
        failure: The probability that post-selection rejects a run.
        infidelity: The infidelity of an accepted run.
        by_class: The effect of one fault, for each class of slot.
    """

    tau: float
    depth: int
    epsilon: float
    rate: float
    failure: Value
    infidelity: Value
    by_class: FaultEffects


@dataclass(frozen=True)
class ChannelFits(Recordable):
    """The fits for one construction under one channel, or under none.

    Attributes:
        size: The number of sites in the chain that was simulated.
        cost: The cost of one query to that chain.
        fits: The curves by name, from `fit_ideal`, `fit_stochastic` or `fit_over_rotation`.
        by_class: The effect of one fault, for each class of slot. It is empty where there are no
            faults.
    """

    size: int
    cost: Cost
    fits: dict[str, Fit]
    by_class: FaultEffects = field(default_factory=dict)


# One construction's models, by the name of the channel. "ideal" names the one without noise.
Calibration = dict[str, ChannelFits]


def calibrated_design(construction: str, over_rotated: bool) -> Design:
    """The design that is calibrated for this construction, and that capacity answers describe.

    It has the construction's echo only under over-rotation. Against other noise an echo does
    nothing but add slots.
    """
    definition = QspConstruction.named(construction)
    echo = definition.echo_against_over_rotation if over_rotated else "none"
    return Design(construction=construction, echo=echo)


def fit_ideal(points: Sequence[Measured]) -> dict[str, Fit]:
    """Fit runs without noise: "failure" in proportion to ε, and "infidelity" to ε²."""
    epsilons = [point.epsilon for point in points]
    squares = [epsilon**2 for epsilon in epsilons]
    return {
        "failure": fit("proportional", epsilons, [hazard(point.failure) for point in points]),
        "infidelity": fit("proportional", squares, [point.infidelity for point in points]),
    }


def excess(point: Measured, ideal: ChannelFits) -> ByQuantity[Value]:
    """The hazards that noise adds to those of the ideal circuit, per unit rate."""
    failure = hazard(point.failure).minus(ideal.fits["failure"].at(point.epsilon))
    infidelity = hazard(point.infidelity).minus(ideal.fits["infidelity"].at(point.epsilon**2))
    return ByQuantity(failure.scaled(1 / point.rate), infidelity.scaled(1 / point.rate))


def fit_stochastic(points: Sequence[Measured], ideal: ChannelFits) -> dict[str, Fit]:
    """Fit the excess "failure" and "infidelity" of a stochastic channel, in proportion to depth.

    The two slopes are the paper's χ and ζ.
    """
    depths = [point.depth for point in points]
    excesses = [excess(point, ideal) for point in points]
    return {
        "failure": fit("proportional", depths, [added.failure for added in excesses]),
        "infidelity": fit("proportional", depths, [added.infidelity for added in excesses]),
    }


def fit_over_rotation(
    whole: Sequence[Measured],
    prepare: Sequence[Measured],
    rest: Sequence[Measured],
    ideal: ChannelFits,
) -> dict[str, Fit]:
    """Fit the excess of over-rotation against tau, by the subcircuits that cause it.

    The three series have the errors on every gate, on PREPARE alone, and on all but PREPARE.
    Coherent errors interfere, so their excess failures do not simply add:

        whole = prepare + rest + interference.

    `whole` and `prepare` have the same times. `rest` may leave some out, and the equation then
    supplies it, with the interference that was fitted at the other times.

    Returns:
        The constants "prepare" and "interference"; "power" and "linear", which are two fits to the
        rest; and "infidelity", a power law for the whole.
    """

    def excess_failures(points: Sequence[Measured]) -> list[Value]:
        return [excess(point, ideal).failure for point in points]

    times = [abs(point.tau) for point in whole]
    from_prepare = excess_failures(prepare)
    without_prepare = [
        total.minus(share)
        for total, share in zip(excess_failures(whole), from_prepare, strict=True)
    ]

    rest_times = {point.tau for point in rest}
    rest_indices = [index for index, point in enumerate(whole) if point.tau in rest_times]
    measured_rest = dict(zip(rest_indices, excess_failures(rest), strict=True))
    interference = fit(
        "constant",
        [times[index] for index in rest_indices],
        [without_prepare[index].minus(measured_rest[index]) for index in rest_indices],
    )

    from_rest = [value.minus(interference.parameter()) for value in without_prepare]
    for index, value in measured_rest.items():
        from_rest[index] = value
    return {
        "interference": interference,
        "prepare": fit("constant", times, from_prepare),
        "power": fit("power", times, from_rest),
        "linear": fit("linear", times, from_rest),
        "infidelity": fit("power", times, [excess(point, ideal).infidelity for point in whole]),
    }


def mean_by_class(tables: Sequence[FaultEffects]) -> FaultEffects:
    """The mean effect of a fault in each class of slot, over the tables that have that class."""
    means = {}
    for name in sorted({name for table in tables for name in table}):
        effects = [table[name] for table in tables if name in table]
        means[name] = ByQuantity(
            failure=sum(effect.failure for effect in effects) / len(effects),
            infidelity=sum(effect.infidelity for effect in effects) / len(effects),
        )
    return means


class CalibrationFile(NamedTuple):
    """The fits in a calibration file, and the record of how they were made."""

    by_construction: dict[str, Calibration]
    provenance: dict[str, Any]


def load_calibration(path: PathLike = SHIPPED) -> CalibrationFile:
    """Read a calibration file, by default the one that the package ships."""
    content = load_record(path, "calibration")
    by_construction = from_record(content["models"], dict[str, Calibration])
    return CalibrationFile(by_construction, content["provenance"])
