"""Options that several commands share, and the library's objects that they describe.

`system`, `design` and `noise` each add a group of options to a command, and pass their values to it
as one record. An option that was not given is None there, so that the library's default applies.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from functools import wraps
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from qspcap.cli.progress import working
from qspcap.errors import InputError, quote
from qspcap.threads import available_cores, set_threads

if TYPE_CHECKING:
    from qspcap.circuit.design import Design
    from qspcap.hamiltonian.pauli_sum import PauliSum
    from qspcap.machines.device import Device
    from qspcap.noise.channels import Noise

Decorator = Callable[[Any], Any]


def group(argument: str, record: type[Any], *options: Decorator) -> Decorator:
    """A decorator that adds `options` to a command, and gathers their values into one argument.

    `record` is a dataclass with a field for each option, named as click names that option's value.
    """

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @wraps(command)
        def with_record(**values: Any) -> None:
            in_group = {field.name: values.pop(field.name) for field in fields(record)}
            values[argument] = record(**in_group)
            command(**values)

        decorated = with_record
        # Click lists first the option that was applied last.
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def _one_of(flag: str, choices: list[str], text: str) -> Decorator:
    """An option with fixed choices, of which the first is the library's default."""
    return click.option(flag, type=click.Choice(choices), help=f"{text}  [default: {choices[0]}]")


class _ConstructionChoice(click.Choice[str]):
    """The constructions' names, looked up only when needed, since that imports NumPy."""

    def __init__(self) -> None:
        self.case_sensitive = True

    @property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        # An algorithm's file may register its constructions too.
        import qspcap.algorithms.registry  # noqa: F401
        from qspcap.circuit.constructions import CONSTRUCTIONS

        return tuple(CONSTRUCTIONS)


class _ChannelOption(click.Option):
    """An option whose help lists `CHANNELS`, which is imported only when that help is shown."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        from qspcap.noise.channels import CHANNELS

        self.help = f"{', '.join(CHANNELS[:-1])} or {CHANNELS[-1]}."
        return super().get_help_record(ctx)


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
key = click.option("--key", help="Which operator or machine, in a file that holds several.")
qubit_order = click.option(
    "--qubit-order",
    type=click.Choice(["left", "right"]),
    help="Which end of a label is qubit 0.  [default: the format's own]",
)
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
state = click.option(
    "--state",
    default="random",
    show_default=True,
    help="random, zero, plus, neel, bits such as 0110 with qubit 0 leftmost, or FILE.npy.",
)
gate_set = _one_of("--gate-set", ["toffoli", "cnot", "clifford-t"], "Which gates may appear.")
construction = click.option(
    "--construction", type=_ConstructionChoice(), help="Which circuit.  [default: paper]"
)
trotter_order = click.option(
    "--trotter-order",
    type=click.Choice([1, 2, 4, 6]),
    help="The product formula's order.  [default: the best; 2 at a given --depth]",
)
trotter_scheme = click.option(
    "--trotter-scheme",
    type=click.Choice(["suzuki", "blanes-moan"]),
    help="blanes-moan is of order 4.  [default: the better; suzuki at a given order or depth]",
)
solver = _one_of("--solver", ["double", "multiprecision"], "The phase solver.")
# The two upper bounds are round choices, far above any use, which only catch slips of typing.
fold = click.option(
    "--fold",
    type=click.IntRange(2, 1024),
    metavar="W",
    help="Run every gate, with the system folded onto W qubits (7 is usual). For random inputs.",
)
threads = click.option(
    "--threads",
    type=click.IntRange(1, 1024),
    expose_value=False,
    callback=lambda _context, _option, count: set_threads(count or available_cores()),
    help="[default: all cores]",
)


def refuse_unless_qsp(post_selected: bool, **values: object) -> None:
    """Refuse any of these options that was given, unless the circuit has QSP's registers."""
    for name, value in values.items():
        if value is not None and not post_selected:
            flag = f"no-{name}" if value is False else name
            advice = ": its order is --trotter-order" if name == "order" else ""
            raise InputError(
                f"--{flag.replace('_', '-')} is for QSP, and not for a product formula{advice}"
            )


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
        has_model = (self.model, self.lattice, self.settings) != (None, None, ())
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


def say_idle_are_left_out(whole: "PauliSum", kept: "PauliSum") -> None:
    """Say on standard error if a system has lost the qubits that no term acts on."""
    if idle := whole.qubits - kept.qubits:
        click.echo(f"the {idle:,} qubits that no term acts on are left out, for room", err=True)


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


