"""Workflows that `qspcap init` has written import these from here. See `stages/fit.py`."""

from typing import Any

from qspcap.algorithms.qsp.calibration import ChannelFits
from qspcap.study.stages.fit import FitSettings, fit_channel, load_model

__all__ = ["fit_model", "load_model"]


def fit_model(
    rows: list[dict[str, Any]], name: str, construction: str, ideal: ChannelFits | None
) -> ChannelFits:
    """Call `fit_channel` with a job's settings, which are given as keyword arguments."""
    record = {"rows": rows, "name": name, "construction": construction}
    return fit_channel(FitSettings.from_record(record), ideal)
