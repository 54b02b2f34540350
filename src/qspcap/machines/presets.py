"""Named machines: the medians of published calibrations, to three significant digits.

Each is what `read_device` gives for the file in its `source`, but on a whole lattice.
"""

import os
import re

from qspcap.errors import InputError, quote, suggestion
from qspcap.machines.device import Device
from qspcap.storage import PathLike

_SPEC_SHEET = "github.com/CQCL/quantinuum-hardware-specifications"
_MACHINES = (
    Device(
        name="ibm-eagle",
        error_2q=7.50e-3,
        error_1q=2.36e-4,
        readout=1.98e-2,
        t1_us=278.0,
        t2_us=170.0,
        time_1q_ns=56.9,
        time_2q_ns=533.0,
        qubits=127,
        coupling="heavy-hex",
        two_qubit_gate="ecr",
        source="ibm_sherbrooke, in qiskit-ibm-runtime 0.52.1",
        date="2025-02-26",
        notes=("the lattice is taken as whole, though working gates joined only 122 qubits",),
    ),
    Device(
        name="ibm-heron",
        error_2q=1.80e-3,
        error_1q=2.30e-4,
        readout=9.52e-3,
        t1_us=283.0,
        t2_us=144.0,
        time_1q_ns=32.0,
        time_2q_ns=68.0,
        qubits=156,
        coupling="heavy-hex",
        two_qubit_gate="cz",
        source="ibm_kingston, in qiskit-ibm-runtime 0.52.1",
        date="2026-04-15",
        notes=("the lattice is taken as whole, though working gates joined only 153 qubits",),
    ),
    Device(
        name="google-willow",
        error_2q=2.75e-3,
        error_1q=2.70e-4,
        readout=7.30e-3,
        t1_us=70.2,
        qubits=105,
        coupling="grid",
        two_qubit_gate="cz",
        error_2q_is_per_cycle=True,
        source="willow_pink, in cirq-google 1.7.0",
        date="2024-08-16",
        notes=("Pauli errors are converted to average infidelities",),
    ),
    Device(
        name="quantinuum-h1",
        error_2q=9.3e-4,
        error_1q=2.4e-5,
        readout=2.5e-3,
        transport=2.1e-4,
        qubits=20,
        two_qubit_gate="zz",
        source=f"H1-1, in {_SPEC_SHEET}",
        date="2024-04-10",
    ),
    Device(
        name="quantinuum-h2",
        error_2q=1.36e-3,
        error_1q=3.4e-5,
        readout=1.5e-3,
        transport=5.0e-4,
        qubits=56,
        two_qubit_gate="zz",
        source=f"H2-1, in {_SPEC_SHEET}",
        date="2024-05-20",
    ),
)
PRESETS: dict[str, Device] = {machine.name: machine for machine in _MACHINES}


def find_preset(written: PathLike) -> Device:
    """Look up a name that is no file's, in any case and with `_` or a space for `-`."""
    name = re.sub(r"[\s_]+", "-", os.fspath(written).strip().lower())
    if name in PRESETS:
        return PRESETS[name]
    if os.path.isdir(written):
        raise InputError(f"{quote(written, 200)} is a folder: give the calibration file in it")
    if re.search(r"[./\\]", name):
        raise InputError(f"cannot read {quote(written, 200)}: No such file or directory")
    # One word of a name, such as "willow", is too short to count as a slip.
    meant = [preset for preset in PRESETS if name in preset.split("-")]
    if meant:
        advice = f"did you mean {' or '.join(map(repr, meant))}?"
    else:
        advice = suggestion(name, PRESETS)
    raise InputError(f"{quote(written)} is neither a file nor a preset: {advice}")
