"""The brackets of a text, by which one operator is told from the next."""

from itertools import pairwise

from qspcap.hamiltonian.readers.raw import SECOND_OPERATOR, on_line
from qspcap.hamiltonian.readers.text.items import STRING_KINDS, Item


def outermost(items: list[Item]) -> list[list[Item]]:
    """Group the items so that each outermost bracket is together with all that is inside it."""
    groups: list[list[Item]] = []
    nesting = 0
    for item in items:
        if nesting == 0:
            groups.append([])
        groups[-1].append(item)
        nesting += (item.kind == "open") - (item.kind == "close")
    return groups


def separate_operators(items: list[Item]) -> list[list[Item]]:
    """Part the items where an adapter marked an operator's start, or between two whole lists."""
    if not any(item.kind == "open" or item.starts_operator for item in items):
        return [items]
    groups = outermost(items)
    if len(groups) == 1:
        inner = separate_operators(items[1:-1]) if not items[0].sign else []
        return inner if len(inner) > 1 else [items]

    if any(group[0].starts_operator for group in groups[1:]):
        operators: list[list[Item]] = []
        for group in groups:
            if group[0].starts_operator or not operators:
                operators.append([])
            operators[-1] += group
        return [part for operator in operators for part in separate_operators(operator)]

    lists = [group for group in groups if _is_whole_operator(group)]
    starts_with_terms = items[0].kind == "open" and _has_string(groups[0])
    if lists and starts_with_terms and all(_stands_apart(*pair) for pair in pairwise(groups)):
        return [part for group in groups for part in separate_operators(group)]
    unsigned = [group for group in lists if not any(item.sign for item in group)]
    if len(unsigned) > 1:
        raise on_line(unsigned[1][0].line, SECOND_OPERATOR)
    return [items]


def _has_string(group: list[Item]) -> bool:
    return any(item.kind in STRING_KINDS for item in group)


def _is_whole_operator(group: list[Item]) -> bool:
    """Say whether a bracket holds several terms, where others hold one or only its factors."""
    if len(group) < 4:
        return False
    strings = sum(item.kind in STRING_KINDS for item in group)
    numbers = sum(item.kind == "number" for item in group)
    return strings > 1 and (numbers > 1 or any(item.sign for item in group))


def _stands_apart(before: list[Item], group: list[Item]) -> bool:
    """Say whether a bracket is neither added to the one before nor multiplied by it."""
    first = group[0]
    if first.kind != "open" or first.sign or first.multiplies or not _has_string(group):
        return False
    return first.after_comma or first.line > before[-1].line
