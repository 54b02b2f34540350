"""`qspcap simulate`: build or read one circuit, and run it under noise."""

import math
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

import click

from qspcap.cli import noise_options, options, system_options
from qspcap.cli.circuit_line import circuit_line, to_submit
from qspcap.cli.noise_options import NoiseOptions
from qspcap.cli.options import DesignOptions
from qspcap.cli.output import Fields, describe, report
from qspcap.cli.progress import working
from qspcap.cli.system_options import SystemOptions, with_room
from qspcap.errors import InputError

if TYPE_CHECKING:
    from qspcap.circuit.design import Design
    from qspcap.circuit.model import Circuit
    from qspcap.hamiltonian.pauli_sum import PauliSum
    from qspcap.machines.device import Device
    from qspcap.noise.channels import Noise
    from qspcap.simulate.observed import Observed
    from qspcap.simulate.states import State

# A round choice, of the qubits past which a simulation is slow.
_WIDEST_KEPT = 20
_NO_ECHO = "the circuit has no echo; the paper's results and `capacity` have --echo symmetric"
_LOWERED = (
    "each Toffoli is written out in six CNOTs; a circuit that is built with --gate-set cnot "
    "needs fewer, and fails less often"
)


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """The options that say how to run the circuit: arguments of `simulate_circuit`, by name."""

    state: "State"
    observable: str | None
    engine: str | None
    trials: int | None
    relative_error: float | None
    order: int | None
    fold: int | None


_run_options = options.group(
    "run",
    RunOptions,
    options.state,
    options.observable,
    click.option(
        "--engine",
        type=click.Choice(["block", "fused", "array", "tree", "stabilizer"]),
        help="[default: block, or fused for a product formula]",
    ),
    click.option(
        "--trials", type=click.IntRange(1, 10**6), help="Trials with faults.  [default: 1000]"
    ),
    click.option(
        "--relative-error",
        type=float,
        help="Stop once failure, or a product formula's infidelity, is known this well.",
    ),
    click.option(
        "--order",
        type=click.IntRange(0, 3),
        help="For QSP, how far the block engine follows leaks: 0 not at all, 3 exactly; unset, "
        "to 3% or better.",
    ),
    options.fold,
)


@click.command()
@click.argument("file", required=False, metavar="[FILE.qasm]")
@click.option(
    "--circuit", "circuit_file", metavar="FILE.qasm", help="An exported circuit, perhaps edited."
)
@system_options.system
@options.design
@options.solver
@noise_options.noise
@_run_options
@options.threads
@options.as_json
def simulate(
    file: str | None,
    circuit_file: str | None,
    system: SystemOptions,
    design_options: DesignOptions,
    solver: str | None,
    errors: NoiseOptions,
    run: RunOptions,
    as_json: bool,
) -> None:
    """Run a circuit under noise. Without --depth, the best depth is found first.

    For a product formula that is the best number of steps, and the best order if none is given.

    If FILE.qasm has lost qspcap's comments, give its Hamiltonian and time as options.
    """
    from qspcap.simulate.device_error import MEDIANS
    from qspcap.simulate.evaluate import simulate_circuit
    from qspcap.simulate.folding.crowding import FOLDED
    from qspcap.simulate.states import require_random_state

    require_random_state(run.state, run.fold)
    named, system = noise_options.load_device(errors.device, errors.device_key, system)
    machine = named.device if named else None
    added_noise = errors.load_noise()
    noise = machine.noise.joined(added_noise) if machine else added_noise
    if file is not None and circuit_file is not None:
        raise InputError("give one circuit file, with or without --circuit")
    path = circuit_file or file
    hamiltonian = None
    if path is None or system.systems_given:
        hamiltonian = system.load_hamiltonian()
    submitted = to_submit(hamiltonian, run.state, run.observable)
    with working("simulating", _total_trials(noise, system.depth, run)) as progress:
        if path is None:
            assert hamiltonian is not None
            gate_set = design_options.gate_set or noise.hardware.gate_set
            if noise.hardware.gate_set == "clifford-t" != gate_set:
                raise InputError("this noise is of the clifford-t gate set: leave out --gate-set")
            design = replace(design_options, gate_set=gate_set).to_design()
            _refuse_options_of_qsp(design.definition.post_selected, solver, run)
            hamiltonian, state = with_room(
                hamiltonian, design, machine, run.state, run.observable, _WIDEST_KEPT
            )
            run = replace(run, state=state)
            if noise.reading and design.construction == "paper" and design_options.echo is None:
                click.echo(_NO_ECHO, err=True)
            circuit, fields = _build(system, hamiltonian, design, solver, noise, run, progress)
        else:
            _refuse_building_options(system, solver, design_options)
            circuit, depth = _read(path, system, hamiltonian)
            _refuse_options_of_qsp(circuit.layout.is_post_selected, solver, run)
            fields = {"tau": circuit.tau, "depth": depth}
        _warn_of_unmatched_channels(circuit, added_noise, noise)
        if noise.hardware.gate_set == "cnot" and circuit.counts()["toffoli"]:
            click.echo(_LOWERED, err=True)
        if machine:
            _warn_of_too_few_qubits(circuit, machine)
        result = simulate_circuit(
            circuit, added_noise, device=machine, seed=system.seed, progress=progress, **asdict(run)
        )

    if noise.reading:
        fields["reading"] = noise.reading
    fields |= asdict(result)
    if fields["depth"] is None and not as_json:
        fields["depth"] = "unknown"
    if result.fold is None:
        del fields["fold"]
    if result.observable is None:
        del fields["observable"]
    else:
        fields["method"] = result.observable.method
    command = None
    if (
        named
        and path is None
        and circuit.depth
        and named.device.has_room_for(circuit.layout.qubits)
    ):
        found = {name: fields.get(name) for name in ("trotter_order", "trotter_scheme")}
        choices = {"tau": circuit.tau, "depth": circuit.depth} | asdict(design_options) | found
        command = circuit_line(named, system, **choices, solver=solver, **submitted)
    report(fields | {"circuit_command": command} if command and as_json else fields, as_json)
    if result.fold and not as_json:
        click.echo(f"folded: {FOLDED.format(fold=result.fold)}")
    if result.observable and not as_json:
        for note in _observable_notes(result.observable, run.state):
            click.echo(note)
    if machine and not as_json:
        click.echo(f"device: {MEDIANS}")
    if command and not as_json:
        click.echo(f"its circuit: {command}")


