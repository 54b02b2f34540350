"""The constants that correct a predictor or set its error bar, each with its source.

Errors are relative standard errors of a hazard. A simulation's are in `simulate/accuracy.py`.
"""

from qspcap.simulate.quantities import ByQuantity

# Measured by `python benchmarks/error_bars.py dips`, and rounded up: the most by which a model's
# harm falls again, further along an axis. At a fixed tau a longer chain runs for less time, and
# over-rotation's harm can fall all the way.
DEEPEST_DIP = 2.0
DEEPEST_DIP_AT_FIXED_TAU = 100.0

# QSP.

# Measured by `python benchmarks/error_bars.py estimates`: applying a chain's fits to another
# Hamiltonian, under faults and under over-rotation.
FAULT_ESTIMATE = ByQuantity(failure=0.09, infidelity=0.4)
COHERENT_ESTIMATE = ByQuantity(failure=0.23, infidelity=7.0)
# The next three are near or above what `python benchmarks/error_bars.py PART` measures.
# `series`: the ideal circuit, about its fits.
SERIES_SCATTER = ByQuantity(failure=0.24, infidelity=0.36)
# `chains`: one chain about the mean, times √n.
CHAIN_SCATTER = ByQuantity(failure=0.06, infidelity=0.3)
# `depths`: over-rotation's effect from one depth to the next, at n = 24 and this tau. It halves for
# each 16 times the time.
DEPTH_SCATTER = ByQuantity(failure=0.25, infidelity=0.45)
DEPTH_SCATTER_TAU = 8
# Measured by `python benchmarks/error_bars.py shallow`: the same in a shallower circuit, whose
# phases jump from one time to the next.
SHALLOW_SCATTER = ByQuantity(failure=0.33, infidelity=1.4)
# Measured by `python benchmarks/devices.py model`: applying fits of circuits with whole Toffolis,
# and with no waits or SWAPs, to a real machine.
HARDWARE_ERROR = ByQuantity(failure=0.08, infidelity=0.19)

# Read from the runs of `make all`, and not fitted.
# Over-rotation is not linear in its rate. This is for each factor of e in that. At n = 11, failure
# over p falls up to about 1.7-fold from 1e-8 to 1e-6, and ln 1.7 / ln 100 is 0.115. At n = 50 and
# tau = 2,500 the same measure of infidelity is roughly 0.3 under `angle` and 0.6 under `rotation`.
# Each rests on a single fold at its lower rate.
RATE_ERROR = ByQuantity(failure=0.115, infidelity=0.5)
# Harm is linear in a low rate. `python benchmarks/error_bars.py rates` shows that it has all but
# become so at this share of the calibrated rates, so the error grows no further.
LINEAR_RATE_SHARE = 0.1
# The model with no runs to correct it, for each factor of e in size, from its errors at n = 50.
STOCHASTIC_SIZE_ERROR = ByQuantity(failure=0.05, infidelity=0.2)
COHERENT_SIZE_ERROR = ByQuantity(failure=0.5, infidelity=0.5)

# Judged, and checked against a density matrix by `pytest -k faults_can_hide`: the probability of a
# run whose faults hide each other. It covers depolarizing noise on chains of 2 to 5 sites.
UNFLAGGED_ERROR = 0.5

# The product formula. These are round figures from runs of 10 sites, which
# `python benchmarks/product_formulas.py` checks on other sizes.

INTERPOLATION_ERROR = 0.1
# For each factor of e beyond the tables' longest time.
LATE_ERROR = 0.1
# The typical correlation of the formula's own error with over-rotation, which has either sign.
CORRELATION = 0.6
# An over-rotation by ε lowers its own hazard by about 10 ε, and successive layers leave a
# second-order error that adds about 8 (ε² stages)² / (t + ½) for each site. Each is good to 100%.
FIRST_CORRECTION = 10
SECOND_ORDER = 8
SECOND_ORDER_TIME = 0.5
# A table's scatter is that of a typical entry. Held-out chains scatter so many times more, since a
# few have a resonance at the step in question.
TAILS = 1.4
# Counting a circuit's SWAPs and waits on a shorter one.
SCHEDULE_ERROR = 0.15

# Synthesis. These are round figures from synthesized circuits of 4 to 8 qubits, at times of 0.3 to
# 12. `python benchmarks/clifford_t.py answers` checks them on other systems.

# For each unit of a word's infidelity: QSP's hazards over m and over τ² + m, and a product
# formula's over its rotations times its steps.
QSP_SYNTHESIS = ByQuantity(failure=1.3, infidelity=0.3)
FORMULA_SYNTHESIS = 0.4
SYNTHESIS_ERROR = 1.0
