"""The part of a machine on which a small circuit would run. This goes beyond the paper.

Qiskit's transpiler looks for the qubits whose gates and readout err least, and pays no heed to T1
or T2. Those few qubits can be much better or worse than the medians. So where a calibration gives
every qubit's figures, Qiskit lays out the circuit's distinct blocks, and the medians give way to
means over the qubits and gates that it uses. T1 and T2 are averaged as rates, since rates add.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from statistics import fmean, harmonic_mean
from typing import TYPE_CHECKING

from qspcap.circuit.gate_sets import without_toffolis
from qspcap.circuit.gates import ROTATIONS, Gates
from qspcap.circuit.model import Circuit, Layout
from qspcap.noise.coupling import as_coupling
from qspcap.noise.devices.chip import Chip
from qspcap.noise.devices.device import MOST_ERROR, Device

if TYPE_CHECKING:
    from qiskit.transpiler import Target

# A larger circuit, or one with more gates in its distinct blocks, is given the medians. It would
# take in much of the machine, and a mean would then be ruled by a few broken qubits that any user
# would avoid. Both are round choices.
MAX_PLACED_QUBITS = 20
_MOST_PLACED_GATES = 20_000


def placed(device: Device, circuit: Circuit) -> Device:
    """The machine as this circuit finds it, or the machine itself if only its medians apply."""
    chip = device.chip
    if chip is None or circuit.layout.qubits > min(MAX_PLACED_QUBITS, device.usable_qubits or 0):
        return device
    if device.coupling != as_coupling([link[:2] for link in chip.links]):
        return device
    blocks = without_toffolis(circuit).blocks
    entangling = [block for block in blocks if any(len(gate.qubits) == 2 for gate in block.gates)]
    gates = tuple(gate for block in entangling for gate in block.gates)
    if not 0 < len(gates) <= _MOST_PLACED_GATES:
        return device

    pairs = _pairs_used(device, chip, gates, circuit.layout)
    if not pairs:
        return device
    link_of = {(link.control, link.target): link for link in chip.links}
    site_of = {site.qubit: site for site in chip.sites}
    links = [link_of[pair] for pair in pairs]
    qubits = sorted({qubit for pair in pairs for qubit in pair})
    sites = [site_of[qubit] for qubit in qubits]
    # Pulses come mostly beside two-qubit gates, so a qubit counts once for each of those.
    pulses = (site_of[qubit].error_1q for pair in pairs for qubit in pair)
    return replace(
        device,
        error_2q=min(MOST_ERROR["error_2q"], device.error_2q * fmean(link.error for link in links)),
        error_1q=_mean_error(device, "error_1q", pulses),
        readout=_mean_error(device, "readout", (site.readout for site in sites)),
        t1_us=device.t1_us and device.t1_us * harmonic_mean(site.t1 for site in sites),
        t2_us=device.t2_us and device.t2_us * harmonic_mean(site.t2 for site in sites),
        time_2q_ns=device.time_2q_ns and device.time_2q_ns * fmean(link.time for link in links),
        chip=None,
        placed_on=tuple(qubits),
    )


def _mean_error(device: Device, name: str, multiples: Iterable[float]) -> float | None:
    median: float | None = getattr(device, name)
    return median and min(MOST_ERROR[name], median * fmean(multiples))


# A search asks for the same blocks many times. The size of the cache is a round choice.
@lru_cache(maxsize=32)
def _pairs_used(device: Device, chip: Chip, gates: Gates, layout: Layout) -> list[tuple[int, int]]:
    """The machine's qubits in each two-qubit gate, once Qiskit has transpiled these gates."""
    from qiskit import QuantumCircuit, transpile

    post_selected = range(layout.targets, layout.qubits)
    program = QuantumCircuit(layout.qubits, len(post_selected))
    for gate in gates:
        angles = [gate.angle] if gate.name in ROTATIONS else []
        getattr(program, gate.name)(*angles, *gate.qubits)
    program.measure(post_selected, range(len(post_selected)))
    transpiled = transpile(program, target=_target(device, chip), seed_transpiler=0)
    operands = (step.qubits for step in transpiled.data if len(step.qubits) == 2)
    return [(transpiled.find_bit(a).index, transpiled.find_bit(b).index) for a, b in operands]


def _target(device: Device, chip: Chip) -> "Target":
    """The machine as Qiskit's transpiler sees it: its gates, and their errors."""
    from qiskit.circuit.library import get_standard_gate_name_mapping
    from qiskit.transpiler import InstructionProperties, Target

    def properties(median: float | None, multiple: float) -> InstructionProperties:
        return InstructionProperties(error=min(1.0, (median or 0.0) * multiple))

    pulses = {(site.qubit,): properties(device.error_1q, site.error_1q) for site in chip.sites}
    entangler = device.two_qubit_gate if device.two_qubit_gate in ("cx", "ecr") else "cz"
    by_name = {
        "rz": dict.fromkeys(pulses, InstructionProperties(error=0.0)),
        "sx": pulses,
        "x": pulses,
        "measure": {(site.qubit,): properties(device.readout, site.readout) for site in chip.sites},
        entangler: {link[:2]: properties(device.error_2q, link.error) for link in chip.links},
    }
    target = Target(num_qubits=max(site.qubit for site in chip.sites) + 1)
    for name, on_qubits in by_name.items():
        target.add_instruction(get_standard_gate_name_mapping()[name], on_qubits)
    return target
