"""The one tokenizer behind every text format: numbers, Pauli factors, labels and punctuation.

Nothing in a file is ever evaluated. What looks like Python is matched by the patterns here.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from qspcap.decimal_commas import with_points
from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.raw import Factors
from qspcap.hamiltonian.readers.text.spelling import plain

# A library's adapter puts this where an operator starts. No file holds it, as it is not text.
START = "\uffff"
# 5, 0.5, .5 or 5e-1, or Fortran's 5D-1.
_REAL = r"(?:\d++(?:\.(?!\.)\d*+)?|\.\d++)(?:[eEdD][-+]?\d+)?"
# i or j, or Julia's im.
_IMAGINARY_UNIT = r"(?:\*?im|[ij])(?![\w(])"
# 0.5+0.1j, 0.5, 0.1j or 1/4.
_COMPLEX = (
    rf"[-+]?{_REAL}\s*[-+]\s*{_REAL}{_IMAGINARY_UNIT}"
    rf"|[-+]?{_REAL}(?:{_IMAGINARY_UNIT}|/{_REAL})?"
)
# X, x, PauliX, sigma_x or σx.
_PAULI_NAME = r"(?:[Pp]auli_?|sigma_?|σ_?)?[XYZIxyzi]|Identity"
# Nine digits are far more than any qubit needs, and keep the conversion to an integer quick.
_INDEX = r"\d{1,9}"
_PAD = r"[ \t]*+"
_INSIDE = rf"{_PAD}q?{_INDEX}{_PAD}"
# X0, X_0, X_{0}, X[0], X(0) or X(q0), with any spaces inside the brackets.
_FACTOR = rf"(?:{_PAULI_NAME})(?:_?{_INDEX}|_\{{{_INSIDE}\}}|\[{_INSIDE}\]|\({_INSIDE}\))"
# `'XZ', [0, 1]`, where a coefficient follows.
_SPARSE = r"(?P<quote>['\"])[XYZI]*(?P=quote),\s*[\[(](?:\s*+\d{1,9}+\s*+,?)*+[\])](?=,\s*[^\s'\"])"
# [], (), '', I([0, 1]) or Identity.
_IDENTITY = r"\[\s*\]|\(\s*\)|''|\"\"|(?:Identity|I)\([\[\]\d, ]*\)|[Ii]dentity\b"
# What Python and NumPy put around their data.
_WRAPPERS = (
    r"(?:np|numpy)\.|dtype=(?:\[[^\]]{0,200}\]|[\w.'<>]+)|b(?=')"
    r"|(?:(?:complex|float|int)\d*|str_|array|tensor|dict_items|Hamiltonian)(?=\()"
    r"|(?:coeffs|data)=|requires_grad=\w+"
)
# Where several of these match, the first wins.
_PATTERNS = {
    "run": rf"[XYZI]{_INDEX}(?: [XYZI]{_INDEX})*+",  # X0 Z1: the common case, in one step
    "factor": _FACTOR,
    "newline": r"\n",
    "named": rf"(?:{_PAULI_NAME})\({_PAD}'[^'\n]{{1,200}}'{_PAD}\)",  # X('a'), on a named qubit
    "start": START,
    "ellipsis": r"\.\.\.|…",
    "number": rf"\(\s*(?:{_COMPLEX})\s*\)|{_COMPLEX}",
    "pair": rf"\(\s*[-+]?{_REAL}\s*,\s*[-+]?{_REAL}\s*\)",  # a complex number in C++, (0.5,0)
    "tuple": rf"\({_INSIDE},\s*['\"][XYZ]['\"]{_PAD}\),?",  # (0, 'X')
    "sparse": _SPARSE,
    "identity": _IDENTITY,
    "width": r"num_qubits\s*=\s*\d{1,9}",
    "wrapper": _WRAPPERS,
    "label": r"(?:[XYZI]+|[xyzi]+)(?!\w)['\"]?",
    "arrow": r"[-=]>",  # dropped
    "prefix": r"[-+](?=[IXYZ])",  # the sign of -XZ, which is that of a coefficient left out
    "sign": r"[-+]",
    "open": r"[(\[{]",
    "close": r"[)\]}]",
    "times": r"[*@^]",
    "comma": r"[,;|]",
    "filler": r"['\":\\`$]",  # dropped
    "word": r"#[\w/]+[!?]?|\w+|\S",  # anything else
}
_ANY_PATTERN = "|".join(f"(?P<{name}>{pattern})" for name, pattern in _PATTERNS.items())
_TOKEN = re.compile(rf"[^\S\n]*(?:{_ANY_PATTERN})")
_PLAIN_REAL = re.compile(r"[-+]?[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?")


class Token(NamedTuple):
    """The smallest meaningful stretch of a text.

    Attributes:
        kind: The name of the pattern that it matched, except that every spelling of a number is
            a "number", and every spelling of Paulis that name their qubits is a "factor".
        value: A complex for a number, a list of (qubit, letter) pairs for a factor, the
            upper-case letters of a label, and otherwise the text.
        line: The line on which it starts.
        text: The token as it was written.
    """

    kind: str
    value: Any
    line: int
    text: str


def tokenize(text: str, first_line: int = 1) -> Iterator[Token]:
    """Split a text into tokens. Whatever matches no other pattern is a "word"."""
    line = first_line
    # Stripped first: a search that fails on trailing space would start again at each character.
    for found in _TOKEN.finditer(text.rstrip()):
        pattern = str(found.lastgroup)
        written = found[pattern]
        if pattern not in ("filler", "arrow"):
            kind, value = _kind_and_value(pattern, written)
            yield Token(kind, value, line, written)
        line += written.count("\n")


def _kind_and_value(pattern: str, text: str) -> tuple[str, Any]:
    if pattern == "run":
        return "factor", [(int(word[1:]), word[0]) for word in text.split()]
    if pattern == "factor":
        return "factor", [(int(re.findall(r"\d+", text)[0]), _letter_of(text))]
    if pattern == "named":
        return "factor", [(text.split("'")[1], _letter_of(text))]
    if pattern == "number":
        try:
            return "number", complex(text)  # the common case
        except ValueError:
            return "number", _any_number(text)
    if pattern == "pair":
        real, imaginary = text.split(",")
        return "number", complex(_any_number(real).real, _any_number(imaginary).real)
    if pattern in ("tuple", "sparse"):
        return "factor", _letters_with_qubits(text)
    if pattern == "identity":
        return "factor", [(int(qubit), "I") for qubit in re.findall(_INDEX, text)]
    if pattern == "label":
        return "label", text.rstrip("'\"").upper()
    return pattern, text


def _letter_of(factor: str) -> str:
    if factor[0] in "XYZI":
        return factor[0]
    return re.sub(r"^([Pp]auli|sigma|σ)_?", "", factor)[0].upper()


def _any_number(text: str) -> complex:
    """Convert a number that may be complex, a fraction, or in brackets."""
    text = re.sub(r"[\s()]", "", text)
    text = re.sub(r"\*?im|i", "j", text)
    text = text.lower().replace("d", "e")
    numerator, _, denominator = text.partition("/")
    divisor = float(denominator) if denominator else 1.0
    if divisor == 0:
        divisor = float("nan")  # so that the term is refused later, with its line, as not finite
    return complex(numerator) / divisor


def _letters_with_qubits(text: str) -> Factors:
    letters = re.findall("[XYZI]", text)
    qubits = re.findall(r"\d+", text)
    if len(letters) != len(qubits):
        raise InputError(f"{quote(text)} has {len(letters)} Paulis for {len(qubits)} qubits")
    return list(zip(map(int, qubits), letters, strict=True))


def tokens_of_cell(text: str) -> list[Token]:
    """Split one value, such as a table's cell, into the tokens that are not mere wrapping."""
    skipped = ("wrapper", "start", "open", "close", "times", "newline")
    return [token for token in tokenize(text) if token.kind not in skipped]


def as_coefficient(text: str) -> complex | None:
    """Return the one number that a text spells, or None if it holds anything else."""
    if _PLAIN_REAL.fullmatch(text):
        return complex(float(text))
    text = re.sub(r"^\s*([-+])\s+", r"\1", plain(text))  # join a leading sign to its number
    tokens = tokens_of_cell(with_points(text))
    if len(tokens) == 1 and tokens[0].kind == "number":
        return tokens[0].value
    return None
