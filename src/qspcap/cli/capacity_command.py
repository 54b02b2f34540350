"""`qspcap capacity`."""

from collections.abc import Collection, Iterator
from typing import Any

import click

from qspcap.cli import options
from qspcap.cli.output import FOLDED, print_json, print_table, working
from qspcap.errors import InputError

_METHODS = {
    "simulated": "gate-level simulation of this Hamiltonian, from a random state",
    "folded": FOLDED,
    "calibrated": "fits to simulated chains of {size} sites, scaled by this circuit's counts",
    "estimated": "not simulated: fits to chains of {size} sites, scaled by this circuit's counts",
}
_INTERPOLATED = "interpolated between gate-level runs of chains, the longer ones folded"
_OUTSIDE = "outside: the calibration did not run this {what}, so the error bar is wider"
_NOT_RUN = "outside: the calibration has no runs of long chains under this channel"


def _explanations(answers: Collection[dict[str, Any]], size: int) -> Iterator[str]:
    """What each answer rests on, and where it goes beyond that."""
    for answer in answers:
        method, outside = answer["method"], answer.get("outside", ())
        text = _METHODS[method]
        if method == "calibrated" and "channel" not in outside:
            text = _INTERPOLATED
        yield f"{method}: {text.format(size=size, fold=answer.get('fold'))}"
    for answer in answers:
        for what in answer.get("outside", ()):
            yield _NOT_RUN if what == "channel" else _OUTSIDE.format(what=what)


def _question(given: options.Given) -> dict[str, Any]:
    keys = ("tau", "depth", "method", "fold", "relative_error", "seed")
    question = {key: given[key] for key in keys}
    if given["noise"] is None:
        question |= {"channel": given["channel"], "rate": given["rate"]}
    else:
        question["noise"] = options.chosen_noise(given)
    if given["chain"] is not None or given["hamiltonian"] is not None:
        hamiltonian = options.chosen_hamiltonian(given)
        question["system"] = given["chain"] or hamiltonian
        if given["time"] is not None:
            question["tau"] = options.chosen_tau(given, hamiltonian)
    elif given["time"] is not None:
        raise InputError("--time needs a system; without one give --tau")
    return question | {
        key: given[key] for key in ("max_failure", "calibration") if given[key] is not None
    }


@click.command()
@options.system
@options.noise
@click.option("--max-failure", type=float, help="The most failure allowed.  [default: 0.1]")
@options.construction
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
def capacity(**given: Any) -> None:
    """What can this device simulate?

    \b
    A rate and no system:  the largest chain, at tau = n^2.
    A system and no rate:  the highest rate that it can bear.
    Both:                  the best depth, with its failure and infidelity.
    """
    from qspcap.capacity.calibration import SHIPPED, load_calibration
    from qspcap.capacity.questions import find_capacity

    question, first = _question(given), given["construction"] or "paper"
    answers: dict[str, dict[str, Any]] = {}
    with working(given["threads"]) as progress:
        for name in dict.fromkeys([first, "paper", "lean"]):
            try:
                answer = find_capacity(construction=name, progress=progress, **question)
            except InputError as error:
                if name == first:
                    raise
                click.echo(f"no answer for the {name} construction: {error}", err=True)
                continue
            answers[name] = {key: value for key, value in vars(answer).items() if value is not None}
    provenance = load_calibration(given["calibration"] or SHIPPED)[1]
    if given["as_json"]:
        print_json(answers[first] | {"constructions": answers, "calibration": provenance})
        return
    print_table(*answers.values())
    for line in dict.fromkeys(_explanations(answers.values(), provenance["size"])):
        click.echo(line)
