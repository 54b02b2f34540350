"""Options that several commands share, and what they mean."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from qspcap.errors import InputError

if TYPE_CHECKING:
    from qspcap.circuit.design import Design
    from qspcap.hamiltonian.pauli_sum import PauliSum
    from qspcap.noise.channels import Noise

Given = dict[str, Any]
Decorator = Callable[[Any], Any]


def _together(*options: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _one_of(name: str, choices: str, text: str) -> Decorator:
    words = choices.split()
    return click.option(name, type=click.Choice(words), help=f"{text}  [default: {words[0]}]")


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
reading = _together(
    click.option("--key", help="Which operator, in a file that holds several."),
    click.option(
        "--qubit-order",
        type=click.Choice(["left", "right"]),
        help="Which end of a label is qubit 0.  [default: the format's own]",
    ),
)
system = _together(
    click.option(
        "--chain", type=int, metavar="N", help="The paper's random spin chain on N sites."
    ),
    click.option("--hamiltonian", metavar="FILE", help="A file of Pauli terms."),
    reading,
    click.option(
        "--seed", type=click.IntRange(0, 2**64), default=0, help="For the chain and all sampling."
    ),
    click.option("--tau", type=float, help="Time multiplied by the Hamiltonian's 1-norm."),
    click.option("--time", type=float, help="The time t, in place of --tau."),
    click.option("--depth", type=int, help="The number of queries (even)."),
)
construction = _one_of("--construction", "paper lean", "Which circuit.")
solver = _one_of("--solver", "double multiprecision", "The phase solver.")
design = _together(
    construction,
    _one_of("--echo", "none plain symmetric", "Echoes against over-rotation."),
    _one_of("--gate-set", "toffoli cnot clifford-t", "Which gates may appear."),
    click.option("--precision", type=float, help="Of each clifford-t rotation.  [default: 1e-10]"),
    click.option("--annihilate/--no-annihilate", default=None, help="Cancel adjacent subcircuits."),
    click.option("--merge-toffolis/--no-merge-toffolis", default=None, help="In SELECT."),
    click.option("--peephole/--no-peephole", default=None, help="Commute, merge and cancel gates."),
    click.option(
        "--hidden-inverses/--no-hidden-inverses",
        default=None,
        help="Drive uncomputing gates backward.  [default: only for lean]",
    ),
    solver,
)
noise = _together(
    click.option(
        "--channel",
        metavar="NAME",
        help="depolarizing, bit-flip, phase-flip, phase-damping, amplitude-damping "
        "or over-rotation.",
    ),
    click.option("--rate", type=float, help="The channel's rate on each qubit of each gate."),
    click.option("--noise", metavar="FILE", help="A YAML or JSON description of a device."),
)
fold = click.option(
    "--fold",
    type=click.IntRange(2, 1024),
    metavar="W",
    help="Run every gate, with the system folded onto W qubits (7 is usual). For random inputs.",
)
threads = click.option("--threads", type=click.IntRange(1, 1024), help="[default: all cores]")
DESIGN_KEYS = (
    *("construction", "echo", "gate_set", "precision"),
    *("annihilate", "merge_toffolis", "peephole", "hidden_inverses"),
)


def chosen_design(given: Given) -> "Design":
    from qspcap.circuit.design import Design

    return Design(**{key: given[key] for key in DESIGN_KEYS if given[key] is not None})


def chosen_hamiltonian(given: Given) -> "PauliSum":
    from qspcap.hamiltonian.chain import spin_chain
    from qspcap.hamiltonian.read import inspect_file

    if (given["chain"] is None) == (given["hamiltonian"] is None):
        raise InputError("give one system: --chain N or --hamiltonian FILE")
    if given["chain"] is not None:
        if given["key"] or given["qubit_order"]:
            raise InputError("--key and --qubit-order go with --hamiltonian")
        return spin_chain(given["chain"], seed=given["seed"])
    read = inspect_file(given["hamiltonian"], key=given["key"], qubit_order=given["qubit_order"])
    notes = [f"read as {read.format}, qubit order: {read.qubit_order}", *read.notes]
    if read.hamiltonian.identity:
        notes.append(f"the identity term, {read.hamiltonian.identity:g}, is only a global phase")
    click.echo("; ".join(notes), err=True)
    return read.hamiltonian


def chosen_tau(given: Given, hamiltonian: "PauliSum") -> float:
    if (given["tau"] is None) == (given["time"] is None):
        raise InputError("give one of --tau and --time")
    return float(given["tau"] if given["time"] is None else given["time"] * hamiltonian.one_norm)


def chosen_noise(given: Given) -> "Noise":
    """A channel given beside a noise file is added to it."""
    from qspcap.noise.channels import Channel, Noise
    from qspcap.noise.read import read_noise

    if (given["channel"] is None) != (given["rate"] is None):
        raise InputError("--channel and --rate go together")
    channels = read_noise(given["noise"]).channels if given["noise"] is not None else ()
    if given["channel"] is not None:
        channels += (Channel(given["channel"], given["rate"]),)
    return Noise(channels)
