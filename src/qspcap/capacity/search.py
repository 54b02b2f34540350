"""Workflows that `qspcap init` has written import this from here."""

from qspcap.algorithms.qsp.search import best_depth

__all__ = ["best_depth"]
