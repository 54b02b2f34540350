"""How each qubit and each pair of a machine differs from the machine's medians."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Site(NamedTuple):
    """One qubit's figures, each as a multiple of the median. One that is not known is 1."""

    qubit: int
    error_1q: float
    readout: float
    t1: float
    t2: float


class Link(NamedTuple):
    """One working two-qubit gate, with its figures as multiples of the medians."""

    control: int
    target: int
    error: float
    time: float


class Chip(NamedTuple):
    """A machine in detail. It still holds if the medians are replaced, to ask what if they fell."""

    sites: tuple[Site, ...]
    links: tuple[Link, ...]

    @classmethod
    def from_record(cls, record: Sequence[Any]) -> "Chip":
        """Rebuild a chip that JSON has turned into lists."""
        sites, links = record
        return cls(tuple(map(Site._make, sites)), tuple(map(Link._make, links)))
