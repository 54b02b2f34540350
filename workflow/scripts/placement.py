"""Faults for a batch of circuits."""

from job import job

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise
from qspcap.noise.placement import place_faults
from qspcap.noise.sharing import place_shared
from qspcap.seeds import derive_seed
from qspcap.storage import load_record, save_record

with job() as run:
    given = run.params.settings
    circuits = map(Circuit.from_record, load_record(run.input.circuits, "circuits")["circuits"])
    noise = Noise.from_record(given["noise"])
    content = []
    for member, circuit in zip(given["members"], circuits, strict=True):
        how = {"trials": given["trials"], "seed": derive_seed(given["stream"], member)}
        if given.get("share_channels"):
            by_channel = place_shared(circuit, noise, **how)
            content.append({name: one.to_record() for name, one in by_channel.items()})
        else:
            content.append(place_faults(circuit, noise, **how).to_record())
    save_record(run.output[0], "placements", content, made_from=dict(run.params.items()))
