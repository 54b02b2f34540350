"""Reads the paper's quantitative claims from a file such as config/published.yaml."""

import inspect
import math
from typing import Any, NamedTuple

from qspcap.errors import InputError, quote, require_choice, under
from qspcap.settings import as_number, read_settings
from qspcap.storage import PathLike
from qspcap.study.claims.measures import MEASURES

# The factor by which our value may differ from a published one, unless the claim gives its own.
# It is a round choice.
DEFAULT_FACTOR = 1.15
# How a difference is sorted. Under the second, the paper's figure is at odds with its own others.
DIFFERENCES = ("explained", "conflict", "unknown")


class Measure(NamedTuple):
    """How our value is found: the name of a function in measures.py, and its keyword arguments."""

    name: str
    arguments: dict[str, Any]


class Claim(NamedTuple):
    """One figure that the paper states.

    Attributes:
        topic: The heading under which the report lists it.
        claim: What the figure is, in words.
        where: Its place in the paper.
        low: The lower end of the published range. It may be −∞.
        high: The upper end, which may be +∞. For a single value, it equals `low`.
        stderr: The published standard error, or 0 if there is none.
        within: The factor by which our value may lie outside the range.
        size: The claim is judged only if the calibration ran at this n. None means at any.
        measure: How our value is found.
        cause: What the report says if our value differs.
        difference: How such a difference is sorted, as one of `DIFFERENCES`.
        circular: If our model was chosen from this very figure, how. The claim then tests nothing.
    """

    topic: str
    claim: str
    where: str
    low: float
    high: float
    stderr: float
    within: float
    size: int | None
    measure: Measure
    cause: str
    difference: str = "unknown"
    circular: str = ""


def _parse_measure(entry: dict[str, Any]) -> Measure:
    require_choice("measure", entry["is"], MEASURES)
    arguments = {key: value for key, value in entry.items() if key != "is"}
    try:
        inspect.signature(MEASURES[entry["is"]]).bind(None, **arguments)
    except TypeError as error:
        raise InputError(f"the measure {entry['is']}: {quote(error, 200)}") from None
    return Measure(entry["is"], arguments)


def _parse_claim(topic: str, entry: dict[str, Any]) -> Claim:
    with under(f"the claim {quote(entry['claim'], 200)}"):
        measure = _parse_measure(entry["measure"])
        difference = entry.get("difference", "unknown")
        require_choice("difference", difference, DIFFERENCES)
    value = entry["value"]
    ends = value if isinstance(value, list) else [value, value]
    low, high = (float(as_number(end)) for end in ends)
    # A range with an infinite end is a bound, which is allowed no factor unless it asks for one.
    default_factor = DEFAULT_FACTOR if math.isfinite(high - low) else 1
    within = float(entry.get("within", default_factor))
    return Claim(
        topic=topic,
        claim=str(entry["claim"]),
        where=str(entry["where"]),
        low=low,
        high=high,
        stderr=float(entry.get("stderr", 0)),
        within=within,
        size=entry.get("size"),
        measure=measure,
        cause=entry.get("cause", ""),
        difference=difference,
        circular=entry.get("circular", ""),
    )


def read_claims(path: PathLike) -> list[Claim]:
    """Return the claims in a file, in its order. Raises InputError if one is malformed."""
    content = read_settings(path)
    if not isinstance(content, dict) or "claims" not in content:
        raise InputError(f"{quote(path, 200)}: it has no section 'claims'")
    claims = []
    try:
        for topic, entries in content["claims"].items():
            claims += [_parse_claim(topic, entry) for entry in entries]
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{quote(path, 200)}: a claim lacks or misspells {quote(error)}") from None
    return claims
