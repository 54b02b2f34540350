"""From a machine's published figures to the noise that is simulated.

A gate on d levels with average infidelity r has a Pauli error, the probability that some Pauli
fault follows it, of

    e = r (d + 1) / d.

That is shared among the gate's k slots, so that each is depolarized at the rate 1 − (1 − e)^(1/k).
"""

import math
from typing import NamedTuple

from qspcap.noise.channels import Channel, Noise
from qspcap.noise.coupling import ALL_TO_ALL
from qspcap.noise.devices.device import Device
from qspcap.noise.hardware import Hardware, Routing
from qspcap.noise.idling import Idling

# What stands in for missing figures. The times are those that Google publishes for Willow, whose
# calibration files give none. The ratio is a round one that most machines are near.
_ASSUMED_TIME_1Q_NS = 25.0
_ASSUMED_TIME_2Q_NS = 42.0
_ASSUMED_ERROR_RATIO = 0.1


class Conversion(NamedTuple):
    """A machine's noise, and a sentence for each thing that had to be assumed."""

    noise: Noise
    assumptions: tuple[str, ...]


def pauli_error(infidelity: float, qubits: int) -> float:
    """The Pauli error of a gate on so many qubits that has this average infidelity.

    >>> pauli_error(0.002, 1), pauli_error(0.002, 2)
    (0.003, 0.0025)
    """
    levels: int = 2**qubits
    return infidelity * (levels + 1) / levels


def convert(device: Device) -> Conversion:
    """Turn a machine's figures into noise, with a stand-in for each that is missing."""
    assumptions = []
    error_1q = device.error_1q
    if error_1q is None:
        error_1q = _ASSUMED_ERROR_RATIO * device.error_2q
        assumptions.append("no one-qubit error is given: assumed a tenth of the two-qubit error")
    if device.readout is None:
        assumptions.append("no readout error is given: assumed none")
    if device.usable_qubits is None:
        assumptions.append("no number of qubits is given: assumed enough")

    # Any two-qubit gate but a CNOT needs about a pulse on each of its qubits to become one.
    pulses = 0 if device.two_qubit_gate == "cx" else 1
    pulse_rate = pauli_error(error_1q, 1)
    slot_survival = math.sqrt(1 - pauli_error(device.error_2q, 2))
    if not device.error_2q_is_per_cycle:
        slot_survival *= (1 - pulse_rate) ** pulses
    cnot_rate = 1 - slot_survival

    is_routed = device.coupling != ALL_TO_ALL
    hardware = Hardware(
        readout=device.readout or 0.0,
        transport=pauli_error(device.transport or 0.0, 1),
        idling=_idling(device, pulses, assumptions),
        routing=Routing(rate=cnot_rate, coupling=device.coupling) if is_routed else None,
        gate_set="cnot",
    )
    channels = (
        Channel("depolarizing", cnot_rate, gates=("two-qubit",)),
        Channel("depolarizing", pulse_rate, gates=("pulse",)),
    )
    return Conversion(Noise(channels, hardware), tuple(assumptions))


def _idling(device: Device, pulses: int, assumptions: list[str]) -> Idling | None:
    """The relaxation of waiting qubits, if it is known. What is assumed joins `assumptions`."""
    t1_us, t2_us = device.t1_us, device.t2_us
    if t1_us is None and t2_us is None:
        but = ", beyond the transport error at each two-qubit gate" if device.transport else ""
        assumptions.append(f"no T1 or T2 is given: assumed that waiting does no harm{but}")
        return None
    if t1_us is None:
        assumptions.append("no T1 is given: assumed that waiting qubits only dephase")
    elif t2_us is None:
        t2_us = t1_us
        assumptions.append("no T2 is given: assumed equal to T1")
    elif t2_us > 2 * t1_us:
        assumptions.append("T2 is over twice T1, which is impossible: assumed 2 T1")

    time_1q_ns = device.time_1q_ns or _ASSUMED_TIME_1Q_NS
    time_2q_ns = device.time_2q_ns or _ASSUMED_TIME_2Q_NS
    if device.time_1q_ns is None:
        assumptions.append(f"no length of a one-qubit gate is given: assumed {time_1q_ns:g} ns")
    if device.time_2q_ns is None:
        assumptions.append(f"no length of a two-qubit gate is given: assumed {time_2q_ns:g} ns")
    cnot_time_ns = time_2q_ns + pulses * time_1q_ns
    return Idling(t1_us=t1_us, t2_us=t2_us, time_1q_ns=time_1q_ns, time_2q_ns=cnot_time_ns)
