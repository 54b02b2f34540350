"""The simulation stage: each trial of a batch is run and scored (the paper's section 3.4)."""

from typing import Any

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise
from qspcap.noise.trials import Placement
from qspcap.seeds import derive_seed
from qspcap.simulate.folding.crowding import Folding
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.simulate.run import Sampler, Simulation
from qspcap.storage import load_record
from qspcap.study.stages.settings import SimulationSettings


def _sampler(settings: SimulationSettings, circuit: Circuit, noise: Noise, member: int) -> Sampler:
    """The member's seed gives it an input state and, if it is folded, a fold of its own."""
    seed = derive_seed(settings.seed, member)
    if settings.fold:
        return FoldedSimulation(circuit, noise, settings.fold, seed=seed, leak_order=settings.order)
    return Simulation(circuit, noise, state=settings.state, seed=seed, order=settings.order)


def simulate_batch(
    settings: SimulationSettings, circuits_file: str, placements_file: str | None
) -> dict[str, Any]:
    """Run each member's trials, and return the content of their file.

    That has a list of (member, sample) under "members" or, if channels are shared, such a list for
    each of the "channels". Noise that draws no faults has no `placements_file`, and one run each.
    """
    stored = load_record(circuits_file, "circuits")
    noise = Noise.from_record(settings.noise)
    placements = load_record(placements_file, "placements") if placements_file else None
    summary = stored["about"]
    members = []
    channels: dict[str, list[object]] = {}
    for index, member in enumerate(settings.members):
        circuit = Circuit.from_record(stored["circuits"][index])
        sampler = _sampler(settings, circuit, noise, member)
        if settings.fold:
            folding = Folding.of(circuit, settings.fold)
            summary.setdefault("foldings", []).append(folding._asdict())
        if placements is None:
            members.append((member, sampler.collect().to_record()))
        elif settings.share_channels:
            by_channel = placements[index]
            samples = sampler.samples(list(map(Placement.from_record, by_channel.values())))
            for name, sample in zip(by_channel, samples, strict=True):
                channels.setdefault(name, []).append((member, sample.to_record()))
        else:
            sample = sampler.sample(Placement.from_record(placements[index]))
            members.append((member, sample.to_record()))
        del sampler  # or two members' states would be held at once
    if channels:
        return {"about": summary, "channels": channels}
    return {"about": summary, "members": members}
