"""Infidelity: 1 − <ideal|ρ|ideal>, for the state ρ that accepted runs leave."""

from qspcap.algorithms.merits.merit import Probability, register
from qspcap.algorithms.run import predicted
from qspcap.simulate.quantities import Quantity

INFIDELITY = register(
    Probability(name="infidelity", score=lambda run: predicted(run, Quantity.INFIDELITY))
)
