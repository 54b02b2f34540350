"""A measure of error: loss, the chance that one attempt is either rejected or wrong.

    loss = 1 − (1 − failure)(1 − infidelity)

Copy this to `src/qspcap/algorithms/merits/`, and import it in that folder's `__init__.py`. It is
then `max_loss` in `find_capacity` and in the plots `limit` and `devices`, and a flag:

    qspcap capacity --chain 5 --channel depolarizing --max-loss 0.05 --plot loss.png

A `Merit` has a `score`, which must be finite, never negative, and best when low. Failure and
infidelity may be exactly 1. A `Probability` is a merit that is written as a percentage.

The best depth and the error budget are still those of failure or of infidelity, as `guide` says.
Choose the one that dominates your score. With the other, the score can be ten times too high.
"""

from qspcap.algorithms.merits.merit import Probability, register
from qspcap.algorithms.run import Run, predicted
from qspcap.simulate.quantities import Quantity
from qspcap.values import Value, hazard, probability


def loss(run: Run) -> Value:
    """The chance that one attempt does not give the right state."""
    failure, infidelity = (hazard(predicted(run, quantity)) for quantity in Quantity)
    return probability(failure.plus(infidelity))


register(Probability(name="loss", score=loss, guide=Quantity.FAILURE))
