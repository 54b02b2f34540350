"""Expanding a sweep into its points.

In the config, a sweep is a mapping. Each list in it is an axis, and every combination of the axes'
values is a point. Its `cases` are named variations, each with axes of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from itertools import product
from math import prod
from typing import Any, NamedTuple

from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import Formula
from qspcap.errors import InputError, require_choice
from qspcap.noise.channels import (
    DEFAULT_READING,
    PAIR_CHANNEL,
    PAULI_CHANNELS,
    RESTRICTIONS,
    Channel,
    Noise,
)
from qspcap.phases.bounds import depth_for, error_bound, longest_tau, series_depth
from qspcap.study.config import Config
from qspcap.study.devices import StudyDevice
from qspcap.study.planning.formula_keys import (
    QSP_KEYS,
    checked_formula,
    is_formula,
    require_reached,
)
from qspcap.study.points import Labels

# A round limit, so that a mistaken sweep is refused before planning it takes minutes.
MAX_POINTS = 20_000
_DESIGN_KEYS = tuple(field.name for field in fields(Design))
# A sweep that sets one of these to null takes the default again.
_ALWAYS_NEEDED = ("size", "solver", "members", "trials", "batch_members", "batch_trials")
# QSP's points ignore these, so that one sweep can hold both algorithms.
_FORMULA_KEYS = frozenset({"trotter_order", "trotter_scheme"})
# A search is refused if no depth reaches this error. A round choice, near that of a best depth.
_REACHABLE_EPSILON = 1e-3


def listed(value: Any) -> list[Any]:
    """A list as it is, or any other value as a list of one."""
    return value if isinstance(value, list) else [value]


class Case(NamedTuple):
    """One variation of a sweep.

    Attributes:
        name: Its name under the sweep's `cases`.
        axes: The values that each key takes, often only one.
        inherited: The keys that only the config's `defaults` give.
    """

    name: str
    axes: dict[str, list[Any]]
    inherited: frozenset[str]

    def combinations(self) -> Iterator[Config]:
        """Yield each point's keys and values, less those for another construction or channel."""
        for combination in product(*self.axes.values()):
            values = dict(zip(self.axes, combination, strict=True))
            others = self.inherited.intersection(QSP_KEYS) if is_formula(values) else _FORMULA_KEYS
            if values.get("channel") != "over-rotation":
                others |= {"reading"}
            dropped = {key: values.pop(key) for key in others if key in values}
            # The further values of a dropped axis would only repeat the point.
            if all(value == self.axes[key][0] for key, value in dropped.items()):
                yield values | {"case": self.name}


class Sweep(NamedTuple):
    """A sweep with its defaults filled in. One that names no cases has a single case, named ""."""

    cases: list[Case]

    @classmethod
    def from_config(cls, entry: Config, defaults: Config) -> "Sweep":
        """Lay each case's keys over the sweep's own, and those over the config's `defaults`."""
        common = defaults | {key: value for key, value in entry.items() if key != "cases"}
        variations = {"": {}} if entry.get("cases") is None else entry["cases"]
        cases = []
        for name, changes in variations.items():
            if changes is not None:
                inherited = frozenset(defaults).difference(entry, changes)
                cases.append(Case(name, _axes(common | changes, defaults), inherited))
        _refuse_unused_order(cases)
        return cls(cases)

    def combinations(self) -> Iterator[Config]:
        """Yield each point's keys and values, case by case, with the last axis changing fastest."""
        for case in self.cases:
            points_of_case = prod(len(values) for values in case.axes.values())
            if len(self.cases) * points_of_case > MAX_POINTS:
                raise InputError(f"the sweep is over the limit of {MAX_POINTS:,} points")
            yield from case.combinations()


def _refuse_unused_order(cases: list[Case]) -> None:
    has_formula = any(TROTTER in case.axes.get("construction", ()) for case in cases)
    for case in cases:
        for key in sorted(_FORMULA_KEYS & case.axes.keys() - case.inherited):
            if not has_formula:
                raise InputError(f"{key!r} goes with construction: trotter")


def _axes(keys: Config, defaults: Config) -> dict[str, list[Any]]:
    axes = {}
    for key, value in keys.items():
        if value is not None:
            # The list that restricts a channel is one value, and not an axis.
            axes[key] = [value] if key in RESTRICTIONS else listed(value)
    for key in _ALWAYS_NEEDED:
        if key not in axes:
            axes[key] = listed(defaults[key])
    return axes


