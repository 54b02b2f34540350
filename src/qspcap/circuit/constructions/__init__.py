"""The constructions: the ways of turning a Hamiltonian and a time into a whole circuit.

To add one, write a file in this folder that calls `register`, and import it on a line below.
Options and configs take their choices from `CONSTRUCTIONS`, so importing this package must stay
quick: it may not load numba or Qiskit.
"""

# Importing a file registers its construction, and results list them in this order.
# ruff: noqa: F401, I001
from qspcap.circuit.constructions.construction import CONSTRUCTIONS
from qspcap.circuit.constructions import paper
from qspcap.circuit.constructions import lean
from qspcap.circuit.constructions import trotter
