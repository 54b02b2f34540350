"""A circuit run on several random folds, whose mean is the result. This goes beyond the paper."""

import math

from qspcap.circuit.model import Circuit
from qspcap.errors import require_range
from qspcap.machines.scheduling import on_hardware
from qspcap.noise.channels import Noise
from qspcap.noise.trials import MAX_TRIALS
from qspcap.seeds import derive_seed
from qspcap.simulate.estimate import Estimate
from qspcap.simulate.folding.average import average_folds, needs_more_folds
from qspcap.simulate.folding.crowding import LEAST_FOLDS, Folding
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.simulate.quantities import Quantity
from qspcap.simulate.run import DEFAULT_TRIALS, LEAST_RELATIVE_ERROR, Progress

# A round choice. It halves the error from the spread of the fewest folds, in four times their time.
MOST_FOLDS = 16


def simulate_folded(
    circuit: Circuit,
    noise: Noise,
    width: int,
    *,
    trials: int | None = None,
    relative_error: float | None = None,
    quantity: Quantity = Quantity.FAILURE,
    seed: int = 0,
    engine: str | None = None,
    leak_order: int | None = None,
    progress: Progress | None = None,
) -> Estimate:
    """Estimate failure and infidelity on folds of `width` qubits.

    The other arguments are those of `simulate_circuit`, where `quantity` is `relative_error_of`.
    Under stochastic noise, `LEAST_FOLDS` folds share the trials. Otherwise each fold is one run,
    and folds are added until their spread is small beside their bias.
    """
    circuit = on_hardware(circuit, noise.hardware)

    def fold(number: int) -> FoldedSimulation:
        fold_seed = derive_seed(seed, "fold", number)
        return FoldedSimulation(
            circuit, noise, width, seed=fold_seed, engine=engine, leak_order=leak_order
        )

    if trials is None:
        trials = DEFAULT_TRIALS if relative_error is None else MAX_TRIALS
    require_range("the number of trials", trials, 1, MAX_TRIALS)
    error_per_fold = None
    if relative_error is not None:
        require_range("the relative error", relative_error, LEAST_RELATIVE_ERROR, 1)
        # Taking the mean divides each fold's sampling error by the root of their number.
        error_per_fold = min(1.0, relative_error * math.sqrt(LEAST_FOLDS))

    samples = []
    for number in range(LEAST_FOLDS):
        # The later folds take the remainder, so that the shares add up to `trials`.
        share = max(1, (trials + number) // LEAST_FOLDS)
        sample = fold(number).collect(
            trials=share, relative_error=error_per_fold, quantity=quantity, progress=progress
        )
        samples.append(sample)

    folding = Folding.of(circuit, width)
    if not noise.is_stochastic:
        while len(samples) < MOST_FOLDS and needs_more_folds(samples, folding):
            samples.append(fold(len(samples)).collect(progress=progress))
    return average_folds(samples, folding)
