"""`kind: rates`: the highest rate that each construction tolerates, all at one infidelity.

Infidelity is what the user of an accepted run is left with, so it puts QSP and a product formula on
equal terms. QSP's failed runs are repeated, and the CSV says how often. This goes beyond the paper.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from qspcap.algorithms.limit import Limit
from qspcap.capacity.answer import Answer
from qspcap.capacity.ask import NoRateError
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.errors import InputError
from qspcap.noise.channels import CHANNELS
from qspcap.plots.row import CLEAR_LEAD, INSIDE, OUTSIDE, UNCLEAR_LEAD
from qspcap.study.figure_data.plot import Planner, register
from qspcap.study.figure_data.questions import LIMIT_KEYS, QuestionPlot
from qspcap.study.figure_data.rows import Row
from qspcap.study.figure_data.sources import Sources
from qspcap.values import Value


@register
@dataclass(frozen=True, kw_only=True)
class RatesPlot(QuestionPlot):
    """The highest rate at τ = n², against the chain's size and against the infidelity allowed.

    The rate is nearly proportional to that infidelity, so the second panel shows their ratio.

    Attributes:
        channel: The channel whose rate is found.
        sizes: The chains of the first panel, whose limit is `max_infidelity`.
        infidelities: The limits of the second panel, whose chain is the longest of the `sizes`.
    """

    kind = "rates"
    new_keys: ClassVar = LIMIT_KEYS | {
        "channel": {"description": "One noise channel.", "enum": list(CHANNELS)},
        "infidelities": {
            "description": "The limits in the second panel of a rates plot.",
            "type": "array",
            "minItems": 1,
            "items": LIMIT_KEYS["max_infidelity"],
        },
    }

    channel: str
    sizes: Sequence[int]
    infidelities: Sequence[float] = ()
    constructions: Sequence[str] = ("paper", "lean", TROTTER)

    @property
    def max_infidelity(self) -> float:
        """The limit of the first panel."""
        return self.limits.get("max_infidelity", Limit().most)

    def plan(self, planner: Planner) -> None:
        """Refuse a limit on failure, which would favour the algorithm that never fails."""
        if self.limits.keys() - {"max_infidelity"}:
            raise InputError("a rates plot is at equal infidelity: give 'max_infidelity'")
        super().plan(planner)

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield the points against size, and then those against the infidelity allowed."""
        sizes = sorted(set(map(int, self.sizes)))
        title = {"panel_title": f"infidelity {self.max_infidelity:g}, τ = n²"}
        for size in sizes:
            for row in self._rows_at(size):
                yield replace(row, details=row.details | title)

        longest = sizes[-1]
        title = {"panel_title": f"n = {longest}, τ = {longest**2}"}
        for most in sorted(set(self.infidelities)):
            for row in replace(self, limits={"max_infidelity": most})._rows_at(longest):
                yield replace(
                    row,
                    panel="limits",
                    x_name="max_infidelity",
                    x=most,
                    y_name="max_rate_over_infidelity",
                    y=row.y.scaled(1 / most),
                    details=row.details | title,
                )

    def _ask(self, size: int, construction: str, *, compare: bool = False) -> Answer:
        limit = self.max_infidelity
        return self.ask(
            size, construction, channel=self.channel, max_infidelity=limit, compare=compare
        )

    def _highest_rates(self, size: int) -> Iterator[Answer]:
        """Each construction's answer, if some rate keeps it within the limit."""
        for construction in self.constructions:
            with suppress(NoRateError):
                yield self._ask(size, construction)

    def _leads(self, size: int, answered: list[str]) -> dict[str | None, str]:
        """The verdict of `qspcap capacity`, by the winner's name, if algorithms are compared."""
        if len({CONSTRUCTIONS[name].algorithm for name in answered}) < 2:
            return {}
        verdict = self._ask(size, answered[0], compare=True).verdict
        assert verdict is not None
        return {verdict.run: CLEAR_LEAD if verdict.is_clear else UNCLEAR_LEAD}

    def _rows_at(self, size: int) -> Iterator[Row]:
        answers = list(self._highest_rates(size))
        leads = self._leads(size, [answer.construction for answer in answers])
        for answer in answers:
            construction = answer.construction
            yield Row(
                panel="sizes",
                series=CONSTRUCTIONS[construction].title,
                role=OUTSIDE if answer.outside else INSIDE,
                x_name="size",
                x=size,
                y_name="max_rate",
                y=Value(answer.max_rate or 0.0, answer.max_rate_stderr or 0.0),
                details=self._details(size, answer) | {"lead": leads.get(construction)},
            )

    def _details(self, size: int, answer: Answer) -> dict[str, Any]:
        noise = f"{self.channel.capitalize()} channel"
        if answer.reading:
            noise += f", {answer.reading} reading"
        return {
            "size": size,
            "channel": self.channel,
            "max_infidelity": self.max_infidelity,
            "max_rate": answer.max_rate,
            "construction": answer.construction,
            "echo": answer.echo,
            "tau": answer.tau,
            "depth": answer.depth,
            "trotter_order": answer.trotter_order,
            "trotter_scheme": answer.trotter_scheme,
            "repeats": answer.repeats,
            "reading": answer.reading,
            "outside": "+".join(answer.outside or ()),
            "title": f"{noise}: answers of the calibrated models",
        }
