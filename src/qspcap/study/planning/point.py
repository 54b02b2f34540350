"""One point of a sweep, with its keys turned into what is to be simulated."""

from dataclasses import dataclass, fields, replace
from typing import Any

from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import Formula
from qspcap.errors import InputError
from qspcap.hamiltonian.models import PARAMETERS
from qspcap.hamiltonian.read_lattice import SIZED_LATTICES
from qspcap.noise.channels import (
    DEFAULT_READING,
    PAIR_CHANNEL,
    PAULI_CHANNELS,
    Channel,
    Noise,
)
from qspcap.phases.bounds import depth_for, error_bound, longest_tau, series_depth
from qspcap.simulate.states import checked_state, is_random, state_name
from qspcap.study.config import Config
from qspcap.study.devices import StudyDevice
from qspcap.study.planning.formula_keys import (
    checked_formula,
    is_formula,
    require_reached,
)
from qspcap.study.planning.plan import Plan
from qspcap.study.planning.sweep import Sweep, listed
from qspcap.study.points import Labels

_DESIGN_KEYS = tuple(field.name for field in fields(Design))
# A search is refused if no depth reaches this error. A round choice, near that of a best depth.
_REACHABLE_EPSILON = 1e-3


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
        raise InputError(
            "give two of tau or time, depth and epsilon; tau or time alone takes the best depth"
        )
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


def _with_system(values: Config, plan: Plan) -> Config:
    """Give a point its `size`, and make any model one of the plan's systems."""
    parameters = {name: values[name] for name in PARAMETERS if name in values}
    if "model" in values or "lattice" in values or parameters:
        lattice = values.get("lattice")
        if lattice in SIZED_LATTICES:
            if "size" not in values:
                raise InputError(f"give the {lattice} a size, as in {lattice}-8 or under 'size'")
            lattice = f"{lattice}-{int(values['size'])}"
        name = plan.add_model(values | {"lattice": lattice, "set": parameters})
        label = values["lattice"] if isinstance(lattice, str) else f"{len(listed(lattice))} edges"
        return values | {"system": name, "lattice": label, "size": plan.size_of(name).qubits}
    if "size" in values:
        return values
    if "system" not in values:
        raise InputError("give a model and its lattice, a system, or the size of the paper's chain")
    return values | {"size": plan.size_of(values["system"]).qubits}


def _with_tau(values: Config, one_norm: float) -> Config:
    """Turn a time into tau. With only that given, the depth is the best."""
    if "time" in values:
        if "tau" in values:
            raise InputError("give tau or time, not both")
        # Rounded, since it becomes part of a file's name.
        values = values | {"tau": float(f"{values['time'] * one_norm:.12g}")}
    return values if "epsilon" in values or "tau" not in values else {"depth": "best"} | values


def _point(values: Config, plan: Plan) -> Point:
    values = _with_system(values, plan)
    system = values.get("system", int(values["size"]))
    values = _with_tau(values, plan.one_norm_of(system))
    if state := values.pop("state", None):
        checked_state(state, plan.hamiltonian_of(system))
        if not is_random(state):
            values["state"] = state_name(state) or state
    device = None
    if "device" in values:
        device = plan.device(values["device"])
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
        system=system,
        design=design,
        tau=tau,
        depth=depth,
        noise=noise,
        sampled_noise=noise,
        device=device,
    )


def points_of(sweep: Sweep, plan: Plan) -> list[Point]:
    """The points of a sweep. Raises `InputError` if the keys of one do not go together."""
    return [_point(values, plan) for values in sweep.combinations()]