def _observable_notes(seen: "Observed", state: "State") -> Iterator[str]:
    from qspcap.simulate.observed import MITIGATION, RANDOM_MEANS
    from qspcap.simulate.states import is_random

    unknown = [name for name in ("exact", "noiseless", "noisy") if math.isnan(getattr(seen, name))]
    if unknown and seen.method == "patches":
        yield f"patches: they have not converged, and give no {' or '.join(unknown)} value"
    if seen.mitigated_shots:
        yield f"shots: {MITIGATION}"
    if is_random(state):
        yield f"state: {RANDOM_MEANS}"


def _total_trials(noise: "Noise", depth: int | None, run: RunOptions) -> int | None:
    """The length of the progress bar, or None if the number of trials is not known beforehand."""
    from qspcap.simulate.folding.crowding import LEAST_FOLDS
    from qspcap.simulate.run import DEFAULT_TRIALS

    if not noise.is_stochastic or not depth or run.relative_error is not None or run.observable:
        return None
    trials_without_faults = LEAST_FOLDS if run.fold else 1
    return (run.trials or DEFAULT_TRIALS) + trials_without_faults


def _refuse_building_options(
    system: SystemOptions, solver: str | None, design_options: DesignOptions
) -> None:
    """A circuit file fixes all that these options would choose."""
    values = {"depth": system.depth, "solver": solver} | asdict(design_options)
    for name, value in values.items():
        if value is not None:
            raise InputError(f"--{name.replace('_', '-')} does not apply to a circuit file")


def _refuse_options_of_qsp(post_selected: bool, solver: str | None, run: RunOptions) -> None:
    from qspcap.simulate.product_formulas import NO_FOLDING

    options.refuse_unless_qsp(post_selected, solver=solver, order=run.order)
    if post_selected:
        return
    if run.fold is not None:
        raise InputError(NO_FOLDING)
    if run.engine == "block":
        raise InputError("the block engine is for QSP: a product formula's own engine is fused")


def _read(
    path: str, system: SystemOptions, hamiltonian: "PauliSum | None"
) -> tuple["Circuit", int | None]:
    """A file's circuit, and its depth if that is known. Options stand in for any lost marks."""
    from qspcap.circuit.qasm_import import inspect_qasm

    if hamiltonian is None and (system.key or system.qubit_order):
        raise InputError("--key and --qubit-order go with --hamiltonian")
    reading = inspect_qasm(path, hamiltonian=hamiltonian, tau=system.tau, time=system.time)
    for note in reading.notes:
        click.echo(note, err=True)
    return reading.circuit, reading.depth


