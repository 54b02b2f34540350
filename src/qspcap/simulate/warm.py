"""Compiling every kernel ahead of time, so that a timing or a job does not pay for it."""

from qspcap.circuit.build import build_circuit
from qspcap.engines.block.method import Method
from qspcap.hamiltonian.chain import spin_chain
from qspcap.noise.channels import Noise
from qspcap.phases.solve import solve_phases
from qspcap.simulate.evaluate import simulate_circuit
from qspcap.simulate.run import Simulation


def compile_kernels() -> None:
    """Run tiny problems that call each kernel, which leaves it compiled here and on disk."""
    solve_phases(1, depth=6, construction="lean")
    circuit = build_circuit(spin_chain(2), tau=1, depth=4)
    for engine in ("block", "array", "tree", "fused"):
        simulate_circuit(circuit, Noise.of("depolarizing", 1e-3), engine=engine, trials=8)
    # A rough run has kernels of its own, in single precision.
    rough = Method(leak_order=1, rough=True)
    Simulation(circuit, Noise.of("over-rotation", 1e-6), method=rough).collect()
