"""The groups of terms under comments, which may be one operator's parts or several operators."""

import re

from qspcap.hamiltonian.readers.text.spelling import has_number, plain

# Lines of comment with a word in them, one after another. The first is the heading.
_HEADING = re.compile(r"(?m)^[ \t]*(?:#|//)[^\w\n]*+(\w.*)\n(?:[ \t]*(?:(?:#|//).*)?\n)*+")
_PAULI = re.compile("[IXYZ]")
_COMMENTED_TERM = re.compile(r"[\d.]+[ ,*\[]+[IXYZ]")


def commented_groups(text: str) -> dict[str, list[range]]:
    """For each comment that has terms under it, the places in the text that they span.

    >>> commented_groups("# H2\\n0.4 ZI\\n# LiH\\n0.7 IZ\\n# the end\\n")
    {'H2': [range(5, 12)], 'LiH': [range(18, 25)]}
    """
    headings = [one for one in _HEADING.finditer(text) if not _COMMENTED_TERM.match(one[1])]
    ends = [*(one.start() for one in headings[1:]), len(text)]
    groups: dict[str, list[range]] = {}
    for heading, end in zip(headings, ends, strict=False):
        if _PAULI.search(text, heading.end(), end):
            groups.setdefault(heading[1].strip(" \t#=-:"), []).append(range(heading.end(), end))
    return groups


def only(text: str, spans: list[range]) -> str:
    """The text of these spans, and any table's header, with each line where it was."""
    first_heading = _HEADING.search(text)
    above = text[: first_heading.start() if first_heading else 0]
    pieces = [] if has_number(plain(above)) else [above]
    end = sum(map(len, pieces))
    for span in spans:
        pieces += ["\n" * text.count("\n", end, span.start), text[span.start : span.stop]]
        end = span.stop
    return "".join(pieces)
