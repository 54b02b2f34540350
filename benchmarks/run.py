"""Measure qspcap and its peers in one run, on the same cores. Prints Markdown."""

import platform

import pauli_propagation
import phase_solvers
import product_formula
import scaling
import simulators

from qspcap import set_threads
from qspcap.simulate.warm import compile_kernels
from qspcap.threads import available_cores

if __name__ == "__main__":
    cores = available_cores()
    print(f"{cores} cores, {platform.machine()}, Python {platform.python_version()}")
    compile_kernels()
    set_threads(cores)
    simulators.compare(cores)
    product_formula.compare(cores)
    pauli_propagation.compare(cores)
    phase_solvers.compare()
    scaling.measure(cores)
