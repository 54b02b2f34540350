"""The measures of error that a question can limit, with a file for each.

To add one, write a file in this folder that calls `register`, and import it on a line below. The
command line takes its options from `MERITS`, so importing this package must stay quick.
"""

# Importing a file registers its merit.
# ruff: noqa: F401, I001
from qspcap.algorithms.merits.merit import MERITS
from qspcap.algorithms.merits import failure
from qspcap.algorithms.merits import infidelity
from qspcap.algorithms.merits import bias
