"""Failure: the probability that post-selection rejects a run."""

from qspcap.algorithms.merits.infidelity import INFIDELITY
from qspcap.algorithms.merits.merit import Probability, register
from qspcap.algorithms.run import predicted
from qspcap.simulate.quantities import Quantity

FAILURE = register(
    Probability(
        name="failure",
        score=lambda run: predicted(run, Quantity.FAILURE),
        guide=Quantity.FAILURE,
        phrase="fails {} of the time",
        stand_in=INFIDELITY,
    )
)
