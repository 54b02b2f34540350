"""What surrounds an operator in a text file: titles, names and footers."""

import re
from itertools import islice, pairwise
from typing import NamedTuple

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.raw import MAX_ITEMS, SECOND_OPERATOR, on_line
from qspcap.hamiltonian.readers.text.spelling import CELL_ERROR
from qspcap.hamiltonian.readers.text.tokens import Token, as_coefficient, tokenize

# Both are round choices, which bound the work of looking for titles in a large file.
_MOST_TITLE_LINES = 60
_TITLE_CHARACTERS_EXAMINED = 1000

# Lines that say nothing: empty rows, and Excel's hint.
_BLANK = re.compile(r"[\s,;]*|sep=.")
# `name =` at the start of a line, unless the name is a keyword argument in a printout.
_NAMED = re.compile(
    r"^[^\S\n]*(?!coeffs?\b|data\b|dtype\b|num_qubits\b)([A-Za-z_]\w{0,80})[^\S\n]*=", re.M
)
# The last line of a series or a frame that pandas has printed.
_FOOTER = re.compile(
    r"\n(?:Name: [^\n]*)?(?:Length: \d+, )?dtype: \w+\s*\Z|\n\[\d+ rows x \d+ columns\]\s*\Z"
)


class Line(NamedTuple):
    """A line of the file, with its number counted from 1."""

    number: int
    text: str


class Section(NamedTuple):
    """A stretch of a text, and the number of the line that it starts on."""

    text: str
    first_line: int


def numbered_lines(text: str, *, most: int | None = None) -> list[Line]:
    """Split a text into lines, leaving out those that say nothing. Stop after the `most` wanted."""
    if text.count("\n") > MAX_ITEMS:
        raise InputError(f"it is over the limit of {MAX_ITEMS:,} lines")
    lines = enumerate(text.split("\n"), 1)
    filled = (Line(number, line) for number, line in lines if not _BLANK.fullmatch(line))
    return list(islice(filled, most))


def without_titles(text: str) -> tuple[str, list[str]]:
    """Blank the titles and their underlines at the top. Return the text, and a note on each."""
    lines = text.split("\n", _MOST_TITLE_LINES)
    notes = []
    for index, line in enumerate(lines[:_MOST_TITLE_LINES]):
        if _is_title(line):
            notes.append(f"line {index + 1} taken as a title: {quote(line.strip())}")
        elif line.strip(" \t-=*_"):
            break
        lines[index] = ""
    return "\n".join(lines), notes


def _is_title(line: str) -> bool:
    """Say whether a line is words or a setting, and not what a mistyped term looks like."""
    named = _NAMED.match(line)
    if named:  # a setting, such as `bond_length = 0.74`
        return as_coefficient(line[named.end() :]) is not None
    if len(line) > _TITLE_CHARACTERS_EXAMINED:
        line = line[:_TITLE_CHARACTERS_EXAMINED].rpartition(" ")[0]  # half a token is a word
    tokens = [
        token for token in tokenize(line) if token.kind not in ("comma", "open", "close", "wrapper")
    ]
    kinds = [token.kind for token in tokens]
    if "word" not in kinds or _resembles_term(tokens):
        return False
    if kinds[0] in ("number", "sign"):  # only a count may start a title: `4 qubit chain`
        return tokens[0].text.isdigit() and kinds[1:3] == ["word", "word"]
    is_mistyped_label = re.fullmatch("[A-Z]*[XYZ][A-Z]*", tokens[0].text)  # as in `XQ 0.5`
    has_odd_coefficient = kinds[-1] == "label" and len(tokens[-1].value) > 1 and "times" in kinds
    return not (
        has_odd_coefficient or (is_mistyped_label and len(kinds) <= 3 and "number" in kinds)
    )


def _resembles_term(tokens: list[Token]) -> bool:
    """Say whether a line with words in it is more like a term, as `J X0 X1` and `nan XX` are."""
    for token in tokens:
        if token.text.lower() in ("nan", "inf") or CELL_ERROR.match(token.text):
            return True
    factors = sum(
        len(token.value) for token in tokens if token.kind == "factor" and token.text[0].isupper()
    )
    neighbours = pairwise(token for token in tokens if token.kind != "times")
    if any(_is_term_with_label(a, b) or _is_term_with_label(b, a) for a, b in neighbours):
        return True
    if not factors:
        return False
    kinds = [token.kind for token in tokens]
    has_coefficient = ("number", "factor") in pairwise(kinds)
    return has_coefficient or "times" in kinds or kinds.count("word") <= factors


def _is_term_with_label(number: Token, label: Token) -> bool:
    is_label = label.kind == "label" and len(label.value) > 1 and label.text.isupper()
    return is_label and number.kind == "number" and "." in number.text


def without_footer(text: str) -> str:
    """Remove the line that pandas prints under its data."""
    found = _FOOTER.search(text, max(0, len(text) - _TITLE_CHARACTERS_EXAMINED))
    return text[: found.start()] if found else text


def line_at(text: str, position: int) -> int:
    """Return the number of the line on which a position in the text lies."""
    return text.count("\n", 0, position) + 1


def named_sections(text: str) -> dict[str, Section]:
    """Map each name that is assigned to onto the text from its `=` to the next such name."""
    assignments = list(_NAMED.finditer(text)) if "=" in text else []
    if not assignments:
        return {}
    if text[: assignments[0].start()].strip():
        first = assignments[0]
        value = text[first.end() :].partition("\n")[0]
        is_setting = as_coefficient(value) is not None
        problem = (
            f"{quote(first[1])} is set among the terms; if it parts two operators keep one, "
            "and otherwise start the line with #"
        )
        raise on_line(line_at(text, first.end()), problem if is_setting else SECOND_OPERATOR)
    ends = [assignment.start() for assignment in assignments[1:]] + [len(text)]
    sections = {}
    line = line_at(text, assignments[0].end())
    for assignment, end in zip(assignments, ends, strict=True):
        name = assignment[1]
        if name in sections:
            raise on_line(line, f"{quote(name)} is given twice, so {SECOND_OPERATOR}")
        sections[name] = Section(text[assignment.end() : end], line)
        line += text.count("\n", assignment.end(), end)
    return sections
