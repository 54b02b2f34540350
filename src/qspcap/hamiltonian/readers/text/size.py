"""A quick count of a text's Pauli strings, so that one with too many is refused before parsing."""

import re

from qspcap.hamiltonian.pauli_sum import MAX_TERMS
from qspcap.hamiltonian.readers.raw import TOO_MANY_TERMS, on_line
from qspcap.hamiltonian.readers.text.framing import line_at

_FACTOR = re.compile(r"[IXYZixyz][_(\[q' ]*+\d++[)\]']*+")
# A long label, a run of factors, or QuEST's digits. Fewer than nine qubits have too few strings to
# pass the limit. A string in any other spelling is counted later, as it is parsed.
_STRING = re.compile(
    rf"[IXYZ1_]{{9,}}+(?!\d)|(?P<run>{_FACTOR.pattern}(?:[ ,*@]*+{_FACTOR.pattern})*+)"
    r"|(?:[ ,;\t][0-3](?:\.0++(?:e\+00)?)?(?![\d.])){9,}+"
)
# No string that is counted here takes fewer characters, with the one that parts it from the next.
_LEAST_CHARACTERS = 3


def refuse_too_many_strings(text: str) -> None:
    """Raise InputError at the line on which the distinct strings pass the limit on terms."""
    if len(text) < _LEAST_CHARACTERS * MAX_TERMS:
        return
    distinct = set()
    for found in _STRING.finditer(text):
        distinct.add(_acting_factors(found[0]) if found["run"] else found[0])
        if len(distinct) > MAX_TERMS + 1:  # one of them may be the identity
            problem = f"{TOO_MANY_TERMS}; if it holds several operators, choose one with --key"
            raise on_line(line_at(text, found.start()), problem)


def _acting_factors(run: str) -> frozenset[str]:
    """The factors of one string may come in any order, and with or without identities."""
    return frozenset(factor for factor in _FACTOR.findall(run) if factor[0] not in "Ii")
