"""The options that say which Hamiltonian to evolve, for how long, and at what depth."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from qspcap.cli.options import group, key, qubit_order
from qspcap.cli.progress import working
from qspcap.errors import InputError, quote

if TYPE_CHECKING:
    from qspcap.circuit.design import Design
    from qspcap.hamiltonian.pauli_sum import PauliSum
    from qspcap.machines.device import Device
    from qspcap.simulate.states import State

model = click.option("--model", metavar="ising|xxz|hubbard", help="A model, on a --lattice.")
lattice = click.option(
    "--lattice", help="line-10, ring-32, 6x6, 6x6-periodic, heavy-hex-127, or a CSV of edges."
)
settings = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="A model's J, h, delta, t or U.  [default: 1, and U=4]",
)


def speaks_of_model(model: str | None, lattice: str | None, settings: tuple[str, ...]) -> bool:
    """Whether any of --model, --lattice and --set was given."""
    return (model, lattice, settings) != (None, None, ())


def build_model(model: str | None, lattice: str | None, settings: tuple[str, ...]) -> "PauliSum":
    """The Hamiltonian that --model, --lattice and each --set NAME=VALUE describe."""
    from qspcap.hamiltonian.models import lattice_model
    from qspcap.settings import as_number

    if model is None or lattice is None:
        raise InputError("--model and --lattice go together, and --set goes with them")
    parameters: dict[str, Any] = {}
    for setting in settings:
        name, equals, value = map(str.strip, setting.partition("="))
        if not equals or "=" in value:
            raise InputError(f"give each parameter its own --set NAME=VALUE, not {quote(setting)}")
        if name in parameters:
            raise InputError(f"--set gives {quote(name)} twice")
        parameters[name] = as_number(value)
    return lattice_model(model, lattice, **parameters)


@dataclass(frozen=True, kw_only=True)
class SystemOptions:
    """The options that say which Hamiltonian to evolve, for how long, and at what depth."""

    chain: int | None
    hamiltonian: str | None
    model: str | None
    lattice: str | None
    settings: tuple[str, ...]
    key: str | None
    qubit_order: str | None
    seed: int
    tau: float | None
    time: float | None
    depth: int | None

    @property
    def systems_given(self) -> int:
        """How many of a chain, a file and a model the options speak of."""
        has_model = speaks_of_model(self.model, self.lattice, self.settings)
        return (self.chain is not None) + (self.hamiltonian is not None) + has_model

    def load_hamiltonian(self) -> "PauliSum":
        """Make the chain or the model, or read the file and say on standard error how."""
        from qspcap.hamiltonian.chain import spin_chain

        if self.systems_given != 1:
            raise InputError(
                "give one system: --chain N or --hamiltonian FILE, or --model with --lattice"
            )
        if self.hamiltonian is not None:
            return self._read_file(self.hamiltonian)
        if self.key or self.qubit_order:
            raise InputError("--key and --qubit-order go with --hamiltonian")
        if self.chain is not None:
            return spin_chain(self.chain, seed=self.seed)
        return build_model(self.model, self.lattice, self.settings)

    def _read_file(self, path: str) -> "PauliSum":
        from qspcap.hamiltonian.read import inspect_file

        with working("reading"):
            reading = inspect_file(path, key=self.key, qubit_order=self.qubit_order)
        notes = [f"read as {reading.format}, qubit order: {reading.qubit_order}", *reading.notes]
        identity = reading.hamiltonian.identity
        if identity:
            notes.append(f"the identity term, {identity:g}, is only a global phase")
        click.echo("; ".join(notes), err=True)
        return reading.hamiltonian


def with_room(
    hamiltonian: "PauliSum",
    design: "Design",
    machine: "Device | None",
    state: "State" = "random",
    observable: str | None = None,
    widest: float = math.inf,
) -> tuple["PauliSum", "State"]:
    """Check the input. A system too wide, or too large for the machine, loses its idle qubits."""
    from qspcap.simulate.states import without_idle_qubits

    compact, its_state = without_idle_qubits(hamiltonian, state, observable)
    fits = machine is None or machine.has_room_for(design.definition.layout(hamiltonian).qubits)
    if fits and hamiltonian.qubits <= widest:
        return hamiltonian, state
    if idle := hamiltonian.qubits - compact.qubits:
        click.echo(f"the {idle:,} qubits that no term acts on are left out, for room", err=True)
    return compact, its_state


system = group(
    "system",
    SystemOptions,
    click.option(
        "--chain", type=int, metavar="N", help="The paper's random spin chain on N sites."
    ),
    click.option("--hamiltonian", metavar="FILE", help="A file of Pauli terms."),
    model,
    lattice,
    settings,
    key,
    qubit_order,
    click.option(
        "--seed", type=click.IntRange(0, 2**64), default=0, help="For the chain and all sampling."
    ),
    click.option("--tau", type=float, help="Time multiplied by the Hamiltonian's 1-norm."),
    click.option("--time", type=float, help="The time t, in place of --tau."),
    click.option("--depth", type=int, help="The number of queries (even), or of Trotter steps."),
)
