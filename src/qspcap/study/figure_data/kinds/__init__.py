"""The kinds of plot.

To add one, write a file in this folder with a subclass of `Plot` under `@register`, and import it
on a line below.
"""

# Importing a file registers its kind, and messages list them in this order.
# ruff: noqa: F401, I001
from qspcap.study.figure_data.plot import KINDS
from qspcap.study.figure_data.kinds import sweep
from qspcap.study.figure_data.kinds import capacity
from qspcap.study.figure_data.kinds import holdout
from qspcap.study.figure_data.kinds import fold
from qspcap.study.figure_data.kinds import bounds
from qspcap.study.figure_data.kinds import gates
from qspcap.study.figure_data.kinds import timing
from qspcap.study.figure_data.kinds import limit
from qspcap.study.figure_data.kinds import devices
from qspcap.study.figure_data.kinds import rates
from qspcap.study.figure_data.kinds import published
from qspcap.study.figure_data.kinds import observable
from qspcap.study.figure_data.kinds import experiment
