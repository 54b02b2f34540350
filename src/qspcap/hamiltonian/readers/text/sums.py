"""Terms from a sum, in which each coefficient comes before its string, and brackets group terms.

The terms may be joined by signs, as in a formula, or only stand one after another, as in a file
with one on each line. Either may leave out a coefficient of 1, or the identity's string.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.readers.raw import RawOperator, RawTerm, on_line
from qspcap.hamiltonian.readers.text.items import STRING_KINDS, Item

# Labels that are more often a file's title.
_MODEL_NAMES = ("XX", "XY", "XXX", "XXZ", "XYZ")


def operators_of_sum(items: list[Item], *, allow_constants: bool) -> list[RawOperator]:
    """Read the items as a sum, or as several if formulas follow each other with no sign between.

    With `allow_constants`, a number that has no string may multiply the identity.
    """
    has_signs = any(item.sign for item in items)
    on_one_line = len({item.line for item in items}) == 1
    reader = _SumReader(is_expression=has_signs or on_one_line, allow_constants=allow_constants)
    start = Item("open", None, line=0)
    end = Item("end", None, line=0)
    for previous, item in pairwise([start, *items, end]):
        reader.add(item, previous)
    notes = reader.checked_notes()

    joins = reader.joins
    is_formula = any(join.is_formula for join in joins) and not any(j.is_space for j in joins)
    # A printout is not wrapped before a minus sign, so such a line starts another one.
    is_printout = any(item.kind == "factor" and item.text.endswith(")") for item in items) or any(
        item.sign > 0 and item.text[0] == "-" for item in items
    )
    starts = {
        join.term
        for join in joins
        if is_formula and (not join.is_signed or (is_printout and join.is_loose))
    }
    return [
        RawOperator(
            reader.terms[first:last],
            "text",
            notes=list(notes),
            is_open_ended=any(join.is_loose for join in joins),
        )
        for first, last in pairwise(sorted({0, *starts, len(reader.terms)}))
    ]


def _starts_term(item: Item) -> bool:
    """Say whether an item has a plus or minus before it, and no times sign."""
    is_signed = bool(item.sign) or (item.kind == "number" and item.text[0] in "+-")
    return is_signed and not item.multiplies


class _Join(NamedTuple):
    """How a term follows the one before.

    Attributes:
        term: The index of the term.
        is_signed: Whether a sign joins them.
        is_formula: Whether it is a sign that only a formula has: a plus that stands apart, or any
            sign in mid-line.
        is_space: Whether they share a line, with only a space between.
        is_loose: Whether only a new line, outside all brackets, ties them.
    """

    term: int
    is_signed: bool
    is_formula: bool
    is_space: bool
    is_loose: bool


class _Group(NamedTuple):
    """An open bracket: the number that multiplies all inside it, and the count of terms before."""

    scale: complex
    terms_before: int


class _SumReader:
    """Takes the items of a sum one at a time, and collects its terms.

    Attributes:
        is_expression: Whether the text is a formula, as opposed to one term on each line.
        allow_constants: Whether a number with no Pauli string may be a term.
        terms: The terms so far.
        joins: How each term, or bracket of terms, follows the one before.
        groups: The brackets that are open, after an entry that stands for the whole text.
        pending: The coefficient that is waiting for its Pauli string or bracket.
        before_pending: The item before that coefficient.
        needs_sign: Whether the next item must start a term, as it must after `(X0 + Z0)`.
        bare_strings: The strings that stand with no sign or coefficient, other than a formula's.
        lone_numbers: The numbers that stand with no sign or string, other than a formula's.
        has_split_term: Whether some coefficient is not on the line of its string.
    """

    def __init__(self, *, is_expression: bool, allow_constants: bool) -> None:
        self.is_expression = is_expression
        self.allow_constants = allow_constants
        self.terms: list[RawTerm] = []
        self.joins: list[_Join] = []
        self.groups = [_Group(scale=1, terms_before=0)]
        self.pending: Item | None = None
        self.before_pending = Item("open", None, line=0)
        self.needs_sign = False
        self.bare_strings: list[Item] = []
        self.lone_numbers: list[Item] = []
        self.has_split_term = False

    def add(self, item: Item, previous: Item) -> None:
        ends_group = item.kind in ("close", "end")
        stands_apart = item.after_comma or item.line > previous.line
        multiplies_nothing = item.multiplies and not self.pending
        lacks_sign = self.needs_sign and not (ends_group or stands_apart or _starts_term(item))
        if multiplies_nothing or lacks_sign:
            raise on_line(item.line, "put each coefficient before its Paulis, and expand products")
        if self.pending and item.multiplies and item.kind == "number":
            self.pending.value *= item.value * item.sign_factor
            return
        if self.pending and (ends_group or item.kind == "number" or _starts_term(item)):
            self._add_constant(self.pending, following=item)
            self.pending = None
        if not (self.pending or ends_group or previous.kind == "open"):
            self._add_join(item, previous)

        self.needs_sign = False
        if item.kind == "number":
            self.pending = replace(item, value=-item.value) if item.sign < 0 else item
            self.before_pending = previous
            return
        if item.kind == "open":
            self.groups.append(_Group(self._coefficient_of(item), len(self.terms)))
        elif item.kind == "close":
            terms_inside = len(self.terms) - self.groups.pop().terms_before
            self.needs_sign = self.is_expression and terms_inside > 1
        elif item.kind in STRING_KINDS:
            self._add_string(item, previous)
        self.pending = None

    def checked_notes(self) -> list[str]:
        """Refuse omissions that could mean something else, and describe those that cannot."""
        notes = []
        if self.bare_strings:
            first = self.bare_strings[0]
            may_be_title = len(self.bare_strings) == 1 and first.text in _MODEL_NAMES
            if self.has_split_term or (may_be_title and self.terms[0].string == first.value):
                raise _no_coefficient(first)
            notes.append("terms with no coefficient were given 1")
        if len(self.lone_numbers) > 1:
            raise _no_string(self.lone_numbers[1])
        for number in self.lone_numbers:
            notes.append(f"line {number.line} has only a number, taken as the identity's")
        return notes

    def _add_join(self, item: Item, previous: Item) -> None:
        is_signed = _starts_term(item) and not item.after_comma
        in_line = item.line == previous.line
        self.joins.append(
            _Join(
                term=len(self.terms),
                is_signed=is_signed,
                is_formula=is_signed and (in_line or (item.sign > 0 and not item.has_prefix)),
                is_space=in_line and not (is_signed or item.after_comma),
                is_loose=not (in_line or item.sign) and len(self.groups) == 1,
            )
        )

    def _coefficient_of(self, item: Item) -> complex:
        number: complex = self.pending.value if self.pending else 1
        return number * item.sign_factor * self.groups[-1].scale

    def _add_string(self, string: Item, previous: Item) -> None:
        in_brackets = len(self.groups) > 1
        # The first term of a formula or of a bracket may leave out both its sign and its 1.
        is_first = previous.kind == "open" and (self.is_expression or in_brackets)
        if self.pending:
            self.has_split_term |= self.pending.line != string.line
        elif not (string.sign or is_first):
            self._require_own_term(string, previous)
            self.bare_strings.append(string)
        self.terms.append(
            RawTerm(self._coefficient_of(string), string.value, f"line {string.line}")
        )
        self.needs_sign = not self.pending

    def _require_own_term(self, string: Item, previous: Item) -> None:
        """Refuse a string with no coefficient, if it may be the rest of the term before it."""
        is_split_label = string.kind == "label" and 1 < len(string.text) < len(string.value)
        follows_in_line = previous.kind != "open" and string.line == previous.line
        is_letter = string.kind == "label" and len(string.value) == 1
        if is_split_label or (follows_in_line and (is_letter or not string.after_comma)):
            raise _no_coefficient(string)
        has_coefficient = not self.bare_strings or self.bare_strings[-1] is not previous
        is_typed = previous.kind == string.kind == "factor" and not string.text.endswith(")")
        if has_coefficient and is_typed and not dict(previous.value).keys() & dict(string.value):
            raise on_line(
                string.line,
                f"{quote(string.text)} has no coefficient, so it may be a term of its own or the "
                "rest of the one before; give it a coefficient, or join the two with a space",
            )

    def _add_constant(self, number: Item, following: Item) -> None:
        """Take a number for the identity's, unless it looks like a count, a column or a result."""
        is_count = not self.terms and number.text.isdigit() and not _starts_term(following)
        beside_number = following.kind == "number" and following.line == number.line
        is_column = beside_number and not (self.is_expression and _starts_term(following))
        if not self.allow_constants or is_count or is_column:
            raise _no_string(number)

        previous = self.before_pending
        ends_term = previous.line == number.line and previous.kind != "open"
        is_added = number.sign or (ends_term and self.is_expression and _starts_term(number))
        is_added_to = _starts_term(following) and (following.sign or following.line == number.line)
        stands_alone = not ends_term and (is_added_to or following.kind == "close")
        if not (is_added or stands_alone):
            if ends_term or following.kind == "end":
                raise _no_string(number)
            self.lone_numbers.append(number)
        self.terms.append(RawTerm(number.value * self.groups[-1].scale, [], f"line {number.line}"))


def _no_coefficient(string: Item) -> InputError:
    return on_line(string.line, f"{quote(string.text)} has no coefficient")


def _no_string(number: Item) -> InputError:
    return on_line(
        number.line,
        f"the number {quote(number.text)} has no Pauli string, so it may be a saved energy or "
        "a line that was cut short; delete it, or write I after it if it is the identity's",
    )
