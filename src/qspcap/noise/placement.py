"""Workflows that `qspcap init` has written import these from here. See `trials.py`."""

from qspcap.circuit.model import Circuit
from qspcap.machines.scheduling import on_hardware
from qspcap.noise import trials as _trials
from qspcap.noise.channels import Noise
from qspcap.noise.trials import Placement

__all__ = ["Placement", "place_faults"]


def place_faults(circuit: Circuit, noise: Noise, *, trials: int, seed: int) -> Placement:
    """Place faults in the circuit as the noise's machine runs it."""
    scheduled = on_hardware(circuit, noise.hardware)
    return _trials.place_faults(scheduled, noise, trials=trials, seed=seed)
