"""Other spellings of signs, numbers and Pauli strings, turned into the ones that tokens.py knows.

Every function here leaves each line where it was, so that messages can give its number.
"""

import re
from typing import Any

from qspcap.errors import InputError, quote

_TO_ASCII = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2014\u2010\u2011", "-")  # the minus sign, dashes and hyphens
    | dict.fromkeys("\u00d7\u00b7\u22c5\u2297", "*")  # the cross, dots and the tensor product
    | dict.fromkeys("\u2018\u2019\u201c\u201d", "'")  # curly quotation marks
    | dict.fromkeys("\u200b\u2060", "")  # spaces of no width
    | {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
)
# What a spreadsheet shows for a formula that failed, in several languages, or for a number too
# wide for its column. Each starts as a comment does.
CELL_ERROR = re.compile(
    r"#(?:¡?(?:DIV/0|REF|NUM|NULL|SPILL|CALC|VALUE|VALEUR|VALOR|WERT|BEZUG|ZAHL|NOMBRE)!"
    r"|(?:NAME|NOM)\?|N/A\b|NV\b|##+(?=[,;\t] ?\"?[IXYZ]+\d*\b))"
)
# From # or // onward, or a whole line that starts with %, ! or a Markdown fence.
_COMMENT = re.compile(rf"({CELL_ERROR.pattern})|#.*|//.*")
_COMMENT_LINE = re.compile(r"^[^\S\n]*(?:[%!]|```).*", re.MULTILINE)
# The end of 5*10^-1, 5*10**(-1) or Mathematica's 5*^-1.
_POWER_OF_TEN = re.compile(
    r"(?<=[\d.]) ?\* ?(?:10 ?(?:\^|\*\*)|\^) ?(?:([-+]?\d+)|[({]([-+]?\d+)[)}])(?![\d.])"
)
# LaTeX's \sigma^x_0 or \sigma_{0}^{x}.
_SIGMA = re.compile(r"(?:sigma|σ)(?:_\{?(\d+)\}?)?\^\{?([xyzXYZ])\}?(?:_\{?(\d+)\}?)?")

# A whole word that may be a Pauli string: XIZ, X0, 1ZZ or X_Z.
_PAULI_WORD = re.compile(r"(?<![\w.])[1_I]*+[XYZ][\dIXYZ_]*+(?![\w(\[{])")
# A coefficient that touches its label, as in 2XZ, or OpenFermion's brackets around factors.
_NOT_WITH_ONES = re.compile(r"(?<![\w.])[\d.]*[02-9.][IXYZ]|\[[XYZ]\d+[ \]]")
_JULIA_NUMBER = re.compile(r"\dim\b")
# Letters that stand alone, and the integers that follow them: `X 0`, or `XY 0 1`.
_LETTERS_AND_INDICES = re.compile(r"(?<![\w.])([IXYZ]++)((?:[ \t]++\d{1,9}+(?![\w./]))*+)(?!\w)")
_LETTERS_AND_LIST = re.compile(r"\b([IXYZ]+) \[(\d+(?:, ?\d+)*|)\]")
_SPACED_PRODUCT = re.compile(r"[XYZ] \d+ [XYZ] \d")
_PLAIN_FACTOR = r"[IXYZixyz]_?\d{1,9}+"
_COMMA_IN_STRING = re.compile(rf"\b({_PLAIN_FACTOR})['\"]?,[ \t]*['\"]?(?={_PLAIN_FACTOR}\b)")
_PRODUCT = re.compile(rf"{_PLAIN_FACTOR}[ \t*@]*{_PLAIN_FACTOR}")
_LIST_OF_NUMBERS = re.compile(r"\[\s*(?:[\w.]*\(?[-+]?[\d.][^,\[\]'\"XYZ]*,\s*)+[^,\[\]'\"XYZ]+\]")


def plain(text: str) -> str:
    """Remove comments, and spell signs and powers of ten as Python does."""
    # Each step is first tested for, since a search of a long text for any of them is slow.
    if not text.isascii():
        text = text.translate(_TO_ASCII)
    if "#" in text or "//" in text:
        text = _COMMENT.sub(r"\1", text)
    if "%" in text or "!" in text or "```" in text:
        text = _COMMENT_LINE.sub("", text)
    if "^" in text or "**" in text:
        text = _POWER_OF_TEN.sub(r"e\1\2", text)
        text = _SIGMA.sub(lambda found: f"{found[2].upper()}_{found[1] or found[3] or ''} ", text)
    return text


def has_number(text: str) -> bool:
    """Say whether a text has any digits other than those of factors such as X0."""
    return bool(re.search(r"(?<![\w.])\.?\d", text))


