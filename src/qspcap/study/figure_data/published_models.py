"""The paper's own models of failure and infidelity, with its constants from config/published.yaml.

They are only ever drawn, for comparison. Unlike ours they add probabilities, and do not saturate.
With ε the series' error, p the rate, G the gates per query and d the qubits of `ctl`:

    stochastic (sections 4.4 and 5)    failure    = a·ε  + χ·(G/G₀)·m·p
                                       infidelity = b·ε² + ζ·(G/G₀)·m·p
    over-rotation (section 4.5.1)      failure    = p·[P·4^d + G·(α + β·τ^γ)]
                                       infidelity = p·(α + β·τ^γ)

The depth m is that of least failure, and G₀ is G for the chain on which χ and ζ were measured.
"""

import math
import os
from typing import Any, NamedTuple

from qspcap.algorithms.qsp.depth import balanced_depth
from qspcap.circuit.model import Layout
from qspcap.errors import InputError, quote
from qspcap.hamiltonian.chain import TERMS_PER_SITE
from qspcap.phases.bounds import error_bound
from qspcap.settings import as_number, read_settings
from qspcap.simulate.quantities import ByQuantity


class PowerLaw(NamedTuple):
    """α + β·τ^γ, with α the `constant`, β the `factor` and γ the `exponent`."""

    constant: float
    factor: float
    exponent: float

    def at(self, tau: float) -> float:
        """The law's value at this time."""
        return self.constant + self.factor * abs(tau) ** self.exponent


class GateModel(NamedTuple):
    """Gates per query, as the sum of multiples of n, d and 2^d (section 4.2)."""

    per_site: float
    per_control: float
    per_index: float


def _controls(size: int) -> int:
    return Layout.indexing(size, TERMS_PER_SITE * size).controls


def _number(given: object) -> float:
    value = as_number(given)
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < math.inf:
        raise ValueError(f"{given} is not a positive number")
    return value


def _numbers(entry: dict[str, Any], names: tuple[str, ...]) -> list[float]:
    return [_number(entry[name]) for name in names]


class PublishedModels(NamedTuple):
    """The constants of the equations in this module's docstring.

    Attributes:
        source: The publication, as a plot names it.
        size: The chain on which the constants were measured.
        gates: G for each chain that the paper tabulates.
        gate_model: G for any other chain.
        ideal: a and b.
        stochastic: χ and ζ, by channel.
        prepare: P.
        rest: The power law of failure under over-rotation.
        coherent_infidelity: That of infidelity.
    """

    source: str
    size: int
    gates: dict[int, float]
    gate_model: GateModel
    ideal: ByQuantity[float]
    stochastic: dict[str, ByQuantity[float]]
    prepare: float
    rest: PowerLaw
    coherent_infidelity: PowerLaw

    @classmethod
    def of(cls, record: dict[str, Any]) -> "PublishedModels":
        """Read the section `models` of the file."""
        quantities = ("failure", "infidelity")
        coherent = record["over-rotation"]
        return cls(
            source=str(record["source"]),
            size=int(_number(record["size"])),
            gates={int(size): _number(gates) for size, gates in record["gates"].items()},
            gate_model=GateModel(*_numbers(record["gate_model"], GateModel._fields)),
            ideal=ByQuantity(*_numbers(record["ideal"], quantities)),
            stochastic={
                channel: ByQuantity(*_numbers(constants, quantities))
                for channel, constants in record["stochastic"].items()
            },
            prepare=_number(coherent["prepare"]),
            rest=PowerLaw(*_numbers(coherent["rest"], PowerLaw._fields)),
            coherent_infidelity=PowerLaw(*_numbers(coherent["infidelity"], PowerLaw._fields)),
        )

    def covers(self, channel: str) -> bool:
        """Whether the paper has a model of this channel."""
        return channel == "over-rotation" or channel in self.stochastic

    def gates_per_query(self, size: int) -> float:
        """G, from the paper's table if it has this chain, and else from its fit."""
        controls = _controls(size)
        per_site, per_control, per_index = self.gate_model
        fitted = per_site * size + per_control * controls + per_index * 2**controls
        return self.gates.get(size, fitted)

    def at(self, channel: str, rate: float, size: int, tau: float) -> ByQuantity[float]:
        """Failure and infidelity of a chain at its best depth."""
        gates = self.gates_per_query(size)
        if channel == "over-rotation":
            failure = self.prepare * 4 ** _controls(size) + gates * self.rest.at(tau)
            return ByQuantity(rate * failure, rate * self.coherent_infidelity.at(tau))
        chi, zeta = self.stochastic[channel]
        exposure = rate * gates / self.gates_per_query(self.size)
        depth = balanced_depth(tau, "paper", chi * exposure, loss=self.ideal.failure)
        epsilon = error_bound(tau, depth, "paper")
        return ByQuantity(
            failure=self.ideal.failure * epsilon + chi * exposure * depth,
            infidelity=self.ideal.infidelity * epsilon**2 + zeta * exposure * depth,
        )


def read_models(path: str) -> dict[str, Any] | None:
    """Return the checked section `models` of a file of claims, or None if there is none.

    A user's own file need only have claims, and a study runs without one until they are judged.
    """
    content = read_settings(path) if os.path.isfile(path) else None
    record = content.get("models") if isinstance(content, dict) else None
    if record is None:
        return None
    try:
        PublishedModels.of(record)
    except KeyError as error:
        raise InputError(f"{quote(path, 200)}: `models` lacks {quote(error.args[0])}") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{quote(path, 200)}: `models` is malformed: {quote(error)}") from None
    return record
