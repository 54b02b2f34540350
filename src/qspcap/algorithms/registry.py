"""The algorithms. To add one, write a file that calls `register`, and import it on a line below.

No stage that simulates imports this, so editing a predictor reruns no simulation.
"""

# ruff: noqa: F401, I001
from qspcap.algorithms.predictor import ALGORITHMS
import qspcap.algorithms.qsp.algorithm
import qspcap.algorithms.trotter.algorithm
