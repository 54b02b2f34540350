"""Choosing, by the user's key, one of the operators that a file holds."""

from collections.abc import Callable, Mapping
from itertools import chain

from qspcap.errors import InputError, quote, suggestion
from qspcap.hamiltonian.readers.raw import RawOperator

# The key that asks for the sum of all the operators, unless one of them has this name.
ALL = "all"
# Chosen to keep a message short.
_MOST_NAMES_SHOWN = 8

# Reads one part of a file. It is given what is left of the key, since a part may in turn hold
# several operators, as a table in a zip file does.
Part = Callable[[str | None], RawOperator]


class BadKey(InputError):
    """The file holds operators, but the key does not pick out one of them."""


class _UnusedKey(BadKey):
    pass


class _NoKey(BadKey):
    def __init__(self, names: list[str], reason: str, offer_sum: bool) -> None:
        offer = f", or give --key {ALL} for their sum" if offer_sum else ""
        super().__init__(f"{reason}; choose with --key from {first_few(names)}{offer}")
        self.offer_sum = offer_sum
        self.names = names
        self.reason = reason


def whole(operator: RawOperator) -> Part:
    """Make a part of an operator that has been read already."""
    return lambda _key: operator


def read_part(part: Part, key: str | None) -> RawOperator:
    """Read a part, and refuse a key for which it had no use."""
    operator = part(key)
    if key == ALL:
        operator.is_open_ended = False
    elif key is not None and not operator.was_chosen:
        raise _UnusedKey(f"the key {quote(key)} is of no use: the file has no named operators")
    return operator


def chosen(
    parts: Mapping[str, Part], key: str | None, reason: str = "", *, offer_sum: bool = True
) -> RawOperator:
    """Read the part that `key` means, or the only one if there is no key.

    Names may be paths, as "group/h2", or values of a column, as "R=0.7". A key is a whole name,
    with slashes or with dots, or else the end of exactly one name. After a further slash it may go
    on to choose within that part. `reason` says why a key is needed, if the count does not.
    """
    names = list(parts)
    if not names:
        raise InputError("it holds no Pauli operator")
    if key is None:
        if len(names) > 1:
            raise _NoKey(names, reason or f"it holds {len(names)} operators", offer_sum)
        return parts[names[0]](None)
    if key == ALL and not _matches(names, key):
        return _summed([read_part(part, ALL) for part in parts.values()])

    name, rest = _name_and_rest(names, key)
    try:
        operator = read_part(parts[name], rest)
    except _NoKey as error:
        raise _NoKey(
            [f"{name}/{inner}" for inner in error.names], error.reason, error.offer_sum
        ) from None
    except _UnusedKey:
        raise _unknown(key, names) from None
    operator.was_chosen = True
    if len(names) > 1:
        operator.notes.append(f"read {quote(name)}, one of {len(names)} operators in the file")
    return operator


def _matches(names: list[str], key: str) -> list[str]:
    wanted = key.strip("/")
    whole_names = [name for name in names if wanted in (name, name.replace("/", "."))]
    return whole_names or [name for name in names if name.endswith(("/" + wanted, "=" + wanted))]


def _name_and_rest(names: list[str], key: str) -> tuple[str, str | None]:
    """Return the name that the key starts with, and what follows that name."""
    steps = key.strip("/").split("/")
    for count in range(len(steps), 0, -1):
        matches = _matches(names, "/".join(steps[:count]))
        if len(matches) == 1:
            return matches[0], "/".join(steps[count:]) or None
        if matches:
            break
    if len(names) == 1:
        return names[0], key
    raise _unknown(key, names)


def _unknown(key: str, names: list[str]) -> BadKey:
    if len(names) <= _MOST_NAMES_SHOWN:
        hint = suggestion(key, names)
    else:
        hint = f"choose from {first_few(names)}"
    count = len(_matches(names, key)) or "no"
    return BadKey(f"the key {quote(key)} names {count} operators; {hint}")


def _summed(operators: list[RawOperator]) -> RawOperator:
    first = operators[0]
    if len(operators) == 1:
        return first
    if any(operator.qubit_order != first.qubit_order for operator in operators):
        raise BadKey("its operators differ in qubit order, so they cannot be summed")
    notes = [note for operator in operators for note in operator.notes]
    return RawOperator(
        chain.from_iterable(operator.terms for operator in operators),
        first.format,
        first.qubit_order,
        qubits=max(operator.qubits for operator in operators),
        notes=[*dict.fromkeys(notes), f"{len(operators)} operators summed"],
        order_doubt=max(operator.order_doubt for operator in operators),
        was_chosen=True,
    )


def first_few(names: list[str]) -> str:
    """List some names for a message."""
    shown = ", ".join(map(quote, names[:_MOST_NAMES_SHOWN]))
    if len(names) > _MOST_NAMES_SHOWN:
        return f"{shown} and {len(names) - _MOST_NAMES_SHOWN} more"
    return shown
