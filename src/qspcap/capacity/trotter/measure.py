"""Workflows that `qspcap init` has written import this from here."""

from qspcap.algorithms.trotter.measure import measure_table

__all__ = ["measure_table"]