@dataclass(frozen=True, kw_only=True)
class DesignOptions:
    """The options that set fields of a `Design`, under the same names."""

    construction: str | None = None
    trotter_order: int | None = None
    trotter_scheme: str | None = None
    echo: str | None = None
    gate_set: str | None = None
    precision: float | None = None
    annihilate: bool | None = None
    merge_toffolis: bool | None = None
    peephole: bool | None = None
    hidden_inverses: bool | None = None

    def to_design(self) -> "Design":
        """The design with these choices, and its own defaults for the others."""
        from qspcap.circuit.design import Design

        chosen = {name: value for name, value in asdict(self).items() if value is not None}
        design = Design(**chosen)
        refuse_unless_qsp(
            design.definition.post_selected,
            annihilate=self.annihilate,
            merge_toffolis=self.merge_toffolis,
        )
        return design


design = group(
    "design_options",
    DesignOptions,
    construction,
    trotter_order,
    trotter_scheme,
    _one_of("--echo", ["none", "plain", "symmetric"], "Echoes against over-rotation."),
    gate_set,
    click.option("--precision", type=float, help="Of each clifford-t rotation.  [default: 1e-10]"),
    click.option("--annihilate/--no-annihilate", default=None, help="Cancel adjacent subcircuits."),
    click.option("--merge-toffolis/--no-merge-toffolis", default=None, help="In SELECT."),
    click.option("--peephole/--no-peephole", default=None, help="Commute, merge and cancel gates."),
    click.option(
        "--hidden-inverses/--no-hidden-inverses",
        default=None,
        help="Drive uncomputing gates backward.  [default: for lean and trotter]",
    ),
)


@dataclass(frozen=True, kw_only=True)
class NoiseOptions:
    """The options that describe the errors: a machine, a file, one channel, or any of them."""

    channel: str | None
    rate: float | None
    reading: str | None
    noise_file: str | None
    device: str | None
    device_key: str | None

    def __post_init__(self) -> None:
        if self.reading is not None and self.channel != "over-rotation":
            raise InputError(
                "--reading goes with --channel over-rotation; a noise file names its own"
            )

    def load_noise(self) -> "Noise":
        """The file's channels, followed by the one on the command line, but not the machine's."""
        from qspcap.machines.read_noise import read_noise
        from qspcap.noise.channels import DEFAULT_READING, Noise

        if (self.channel is None) != (self.rate is None):
            raise InputError("--channel and --rate go together")
        noise = Noise() if self.noise_file is None else read_noise(self.noise_file)
        if self.channel is not None and self.rate is not None:
            reading = self.reading or DEFAULT_READING
            noise = noise.joined(Noise.of(self.channel, self.rate, reading=reading))
        return noise


class NamedDevice(NamedTuple):
    """A machine, and the options that name it."""

    device: "Device"
    source: str
    key: str | None


def load_device(
    source: str | None, key: str | None, system: SystemOptions
) -> tuple[NamedDevice | None, SystemOptions]:
    """Read the machine, and say on standard error what was assumed of it.

    --key picks the machine, unless there is a Hamiltonian file and the machine needs no key.
    The system's options are returned without the key if it was used here.
    """
    if source is None:
        if key is not None:
            raise InputError("--device-key goes with --device")
        return None, system

    from qspcap.machines.device import remarks_on
    from qspcap.machines.read import read_device

    may_take_key = key is None and system.key is not None
    if may_take_key and (system.hamiltonian is None or _needs_key(source)):
        key, system = system.key, replace(system, key=None)
    machine = read_device(source, key=key)
    for remark in remarks_on(machine):
        click.echo(remark, err=True)
    return NamedDevice(machine, source, key), system


def _needs_key(source: str) -> bool:
    from qspcap.machines.read import read_device

    try:
        read_device(source)
    except InputError:
        return True
    return False


device = click.option(
    "--device",
    metavar="FILE|NAME",
    help="A real machine: its calibration file, or a preset that `qspcap device` lists.",
)
device_key = click.option(
    "--device-key", metavar="MACHINE", help="Which machine, if --key is for the Hamiltonian."
)
noise = group(
    "errors",
    NoiseOptions,
    device,
    device_key,
    click.option("--channel", cls=_ChannelOption, metavar="NAME"),
    click.option(
        "--rate", type=float, help="The channel's rate, for each qubit of each gate or each pair."
    ),
    _one_of(
        "--reading",
        ["rotation", "power", "angle"],
        "Of --channel over-rotation. The paper's figures are rebuilt under angle.",
    ),
    click.option("--noise", "noise_file", metavar="FILE", help="A YAML or JSON list of channels."),
)
