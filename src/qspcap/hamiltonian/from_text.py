"""Free text: sums, lists and printouts. Tokens become numbers and operators, then terms."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.raw import MAX_ENTRIES, RawOperator, RawTerm, choose_key
from qspcap.hamiltonian.tokens import Token, decimal_points, tokenize

MAX_NESTING = 32
_NAMED = re.compile(r"^[^\S\n]*(?!coeffs?\b|data\b|num_qubits\b)([A-Za-z_]\w{0,80})[^\S\n]*=", re.M)
_HEADER = re.compile(r"^[^\S\n]*(QubitOperator:|SparsePauliOp[(.])", re.M)
_QISKIT = re.compile(r"SparsePauliOp|PauliSumOp|SummedOp|[\[(]\s*['\"][IXYZ]+['\"]\s*,")
_BRACKETS = {"(": ")", "[": "]", "{": "}"}


@dataclass
class _Item:
    """A number, an operator, or a round bracket. `sign` is 0 unless one stood apart before it."""

    kind: str
    value: Any
    line: int
    sign: int = 0
    text: str = ""


def _fail(line: int, problem: str) -> InputError:
    return InputError(f"line {line}: {problem}")


def is_title(line: str) -> bool:
    """Words, and not what a mistyped term looks like."""
    found = [
        t for t in tokenize(line[:1000]) if t.kind not in ("comma", "open", "close", "wrapper")
    ]
    kinds = [token.kind for token in found]
    if "word" not in kinds or any(
        k == "number" and after == "factor" for k, after in pairwise(kinds)
    ):
        return False
    if kinds[0] in ("number", "sign") or found[0].text.lower() in ("nan", "inf"):
        return len(kinds) > 2 and found[0].text.isdigit() and set(kinds[1:3]) == {"word"}
    mistyped_label = re.fullmatch("[A-Z]*[XYZ][A-Z]*", found[0].text)
    return not ((mistyped_label or kinds[0] == "factor") and len(kinds) <= 3 and "number" in kinds)


def without_titles(text: str) -> tuple[str, list[str]]:
    """Blank the title lines at the top, and say so."""
    *top, rest = [*text.split("\n", 60), ""][:61]
    notes = []
    for index, line in enumerate(top):
        if re.match(r"\s*(Fermion|Boson|Majorana|Interaction)Operator|\s*FermionicOp", line):
            raise _fail(index + 1, "this is not a qubit operator; map it to Paulis first")
        named = _NAMED.match(line)
        if named and not re.fullmatch(r"\s*\d+\s*", line[named.end() :]):
            break
        if is_title(line):
            notes.append(f"line {index + 1} taken as a title: {quote(line.strip())}")
            top[index] = ""
        elif line.strip(" \t-=*_"):
            break
        else:
            top[index] = ""
    return "\n".join([*top, rest]), notes


def _chosen(text: str, key: str | None) -> tuple[str, int]:
    """The operator's own text, and the line it starts on."""
    starts = list(_NAMED.finditer(text))
    if starts and text[: starts[0].start()].strip():
        raise _fail(text.count("\n", 0, starts[0].end()) + 1, "a second operator starts here")
    spans = {}
    for start, end in zip(starts, [*(s.start() for s in starts[1:]), len(text)], strict=False):
        if start[1] in spans:
            raise _fail(text.count("\n", 0, start.end()) + 1, f"{quote(start[1])} is given twice")
        spans[start[1]] = (start.end(), end)
    if not spans and key is not None:
        raise InputError(f"the key {quote(key)} is of no use: the file has no named operators")
    begin, end = spans[choose_key(spans, key)] if spans else (0, len(text))
    for second in list(_HEADER.finditer(text, begin, end))[1:2]:
        raise _fail(text.count("\n", 0, second.end()) + 1, "a second operator starts here")
    return text[begin:end], text.count("\n", 0, begin) + 1


