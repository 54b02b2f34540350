"""What a study has found, in the form in which the paper's claims are checked against it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from qspcap.algorithms.components import calibrated_name
from qspcap.algorithms.qsp.calibration import Calibration, ChannelFits
from qspcap.algorithms.qsp.extrapolate import chain_model
from qspcap.algorithms.run import Run
from qspcap.errors import require_choice
from qspcap.noise.channels import DEFAULT_READING, PAPERS_CHANNELS, Noise
from qspcap.values import Value

# The figure whose reading of over-rotation is that of the whole report.
_MAIN_FIGURE = "rslt"


class NotRunError(Exception):
    """The study did not simulate what a claim is about."""


class Ours(NamedTuple):
    """Our value for a claim, and a few words on what it rests on."""

    value: Value
    evidence: str


def readings_in(rows: pd.DataFrame) -> list[str]:
    """The readings of over-rotation among these rows of a figure."""
    return sorted(rows.reading.dropna().unique()) if "reading" in rows else []


@dataclass(frozen=True)
class Findings:
    """A study's fits and figures. Asking for what the study did not produce raises NotRunError.

    Attributes:
        calibrations: The fitted models of each construction, by its name.
        figures: The content of each figure's CSV, by the figure's name.
    """

    calibrations: dict[str, Calibration]
    figures: dict[str, pd.DataFrame]

    @property
    def size(self) -> int:
        """The size n of the chain on which the models were fitted."""
        return self.calibrations["paper"]["ideal"].size

    @property
    def reading(self) -> str:
        """The reading of over-rotation under which claims are judged: that of the main figure."""
        readings = readings_in(self.figures.get(_MAIN_FIGURE, pd.DataFrame()))
        return readings[0] if readings else DEFAULT_READING

    def model(self, channel: str, construction: str = "paper") -> ChannelFits:
        """Return the fits of a channel, or with "ideal" those of the error-free circuit."""
        require_choice("channel", channel, ("ideal", *PAPERS_CHANNELS))
        require_choice("construction", construction, self.calibrations)
        name = calibrated_name(channel, self.reading)
        if name not in self.calibrations[construction]:
            raise NotRunError
        return self.calibrations[construction][name]

    def points(
        self, figure: str, roles: tuple[str, ...] = ("measured",), /, **columns: Any
    ) -> pd.DataFrame:
        """Return a figure's points that have one of these roles, and these values in columns."""
        if figure not in self.figures:
            raise NotRunError
        rows = self.figures[figure]
        rows = rows[rows.role.isin(roles)]
        for column, value in columns.items():
            rows = rows[rows[column] == value] if column in rows else rows[:0]
        if rows.empty:
            raise NotRunError
        return rows

    def answer(
        self,
        channel: str,
        rate: float,
        size: int,
        construction: str = "paper",
        tau: float | None = None,
        depth: int | None = None,
    ) -> Run:
        """Extrapolate to a chain of this size by gate count, as section 5 of the paper does.

        Unless they are given, tau is n² and the depth is the best one.
        """
        self.model(channel, construction)  # refuses a channel that has no fits
        name = calibrated_name(channel, self.reading)
        model = chain_model(self.calibrations[construction], construction, name, size, "gates")
        if tau is None:
            tau = float(size**2)
        reading = self.reading if channel == "over-rotation" else DEFAULT_READING
        return model.at(Noise.of(channel, rate, reading=reading), tau, depth)