def with_identity_letters(text: str) -> str:
    """Write I for the identity in labels that have 1 for it, as in Julia, or _, as in Stim.

    >>> with_identity_letters("0.5 X11, 0.25 1ZZ"), with_identity_letters("0.5 X11 + 0.25 Z10")
    ('0.5 XII, 0.25 IZZ', '0.5 X11 + 0.25 Z10')
    """
    words = _words_with_identity_marks(text)
    if not words or _NOT_WITH_ONES.search(text):
        return text
    width = len(words[0])
    mark = "1" if "1" in words[0] else "_"
    if mark == "1" and all(map(_could_be_factors, words)) and not _JULIA_NUMBER.search(text):
        if width == 2:  # X1 is always the factor
            return text
        raise InputError(
            f"cannot tell whether the 1s of {quote(words[0])} are identities or a qubit's number; "
            "write the label XII, or the factor X_11"
        )

    label = re.compile(rf"(?<![\w.])[{mark}XYZ]{{{width}}}(?![\w.(\[{{])")

    def respell_line(line: str) -> str:
        def respell(found: re.Match[str]) -> str:
            # 111 is a number if it is bare, and its line has some other label.
            is_quoted = line[found.end() : found.end() + 1] in ("'", '"')
            is_number = found[0].isdigit() and not is_quoted and _PAULI_WORD.search(line)
            return found[0] if is_number else found[0].replace(mark, "I")

        return label.sub(respell, line)

    return "\n".join(map(respell_line, text.split("\n")))


def cells_with_identity_letters(cells: list[Any]) -> list[Any]:
    """Do as `with_identity_letters` does to those of some cells that hold text."""
    texts = [cell.replace("\n", " ") for cell in cells if isinstance(cell, str)]
    respelled = iter(with_identity_letters("\n".join(texts)).split("\n"))
    return [next(respelled) if isinstance(cell, str) else cell for cell in cells]


def _words_with_identity_marks(text: str) -> list[str]:
    """List the words that have a mark among their letters, if all could be labels of one width."""
    words: list[str] = []
    form = None
    if not any(letter in text for letter in "XYZ"):
        return []
    for found in _PAULI_WORD.finditer(text):
        marks = set(found[0]) - set("XYZ")
        if marks:
            form = form or (marks, len(found[0]))
            if marks not in ({"1"}, {"_"}) or form != (marks, len(found[0])):
                return []
            words.append(found[0])
    return words


def _could_be_factors(word: str) -> bool:
    qubits = re.findall("1+", word)
    return bool(re.fullmatch("([XYZ]1+)+", word)) and len(set(qubits)) == len(qubits)


def with_joined_indices(text: str) -> str:
    """Turn `X 0 Y 1`, `XY 0 1` and `XY [0, 1]` into `X0 Y1`, if every letter has its qubit so.

    `X 1` with no other number is left alone, since that is a label and its coefficient.

    >>> with_joined_indices("0.5 X 0 Y 1 - 0.25 ZZ 1 2"), with_joined_indices("X 1, Z 2")
    ('0.5 X0 Y1 - 0.25 Z1 Z2', 'X 1, Z 2')
    """
    if "[" in text:
        text = _LETTERS_AND_LIST.sub(_without_brackets, text)
    if not re.search(r"[XYZ][ \t]+\d+(?![\w./])", text):
        return text
    for found in _LETTERS_AND_INDICES.finditer(text):
        # One integer more than the letters need is a coefficient.
        spare = len(found[2].split()) - len(found[1])
        if spare not in (0, 1) and found[1] != "I":
            return text
    joined = _LETTERS_AND_INDICES.sub(_as_factors, text)
    # A coefficient of plain 0 is rather a row's number, or an imaginary part.
    if re.search(r"(?<!\S)0(?!\S)", joined):
        return text
    return joined if has_number(joined) or _SPACED_PRODUCT.search(text) else text


def has_spaced_indices(text: str) -> bool:
    """Say whether a text is of terms such as `0.5 X 0 Y 1`, whose spaces do not part columns."""
    return with_joined_indices(text) != text


def _without_brackets(found: re.Match[str]) -> str:
    qubits = re.findall(r"\d+", found[2])
    if len(qubits) != len(found[1]):
        return "I" if found[0] == "I []" else found[0]
    return " ".join(map(str.__add__, found[1], qubits))


def _as_factors(found: re.Match[str]) -> str:
    letters, numbers = found[1], found[2].split()
    if len(numbers) < len(letters):
        return found[0]
    factors = [letter + number for letter, number in zip(letters, numbers, strict=False)]
    return " ".join(factors + numbers[len(letters) :])


def without_commas_in_strings(text: str) -> str:
    """Turn `0.5 X0, Y1` into `0.5 X0 Y1`, unless the commas of the text part whole strings.

    They do if it writes any product in another way, or has a list of coefficients apart.
    """
    if "," not in text or not _COMMA_IN_STRING.search(text):
        return text
    if _PRODUCT.search(text) or _LIST_OF_NUMBERS.search(text):
        return text
    if not has_number(text):
        raise InputError(
            "cannot tell whether its commas part terms or the factors of one term; "
            "give each term its coefficient, as in 1.0 X0 Z1"
        )
    return _COMMA_IN_STRING.sub(r"\1 ", text)
