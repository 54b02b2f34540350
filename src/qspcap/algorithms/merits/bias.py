"""Bias: the worst by which an observable's measured mean is off, at any time up to the run's."""

from qspcap.algorithms.merits.merit import ObservedMerit, register
from qspcap.algorithms.run import Run
from qspcap.simulate.quantities import Quantity
from qspcap.values import Value


def _worst_bias(run: Run) -> Value:
    assert run.observable is not None
    return Value(run.observable.worst_bias, run.observable.worst_bias_stderr)


BIAS = register(
    ObservedMerit(
        name="bias",
        score=_worst_bias,
        # Like failure, and unlike infidelity, a bias is linear in the error of QSP's series.
        guide=Quantity.FAILURE,
        phrase="has a worst bias of {}",
    )
)
