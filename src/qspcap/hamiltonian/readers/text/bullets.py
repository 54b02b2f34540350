"""The bullets of a YAML or Markdown list, whose dashes must not be taken for minus signs."""

import re

from qspcap.hamiltonian.readers.raw import on_line
from qspcap.hamiltonian.readers.text.framing import line_at, without_titles

# A dash or other bullet, or the `1.` of a numbered list if a whole term follows it.
_BULLET = re.compile(
    r"^[^\S\n]*+(?:[-*•]|\d{1,7}[.):](?= +[-+(`]*[\d.].*[IXYZ]))[^\S\n]+(?=\S)", re.M
)
# A line that starts a term or a formula. Indented Paulis may be the rest of a wrapped item.
_START_OF_TERM = re.compile(
    r"[^\S\n]*+(?:[+(\d]|[-.][\d.(IXYZ]|\w+ *=)|[IXYZ]+\d*\b(?!:$)|[\w ]+: +[-(]?\d.*[XYZ]"
)
# What a minus sign could stand before: a coefficient with more after it, or Paulis.
_SIGNED_TERM = re.compile(r"(?![\[{'\"`]|\w+:)(?:.*[XYZ]|\(?[\d.]\S* |[xyz]_?\d|sigma|σ)")
# What only a bullet could: a sign of the item's own, or Paulis and then their coefficient.
_LIST_ITEM = re.compile(r"[-+]|[IXYZ][IXYZ\d ]*(?:: \S+|[, ] *\(?[-+]?\d+\.\d+\S*)$")
_SUM_ON_ONE_LINE = re.compile(r"(?![-+])[^XYZ]*[XYZ].*(?<![eE])[-+]")


def without_bullets(text: str, *, is_named_yaml: bool) -> str:
    """Remove the bullets, if every term has one. Ask if they could all be minus signs.

    >>> without_bullets("- 0.5 X0\\n- -0.25 Z1", is_named_yaml=False)
    '0.5 X0\\n-0.25 Z1'
    >>> without_bullets("+ 0.5 X0\\n- 0.25 Z1", is_named_yaml=False)
    '+ 0.5 X0\\n- 0.25 Z1'
    """
    first = _BULLET.search(text)
    if first is None:
        return text
    untitled, _ = without_titles(text)
    items = []
    for line in untitled.split("\n"):
        bullet = _BULLET.match(line)
        if bullet:
            items.append(line[bullet.end() :].rstrip())
        elif _START_OF_TERM.match(line):
            return text

    if "-" in first[0] and not is_named_yaml and not _are_plainly_items(items):
        if len(items) == 1 and _SUM_ON_ONE_LINE.match(items[0]):
            return text
        raise on_line(
            line_at(text, first.start()),
            "every term starts with a dash, as in a YAML or Markdown list, so the dashes may be "
            "bullets or minus signs; remove them, or join each to its term, as in -0.5 X0",
        )
    return _BULLET.sub("", text)


def has_leading_minus(text: str) -> bool:
    """Say whether a line such as `- 0.5 X0` is left, once `without_bullets` has been applied."""
    dashes = (found for found in _BULLET.finditer(text) if "-" in found[0])
    return any(_SIGNED_TERM.match(text, dash.end()) for dash in dashes)


def _are_plainly_items(items: list[str]) -> bool:
    terms = [item for item in items if _SIGNED_TERM.match(item)]
    if not terms or any(map(_LIST_ITEM.match, items)):
        return True
    # Parallel lists have as many items that are numbers as items that are strings.
    numbers = [item for item in items if re.fullmatch(r"[\d.eE+-]+", item)]
    return len(numbers) >= len(terms) and not any(term[0].isdigit() for term in terms)
