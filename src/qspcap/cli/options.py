"""Options that several commands share, and the library's objects that they describe.

A `group` of options passes its values to the command as one record. An option that was not given is
None there, so that the library's default applies. The design's group is here, and the other two are
in system_options.py and noise_options.py.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from qspcap.errors import InputError
from qspcap.threads import available_cores, set_threads

if TYPE_CHECKING:
    from qspcap.circuit.design import Design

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


def one_of(flag: str, choices: list[str], text: str) -> Decorator:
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


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
key = click.option("--key", help="Which operator or machine, in a file that holds several.")
qubit_order = click.option(
    "--qubit-order",
    type=click.Choice(["left", "right"]),
    help="Which end of a label is qubit 0.  [default: the format's own]",
)
state = click.option(
    "--state",
    default="random",
    show_default=True,
    help="random, zero, plus, neel, bits such as 0110 with qubit 0 leftmost, or FILE.npy.",
)
observable = click.option(
    "--observable",
    metavar="NAME|STRING|FILE",
    help='What is measured: mean-X, mean-Y, mean-Z, staggered-Z, a string such as "Z3 Z4", or a '
    "FILE of Pauli terms.",
)
gate_set = one_of("--gate-set", ["toffoli", "cnot", "clifford-t"], "Which gates may appear.")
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
solver = one_of("--solver", ["double", "multiprecision"], "The phase solver.")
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
    one_of("--echo", ["none", "plain", "symmetric"], "Echoes against over-rotation."),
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
