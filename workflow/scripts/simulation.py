"""Outcomes for a batch of circuits and their trials. If folded, each has a fold of its own."""

from job import job

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise
from qspcap.noise.placement import Placement
from qspcap.seeds import derive_seed
from qspcap.simulate.folding.crowding import Folding
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.simulate.run import Sampler, Simulation
from qspcap.storage import load_record, save_record

with job() as run:
    given = run.params.settings
    built, noise = load_record(run.input.circuits, "circuits"), Noise.from_record(given["noise"])
    placements = load_record(run.input.placements, "placements") if noise.is_stochastic else None
    members, about, width = [], built["about"], given.get("fold")
    channels: dict[str, list[object]] = {}
    for index, member in enumerate(given["members"]):
        circuit, seed = (
            Circuit.from_record(built["circuits"][index]),
            derive_seed(given["seed"], member),
        )
        if width:
            ready: Sampler = FoldedSimulation(
                circuit, noise, width, seed=seed, order=given["order"]
            )
            about.setdefault("foldings", []).append(Folding.of(circuit, width)._asdict())
        else:
            ready = Simulation(circuit, noise, seed=seed, order=given["order"])
        if placements is None:
            members.append((member, ready.collect().to_record()))
        elif given.get("share_channels"):
            samples = ready.samples(list(map(Placement.from_record, placements[index].values())))
            for name, sample in zip(placements[index], samples, strict=True):
                channels.setdefault(name, []).append((member, sample.to_record()))
        else:
            sample = ready.sample(Placement.from_record(placements[index]))
            members.append((member, sample.to_record()))
        del ready  # or two members' states would be held at once
    content = {"about": about} | ({"channels": channels} if channels else {"members": members})
    save_record(run.output[0], "simulation", content, made_from=dict(run.params.items()))
