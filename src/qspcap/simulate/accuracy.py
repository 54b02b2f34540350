"""The constants that correct a simulated result or set its error bar, each with its source.

Errors are relative standard errors of a hazard. Those of the models, which no simulation reads, are
in `algorithms/accuracy.py`. The block engine's floors are in `engines/block/compile/truncation.py`,
and `TRUNCATION_ERROR` covers what they drop.
"""

from qspcap.simulate.quantities import ByQuantity

# Measured by `python benchmarks/truncation.py`, as docs/validation.md lists.
# The default truncation, as a share of what over-rotation does in a run with no fault. It is set
# above the root mean square that is found.
TRUNCATION_ERROR = 0.01
# The same for order 0 with nothing to correct it, whose failure can be off by a factor of two.
ORDER_0_ERROR = 0.5
# The share of the correction for leaks that all folds get wrong alike, on chains of 11 to 13 spins.
LEAK_BIAS = 0.25

# Fitted to the systems that docs/method.md lists, and checked on others by
# `python benchmarks/folding.py`.
# The power of time that a system's slow modes add to coherent infidelity. It is 0 with none, and
# 1/2 for diffusion along a chain. The fit is to five systems of 12 to 16 qubits, at u of 0.4 to 27.
SLOW_MODE_POWER = 0.3
# The power of time with which a fold's bias grows.
BIAS_POWER = 0.25
# The bias that a fold's corrections leave, for each unit of `Folding.bias_scale`.
FAULT_INFIDELITY_BIAS = 0.65
COHERENT_FAILURE_BIAS = 0.4
# The scatter about `Folding.coherent_gain`: the first at short times, and the second times the
# gain's logarithm at long ones.
LEAST_GAIN_ERROR = 0.08
GAIN_ERROR_PER_LOG = 0.25

# Measured by `python benchmarks/devices.py aer`: describing a real machine by its medians. Each key
# is the fewest system qubits from which that error is used. A formula never fails.
QSP_MEDIANS_ERROR = {
    1: ByQuantity(failure=0.24, infidelity=0.43),
    3: ByQuantity(failure=0.35, infidelity=0.67),
}
FORMULA_MEDIANS_ERROR = {
    1: ByQuantity(failure=0.0, infidelity=0.60),
    10: ByQuantity(failure=0.0, infidelity=0.44),
}

# Patches. These are round figures from whole runs of 24 sites, and `python benchmarks/patches.py
# values` checks them on other lattices.
# A patch's own error, over the geometric mean of the changes that the last two widenings made.
PATCH_ERROR = 0.6
# The least scatter that a sample of patches is taken to have, over that of the width before.
UNSEEN_CHANGE = 0.3
# The share of the faults' shift that is lost at a patch's edge.
SHIFT_ERROR = 0.05
# These two are shares of the observable's 1-norm, above what SciPy shows on small systems: that of
# interpolating the exact values, and that of single precision for each radian that a qubit turns.
SPLINE_ERROR = 3e-5
ROUNDING_ERROR = 1e-6
