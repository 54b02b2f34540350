"""QSP as an algorithm: its predictors, and the search of `qspcap simulate`."""

from qspcap.algorithms.predictor import Algorithm, register
from qspcap.algorithms.qsp.observer import QspObserver
from qspcap.algorithms.qsp.predictors import Modelled, best_design

register(
    Algorithm(
        name="qsp",
        title="QSP",
        predictor=Modelled,
        observer=QspObserver,
        most_seconds=3600,
        too_shallow="the series alone takes up about all of that: go deeper",
        best_design=best_design,
    )
)
