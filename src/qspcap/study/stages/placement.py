"""The placement stage: faults are drawn before any simulation (the paper's section 3.3.1)."""

from typing import Any

from qspcap.circuit.model import Circuit
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.channels import Noise
from qspcap.noise.sharing import place_shared
from qspcap.noise.trials import place_faults
from qspcap.seeds import derive_seed
from qspcap.storage import load_record
from qspcap.study.stages.settings import PlacementSettings


def place_batch(settings: PlacementSettings, circuits_file: str) -> list[dict[str, Any]]:
    """Draw one round of trials for each circuit, and return the content of their file.

    That has a placement for each member or, if channels are shared, its placements by channel.
    """
    circuits = map(Circuit.from_record, load_record(circuits_file, "circuits")["circuits"])
    noise = Noise.from_record(settings.noise)
    content = []
    for member, built in zip(settings.members, circuits, strict=True):
        circuit = on_hardware(built, noise.hardware)
        seed = derive_seed(settings.stream, member)
        if settings.share_channels:
            by_channel = place_shared(circuit, noise, trials=settings.trials, seed=seed)
            content.append({name: placement.to_record() for name, placement in by_channel.items()})
        else:
            placement = place_faults(circuit, noise, trials=settings.trials, seed=seed)
            content.append(placement.to_record())
    return content
