"""Tokens gathered into *items*: numbers, whole Pauli strings and brackets, each with its sign.

Factors that stand together, as in `X0 * Z1`, become one string. Punctuation is used up here.
"""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from qspcap.errors import quote
from qspcap.hamiltonian.pauli_sum import MAX_TERMS
from qspcap.hamiltonian.readers.causes import CUT_OUT, cell_error
from qspcap.hamiltonian.readers.raw import (
    MAX_ENTRIES,
    MAX_ITEMS,
    MAX_NESTING,
    TOO_MANY_TERMS,
    on_line,
)
from qspcap.hamiltonian.readers.text.spelling import CELL_ERROR
from qspcap.hamiltonian.readers.text.tokens import Token, tokenize

# The kinds of token, and of item, that are Pauli strings.
STRING_KINDS = ("factor", "label")
_ITEM_KINDS = (*STRING_KINDS, "number", "open", "close")
# Any other kind of token ends the Pauli string that is being gathered.
_KINDS_WITHIN_STRING = (*STRING_KINDS, "times", "wrapper")
_KINDS_AFTER_TIMES = ("sign", "prefix", "wrapper", "start")
_FOR_A_WORD = "; put in the value of a symbol, and start a remark with #"
_CLOSING = {"(": ")", "[": "]", "{": "}"}
# A sign that stands apart from its number, as in `+ 0.5`, marks the text as a formula.
_DETACHED_SIGN = re.compile(r"[-+]\s+[\d(.]")


@dataclass(slots=True)
class Item:
    """A number, a whole Pauli string or a bracket.

    Attributes:
        kind: "number", "factor", "label", "open" or "close", as for tokens.
        value: The number, the list of (qubit, letter) pairs, or the label.
        line: The line on which it starts.
        text: Its first token as it was written, for messages.
        sign: +1 or −1 if a sign stood apart before it, and otherwise 0.
        multiplies: Whether a times sign stood before it.
        after_comma: Whether a comma stood before it.
        has_prefix: Whether its sign touches it, as in -XZ.
        starts_operator: Whether a library's adapter marked it as the start of an operator.
    """

    kind: str
    value: Any
    line: int
    text: str = ""
    sign: int = 0
    multiplies: bool = False
    after_comma: bool = False
    has_prefix: bool = False
    starts_operator: bool = False

    @property
    def sign_factor(self) -> int:
        """The number by which the sign multiplies, which is 1 if there is no sign."""
        return self.sign or 1

    @property
    def is_bracket(self) -> bool:
        """Whether it opens or closes a bracket."""
        return self.kind in ("open", "close")


class _OpenBracket(NamedTuple):
    text: str
    item_index: int


