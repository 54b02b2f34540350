"""`qspcap inspect`, `qspcap phases` and `qspcap circuit`: the commands that simulate nothing."""

import os
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from qspcap.cli import noise_options, options, system_options
from qspcap.cli.options import DesignOptions
from qspcap.cli.output import Fields, describe, print_json, print_table, report
from qspcap.cli.progress import working
from qspcap.cli.system_options import SystemOptions
from qspcap.errors import InputError

if TYPE_CHECKING:
    from qspcap.circuit.design import Design
    from qspcap.circuit.model import Circuit
    from qspcap.circuit.qasm_export import Submission
    from qspcap.hamiltonian.states import State
    from qspcap.machines.device import Device

# The table shows only the first phases. The number is chosen to fit on one line.
_PHASES_SHOWN = 6
# A round choice, of the distinct rotations that can be synthesized in a few seconds.
_MOST_SYNTHESIZED_TO_COUNT = 150


@click.command()
@click.argument("file", required=False)
@system_options.model
@system_options.lattice
@system_options.settings
@options.key
@options.qubit_order
@options.as_json
def inspect(
    file: str | None,
    model: str | None,
    lattice: str | None,
    settings: tuple[str, ...],
    key: str | None,
    qubit_order: str | None,
    as_json: bool,
) -> None:
    """Show how a Hamiltonian file is read, or what a model is."""
    from qspcap.hamiltonian.read import Reading, inspect_file

    if system_options.speaks_of_model(model, lattice, settings) == (file is not None):
        raise InputError("give one file, or else --model, --lattice and a --set for each parameter")
    if file is not None:
        with working("reading"):
            reading = inspect_file(file, key=key, qubit_order=qubit_order)
    elif key or qubit_order:
        raise InputError("--key and --qubit-order go with a file")
    else:
        reading = Reading.of_model(system_options.build_model(model, lattice, settings))
    hamiltonian = reading.hamiltonian
    first_term = hamiltonian.terms[0]
    fields = {
        "qubits": hamiltonian.qubits,
        "terms": len(hamiltonian.terms),
        "one_norm": hamiltonian.one_norm,
        "identity": hamiltonian.identity,
        "first_term": f"{first_term.coefficient:g} {first_term.label}",
        "format": reading.format,
        "qubit_order": reading.qubit_order,
        "notes": reading.notes,
    }
    report(fields, as_json)


@click.command()
@click.option("--tau", "--time", type=float, required=True, help="Time multiplied by the 1-norm.")
@click.option("--depth", type=int, help="The number of queries (even).")
@click.option("--epsilon", type=float, help="Use the least depth whose error bound is this.")
@options.solver
@options.construction
@options.as_json
def phases(
    tau: float,
    depth: int | None,
    epsilon: float | None,
    solver: str | None,
    construction: str | None,
    as_json: bool,
) -> None:
    """Solve and check the phases for exp(-iHt)."""
    from qspcap.phases.solve import solve_phases

    design = DesignOptions(construction=construction).to_design()
    with working("solving"):
        solved = solve_phases(
            tau,
            depth=depth,
            epsilon=epsilon,
            solver=solver or "double",
            construction=design.phase_convention,
        )
    fields: Fields = {
        "tau": solved.tau,
        "depth": solved.depth,
        "epsilon": solved.epsilon,
        "residual": solved.residual,
    }
    if as_json:
        fields["phases"] = solved.angles
        if solved.digits:
            fields["digits"] = solved.digits
        print_json(fields)
    else:
        fields["phases"] = _first_phases(solved.angles)
        print_table(fields)


def _first_phases(angles: tuple[float, ...]) -> str:
    words = [f"{angle:.6f}" for angle in angles[:_PHASES_SHOWN]]
    if len(angles) > _PHASES_SHOWN:
        words.append("... (--json gives all)")
    return " ".join(words)


