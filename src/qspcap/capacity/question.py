"""One capacity question, checked, and not yet tied to any construction."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from qspcap.capacity.limit import Limit
from qspcap.noise.channels import Noise
from qspcap.noise.devices.device import Device
from qspcap.simulate.quantities import Quantity


@dataclass(frozen=True, kw_only=True)
class Question:
    """What was asked.

    `noise` includes the device's own, `sought_channel` is the channel whose highest rate is sought,
    if any, and `wants_curve` is `curve`. The other fields are the arguments of `find_capacity` with
    the same names.
    """

    system: object
    noise: Noise
    sought_channel: str | None
    tau: float | None
    longest: bool
    depth: int | None
    limit: Limit
    device: Device | None
    method: str
    fold: int | None
    relative_error: float
    seed: int
    progress: Callable[[], object] | None
    wants_curve: bool

    @property
    def limits_infidelity(self) -> bool:
        """Whether the limit is on infidelity, which the best depth then minimizes."""
        return self.limit.quantity == Quantity.INFIDELITY

    @property
    def machine_name(self) -> str | None:
        """The device's name, or None if only a noise was given."""
        return self.device.name if self.device else None

    @property
    def machine_qubits(self) -> int | None:
        """The most qubits that a circuit can have, or None if there is no such limit."""
        return self.device.usable_qubits if self.device else None

    def noise_at(self, rate: float) -> Noise:
        """The noise of the sought channel, at this rate."""
        (channel,) = self.noise.channels
        return Noise((replace(channel, rate=rate),))

    def chain_tau(self, size: int) -> float:
        """The tau for a chain: that which was asked for, or else the paper's n²."""
        return float(size**2) if self.tau is None else self.tau
