"""Terms from a list, in which each string is followed by its coefficient, or else all the strings
stand together and so do all the coefficients.
"""

import re
from itertools import takewhile

from qspcap.hamiltonian.readers.raw import RawTerm, on_line
from qspcap.hamiltonian.readers.text.brackets import outermost
from qspcap.hamiltonian.readers.text.items import STRING_KINDS, Item


def terms_of_list(items: list[Item]) -> list[RawTerm] | None:
    """Read the items as a list, or return None if they are not one."""
    scale, items = _scale_and_list(items)
    strings = [item for item in items if item.kind in STRING_KINDS]
    numbers = [item for item in items if item.kind == "number"]
    if _are_parallel_lists(items):
        if len(numbers) != len(strings):
            counts = f"{len(strings)} Pauli strings but {len(numbers)} coefficients"
            raise on_line(items[-1].line, counts)
    elif not _are_pairs(items, strings, numbers):
        return None
    if len(numbers) > 1 and all(
        n.sign < 0 and not (n.after_comma or n.multiplies) for n in numbers
    ):
        raise on_line(
            numbers[0].line,
            "a dash stands before every coefficient, and may be a minus sign or only part the "
            "columns; remove the dashes, or join each to its number, as in XZ -0.5",
        )
    terms = []
    for string, number in zip(strings, numbers, strict=True):
        coefficient = scale * number.value * number.sign_factor * string.sign_factor
        terms.append(RawTerm(coefficient, string.value, f"line {number.line}"))
    return terms


def _scale_and_list(items: list[Item]) -> tuple[complex, list[Item]]:
    """Take the number off `2 * (...)`, if that is all there is, in brackets or not."""
    nesting = next(index for index, item in enumerate(items) if item.kind != "open" or item.sign)
    inside = items[nesting : len(items) - nesting]
    if len(inside) > 2 and inside[0].kind == "number":
        number, bracket = inside[:2]
        is_product = bracket.kind == "open" and bracket.multiplies and not bracket.sign
        if is_product and len(outermost(inside)) == 2:
            return number.value * number.sign_factor, inside[1:]
    return 1, items


def _shape(items: list[Item]) -> str:
    """Spell out the order of the items, with "s" for a Pauli string and "n" for a number."""
    return "".join("n" if item.kind == "number" else "s" for item in items if not item.is_bracket)


def _are_parallel_lists(items: list[Item]) -> bool:
    """Recognize `['XX', 'ZZ'], [0.5, 0.2]`, with the two lists in either order."""
    if any(item.sign for item in items) or not any(item.is_bracket for item in items):
        return False
    shape = _shape(items)
    if not re.fullmatch("s+n+|n+s+", shape):
        return False
    # The numbers must have brackets of their own, unlike those of `0.5 [X0]` and `('XZ', 0.5)`.
    first = next(index for index, item in enumerate(items) if item.kind == "number")
    opened = list(takewhile(lambda item: item.kind == "open", reversed(items[:first])))
    if shape.count("n") == 1:
        closed = list(takewhile(lambda item: item.kind == "close", items[first + 1 :]))
        return any(bracket.text == "[" for bracket in opened[: len(closed)])
    return shape.count("s") > 1 and (bool(opened) or shape[0] == "s")


def _are_pairs(items: list[Item], strings: list[Item], numbers: list[Item]) -> bool:
    """Recognize `X0 0.5  Z1 0.2`. The unclear case is `X0 - 0.5`, which in a sum is two terms."""
    if _shape(items) != "sn" * len(strings):
        return False
    brackets = [item for item in items if item.is_bracket]
    if brackets and all(number.after_comma for number in numbers):  # ('-XZ', 0.5) + ('ZI', 0.2)
        return all(bracket.sign >= 0 for bracket in brackets)
    if any(bracket.sign for bracket in brackets):
        return False
    if not brackets:
        # In `X0 + 0.5 Z1 ...`, the number belongs to the string after it, as it does if it starts
        # that string's line.
        for string, number, next_string in zip(strings, numbers, strings[1:], strict=False):
            if number.line == next_string.line and (number.sign or string.line < number.line):
                return False
    if any(string.sign for string in strings):
        return all(number.multiplies for number in numbers)  # as in `X0*0.5 - Y2*0.25`
    return len(numbers) > 1 or not any(number.sign and not number.multiplies for number in numbers)