@click.command()
@system_options.system
@options.design
@options.solver
@noise_options.device
@noise_options.device_key
@options.state
@options.observable
@click.option("--output", metavar="FILE.qasm", help="Write the circuit as OpenQASM.")
@click.option("--qasm-version", type=click.IntRange(2, 3), default=2, show_default=True)
@options.as_json
def circuit(
    system: SystemOptions,
    design_options: DesignOptions,
    solver: str | None,
    device: str | None,
    device_key: str | None,
    state: "State",
    observable: str | None,
    output: str | None,
    qasm_version: int,
    as_json: bool,
) -> None:
    """Build a circuit, count its gates, and export it.

    With --device it is the circuit that is scored for that machine, in its gates and on its qubits.

    --state puts the preparation of a product state first (random adds nothing, and FILE.npy is
    refused). --observable puts its change of basis and the measurements last.
    """
    from qspcap.circuit.build import build_circuit
    from qspcap.circuit.logical_counts import logical_counts
    from qspcap.circuit.qasm_submission import submission_for
    from qspcap.circuit.synthesis import synthesis_bound, synthesized
    from qspcap.hamiltonian.pauli_sum import tau_of

    machine, system = noise_options.load_device(device, device_key, system)
    if machine and design_options.gate_set is None:
        design_options = replace(design_options, gate_set="cnot")
    design = design_options.to_design()
    if output is not None:
        sources = {"Hamiltonian": system.hamiltonian, "lattice": system.lattice, "machine": device}
        _refuse_overwriting(output, sources | {"observable": observable})
    options.refuse_unless_qsp(design.definition.post_selected, solver=solver)
    hamiltonian = system.load_hamiltonian()
    tau = tau_of(hamiltonian, system.tau, system.time)
    submission = submission_for(hamiltonian, state, observable)
    if machine:
        hamiltonian, state = system_options.with_room(
            hamiltonian, design, machine.device, state, observable
        )
        submission = submission_for(hamiltonian, state, observable)
    if system.depth is None:
        raise InputError(
            "give --depth, the number of steps or of queries; `qspcap simulate` finds the best, "
            "and `qspcap phases --epsilon` the fewest queries that serve"
        )
    with working("building"):
        built = build_circuit(
            hamiltonian,
            tau=tau,
            depth=system.depth,
            design=design.unsynthesized,
            solver=solver or "double",
        )
        fields = describe(built, design, system.depth)
        if bound := synthesis_bound(built, design):
            fields["synthesis_epsilon"] = bound
            if "epsilon" in fields:
                fields["epsilon"] += bound
        if machine:
            built = synthesized(built, design)
            fields |= _for_machine(built, machine.device, submission, output, qasm_version, as_json)
            fields["logical_counts"] = logical_counts(built)
        else:
            fields |= _as_built(built, design, submission, output, qasm_version)
    if not as_json:
        del fields["logical_counts"]
    report({name: value for name, value in fields.items() if value is not None}, as_json)


def _as_built(
    built: "Circuit", design: "Design", submission: "Submission", output: str | None, version: int
) -> Fields:
    """Finish the circuit and write it if asked, and return its counts."""
    from qspcap.circuit.logical_counts import after_synthesis, logical_counts
    from qspcap.circuit.qasm_export import write_qasm
    from qspcap.circuit.synthesis import arbitrary_rotations, synthesized, typical_counts

    is_only_counted = design.gate_set == "clifford-t" and output is None
    if is_only_counted and len(arbitrary_rotations(built)) > _MOST_SYNTHESIZED_TO_COUNT:
        return submission.added_to(typical_counts(built, design.precision)) | {
            "logical_counts": after_synthesis(logical_counts(built), design.precision),
            "counted": "with a typical synthesis for each rotation; --output makes each one",
        }
    built = synthesized(built, design)
    if output is not None:
        write_qasm(built, output, version=version, submission=submission)
    return submission.added_to(built.counts()) | {
        "global_phase": built.global_phase,
        "logical_counts": logical_counts(built),
    }


def _for_machine(
    built: "Circuit",
    device: "Device",
    submission: "Submission",
    output: str | None,
    version: int,
    as_json: bool,
) -> Fields:
    """Compile the circuit and write it if asked, and return what there is to say of it."""
    from qspcap.machines.export import MachineCircuit
    from qspcap.noise.coupling import ALL_TO_ALL

    compiled = MachineCircuit(built, device, submission)
    if output is not None:
        compiled.write(output, version)
        if isinstance(device.coupling, str) and device.coupling != ALL_TO_ALL:
            click.echo(
                f"{device.name}: the file's qubits are on an ideal {device.coupling} lattice; "
                "let your compiler map them, or give the machine's calibration file",
                err=True,
            )
    by_name = dict(compiled.gate_counts.most_common())
    fields: Fields = compiled.counts() | {
        "global_phase": compiled.global_phase,
        "device": device.name,
    }
    if as_json:
        return fields | {"native_gates": by_name} | compiled.places()
    return fields | {"native_gates": [f"{count:,} {name}" for name, count in by_name.items()]}


def _refuse_overwriting(output: str, sources: dict[str, str | None]) -> None:
    for owner, source in sources.items():
        if (
            source
            and all(map(os.path.exists, (output, source)))
            and os.path.samefile(output, source)
        ):
            raise InputError(f"--output is the {owner}'s own file")
