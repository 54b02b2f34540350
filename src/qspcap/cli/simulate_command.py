"""`qspcap simulate`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from qspcap.cli import options
from qspcap.cli.output import report, working
from qspcap.errors import InputError

if TYPE_CHECKING:
    from qspcap.circuit.model import Circuit
    from qspcap.noise.channels import Noise

_BUILDING_KEYS = ("chain", "hamiltonian", "key", "qubit_order", "tau", "time", "depth", "solver")


def _circuit(given: options.Given, noise: "Noise", progress: Callable[[], object]) -> "Circuit":
    from qspcap.capacity.search import best_depth
    from qspcap.circuit.build import build_circuit
    from qspcap.circuit.model import Layout
    from qspcap.circuit.qasm_import import read_qasm
    from qspcap.simulate.block.sizes import require_fit

    if (path := given["circuit"] or given["file"]) is not None:
        for key in (*_BUILDING_KEYS, *options.DESIGN_KEYS):
            if given[key] is not None:
                raise InputError(f"--{key.replace('_', '-')} does not apply to a circuit file")
        return read_qasm(path)
    design, hamiltonian = options.chosen_design(given), options.chosen_hamiltonian(given)
    tau, depth = options.chosen_tau(given, hamiltonian), given["depth"]
    if given["engine"] in (None, "block"):
        # Before the circuit is built, which for so large a system takes a while.
        require_fit(Layout.indexing(hamiltonian.qubits, len(hamiltonian.terms)), noise)
    if depth is None:
        settings = {"seed": given["seed"], "order": given["order"], "progress": progress}
        depth = best_depth(hamiltonian, tau, noise, design, **settings)
    solver = given["solver"] or "double"
    return build_circuit(hamiltonian, tau=tau, depth=depth, design=design, solver=solver)


def _warn_of_idle_channels(circuit: "Circuit", noise: "Noise") -> None:
    from qspcap.capacity.cost import count_slots

    slots = count_slots(circuit)
    for number, channel in enumerate(noise.channels, 1):
        if not any(map(channel.covers, slots)):
            click.echo(
                f"channel {number}, {channel.name}, matches no gate of this circuit", err=True
            )


@click.command()
@click.argument("file", required=False, metavar="[FILE.qasm]")
@click.option("--circuit", metavar="FILE.qasm", help="An exported circuit, perhaps edited.")
@options.system
@options.design
@options.noise
@click.option("--state", default="random", show_default=True, metavar="random|zero|FILE.npy")
@click.option(
    "--engine", type=click.Choice(["block", "array", "tree", "stabilizer"]), help="[default: block]"
)
@click.option(
    "--trials", type=click.IntRange(1, 10**6), help="Trials with faults.  [default: 1000]"
)
@click.option("--relative-error", type=float, help="Stop once failure is known this well.")
@click.option(
    "--order",
    type=click.IntRange(0, 3),
    help="How far the block engine follows leaks: 0 is rough, 3 exact; unset, to 1%.",
)
@options.threads
@options.as_json
def simulate(**given: Any) -> None:
    """Run a circuit under noise. Without --depth, the best depth is found first."""
    from qspcap.simulate.run import DEFAULT_TRIALS, Simulation

    noise = options.chosen_noise(given)
    known = noise.is_stochastic and given["depth"] and given["relative_error"] is None
    with working(
        given["threads"], 1 + (given["trials"] or DEFAULT_TRIALS) if known else None
    ) as progress:
        circuit = _circuit(given, noise, progress)
        _warn_of_idle_channels(circuit, noise)
        ready = Simulation(
            circuit, noise, **{key: given[key] for key in ("state", "seed", "engine", "order")}
        )
        sample = ready.collect(
            trials=given["trials"], relative_error=given["relative_error"], progress=progress
        )
    report({"tau": circuit.tau, "depth": circuit.depth} | vars(sample.estimate()), given["as_json"])