def _items(text: str, line: int) -> tuple[list[_Item], int]:
    items: list[_Item] = []
    opened: list[Token] = []
    sign, width, joins, last = 0, 0, False, Token("", None, line, "")
    is_sum = bool(re.search(r"[-+]\s+[\d(.]", text))
    for token in tokenize(text, line):
        kind = token.kind
        if kind == "newline":
            # A product runs on over a line break only where something shows that it does.
            bracketed = bool(opened) and opened[-1].text != "{"
            joins = joins and (
                bracketed or last.kind == "times" or (is_sum and last.kind == "factor")
            )
            continue
        if kind in ("word", "cut"):
            problem = f"cannot read {quote(token.text)}"
            raise _fail(
                token.line, "'...' shows that terms were cut out" if kind == "cut" else problem
            )
        if kind == "sign":
            sign = (sign or 1) * (-1 if token.text == "-" else 1)
        elif kind == "width":
            width = int(token.text.partition("=")[2])
        elif kind in ("factor", "label") and joins and items[-1].kind == kind:
            items[-1].value += token.value
        elif kind in ("number", "factor", "label") or token.text in "()":
            product = last.kind == "times" and kind in ("number", "open")
            items.append(_Item(kind, token.value, token.line, sign, "*" * product + token.text))
            sign = 0
        if kind == "open":
            opened.append(token)
        if kind == "close" and (not opened or _BRACKETS[opened.pop().text] != token.text):
            raise _fail(token.line, f"{token.text!r} closes nothing")
        if len(opened) > MAX_NESTING or len(items) > 4 * MAX_ENTRIES:
            raise _fail(token.line, f"over the limit of {MAX_NESTING} brackets deep or of terms")
        joins = kind in ("factor", "label") or (joins and kind in ("times", "wrapper"))
        last = token
    if opened or sign or last.kind == "times":
        raise _fail(last.line, "the text stops in mid-term, so it seems to have been cut short")
    return items, width


def _paired(items: list[_Item]) -> list[RawTerm] | None:
    """Operators each followed by their number, or a list of each; else None."""
    operators = [item for item in items if item.kind in ("factor", "label")]
    numbers = [item for item in items if item.kind == "number"]
    shape = "".join(
        "n" if i.kind == "number" else "o" for i in items if i.kind not in ("open", "close")
    )
    count = len(operators)
    listed = count > 1 and re.fullmatch("o+n+|n+o+", shape) and any(i.kind == "open" for i in items)
    if listed and len(numbers) > 1 and not any(item.sign for item in items):
        if len(numbers) != count:
            raise _fail(items[-1].line, f"{count} Pauli strings but {len(numbers)} coefficients")
    elif shape != "on" * count or any(i.sign for i in items if i.kind not in ("factor", "label")):
        return None
    return [
        RawTerm(number.value * (operator.sign or 1), operator.value, f"line {number.line}")
        for operator, number in zip(operators, numbers, strict=True)
    ]


def _summed(items: list[_Item]) -> list[RawTerm]:
    """Coefficient first. One before a bracket multiplies all that is inside."""
    terms: list[RawTerm] = []
    scales: list[tuple[complex, int]] = [(1, 0)]
    held: _Item | None = None
    labelled, group_ended = any(item.kind == "label" for item in items), False
    is_sum = any(item.sign for item in items) or len({item.line for item in items}) == 1
    for index, item in enumerate([*items, _Item("end", None, 0)]):
        starts_term = item.sign or (item.kind == "number" and item.text[0] in "+-")
        if item.text.startswith("*") and item.kind == "number" and held:
            held.value *= item.value
            continue
        if (item.text.startswith("*") and not held) or (
            group_ended and not starts_term and item.kind in ("number", "factor", "label", "open")
        ):
            raise _fail(item.line, "put each coefficient before its Paulis, and expand products")
        if held and (item.sign or item.kind in ("number", "close", "end")):
            count_line = not terms and held.text.isdigit() and not starts_term
            crowded = item.kind == "number" and item.line == held.line and not starts_term
            if count_line or crowded or (labelled and not is_sum):
                raise _fail(
                    held.line, f"{quote(held.text)} has no Pauli string; for the identity write I"
                )
            terms.append(RawTerm(held.value * scales[-1][0], [], f"line {held.line}"))
            held = None
        weight = (held.value if held else item.sign or 1) * scales[-1][0]
        group_ended = False
        if item.kind == "number":
            held = _Item("number", item.value * (item.sign or 1), item.line, text=item.text)
            continue
        if item.kind == "open":
            scales.append((weight, len(terms)))
        elif item.kind == "close":
            group_ended = is_sum and len(terms) - scales.pop()[1] > 1
            scales = scales if is_sum else scales[:-1]
        elif item.kind != "end":
            first = index == 0 or items[index - 1].kind == "open"
            if not (held or item.sign or (first and (is_sum or len(scales) > 1))):
                raise _fail(item.line, f"{quote(item.text)} has no coefficient")
            terms.append(RawTerm(weight, item.value, f"line {item.line}"))
        held = None
    return terms


def from_text(text: str, key: str | None = None) -> RawOperator:
    """`text` has been through `plain`."""
    text, notes = without_titles(text)
    text, line = _chosen(text, key)
    items, width = _items(decimal_points(text), line)
    terms = _paired(items)
    qiskit = bool(_QISKIT.search(text))
    name = "Qiskit text" if qiskit else "text"
    order = "right" if qiskit else "left"
    return RawOperator(_summed(items) if terms is None else terms, name, order, width, notes)
