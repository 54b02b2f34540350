"""What the kinds of plot share that ask `find_capacity`, as `qspcap capacity` does.

They use the calibrations that ship with qspcap, and not the study's own fits. So they agree with
the command, and need no simulation job.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from qspcap.capacity.answer import Answer
from qspcap.capacity.calibration import SHIPPED, load_calibration
from qspcap.capacity.limit import Limit
from qspcap.capacity.trotter.chains import SHIPPED_TABLES
from qspcap.circuit.design import TROTTER
from qspcap.errors import require_choice
from qspcap.study.figure_data.plot import Planner, Plot

A_LIMIT = {"type": "number", "minimum": 1e-9, "maximum": 0.999999}
LIMIT_KEYS = {
    "max_failure": {"description": "The most failure allowed, 0.1 by default.", **A_LIMIT},
    "max_infidelity": {"description": "A limit on infidelity, in place of failure.", **A_LIMIT},
}


@dataclass(frozen=True, kw_only=True)
class QuestionPlot(Plot):
    """A plot of the answers to capacity questions.

    Attributes:
        constructions: The circuits for which each question is asked.
        max_failure: The limit, as in `find_capacity`.
        max_infidelity: A limit on infidelity, in its place.
        reading: The reading, if the question's channel is over-rotation.
        seed: The study's seed.
    """

    new_keys: ClassVar[dict[str, Any]] = LIMIT_KEYS

    constructions: Sequence[str] = ("paper", "lean")
    max_failure: float | None = None
    max_infidelity: float | None = None
    reading: str | None = None
    seed: int = 0

    @classmethod
    def defaults(cls, config: dict[str, Any]) -> dict[str, Any]:
        """The study's seed."""
        return {"seed": int(config["seed"])}

    def plan(self, planner: Planner) -> None:
        """Refuse two limits, or a construction of which the calibration knows nothing."""
        Limit.of(self.max_failure, self.max_infidelity)
        calibrated = load_calibration(SHIPPED).by_construction
        for construction in self.constructions:
            require_choice("calibrated construction", construction, [*calibrated, TROTTER])
        planner.add_digest("calibration_sha256", SHIPPED)
        if TROTTER in self.constructions:
            planner.add_digest("trotter_sha256", SHIPPED_TABLES)

    def ask(self, system: Any, construction: str, **question: Any) -> Answer:
        """Call `find_capacity` with this plot's limit and reading."""
        from qspcap.capacity.questions import find_capacity  # planning has no need of it

        return find_capacity(
            system,
            construction=construction,
            max_failure=self.max_failure,
            max_infidelity=self.max_infidelity,
            reading=self.reading if question.get("channel") == "over-rotation" else None,
            seed=self.seed,
            **question,
        )
