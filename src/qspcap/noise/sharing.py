"""One set of X, Y and Z trials that serves every Pauli channel. This goes beyond the paper.

Take a trial with one fault, and fix the fault's kind and its stratum. Under any Pauli channel the
fault is then equally likely to be at every slot of that stratum. So a channel may take a fault
that another channel drew in place of its own. Each channel still has an ordinary placement with
all of its trials, but most trials occur in several placements and need be simulated only once.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import PAULI_CHANNELS, Channel, Noise
from qspcap.noise.operations import Fault
from qspcap.noise.trials import Placement, place_faults
from qspcap.seeds import derive_seed


def _distinct_trials_per_trial() -> float:
    """The distinct trials of all the channels together, for each trial of one channel.

    Single faults dominate. Of each kind, X, Y or Z, there must be as many as the channel that draws
    the most of it needs. So bit flips, depolarizing and phase flips make this 1 + 1/3 + 1.
    """
    rates = np.array([Channel(name, 1.0).pauli_rates for name in PAULI_CHANNELS])
    shares = rates / rates.sum(axis=1, keepdims=True)
    return float(shares.max(axis=0).sum())


SHARED_TRIALS = _distinct_trials_per_trial()


class _FaultClass(NamedTuple):
    """Single faults that can stand for one another."""

    stratum_label: str
    kind: str


def as_channel(noise: Noise, name: str) -> Noise:
    """Change the name of a noise's only channel, keeping its rate and its restrictions."""
    (channel,) = noise.channels
    return Noise((replace(channel, name=name),))


def place_shared(circuit: Circuit, noise: Noise, *, trials: int, seed: int) -> dict[str, Placement]:
    """Place faults for each Pauli channel, at the rate and slots of this noise's only channel."""
    shared: dict[_FaultClass, list[Fault]] = defaultdict(list)
    placements = {}
    for name in PAULI_CHANNELS:
        channel_seed = derive_seed(seed, name)
        placement = place_faults(circuit, as_channel(noise, name), trials=trials, seed=channel_seed)
        placements[name] = _with_shared_faults(placement, shared)
    return placements


def _with_shared_faults(placement: Placement, shared: dict[_FaultClass, list[Fault]]) -> Placement:
    """Replace the n-th single fault of each class by the n-th in `shared`.

    Where `shared` has run out, the placement keeps its own fault, and adds it for later channels.
    """
    used: Counter[_FaultClass] = Counter()
    trials = []
    for trial in placement.trials:
        if len(trial.faults) != 1:
            trials.append(trial)
            continue
        (fault,) = trial.faults
        fault_class = _FaultClass(placement.strata[trial.stratum].label, fault.kind)
        available = shared[fault_class]
        index = used[fault_class]
        if index == len(available):
            available.append(fault)
        trials.append(trial._replace(faults=(available[index],)))
        used[fault_class] += 1
    return replace(placement, trials=tuple(trials))