def _build(
    system: SystemOptions,
    hamiltonian: "PauliSum",
    design: "Design",
    solver: str | None,
    noise: "Noise",
    run: RunOptions,
    progress: Callable[[], object],
) -> tuple["Circuit", Fields]:
    """The circuit at the depth that was given or else at the best one, and what to report of it."""
    from qspcap.capacity.ask import algorithm_of
    from qspcap.circuit.build import build_circuit
    from qspcap.engines.memory import TooLargeError
    from qspcap.hamiltonian.observables import checked_observable
    from qspcap.hamiltonian.pauli_sum import tau_of
    from qspcap.phases.bounds import check_tau

    tau = tau_of(hamiltonian, system.tau, system.time)
    check_tau(tau)
    depth = system.depth
    observable = None if run.observable is None else checked_observable(run.observable, hamiltonian)
    try:
        _refuse_if_too_large(hamiltonian, noise, design, depth, run)
    except TooLargeError:
        if observable is None:
            raise
        raise InputError(
            f"QSP on {hamiltonian.qubits:,} qubits is too large to simulate whole, as its "
            "observable needs: with --construction trotter the system may be of any size"
        ) from None
    if depth is None:
        search = algorithm_of(design.construction).best_design
        if search is None:
            raise InputError("give --depth; `qspcap capacity` finds the best")
        how: Fields = {
            "seed": system.seed,
            "order": run.order,
            "fold": run.fold,
            "progress": progress,
        }
        if observable:
            how |= {"state": run.state, "observable": observable}
        design, depth = search(hamiltonian, tau, noise, design, **how)
    circuit = build_circuit(
        hamiltonian, tau=tau, depth=depth, design=design, solver=solver or "double"
    )
    fields = describe(circuit, design, system.depth or circuit.depth)
    # The run's own scores say more than a bound on its series.
    fields.pop("epsilon", None)
    return circuit, fields


def _refuse_if_too_large(
    hamiltonian: "PauliSum", noise: "Noise", design: "Design", depth: int | None, run: RunOptions
) -> None:
    """Refuse early, since seeking a depth and building a circuit are slow for a large system."""
    from qspcap.circuit.build import build_circuit
    from qspcap.engines.block.method import method_for, require_fit
    from qspcap.engines.choice import make_engine
    from qspcap.simulate.folding.crowding import folded_width
    from qspcap.simulate.product_formulas import require_room

    width = folded_width(run.fold, hamiltonian.qubits)
    layout = design.definition.layout(hamiltonian)._replace(targets=width or hamiltonian.qubits)
    if not layout.is_post_selected:
        if run.observable is None:  # with one, there may be patches
            require_room(layout.targets)
    elif run.engine in (None, "block"):
        method = method_for(
            layout, noise, run.order, retraces=design.turns_back, folded=bool(width)
        )
        require_fit(layout, noise, method)
    elif depth is None and not width:
        # These engines check their size when made, and a short circuit has as many qubits.
        # Four is the least depth that every construction has.
        short = build_circuit(hamiltonian, tau=1e-3, depth=4, design=design)
        make_engine(run.engine, short, noise)


def _warn_of_too_few_qubits(circuit: "Circuit", machine: "Device") -> None:
    needed, usable = circuit.layout.qubits, machine.usable_qubits
    if not machine.has_room_for(needed):
        click.echo(
            f"the circuit needs {needed} qubits, and {machine.name} has {usable}: "
            "it is run as if on a larger machine of the same kind",
            err=True,
        )


def _warn_of_unmatched_channels(circuit: "Circuit", written: "Noise", whole: "Noise") -> None:
    from qspcap.algorithms.cost import unmatched_channels
    from qspcap.circuit.qasm_unmarked import has_unmarked_gates
    from qspcap.machines.scheduling import in_gate_set

    if not circuit.order:
        return  # a product formula of no time has no gate for any channel
    if any(channel.subcircuits for channel in written.channels) and has_unmarked_gates(circuit):
        return  # the simulation refuses this, and says why
    for line in unmatched_channels(in_gate_set(circuit, whole.hardware), written.channels):
        click.echo(line, err=True)
