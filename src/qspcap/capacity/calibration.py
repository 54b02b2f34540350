"""Workflows that `qspcap init` has written import this from here."""

from qspcap.algorithms.qsp.calibration import load_calibration

__all__ = ["load_calibration"]
