"""A Qiskit `Target`, read without importing Qiskit. Its errors are average infidelities."""

from dataclasses import replace
from typing import Any

from qspcap.errors import InputError, quote
from qspcap.machines.device import Device
from qspcap.machines.readers import ibm_properties, values
from qspcap.machines.readers.calibration import CNOT_LIKE, GateFigures, MakersFigures, QubitFigures

# An IBM backend's target lacks these, or may: its rzz gates are often only in its properties.
_FROM_PROPERTIES = ("error_zz", "one_qubit_gate", "layered_errors", "error_2q_is_per_cycle", "date")


def recognizes(source: object) -> bool:
    """Whether this is a target."""
    return hasattr(source, "operation_from_name")


def read_backend(backend: Any, name: str) -> Device:
    """Read a backend's target, and add what its properties say if it is IBM's."""
    device = read(backend.target, name)
    is_ibm = any(kind.__module__.startswith("qiskit_ibm") for kind in type(backend).__mro__)
    if not is_ibm or not (properties := backend.properties()):
        return device
    fuller = ibm_properties.read(properties.to_dict(), name)
    figures = {field: getattr(fuller, field) for field in _FROM_PROPERTIES}
    without_zz = tuple(pair for pair in fuller.pairs_without_zz if pair in set(device.coupling))
    return replace(device, pairs_without_zz=without_zz, **figures)


def read(target: Any, name: str) -> Device:
    """Read a target. It has no mark for a qubit that is not operational, only no gates on it."""
    gates = [
        _gate(operation, qubits or (), properties)
        for operation in target.operation_names
        for qubits, properties in target[operation].items()
    ]
    entanglers = _entanglers(target, gates)
    readouts = {gate.qubits: gate.error for gate in gates if gate.name == "measure"}
    times = target.qubit_properties or [None] * (target.num_qubits or 0)
    qubits = {
        number: QubitFigures(
            t1_us=values.duration("T1", getattr(properties, "t1", None), "s", to="us"),
            t2_us=values.duration("T2", getattr(properties, "t2", None), "s", to="us"),
            readout=readouts.get((number,), readouts.get(())),
        )
        for number, properties in enumerate(times)
    }
    return MakersFigures(
        name=values.plain_text(name),
        source="Qiskit target",
        qubits=qubits,
        gates=gates,
        entanglers=entanglers,
        is_per_cycle="ibm" in name.lower(),
    ).to_device()


def _gate(operation: str, qubits: tuple[int, ...], properties: Any) -> GateFigures:
    what = f"{quote(operation)} on {list(qubits)}"
    error = values.probability(f"the error of {what}", getattr(properties, "error", None))
    seconds = getattr(properties, "duration", None)
    time_ns = values.duration(f"the duration of {what}", seconds, "s", to="ns")
    return GateFigures(operation, qubits, error, time_ns)


def _entanglers(target: Any, gates: list[GateFigures]) -> tuple[str, ...]:
    """The gates like CNOT that have errors, or else the first other two-qubit gate that has."""
    measured = sorted({gate.name for gate in gates if gate.error})
    on_pairs = [name for name in measured if target.operation_from_name(name).num_qubits == 2]
    if not on_pairs:
        raise InputError(
            "this backend gives no error for any two-qubit gate: if it is an ideal simulator, "
            "use a real machine's backend instead, or a fake one from qiskit-ibm-runtime"
        )
    return tuple(name for name in on_pairs if name in CNOT_LIKE) or (on_pairs[0],)
