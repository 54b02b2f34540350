"""Tables of text, as they are downloaded or as a spreadsheet saves them again."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from qspcap.decimal_commas import PROOF_OF_DECIMAL_COMMAS, with_points
from qspcap.errors import InputError, quote
from qspcap.machines.readers import values
from qspcap.noise.coupling import MAX_QUBITS
from qspcap.tables import TableRow, split_rows

_SEPARATORS = ",;\t|"
# Round choices: how far down the header may be, below titles, and how wide.
_LINES_SEARCHED = 50
_LONGEST_HEADER = 5000
# IBM's rows have about 400 characters, so this holds the most qubits that a device may have.
_LONGEST_TABLE = 2**21
# The unit that ends a heading: (us), [ns], _us, (microseconds) or (%). A micro sign that went
# through the wrong encoding is a question mark, or one or two foreign letters.
_UNIT = re.compile(
    r"[ _/(\[](?:(?P<prefix>milli|micro|nano|[munp?]|[^ -~]{1,3}|)s(?:ec(?:onds?)?)?|%) ?[)\]]?$"
)
_PREFIXES = {"": "", "m": "m", "milli": "m", "n": "n", "nano": "n", "p": "p"}
_SUMMARIES = ("total", "sum", "mean", "average", "median", "min", "max")
_BLANKS = ("", "-", "–", "—", "n/a", "#n/a", "na", "none", "null", "undefined")


class Cell(NamedTuple):
    """A cell that is not blank, with its column's heading as written and the unit in that."""

    text: str
    heading: str
    unit: str | None

    def probability(self) -> float | None:
        """Read an error, which is a percentage if the cell or its heading has the sign."""
        text = self.text.removesuffix("%") + "%" if self.unit == "%" else self.text
        return values.probability(quote(self.heading), text)


class Entry(NamedTuple):
    """The cells of one line, each under the `column_name` of its heading."""

    where: str
    cells: dict[str, Cell]

    def first(self, *names: str) -> Cell | None:
        """The first of these columns that is filled in."""
        return next((self.cells[name] for name in names if name in self.cells), None)


class Header(NamedTuple):
    """Where a table starts, and what parts its cells."""

    line: int
    separator: str


def column_name(heading: str) -> str:
    """Reduce a heading to its plain letters and digits, without its unit.

    >>> column_name("√x (sx) error "), column_name("T1 (µs)")
    ('xsxerror', 't1')
    """
    return re.sub(r"[^a-z0-9]", "", _UNIT.sub("", _folded(heading)))


def filled(cell: Cell) -> Cell | None:
    """The cell, or None if it holds only a word or a mark that stands for a blank."""
    return None if cell.text.lower() in _BLANKS else cell


def _folded(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading).strip('" \t').lower()


def _unit(heading: str) -> str | None:
    found = _UNIT.search(_folded(heading))
    if not found:
        return None
    return "%" if found["prefix"] is None else _PREFIXES.get(found["prefix"], "u") + "s"


def find_header(text: str, is_header: Callable[[set[str]], bool]) -> Header | None:
    """Find the first line whose column names pass a test."""
    lines = text.split("\n", _LINES_SEARCHED)[:_LINES_SEARCHED]
    for number, line in enumerate(lines, 1):
        for separator in _SEPARATORS:
            if is_header(set(map(column_name, line[:_LONGEST_HEADER].split(separator)))):
                return Header(number, separator)
    return None


def read_rows(text: str, header: Header) -> list[Entry]:
    """Read the rows below the header, without blank ones, remarks or repeats of the header."""
    if len(text) > _LONGEST_TABLE:
        raise InputError(f"it is over the limit of {_LONGEST_TABLE // 2**20} MiB for a table")
    (_, headings), *body = islice(_filled_lines(text, header), MAX_QUBITS + 2)
    if len(body) > MAX_QUBITS:
        raise InputError(f"it is over the limit of {MAX_QUBITS:,} rows")
    body = [row for row in body if row.cells != headings and not _is_remark(row.cells)]
    if not body:
        raise InputError("it has a header but no rows")
    _check_widths(body, headings)
    has_commas = any(PROOF_OF_DECIMAL_COMMAS.search(cell) for _, cells in body for cell in cells)
    names = _column_names(headings)
    units = list(map(_unit, headings))
    rows = []
    for where, cells in body:
        row = Entry(where, {})
        for name, heading, unit, cell in zip(names, headings, units, cells, strict=False):
            if found := filled(Cell(with_points(cell) if has_commas else cell, heading, unit)):
                row.cells[name] = found
        rows.append(row)
    return rows


def _is_remark(cells: list[str]) -> bool:
    """Whether a row is a caption, units or a summary. A lone number starts a row cut short."""
    is_lone_text = not any(cells[1:]) and not re.match(r"[Qq]?\d", cells[0])
    has_no_figure = not re.search(r"\d", "".join(cells))
    return is_lone_text or has_no_figure or column_name(cells[0]) in _SUMMARIES


def _filled_lines(text: str, header: Header) -> Iterator[TableRow]:
    heading, *lines = list(enumerate(text.replace("\N{NO-BREAK SPACE}", " ").split("\n"), 1))[
        header.line - 1 :
    ]
    uncommented = [
        (number, line) for number, line in lines if not line.lstrip(' "').startswith("#")
    ]
    return (row for row in split_rows([heading, *uncommented], header.separator) if any(row.cells))


def _column_names(headings: list[str]) -> list[str]:
    if sum(map(len, headings)) + len(headings) > _LONGEST_HEADER:
        raise InputError(f"its header is over the limit of {_LONGEST_HEADER:,} characters")
    names = list(map(column_name, headings))
    for index, name in enumerate(names):
        if name and name in names[:index]:
            raise InputError(f"it has the column {quote(headings[index])} twice")
    return names


def _check_widths(body: list[TableRow], headings: list[str]) -> None:
    """Refuse a row whose cells may have slipped into other columns."""
    width = max(index for index, heading in enumerate(headings, 1) if heading)
    # Some programs leave off the empty cells at the end of a row, and then none is padded.
    is_padded = any(len(cells) >= width and not cells[width - 1] for _, cells in body)
    short_lines = [where for where, cells in body if len(cells) < width]
    for where, cells in body:
        if any(cells[len(headings) :]):
            raise InputError(
                f"{where} has more cells than the header's {width}: "
                "a cell that holds the separator needs quotes"
            )
        if len(cells) < width and (is_padded or short_lines == [where]):
            raise InputError(
                f"{where} has only {len(cells)} of the header's {width} cells: "
                "is the file cut short?"
            )
