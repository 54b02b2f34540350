"""Free text: sums and lists as people type them, and the printouts of libraries.

A library's adapter first respells what is peculiar to its printout. The grammar in text/ then
does the rest, in the same way for all.
"""

import re
from functools import partial

from qspcap.decimal_commas import with_points
from qspcap.errors import InputError
from qspcap.hamiltonian.readers.causes import NO_COEFFICIENTS, NO_STRINGS, cause_of_text
from qspcap.hamiltonian.readers.choice import chosen, whole
from qspcap.hamiltonian.readers.libraries import printed_by, respelled
from qspcap.hamiltonian.readers.raw import SECOND_OPERATOR, RawOperator, on_line
from qspcap.hamiltonian.readers.text import captions, framing, spelling
from qspcap.hamiltonian.readers.text.brackets import separate_operators
from qspcap.hamiltonian.readers.text.framing import Section
from qspcap.hamiltonian.readers.text.items import STRING_KINDS, Item, gather
from qspcap.hamiltonian.readers.text.lists import terms_of_list
from qspcap.hamiltonian.readers.text.sums import operators_of_sum

_POWER = re.compile(r"\*\s*\*|\^\s*[-+(\d]")
# A number and Paulis side by side, in either order.
_PAULI_TERM = re.compile(
    r"[\d)*] ?\[?[IXYZ]++(?<=[IXYZ]{2}|.[XYZ])[\d\s(]|\b[IXYZ]{2,}+['\"]?[ ,:]+[-(\d]"
)
# A term such as `0.5 [X0 Y1]`.
_BRACKETED_TERM = re.compile(r"[\d)] \[[XYZ]\d")


def from_text(text: str, key: str | None = None) -> RawOperator:
    """Read text that has been through `plain`, or raise InputError. It is the last resort."""
    try:
        return _read(text, key)
    except InputError:
        # A title may speak of fermions or molecules, above terms that have some other fault.
        cause = None if _PAULI_TERM.search(text) else cause_of_text(text)
        if cause is None:
            raise
        raise InputError(cause) from None


def _read(text: str, key: str | None) -> RawOperator:
    common = captions.without_captions(respelled(framing.without_footer(text)))
    side_by_side = captions.with_lists_side_by_side(common)
    untitled, notes = framing.without_titles(side_by_side)
    untitled = captions.with_rules_as_starts(untitled)
    sections = framing.named_sections(untitled)
    if sections:
        parts = {name: partial(_read_section, part, text) for name, part in sections.items()}
        operator = chosen(parts, key)
    else:
        operator = _read_section(Section(untitled, 1), text, key)
    heads_coefficients = re.search("(?i)coef|weight|value", " ".join(notes))
    if heads_coefficients and not (spelling.has_number(untitled) or "+" in untitled):
        raise InputError(NO_COEFFICIENTS)
    operator.notes[:0] = notes
    if side_by_side != common and operator.qubit_order == "right" and "PauliList" not in text:
        operator.order_doubt = "nothing shows whether Qiskit wrote its list of labels"
    return operator


def _read_section(section: Section, original: str, key: str | None) -> RawOperator:
    """Read a stretch that has no names in it. `original` is the whole text, not yet respelled."""
    power = _POWER.search(section.text)
    if power:
        line = section.first_line - 1 + framing.line_at(section.text, power.end())
        raise on_line(line, "write powers out as numbers")
    text = spelling.with_joined_indices(with_points(section.text))
    items, qubits = gather(spelling.without_commas_in_strings(text), section.first_line)
    if not items:
        raise InputError("it holds no terms, such as 0.5 X0 Z1")
    if not any(item.kind in STRING_KINDS for item in items):
        raise InputError(NO_STRINGS)

    writes_identity = bool(_BRACKETED_TERM.search(text))
    groups = [group for group in separate_operators(items) if not all(i.is_bracket for i in group)]
    grouped = [_operators_of(group, writes_identity=writes_identity) for group in groups]
    operators = [operator for found in grouped for operator in found]
    last_line = items[-1].line
    lines = original.split("\n", last_line)[items[0].line - 1 : last_line]
    library = printed_by("\n".join(lines))
    for operator in operators:
        operator.qubits = qubits
        if library:
            operator.format = f"{library.name} text"
            operator.qubit_order = library.qubit_order
            operator.notes += library.notes_on(lines[0])
    if len(operators) == 1:
        return operators[0]

    second = next(iter(operators[1].terms)).where if grouped[0][1:] else f"line {groups[1][0].line}"
    # They have no names, so a key is a place in the file, counted from 0 as in JSON's lists.
    parts = {str(index): whole(operator) for index, operator in enumerate(operators)}
    return chosen(parts, key, f"{second}: {SECOND_OPERATOR}, of {len(operators)} in all")


def _operators_of(items: list[Item], *, writes_identity: bool) -> list[RawOperator]:
    terms = terms_of_list(items)
    if terms is not None:
        is_enclosed = items[0].kind == "open" and items[0].text != "("
        is_open_ended = not is_enclosed and not items[0].starts_operator
        return [RawOperator(terms, "text", is_open_ended=is_open_ended)]
    # Where the identity is always written out, a lone number is a mistake.
    has_labels = any(item.kind == "label" and item.value != "I" for item in items)
    return operators_of_sum(items, allow_constants=not (writes_identity or has_labels))
