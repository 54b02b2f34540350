"""JSON: operators are recognized by shape, wherever they sit in the document."""

import json
import re
from collections.abc import Iterator
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.from_text import MAX_NESTING, from_text
from qspcap.hamiltonian.raw import Operator, RawOperator, RawTerm, choose_key
from qspcap.hamiltonian.tokens import as_coefficient, as_operator, plain

_STRING_KEY = re.compile(r"label|pauli|op|term|string|word|name", re.IGNORECASE)
_NUMBER_KEY = re.compile(r"coef|weight|value|amplitude|^c$", re.IGNORECASE)
_SAMPLED = 40
# An entry's coefficient and Pauli string, as the document has them.
Entry = tuple[Any, Any]


class _Object(dict[str, Any]):
    """Keeps repeated keys too, since they may be repeated terms."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs


def _coefficient(value: Any) -> complex | None:
    if isinstance(value, dict):
        named = {name.lower()[:2]: part for name, part in value.items()}
        value = [named["re"], named.get("im", 0)] if "re" in named else None
    if (
        isinstance(value, list)
        and len(value) == 2
        and all(type(p) is float or p == 0 for p in value)
    ):
        return complex(*value)
    if isinstance(value, str):
        return as_coefficient(value)
    return complex(value) if isinstance(value, float) else None


def _operator(value: Any) -> Operator | None:
    if isinstance(value, str):
        return as_operator(value)
    if not isinstance(value, list | dict):
        return None
    words = []
    for pair in value.items() if isinstance(value, dict) else value:
        parts = (
            [pair] if isinstance(pair, str) else pair if isinstance(pair, list | tuple) else [None]
        )
        spelled = (f"{part:g}" if isinstance(part, float) else str(part) for part in parts)
        words.append("".join(sorted(spelled, key=str.isdigit)))
    return as_operator(" ".join(words))


def _placed(letters: Any, qubits: Any) -> Any:
    fits = (
        isinstance(letters, str | list) and isinstance(qubits, list) and len(letters) == len(qubits)
    )
    return list(zip(letters, qubits, strict=True)) if fits else None


def _entry(item: Any) -> Entry:
    if isinstance(item, dict):
        numbers = [name for name in item if _NUMBER_KEY.search(name)]
        strings = [name for name in item if _STRING_KEY.search(name) and name not in numbers]
        string = next((item[name] for name in strings if _operator(item[name]) is not None), None)
        for name in {"qubits", "indices", "wires", "sites"} & set(item):
            string = _placed(string, item[name]) if isinstance(item[name], list) else string
        parts = [item[name] for name in numbers]
        return (parts[0] if len(parts) == 1 else parts or item), string
    if isinstance(item, list) and len(item) == 3:
        return (item[2], _placed(*item[:2])) if isinstance(item[1], list) else (item[1:], item[0])
    if isinstance(item, list) and len(item) == 2:
        return (item[0], item[1]) if _coefficient(item[0]) is not None else (item[1], item[0])
    return None, item


def _mostly_terms(entries: list[Entry]) -> bool:
    """Mostly, so that one bad entry is reported rather than hiding its operator."""
    sample = entries[:_SAMPLED]
    good = [s for c, s in sample if _coefficient(c) is not None and _operator(s) is not None]
    lower_case = all(
        isinstance(string, str) and len(string) == 1 and string.islower() for string in good
    )
    return 2 * len(good) >= len(sample) and any(map(_operator, good)) and not lower_case


def _operators(node: Any, path: str, depth: int) -> Iterator[tuple[str, list[Entry] | str, str]]:
    """Each operator's path, its entries or text, and its format's qubit order."""
    if depth > MAX_NESTING:
        raise RecursionError
    children: list[tuple[str, Any]] = []
    if isinstance(node, str) and re.match(
        r"\s*(QubitOperator:\s*)?[-+(\d].{0,60}\[[XYZ\d ]*\]", node
    ):
        yield path, node, "left"
    elif isinstance(node, list):
        if _mostly_terms([_entry(item) for item in node[:_SAMPLED]]):
            first = node[0]
            qiskit = (
                "label" in first
                if isinstance(first, dict)
                else isinstance(first, list) and isinstance(first[0], str)
            )
            yield path, [_entry(item) for item in node], "right" if qiskit else "left"
            return
        children = [(str(i), item) for i, item in enumerate(node) if isinstance(item, list | dict)]
    elif isinstance(node, _Object):
        if _mostly_terms(entries := [(value, name) for name, value in node.pairs]):
            yield path, entries, "left"
            return
        children = node.pairs
        lists = {name: value for name, value in children if isinstance(value, list) and value}
        numbers = [
            v for name, v in lists.items() if _NUMBER_KEY.search(name) and "eigen" not in name
        ]
        strings = [
            v for v in lists.values() if any(isinstance(s, str) and as_operator(s) for s in v[:2])
        ]
        if numbers and len(strings) == 1:
            if len(numbers) > 1 or len(numbers[0]) != len(strings[0]):
                raise InputError(
                    f"{len(strings[0])} Pauli strings need one list of as many coefficients"
                )
            yield path, list(zip(numbers[0], strings[0], strict=True)), "left"
    for name, child in children:
        yield from _operators(child, f"{path}/{name}".lstrip("/"), depth + 1)


def from_json(text: str, key: str | None) -> RawOperator | None:
    """None if the text is not JSON at all."""
    if not re.match(r"\s*[\[{]", text):
        return None
    try:
        document = json.loads(text, object_pairs_hook=_Object, parse_int=float)
        listed = list(_operators(document, "", 0))
    except RecursionError:
        raise InputError(f"it is nested over the limit of {MAX_NESTING} deep") from None
    except json.JSONDecodeError as error:
        if re.match(r'\s*(\[\s*)?\{\s*"(?![IXYZ]+")', text):
            raise InputError(
                f"line {error.lineno}: broken or truncated JSON ({error.msg})"
            ) from None
        return None
    found = {path or "(top)": (entries, order) for path, entries, order in listed}
    if len(found) < len(listed):
        raise InputError("two operators have the same key")
    named = [path for path in found if path.lower() == "hamiltonian"]
    path = named[0] if key is None and named else choose_key(found, key)
    entries, order = found[path]
    raw = from_text(plain(entries)) if isinstance(entries, str) else RawOperator([], "", order)
    for number, (coefficient, string) in enumerate(entries if isinstance(entries, list) else (), 1):
        value, operator, where = _coefficient(coefficient), _operator(string), f"entry {number}"
        if value is None or operator is None:
            raise InputError(
                f"{where} of {quote(path)}: {quote([string, coefficient])} is not a term"
            )
        raw.terms.append(RawTerm(value, operator, where))
    raw.format = "JSON"
    for name in (
        ("num_qubits", "n_qubits") if isinstance(document, dict) and len(found) == 1 else ()
    ):
        if (
            isinstance(declared := document.get(name), float)
            and declared.is_integer()
            and not any(isinstance(t.operator, str) for t in raw.terms)
        ):
            raw.qubits = int(declared)
    if len(found) > 1:
        raw.notes.append(f"read {quote(path)}, one of {len(found)} operators in the file")
    return raw
