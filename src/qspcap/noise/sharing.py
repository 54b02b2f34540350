"""One set of X, Y and Z trials for the four Pauli channels.

Given its kind and its class of slot, a lone fault is equally likely at every such slot, under any
of the channels. So a channel may take another's fault in place of the one that it drew. Each still
has an ordinary placement, with all its trials, but most of them need be simulated only once.
"""

from collections import defaultdict
from dataclasses import replace

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import PAULI_CHANNELS, Noise
from qspcap.noise.operations import Fault
from qspcap.noise.placement import Placement, place_faults
from qspcap.seeds import derive_seed

# Distinct trials for each of one channel's: all its X, all its Z, and a third as many Y.
SHARED_TRIALS = 7 / 3


def as_channel(noise: Noise, name: str) -> Noise:
    """A noise of one channel, with the same rate and restrictions under another's name."""
    (channel,) = noise.channels
    return Noise((replace(channel, name=name),))


def place_shared(circuit: Circuit, noise: Noise, *, trials: int, seed: int) -> dict[str, Placement]:
    """For each Pauli channel, at the rate and on the slots of this noise's one channel."""
    known: dict[tuple[str, str], list[tuple[Fault, ...]]] = defaultdict(list)
    placements = {}
    for name in PAULI_CHANNELS:
        own_seed = derive_seed(seed, name)
        drawn = place_faults(circuit, as_channel(noise, name), trials=trials, seed=own_seed)
        used: dict[tuple[str, str], int] = defaultdict(int)
        placed = list(drawn.trials)
        for number, trial in enumerate(placed):
            if len(trial.faults) == 1:
                key = drawn.strata[trial.stratum].label, trial.faults[0].kind
                if used[key] == len(known[key]):
                    known[key].append(trial.faults)
                placed[number] = trial._replace(faults=known[key][used[key]])
                used[key] += 1
        placements[name] = replace(drawn, trials=tuple(placed))
    return placements