@dataclass(frozen=True, kw_only=True)
class Point:
    """One point of a sweep, with its labels turned into what is to be simulated.

    Attributes:
        labels: The values of the sweep's keys.
        system: A chain's size, or a name under the config's `systems`.
        design: How the circuit is built.
        tau: The simulated time, multiplied by the Hamiltonian's 1-norm.
        depth: The number of queries or of steps, or None if the best is to be searched for.
        noise: The noise that the result is for.
        sampled_noise: The noise that trials are drawn under. They are then reweighted to `noise`.
        device: The device whose noise that is, before any `scale`, or None.
    """

    labels: Labels
    system: int | str
    design: Design
    tau: float
    depth: int | None
    noise: Noise
    sampled_noise: Noise
    device: StudyDevice | None

    def without_fold(self) -> "Point":
        """The same point, run on all its qubits."""
        if self.labels.fold is None:
            return self
        return replace(self, labels=self.labels._replace(fold=None))

    @property
    def queries(self) -> int | None:
        """The depth, in the unit by which faults are estimated. It is None until a search has run.

        A product formula's stage counts as a query, though it has fewer gates.
        """
        if self.depth is None or self.design.trotter_order is None:
            return self.depth
        return Formula.of(self.design.splitting, self.depth).stages

    @property
    def rate(self) -> float:
        """The rate of the point's channel. It is 0 if the point has a device, or no noise."""
        return self.labels.rate or 0

    @property
    def shares_channels(self) -> bool:
        """Whether its depth and its trials are those of all the Pauli channels."""
        has_pauli_faults = self.labels.channel in PAULI_CHANNELS and self.rate > 0
        return has_pauli_faults and bool(self.labels.share_channels)

    @property
    def rate_ratio(self) -> float:
        """The point's rate, over the rate at which its trials are drawn."""
        if self.noise == self.sampled_noise:
            return 1.0
        return self.rate / self.sampled_noise.channels[0].rate


def _given_tau(labels: Labels) -> float:
    assert labels.tau is not None
    return float(labels.size**2 if labels.tau == "squared" else labels.tau)


def _tau_and_steps(labels: Labels) -> tuple[float, int | None]:
    """A product formula's τ and steps, which `checked_formula` has seen to be given."""
    assert labels.depth is not None
    return _given_tau(labels), None if labels.depth == "best" else int(labels.depth)


def _tau_and_depth(labels: Labels, convention: str) -> tuple[float, int | None]:
    """Work out τ and the depth from two of τ, depth and ε, for phases of this convention.

    The three are tied by the numerical bound of the paper's section 2.3.2.
    """
    # The schema has checked each value's type, and which are given is checked here.
    tau: Any = labels.tau
    depth: Any = labels.depth
    epsilon: Any = labels.epsilon
    if [tau, depth, epsilon].count(None) != 1 or (tau is None and depth == "best"):
        raise InputError("give two of tau, depth and epsilon; depth: best goes with tau")
    if tau is None:
        longest = longest_tau(series_depth(depth, convention), epsilon)
        # Rounded, since it becomes part of a file's name.
        return float(f"{longest:.5g}"), int(depth)
    tau = _given_tau(labels)
    if depth == "best":
        depth_for(tau, _REACHABLE_EPSILON, convention)  # refuses a tau that no depth can reach
        return tau, None
    depth = depth_for(tau, epsilon, convention) if depth is None else int(depth)
    error_bound(tau, depth, convention)  # refuses a tau or a depth that is out of range
    return tau, depth


def _noise(labels: Labels, device: StudyDevice | None) -> Noise:
    if device is not None:
        if labels.channel is not None or labels.rate is not None:
            raise InputError("give a device, or a channel and a rate, not both")
        return device.noise.scaled(1 if labels.scale is None else labels.scale)
    if labels.channel is None and labels.rate is None:
        return Noise()
    if labels.channel is None or labels.rate is None:
        raise InputError("channel and rate go together")
    channel = Channel(
        labels.channel,
        float(labels.rate),
        subcircuits=_restriction(labels.subcircuits),
        gates=_restriction(labels.gates),
        registers=_restriction(labels.registers),
        reading=labels.reading or DEFAULT_READING,
    )
    return Noise((channel,))


def _restriction(names: str | list[str] | None) -> tuple[str, ...]:
    """Sorted, so that the order in the config does not change a file's name."""
    return () if names is None else tuple(sorted(listed(names)))


def _point(values: Config, devices: dict[str, StudyDevice]) -> Point:
    device = None
    if "device" in values:
        require_choice("device", values["device"], devices)
        device = devices[values["device"]]
        # A circuit that is built in the machine's gates is shorter than one lowered afterward.
        values = {"gate_set": device.noise.hardware.gate_set} | values
        values["reading"] = device.noise.reading  # so that a plot can name it
    if values.get("channel") == PAIR_CHANNEL:
        values = {"gate_set": "cnot"} | values
    if is_formula(values):
        values = checked_formula(values)
    design = Design(**{key: values[key] for key in _DESIGN_KEYS if key in values})
    # Every point has these three labels, even where it leaves them at the design's defaults.
    named = {"construction": design.construction, "echo": design.echo, "gate_set": design.gate_set}
    labels = Labels.of(values | named)
    noise = _noise(labels, device)
    if design.is_product_formula:
        tau, depth = _tau_and_steps(labels)
        if labels.channel is not None:
            require_reached(noise.channels[0])
    else:
        tau, depth = _tau_and_depth(labels, design.phase_convention)
    return Point(
        labels=labels,
        system=int(labels.size) if labels.system is None else labels.system,
        design=design,
        tau=tau,
        depth=depth,
        noise=noise,
        sampled_noise=noise,
        device=device,
    )


def points_of(sweep: Sweep, devices: dict[str, StudyDevice]) -> list[Point]:
    """The points of a sweep. Raises `InputError` if the keys of one do not go together."""
    return [_point(values, devices) for values in sweep.combinations()]