class _Gatherer:
    """Takes tokens one at a time, and collects items.

    Attributes:
        is_formula: Whether the text is a sum, in which a string may wrap to the next line.
        items: The items so far.
        qubits: The number of qubits if the text has stated one, and otherwise 0.
        brackets: The brackets that are open, with the innermost last.
        string: The Pauli string to which more factors may yet be joined.
        sign: The sign that is waiting for the next item, or 0.
        after_times: Whether a times sign is waiting for the next item.
        after_comma: Whether a comma is waiting for the next item.
        after_start: Whether the mark of an operator's start is waiting for the next item.
        previous: The last token.
        last_string: The latest Pauli string, which is counted when the next one starts.
        distinct: The strings so far, so that reading can stop at the limit on terms.
    """

    def __init__(self, *, is_formula: bool) -> None:
        self.is_formula = is_formula
        self.items: list[Item] = []
        self.qubits = 0
        self.brackets: list[_OpenBracket] = []
        self.string: Item | None = None
        self.sign = 0
        self.after_times = False
        self.after_comma = False
        self.after_start = False
        self.previous = Token("start", None, 0, "")
        self.last_string: Item | None = None
        self.distinct: set[Any] = set()

    def line_break(self) -> None:
        """End the Pauli string, unless something shows that it runs on to the next line."""
        in_brackets = bool(self.brackets) and self.brackets[-1].text != "{"
        is_wrapped = self.is_formula and self.string is not None and self.string.kind == "factor"
        if not (in_brackets or self.after_times or is_wrapped):
            self.string = None

    def add(self, token: Token) -> None:
        kind = token.kind
        if kind in ("ellipsis", "word"):
            raise on_line(token.line, _why_unreadable(token))
        if kind == "close":
            self._close_bracket(token)
        elif kind not in _KINDS_WITHIN_STRING:
            self.string = None

        if kind in ("sign", "prefix"):
            sign = -1 if token.text == "-" else 1
            self.sign = (self.sign or 1) * sign
        elif kind == "comma":
            self.after_comma = True
        elif kind == "start":
            self.after_start = True
        elif kind == "width":
            self.qubits = int(token.text.partition("=")[2])
        elif self.string and self.string.kind == kind and self._may_join(token):
            self.string.value += token.value
        elif kind in _ITEM_KINDS:
            self._start_item(token)

        self.after_times = kind == "times" or (self.after_times and kind in _KINDS_AFTER_TIMES)
        self.previous = token

    def _may_join(self, token: Token) -> bool:
        """Say whether a factor or a label goes on with the string before it."""
        if self.after_times:
            return True
        previous = self.previous
        if previous.kind == "label":  # in NumPy's ['XX' 'ZZ'], only the quotes part the labels
            return len(previous.value) == 1 or previous.text[-1] not in "'\""
        # Libraries that print X(0) put a times sign in every product, so theirs is not wrapped.
        is_new_line = previous.line != token.line and not self.brackets
        return previous.kind != "close" and not (is_new_line and token.text.endswith(")"))

    def _start_item(self, token: Token) -> None:
        item = Item(*token, self.sign, self.after_times, self.after_comma)
        item.has_prefix = self.previous.kind == "prefix"
        item.starts_operator = self.after_start and not (self.sign or self.after_times)
        self.sign = 0
        self.after_comma = self.after_start = False
        if token.kind == "open":
            self.brackets.append(_OpenBracket(token.text, len(self.items)))
        elif token.kind in STRING_KINDS:
            self._count_last_string()
            self.string = self.last_string = item
        self.items.append(item)
        if len(self.brackets) > MAX_NESTING:
            raise on_line(token.line, f"brackets are nested over the limit of {MAX_NESTING} deep")
        if len(self.items) > MAX_ITEMS:
            raise on_line(token.line, f"over the limit of {MAX_ENTRIES:,} entries")

    def _count_last_string(self) -> None:
        last = self.last_string
        if last is not None:
            self.distinct.add(last.value if last.kind == "label" else frozenset(last.value))
            if len(self.distinct) > MAX_TERMS + 1:  # one of them may be the identity
                raise on_line(last.line, TOO_MANY_TERMS)

    def _close_bracket(self, token: Token) -> None:
        if not self.brackets or _CLOSING[self.brackets[-1].text] != token.text:
            raise on_line(token.line, f"{token.text!r} closes nothing")
        bracket = self.brackets.pop()
        # Only a lone string in round brackets can go on, as it does in `(0.5 * X(0)) @ Z(1)`.
        inside = self.items[bracket.item_index :] if bracket.text == "(" else []
        if sum(item.kind in STRING_KINDS for item in inside) != 1:
            self.string = None


def _why_unreadable(token: Token) -> str:
    if token.kind == "ellipsis":
        return CUT_OUT
    if CELL_ERROR.match(token.text):
        return cell_error(token.text)
    advice = _FOR_A_WORD if token.text.isidentifier() else ""
    is_mistyped_string = re.search(r"[IXYZ]{2}|^[A-Z]\d+$|^[XYZ]", token.text)
    return f"cannot read {quote(token.text)}{'' if is_mistyped_string else advice}"


def gather(text: str, first_line: int) -> tuple[list[Item], int]:
    """Return a text's items, and its number of qubits if it states one, or else 0."""
    gatherer = _Gatherer(is_formula=bool(_DETACHED_SIGN.search(text)))
    last_line = first_line
    for token in tokenize(text, first_line):
        if token.kind == "newline":
            gatherer.line_break()
        else:
            last_line = token.line
            gatherer.add(token)
    if gatherer.brackets or gatherer.sign or gatherer.after_times:
        raise on_line(last_line, "the text stops in mid-term, so it seems to have been cut short")
    return gatherer.items, gatherer.qubits
