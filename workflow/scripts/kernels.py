"""Run each kernel once, which leaves it compiled on disk."""

from job import job

from qspcap.circuit.build import build_circuit
from qspcap.hamiltonian.chain import spin_chain
from qspcap.noise.channels import Noise
from qspcap.simulate.run import simulate_circuit
from qspcap.storage import save_record

with job() as run:
    circuit = build_circuit(spin_chain(2), tau=1, depth=4)
    for engine in ("block", "array", "tree"):
        simulate_circuit(circuit, Noise.of("depolarizing", 1e-3), engine=engine, trials=8)
    save_record(run.output[0], "kernels", run.params.code)
