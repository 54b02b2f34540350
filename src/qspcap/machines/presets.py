"""Named machines: the medians of published calibrations, to three significant digits.

Each is what `read_device` gives for the file in its `source`, but on a whole lattice whose gates
work in both directions. The two newest of Quantinuum's have no such file, and their notes say so.
"""

import os
import re
from functools import partial

from qspcap.errors import InputError, quote, suggestion
from qspcap.machines.device import Device
from qspcap.machines.readers.quantinuum import ZERO_ANGLE_SHARES
from qspcap.storage import PathLike

_SPEC_SHEET = "github.com/CQCL/quantinuum-hardware-specifications"
_BRAKET = "github.com/amazon-braket/amazon-braket-examples"
_RUNTIME = "qiskit-ibm-runtime 0.52.1"
_WHOLE = "the lattice is taken as whole, though working gates joined only {} qubits"
_ibm = partial(Device, error_2q_is_per_cycle=True)
_quantinuum = partial(Device, two_qubit_gate="zz")


def _layered(*errors: float) -> tuple[tuple[int, float], ...]:
    return tuple(zip((20, 40, 60, 80, 100), errors, strict=True))


_MACHINES = (
    _ibm(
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
        one_qubit_gate="sx",
        layered_errors=_layered(1.10e-2, 1.31e-2, 1.36e-2, 1.62e-2, 1.63e-2),
        source=f"ibm_sherbrooke, in {_RUNTIME}",
        date="2025-02-26",
        notes=(_WHOLE.format(122),),
    ),
    _ibm(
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
        error_zz=1.69e-3,
        layered_errors=_layered(2.09e-3, 2.47e-3, 2.84e-3, 2.94e-3, 3.46e-3),
        source=f"ibm_kingston, in {_RUNTIME}",
        date="2026-04-15",
        notes=(_WHOLE.format(150),),
    ),
    _ibm(
        name="ibm-boston",
        error_2q=1.27e-3,
        error_1q=1.44e-4,
        readout=5.13e-3,
        t1_us=292.0,
        t2_us=353.0,
        time_1q_ns=32.0,
        time_2q_ns=68.0,
        qubits=156,
        coupling="heavy-hex",
        two_qubit_gate="cz",
        error_zz=1.28e-3,
        layered_errors=_layered(1.44e-3, 1.81e-3, 1.88e-3, 2.20e-3, 2.20e-3),
        source=f"ibm_boston, in {_RUNTIME}",
        date="2026-04-17",
        notes=(_WHOLE.format(155),),
    ),
    _ibm(
        name="ibm-berlin",
        error_2q=2.11e-3,
        error_1q=2.11e-4,
        readout=2.08e-2,
        t1_us=324.0,
        t2_us=248.0,
        time_1q_ns=32.0,
        time_2q_ns=68.0,
        qubits=120,
        coupling="grid",
        two_qubit_gate="cz",
        one_qubit_gate="sx",
        layered_errors=_layered(2.80e-3, 3.90e-3, 4.70e-3, 4.72e-3, 5.13e-3),
        source=f"ibm_berlin, in {_RUNTIME}",
        date="2026-04-17",
    ),
    Device(
        name="google-willow",
        error_2q=2.75e-3,
        error_1q=2.70e-4,
        readout=7.30e-3,
        t1_us=70.2,
        t2_us=49.0,
        qubits=105,
        coupling="grid",
        two_qubit_gate="cz",
        error_2q_is_per_cycle=True,
        source="willow_pink, in cirq-google 1.7.0",
        date="2024-08-16",
        notes=(
            "Pauli errors are converted to average infidelities",
            "T2 is derived from the incoherent error of a pulse of 25 ns, as in Cirq",
        ),
    ),
    _quantinuum(
        name="quantinuum-h1",
        error_2q=9.3e-4,
        error_1q=2.4e-5,
        readout=2.5e-3,
        transport=2.1e-4,
        qubits=20,
        zero_angle_share=ZERO_ANGLE_SHARES["h1"],
        source=f"H1-1, in {_SPEC_SHEET}",
        date="2024-04-10",
    ),
    _quantinuum(
        name="quantinuum-h2",
        error_2q=1.36e-3,
        error_1q=3.4e-5,
        readout=1.5e-3,
        transport=5.0e-4,
        qubits=56,
        zero_angle_share=ZERO_ANGLE_SHARES["h2"],
        source=f"H2-1, in {_SPEC_SHEET}",
        date="2024-05-20",
    ),
    _quantinuum(
        name="quantinuum-h2-2025",
        error_2q=1.05e-3,
        error_1q=1.89e-5,
        readout=9.94e-4,
        transport=2.03e-4,
        qubits=56,
        zero_angle_share=ZERO_ANGLE_SHARES["h2"],
        source=f"H2-1, in {_SPEC_SHEET}",
        date="2025-04-30",
        notes=("the figures are fitted to the benchmarks' raw data",),
    ),
    _quantinuum(
        name="quantinuum-helios",
        error_2q=7.9e-4,
        error_1q=2.5e-5,
        readout=4.8e-4,
        transport=5e-4,
        qubits=98,
        source="Helios, in arXiv:2511.05465v1",
        date="2025-11",
        notes=(
            "the figures are the paper's means, and transport is its linear memory error",
            "a ZZ rotation by any angle is given the full gate's error",
        ),
    ),
    Device(
        name="ionq-forte",
        error_2q=7.5e-3,
        error_1q=1e-4,
        readout=4.5e-3,
        t1_us=1.88e8,
        t2_us=9.5e5,
        time_1q_ns=6.3e4,
        time_2q_ns=6.5e5,
        qubits=36,
        two_qubit_gate="zz",
        one_qubit_gate="sx",
        source=f"Forte Enterprise, in {_BRAKET}",
        date="2026-05-03",
    ),
    Device(
        name="iqm-garnet",
        error_2q=8.60e-3,
        error_1q=1.04e-3,
        readout=2.71e-2,
        t1_us=43.7,
        t2_us=8.72,
        qubits=20,
        coupling="grid",
        two_qubit_gate="cz",
        source=f"Garnet, in {_BRAKET}",
        date="2025-07-06",
    ),
    Device(
        name="rigetti-cepheus",
        error_2q=1.05e-2,
        error_1q=3.27e-3,
        readout=4.10e-2,
        t1_us=26.0,
        t2_us=10.7,
        qubits=107,
        coupling="grid",
        two_qubit_gate="cz",
        one_qubit_gate="sx",
        source=f"Cepheus-1-108Q, in {_BRAKET}",
        date="2026-05-05",
        notes=(_WHOLE.format(105),),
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
