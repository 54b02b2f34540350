"""Where each public name lives."""

from qspcap.capacity.answer import Answer
from qspcap.capacity.find_capacity import find_capacity
from qspcap.circuit.build import build_circuit
from qspcap.circuit.design import Design
from qspcap.circuit.gates import Gate
from qspcap.circuit.logical_counts import logical_counts
from qspcap.circuit.model import Circuit
from qspcap.circuit.qasm_import import read_qasm
from qspcap.circuit.unitary import unitary_qsp
from qspcap.errors import InputError
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.convert import as_pauli_sum
from qspcap.hamiltonian.models import lattice_model
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.hamiltonian.read import read_hamiltonian
from qspcap.machines.device import Device
from qspcap.machines.export import write_qasm
from qspcap.machines.read import read_device
from qspcap.machines.read_noise import read_noise
from qspcap.noise.channels import Channel, Noise
from qspcap.phases.any_response.solver import solve_response
from qspcap.phases.solution import Phases
from qspcap.phases.solve import solve_phases
from qspcap.plots.capacity import plot_capacity
from qspcap.simulate.estimate import Estimate
from qspcap.simulate.evaluate import simulate_circuit
from qspcap.threads import set_threads
