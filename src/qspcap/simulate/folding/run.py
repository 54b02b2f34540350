"""A circuit run on several random folds."""

import math
from collections.abc import Callable

from qspcap.circuit.model import Circuit
from qspcap.errors import require_range
from qspcap.noise.channels import Noise
from qspcap.noise.placement import MAX_TRIALS
from qspcap.seeds import derive_seed
from qspcap.simulate.estimate import Estimate
from qspcap.simulate.folding.average import average_folds, settled
from qspcap.simulate.folding.crowding import LEAST_FOLDS, Folding
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.simulate.run import DEFAULT_TRIALS

MOST_FOLDS = 16


def simulate_folded(
    circuit: Circuit,
    noise: Noise,
    width: int,
    *,
    trials: int | None = None,
    relative_error: float | None = None,
    seed: int = 0,
    engine: str | None = None,
    order: int | None = None,
    progress: Callable[[], object] | None = None,
) -> Estimate:
    """Four folds share the trials. With no trials to share, folds are added until they settle."""

    def fold(number: int) -> FoldedSimulation:
        own = derive_seed(seed, "fold", number)
        return FoldedSimulation(circuit, noise, width, seed=own, engine=engine, order=order)

    if trials is None:
        trials = DEFAULT_TRIALS if relative_error is None else MAX_TRIALS
    require_range("the number of trials", trials, 1, MAX_TRIALS)
    if relative_error is not None:
        require_range("the relative error", relative_error, 1e-4, 1)
        relative_error = min(1.0, relative_error * math.sqrt(LEAST_FOLDS))
    samples = []
    for number in range(LEAST_FOLDS):
        share = max(1, (trials + number) // LEAST_FOLDS)
        samples.append(
            fold(number).collect(trials=share, relative_error=relative_error, progress=progress)
        )
    folding = Folding.of(circuit, width)
    while not (noise.is_stochastic or len(samples) == MOST_FOLDS or settled(samples, folding)):
        samples.append(fold(len(samples)).collect(progress=progress))
    return average_folds(samples, folding)
