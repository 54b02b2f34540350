"""Words and marks that a program or a person puts beside the terms, made into names or removed.

Every function here leaves each line where it was, so that messages can give its number.
"""

import re

from qspcap.hamiltonian.readers.text.tokens import START, tokenize

# A line of dashes or the like, which may part two operators and is no minus sign.
_RULE = re.compile(r"(?m)^[^\S\n]*+([-=*_~])\1++[^\S\n]*$")
_STEP_OF_SCAN = re.compile(r"(?im)^#+ *(?:r|distance|bond[ _]length) *[=:] *\d.*(?=\n[^#])")
_TERM_WITH_EQUALS = re.compile(
    r"(?m)^([^\S\n]*[IXYZ][IXYZ\d ]*+)=(?=[^\S\n]*[-+(]*[\d.]+[^A-Z\n]*$)"
)
_FIELD = r"(?:pauli(?: string)?|term|label|op(?:erator)?|coef\w*|weight) ?[:=] ?"
_TWO_FIELDS = re.compile(rf"(?im)^[^\S\n]*{_FIELD}([^:=\n]*?)\b{_FIELD}")
# As in `print("The Hamiltonian is", H)`, `print("Qubit op:", H)` or IPython's `Out[3]:`.
_CAPTION = re.compile(
    r"(?m)^[^\S\n]*+(Out\[\d+\]|(?![IXYZ\d ]+:)[A-Za-z][\w ()]{0,80}?)(?::| is:?) +"
    rf"(?=[-+(\[{{\d{START}]|[XYZ]\()"
)
_LIST_VARIABLE = re.compile(r"(?m)^[^\S\n]*[A-Za-z_]\w* *=(?=\s*(?:np\.)?(?:array\()?\[)")
# How much of a line is looked at to tell a caption from a title. It is a round choice.
_CHARACTERS_EXAMINED = 200


def without_captions(text: str) -> str:
    """Turn `Qubit op: 0.5 X0` into `Qubit_op = 0.5 X0`, and drop the marks within terms.

    >>> without_captions("XZ = 0.5"), without_captions("Pauli: XZ, Coefficient: 0.5")
    ('XZ   0.5', 'XZ, 0.5')
    """
    if "=" in text:
        text = _TERM_WITH_EQUALS.sub(r"\1 ", text)
    if ":" in text or "=" in text:
        text = _TWO_FIELDS.sub(r"\1", text)
    if ":" in text or " is " in text:
        text = _CAPTION.sub(_as_name, text)
    return text


def _as_name(caption: re.Match[str]) -> str:
    """Make a name of a caption if terms or a list follow it, and leave a title as it is."""
    rest = caption.string[caption.end() : caption.end() + _CHARACTERS_EXAMINED]
    tokens = list(tokenize(rest.partition("\n")[0]))
    if "\n" not in rest and len(rest) == _CHARACTERS_EXAMINED:
        del tokens[-3:]  # these may have been cut
    kinds = [token.kind for token in tokens]
    has_string = "factor" in kinds or "label" in kinds
    is_coefficients = rest[0] == "[" and re.search("(?i)coef|weight", caption[1])
    if "word" in kinds or not (has_string or is_coefficients or kinds in (["open"], ["start"])):
        return caption[0]
    return re.sub(r"\W+", "_", caption[1]).strip("_") + " = "


def with_lists_side_by_side(text: str) -> str:
    """Drop the names from `paulis = [...]` and `coeffs = [...]`, which make one operator."""
    names = list(_LIST_VARIABLE.finditer(text)) if "=" in text else []
    if len(names) != 2 or text.count("=") - text[: names[0].start()].count("=") != 2:
        return text
    lists = [text[names[0].end() : names[1].start()], text[names[1].end() :]]
    kinds = [{token.kind for token in tokenize(one[:_CHARACTERS_EXAMINED])} for one in lists]
    has_strings = [bool(found & {"factor", "label"}) for found in kinds]
    has_numbers = ["number" in found for found in kinds]
    are_parallel = has_strings == has_numbers[::-1] and has_strings[0] != has_strings[1]
    return _LIST_VARIABLE.sub("", text) if are_parallel else text


def with_scan_as_rules(text: str) -> str:
    """Turn comments such as `# R = 0.7` into rules, if there are several to part operators."""
    ruled, count = _STEP_OF_SCAN.subn("---", text) if "#" in text else (text, 0)
    return ruled if count > 1 else text


def with_rules_as_starts(text: str) -> str:
    """Mark a line such as `-----` as the start of another operator."""
    return _RULE.sub(START, text)
