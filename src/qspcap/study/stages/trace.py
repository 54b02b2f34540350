"""Predicting an observable: through a capacity question's whole run, or at one circuit's end."""

from typing import Any

from qspcap.capacity.find_capacity import find_capacity
from qspcap.circuit.build import build_circuit
from qspcap.circuit.design import Design
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.machines.device import Device
from qspcap.noise.channels import DEFAULT_READING, Noise
from qspcap.records import from_record, to_record
from qspcap.simulate.evaluate import simulate_circuit
from qspcap.storage import load_record
from qspcap.study.stages.settings import TraceSettings


def trace(settings: TraceSettings, system_file: str | None) -> dict[str, Any]:
    """The record of an `Answer`, or for one circuit only that record's `observable`."""
    system = settings.size or PauliSum.from_record(load_record(str(system_file), "hamiltonian"))
    given = dict(settings.question)
    if settings.machine:
        given["device"] = from_record(settings.machine, Device)
    if settings.noise is not None:
        given["noise"] = Noise.from_record(settings.noise)
    if settings.is_one_circuit:
        return _at_the_end(system, given, settings.seed)
    answer = find_capacity(system, seed=settings.seed, curve=True, **given)
    return dict(to_record(answer))


def _at_the_end(system: int | PauliSum, given: dict[str, Any], seed: int) -> dict[str, Any]:
    """This spares all that a capacity answer adds, such as its budget, which takes many runs."""
    noise, device = given.get("noise", Noise()), given.get("device")
    if "channel" in given:
        reading = given.get("reading", DEFAULT_READING)
        noise = Noise.of(given["channel"], given["rate"], reading=reading)
    options = ("construction", "trotter_order", "trotter_scheme", "gate_set", "precision")
    usual = {"gate_set": (device.noise if device else noise).hardware.gate_set}
    circuit = build_circuit(
        spin_chain(system, seed=seed) if isinstance(system, int) else system,
        tau=given.get("tau"),
        time=given.get("time"),
        depth=given["depth"],
        design=Design(**usual | {name: given[name] for name in options if name in given}),
    )
    estimate = simulate_circuit(
        circuit,
        noise,
        device=device,
        state=given["state"],
        observable=given["observable"],
        seed=seed,
    )
    return {"observable": to_record(estimate.observable)}
