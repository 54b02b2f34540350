"""`qspcap capacity`: ask `find_capacity` one question, for every construction."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from qspcap.algorithms.merits import MERITS
from qspcap.cli import noise_options, options, system_options
from qspcap.cli.capacity_output import answer_fields, print_answers
from qspcap.cli.circuit_line import circuit_line, to_submit
from qspcap.cli.noise_options import NamedDevice, NoiseOptions
from qspcap.cli.options import DesignOptions
from qspcap.cli.output import print_json
from qspcap.cli.progress import working
from qspcap.cli.system_options import SystemOptions

if TYPE_CHECKING:
    from qspcap.capacity.answer import Answer


def _limits(command: Callable[..., None]) -> Callable[..., None]:
    """Add an option for each figure of merit."""
    for name in reversed(MERITS):
        text = f"A limit on {name}, in place of failure."
        if MERITS[name].needs_observable:
            text = f"A limit on the --observable's worst {name} up to that time."
        text = "The most failure allowed.  [default: 0.1]" if name == "failure" else text
        command = click.option(f"--max-{name}", type=float, help=text)(command)
    return command


@click.command()
@system_options.system
@noise_options.noise
@_limits
@click.option("--longest", is_flag=True, help="Find the longest time for this system.")
@click.option(
    "--plot", metavar="FILE", help="Draw failure and infidelity, or the observable, against time."
)
@options.construction
@options.trotter_order
@options.trotter_scheme
@options.state
@options.observable
@options.gate_set
@click.option("--precision", type=float, help="Of each clifford-t rotation.  [default: as needed]")
@click.option(
    "--method",
    type=click.Choice(["auto", "simulate", "estimate"]),
    default="auto",
    show_default=True,
)
@click.option(
    "--relative-error", type=float, default=0.03, show_default=True, help="When simulating."
)
@click.option("--calibration", metavar="FILE", help="Your own results/calibration.json.")
@options.fold
@options.threads
@options.as_json
def capacity(
    system: SystemOptions,
    errors: NoiseOptions,
    longest: bool,
    plot: str | None,
    construction: str | None,
    trotter_order: int | None,
    trotter_scheme: str | None,
    state: str,
    observable: str | None,
    gate_set: str | None,
    precision: float | None,
    method: str,
    relative_error: float,
    calibration: str | None,
    fold: int | None,
    as_json: bool,
    **limits: Any,
) -> None:
    """What can this device simulate?

    \b
    Errors and no system:  the largest chain, at tau = n^2.
    A system and no rate:  the highest rate that it tolerates.
    Both, and --longest:   the longest time.
    Both:                  the best depth, with its failure and infidelity.

    It answers for every construction, of QSP and of its rivals, and says which to run.
    With --gate-set clifford-t it asks about an error-corrected machine, and rates are logical ones.
    """
    from qspcap.algorithms.qsp.calibration import SHIPPED, load_calibration
    from qspcap.capacity.find_capacity import find_capacity

    if plot is not None:
        from qspcap.plots.capacity import check_plot_path

        check_plot_path(plot)
    machine, system = noise_options.load_device(errors.device, errors.device_key, system)
    # Without a file the rate may be missing, since it may be the question.
    if errors.noise_file is None:
        ask = partial(
            find_capacity, channel=errors.channel, rate=errors.rate, reading=errors.reading
        )
    else:
        ask = partial(find_capacity, noise=errors.load_noise())
    hamiltonian = system.load_hamiltonian() if system.systems_given else None
    path = SHIPPED if calibration is None else calibration
    chosen = DesignOptions(construction=construction).to_design().construction

    with working("answering") as progress:
        answer = ask(
            # A chain is passed as its size, so that the calibration can answer for it.
            system.chain or hamiltonian,
            tau=system.tau,
            time=system.time,
            state=state,
            observable=observable,
            gate_set=gate_set,
            precision=precision,
            depth=system.depth,
            construction=chosen,
            method=method,
            relative_error=relative_error,
            seed=system.seed,
            calibration=path,
            progress=progress,
            fold=fold,
            device=machine.device if machine else None,
            longest=longest,
            curve=plot is not None,
            trotter_order=trotter_order,
            trotter_scheme=trotter_scheme,
            compare=True,
            **limits,
        )
    answers = [answer, *(answer.others or ())]
    verdict = answer.verdict
    assert verdict is not None
    for name, reason in verdict.unanswered.items():
        if reason not in verdict.sentence:
            click.echo(f"no answer for the {name} construction: {reason}", err=True)

    submitted = to_submit(hamiltonian, state, observable)
    commands = dict(_circuit_lines(answers, machine, system, submitted)) if machine else {}
    if as_json:
        provenance = load_calibration(path).provenance
        columns = {one.construction: answer_fields(one) for one in answers}
        for name, command in commands.items():
            columns[name]["circuit_command"] = command
        shared = {"constructions": columns, "verdict": asdict(verdict), "calibration": provenance}
        print_json(columns[chosen] | shared)
    else:
        print_answers(answers, verdict)
        if commands:
            click.echo("\nTo write each circuit for the machine:\n" + "\n".join(commands.values()))
    if plot is not None:
        from qspcap.hamiltonian.models import model_title
        from qspcap.plots.capacity import plot_capacity

        # Beside a noise file, the one channel would be mistaken for all of the noise.
        is_one_channel = errors.noise_file is None
        plot_capacity(
            [one for one in answers if one.curve or (one.trace and one.max_tau != 0)] or answers,
            plot,
            size=len(hamiltonian.active_qubits) if hamiltonian else None,
            channel=errors.channel if is_one_channel else None,
            rate=errors.rate if is_one_channel else None,
            system=model_title(system.model, system.lattice) if system.model else None,
            x="tau" if system.time is None and system.model is None else "time",
        )


def _circuit_lines(
    answers: Sequence["Answer"],
    machine: NamedDevice,
    system: SystemOptions,
    submitted: dict[str, Any],
) -> Iterator[tuple[str, str]]:
    """For each answer whose circuit fits on the machine, its construction and its command."""
    for answer in answers:
        if not answer.depth or not machine.device.has_room_for(answer.qubits or 0):
            continue
        # Where no chain passes, the answer describes the shortest.
        chain = system.chain if answer.max_size is None else max(2, answer.max_size)
        yield (
            answer.construction,
            circuit_line(
                machine,
                system,
                chain=chain,
                tau=answer.tau,
                depth=answer.depth,
                construction=answer.construction,
                echo=None if answer.echo == "none" else answer.echo,
                trotter_order=answer.trotter_order,
                trotter_scheme=answer.trotter_scheme,
                **submitted,
            ),
        )
