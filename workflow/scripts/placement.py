"""Faults for a batch of circuits."""

from job import job

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise
from qspcap.noise.placement import place_faults
from qspcap.seeds import derive_seed
from qspcap.storage import load_record, save_record

with job() as run:
    given = run.params.settings
    circuits = map(Circuit.from_record, load_record(run.input.circuits, "circuits")["circuits"])
    noise = Noise.from_record(given["noise"])
    placements = [
        place_faults(
            circuit, noise, trials=given["trials"], seed=derive_seed(given["stream"], member)
        )
        for member, circuit in zip(given["members"], circuits, strict=True)
    ]
    content = [placement.to_record() for placement in placements]
    save_record(run.output[0], "placements", content, made_from=dict(run.params.items()))
