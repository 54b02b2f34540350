"""Decimal commas, for every reader: turning them into points, and refusing those that mislead.

In YAML or JSON, they can be misread without a word. Inside brackets and braces a comma ends an
entry. So `{rate: 0,001}` is a rate of 0 beside a key 001, and `[0,001, 0,002]` is the list 0, 1, 0,
2. The parsed values keep no trace of this, so the checks here look at YAML's nodes, which know
their spelling and their place in the text.
"""

import re
from itertools import pairwise

from yaml import MappingNode, Node, ScalarNode, SequenceNode

from qspcap.errors import InputError, quote

# A number such as 10,000, in which the comma may be a decimal one or may mark thousands.
THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
# A number such as 0,5 or 1,5e-3, which settles that for the whole of its table.
PROOF_OF_DECIMAL_COMMAS = re.compile(r"(?<![\d.])0,\d|\d,\d[\d()]{0,30}[eE]-")
# 0,5, but not within a list such as [0,5] or 0,5,6, nor between entries as in 0_1:660,0_2:660.
_NO_ENTRY = r"(?![\d_]{1,12} ?: ?\d)"
_DECIMAL_COMMA = re.compile(
    rf"(?<![\w.,(\[])(\d+),{_NO_ENTRY}(\d+(?:[eE][-+]?\d+)?)(?![\d.)\]]|,{_NO_ENTRY})"
)
# What stands before a decimal comma, and what stands after it.
_WHOLE_PART = re.compile(r"[-+\N{MINUS SIGN}]?[0-9]+")
_DECIMALS = re.compile(r"[0-9]+([eE][-+\N{MINUS SIGN}]?[0-9]+)?")
# The same, if semicolons or spaces part the list: the middle entry of [0,5; 1,5] is "5; 1".
_DECIMALS_AND_MORE = re.compile(rf"({_DECIMALS.pattern})[;\s].*")
_LEADING_ZERO = re.compile(r"0[0-9]")
_NEGATIVE_EXPONENT = re.compile(r"[eE][-\N{MINUS SIGN}]")
# A message quotes at most this many parts of a number, which is enough for 1,000,000,000.
_MOST_PARTS = 4


def with_points(text: str) -> str:
    """Turn each decimal comma into a point, in a text that has no decimal point anywhere.

    >>> with_points("0,5 X0"), with_points("0_1:0,01,0_2:0,02"), with_points("[0,5]")
    ('0.5 X0', '0_1:0.01,0_2:0.02', '[0,5]')
    """
    if "," not in text or re.search(r"\d\.\d", text):
        return text
    return _DECIMAL_COMMA.sub(r"\1.\2", text)


def check_scalar(node: ScalarNode) -> None:
    """Refuse a number such as 10,000. Outside brackets, any other comma reads as a point."""
    if THOUSANDS.fullmatch(_bare_text(node)):
        raise _refusal(node, node.value)


def check_mapping(node: MappingNode) -> None:
    """Refuse a number that is followed by digits with no value, as in {rate: 0,001}."""
    if not node.flow_style:
        return
    for index, (_, value) in enumerate(node.value):
        parts = [value]
        for key, its_value in node.value[index + 1 : index + _MOST_PARTS]:
            is_left_out = its_value.start_mark.index == its_value.end_mark.index
            if not is_left_out or not _could_be_one_number(parts[-1], key):
                break
            parts.append(key)
        number = ",".join(map(_bare_text, parts))
        if len(parts) == 2:
            raise _refusal(value, number)
        if len(parts) > 2:
            raise InputError(
                f"line {value.start_mark.line + 1} has commas in {quote(number)}: "
                "write a number without them, and a list in square brackets"
            )


def check_sequence(node: SequenceNode) -> None:
    """Refuse a list in which a comma looks like a decimal one. [4,8,16] and [0,1] are lists."""
    runs = _unspaced_runs(node.value) if node.flow_style and not _rises(node.value) else []
    # In [0,5, 1,5] the commas with a space part the entries, so the others may be decimal ones.
    spaces_part_entries = len(runs) > 1 and max(map(len, runs)) == 2
    for run in runs:
        for index, (left, right) in enumerate(pairwise(run)):
            more = _DECIMALS_AND_MORE.fullmatch(_bare_text(right))
            if more and _WHOLE_PART.fullmatch(_bare_text(left)):
                raise _refusal(left, f"{left.value},{more[1]}")
            if not _could_be_one_number(left, right):
                continue
            if spaces_part_entries or _looks_like_one_number(run, index):
                may_be_two = not _LEADING_ZERO.match(right.value)
                raise _refusal(left, f"{left.value},{right.value}", may_be_two=may_be_two)


def _rises(entries: list[Node]) -> bool:
    """Whether these are numbers in rising order, which split numbers almost never are."""
    texts = [_bare_text(entry) for entry in entries]
    try:
        numbers = [float(text) for text in texts]
    except ValueError:
        return False
    return numbers == sorted(numbers) and not any(map(_LEADING_ZERO.match, texts))


def _unspaced_runs(entries: list[Node]) -> list[list[Node]]:
    """Group the entries that have only a comma between them: [1,2, 3] has the runs 1,2 and 3."""
    runs: list[list[Node]] = []
    for entry in entries:
        if runs and entry.start_mark.index == runs[-1][-1].end_mark.index + 1:
            runs[-1].append(entry)
        else:
            runs.append([entry])
    return runs


def _looks_like_one_number(run: list[Node], index: int) -> bool:
    """Whether an entry of a run and the next are likelier one number than two."""
    decimals = run[index + 1].value
    if _LEADING_ZERO.match(decimals):  # [0,001]
        return True
    if _NEGATIVE_EXPONENT.search(decimals):  # [1,5e-3], but a list may start [0,1e-6,1e-5]
        return len(run) == 2 or index > 0
    if index > 0 or len(run) % 2 == 1:
        return False
    return all(_bare_text(entry).lstrip("+-") == "0" for entry in run[::2])  # [0,1,0,2]


def _could_be_one_number(left: Node, right: Node) -> bool:
    return bool(_WHOLE_PART.fullmatch(_bare_text(left)) and _DECIMALS.fullmatch(_bare_text(right)))


def _bare_text(node: Node) -> str:
    """Return a node's text if it is one value without quotes, and otherwise no text."""
    return node.value if isinstance(node, ScalarNode) and node.style is None else ""


def _refusal(node: Node, number: str, *, may_be_two: bool = False) -> InputError:
    """Say how to write each thing that `number` may mean."""
    advice = f"write {quote(number.replace(',', '.'))}, with a point"
    if THOUSANDS.fullmatch(number):
        advice += f", or {quote(number.replace(',', ''))} if the comma marks thousands"
    if may_be_two:
        advice += f", or {quote(number.replace(',', ', '))} if these are two numbers"
    line = node.start_mark.line + 1
    return InputError(f"line {line} seems to have a decimal comma in {quote(number)}: {advice}")
