"""What the kinds of plot share that ask `find_capacity`, as `qspcap capacity` does.

They use the calibrations that ship with qspcap, and not the study's own fits. So they agree with
the command, and need no simulation job.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Self

from qspcap.algorithms.limit import Limit
from qspcap.algorithms.merits import MERITS
from qspcap.algorithms.qsp.calibration import SHIPPED
from qspcap.algorithms.trotter.chains import SHIPPED_TABLES
from qspcap.capacity.answer import Answer
from qspcap.circuit.constructions.trotter import TROTTER
from qspcap.errors import InputError
from qspcap.study.figure_data.plot import Planner, Plot

LIMIT_KEYS = {
    f"max_{name}": {
        "description": f"The most {name} allowed. Without any limit, that is a failure of 0.1.",
        "type": "number",
        "minimum": merit.least,
        "maximum": merit.most,
    }
    for name, merit in MERITS.items()
}


@dataclass(frozen=True, kw_only=True)
class QuestionPlot(Plot):
    """A plot of the answers to capacity questions.

    Attributes:
        constructions: The circuits for which each question is asked.
        limits: The keys such as `max_failure`, which are as in `find_capacity`.
        reading: The reading, if the question's channel is over-rotation.
        seed: The study's seed.
        has_observable: Whether this kind has one, and so can limit its bias.
    """

    new_keys: ClassVar[dict[str, Any]] = LIMIT_KEYS
    has_observable: ClassVar[bool] = False

    constructions: Sequence[str] = ("paper", "lean")
    limits: dict[str, Any] = field(default_factory=dict)
    reading: str | None = None
    seed: int = 0

    @classmethod
    def defaults(cls, config: dict[str, Any]) -> dict[str, Any]:
        """The study's seed."""
        return {"seed": int(config["seed"])}

    @classmethod
    def of(cls, entry: dict[str, Any]) -> Self:
        """Gather the entry's limits under one field."""
        limits = {key: entry[key] for key in LIMIT_KEYS if entry.get(key) is not None}
        return super().of(entry | {"limits": limits})

    @property
    def limit(self) -> Limit:
        """The one limit that the entry sets, or else the paper's."""
        return Limit.of(**self.limits)

    def plan(self, planner: Planner) -> None:
        """Refuse an unsuitable limit. A change to what ships with qspcap will rerun the figure."""
        merit = self.limit.merit
        if merit.needs_observable and not self.has_observable:
            raise InputError(
                f"{self.called()} has no observable, and so takes no 'max_{merit.name}': "
                "use kind: observable"
            )
        planner.add_digest("calibration_sha256", SHIPPED)
        if TROTTER in self.constructions:
            planner.add_digest("trotter_sha256", SHIPPED_TABLES)

    @staticmethod
    def shipped_for(construction: str) -> list[Path]:
        """The files that ship with qspcap, and that an answer for this construction may read."""
        return [SHIPPED_TABLES if construction == TROTTER else SHIPPED]

    def ask(self, system: Any, construction: str, **question: Any) -> Answer:
        """Call `find_capacity` with this plot's limit and reading."""
        from qspcap.capacity.find_capacity import find_capacity  # planning has no need of it

        return find_capacity(
            system,
            construction=construction,
            reading=self.reading if question.get("channel") == "over-rotation" else None,
            seed=self.seed,
            **self.limits | question,
        )
