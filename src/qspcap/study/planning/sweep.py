"""Expanding a sweep into the keys of each of its points.

In the config, a sweep is a mapping. Each list in it is an axis, and every combination of the axes'
values is a point. Its `cases` are named variations, each with axes of its own.
"""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Any, NamedTuple

from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.errors import InputError, require_choice
from qspcap.hamiltonian.models import PARAMETERS
from qspcap.hamiltonian.read_lattice import SIZED_LATTICES
from qspcap.noise.channels import (
    RESTRICTIONS,
)
from qspcap.study.config import Config
from qspcap.study.planning.formula_keys import (
    QSP_KEYS,
    is_formula,
)

# A round limit, so that a mistaken sweep is refused before planning it takes minutes.
MAX_POINTS = 20_000
# A sweep that sets one of these to null takes the default again.
_ALWAYS_NEEDED = ("size", "solver", "members", "trials", "batch_members", "batch_trials")
# QSP's points ignore these, so that one sweep can hold both algorithms.
_FORMULA_KEYS = frozenset({"trotter_order", "trotter_scheme"})


def listed(value: Any) -> list[Any]:
    """A list as it is, or any other value as a list of one."""
    return value if isinstance(value, list) else [value]


def is_axis(key: str, value: Any) -> bool:
    """Whether this is a list of values. One that restricts a channel is not, nor one of edges."""
    match value:
        case [[int() | float(), *_], *_]:
            return False
    return isinstance(value, list) and key not in RESTRICTIONS


class Case(NamedTuple):
    """One variation of a sweep.

    Attributes:
        name: Its name under the sweep's `cases`.
        axes: The values that each key takes, often only one.
        inherited: The keys that only the config's `defaults` give.
    """

    name: str
    axes: dict[str, list[Any]]
    inherited: frozenset[str]

    def combinations(self) -> Iterator[Config]:
        """Yield each point's keys and values, less those for another construction or channel."""
        for combination in product(*self.axes.values()):
            values = dict(zip(self.axes, combination, strict=True))
            others = self.inherited.intersection(QSP_KEYS) if is_formula(values) else _FORMULA_KEYS
            if values.get("channel") != "over-rotation":
                others |= {"reading"}
            dropped = {key: values.pop(key) for key in others if key in values}
            # The further values of a dropped axis would only repeat the point.
            if all(value == self.axes[key][0] for key, value in dropped.items()):
                yield values | {"case": self.name}


class Sweep(NamedTuple):
    """A sweep with its defaults filled in. One that names no cases has a single case, named ""."""

    cases: list[Case]

    @classmethod
    def from_config(cls, entry: Config, defaults: Config) -> "Sweep":
        """Lay each case's keys over the sweep's own, and those over the config's `defaults`."""
        defaults, entry = _with_parameters(defaults), _with_parameters(entry)
        common = defaults | {key: value for key, value in entry.items() if key != "cases"}
        variations = {"": {}} if entry.get("cases") is None else entry["cases"]
        cases = []
        for name, changes in variations.items():
            if changes is not None:
                changes = _with_parameters(changes)
                inherited = frozenset(defaults).difference(entry, changes)
                cases.append(Case(name, _axes(common | changes, defaults), inherited))
        _refuse_unused_order(cases)
        _refuse_unused_size(cases)
        return cls(cases)

    def combinations(self) -> Iterator[Config]:
        """Yield each point's keys and values, case by case, with the last axis changing fastest."""
        for case in self.cases:
            points_of_case = prod(len(values) for values in case.axes.values())
            if len(self.cases) * points_of_case > MAX_POINTS:
                raise InputError(f"the sweep is over the limit of {MAX_POINTS:,} points")
            yield from case.combinations()


def _with_parameters(keys: Config) -> Config:
    """Make each of a model's parameters a key of its own, so that it can be an axis."""
    parameters = keys.get("set", {})
    if parameters is None:
        parameters = dict.fromkeys(PARAMETERS)
    for name in parameters:
        require_choice("parameter", name, PARAMETERS)
    return {key: value for key, value in keys.items() if key != "set"} | parameters


def _refuse_unused_order(cases: list[Case]) -> None:
    has_formula = any(TROTTER in case.axes.get("construction", ()) for case in cases)
    for case in cases:
        for key in sorted(_FORMULA_KEYS & case.axes.keys() - case.inherited):
            if not has_formula:
                raise InputError(f"{key!r} goes with construction: trotter")


def _refuse_unused_size(cases: list[Case]) -> None:
    for case in cases:
        has_size = len(case.axes.get("size", ())) > 1
        if has_size and any(one not in SIZED_LATTICES for one in case.axes.get("lattice", ())):
            raise InputError("a list of sizes goes with a lattice such as ring, with no number")


def _axes(keys: Config, defaults: Config) -> dict[str, list[Any]]:
    axes = {}
    for key, value in keys.items():
        if value is not None:
            axes[key] = value if is_axis(key, value) else [value]
    for key in _ALWAYS_NEEDED:
        if key not in axes and key in defaults:
            axes[key] = listed(defaults[key])
    return axes
