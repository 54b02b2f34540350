"""Failure and infidelity of a circuit on a device, whole or folded."""

from collections.abc import Callable

from qspcap.circuit.model import Circuit
from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.simulate.estimate import Estimate
from qspcap.simulate.folding.crowding import folded_width
from qspcap.simulate.folding.run import simulate_folded
from qspcap.simulate.run import Simulation
from qspcap.simulate.states import State


def require_random_state(state: State, fold: int | None) -> None:
    if fold is not None and not (isinstance(state, str) and state == "random"):
        raise InputError("folding holds only for a random input: give a state or a fold, not both")


def simulate_circuit(
    circuit: Circuit,
    noise: Noise | None = None,
    *,
    state: State = "random",
    trials: int | None = None,
    relative_error: float | None = None,
    seed: int = 0,
    engine: str | None = None,
    order: int | None = None,
    fold: int | None = None,
    progress: Callable[[], object] | None = None,
) -> Estimate:
    """Failure and infidelity of a circuit on a device.

    `state` is "random", "zero", a .npy file or an array. With `relative_error`, `trials` is the
    most that will be run. `order` is the block engine's truncation (docs/engines.md). `fold`
    runs every gate, but with the target register folded onto so many qubits, which reaches
    systems of any size from a random state (docs/folding.md). `progress` is called at each trial.
    """
    require_random_state(state, fold)
    noise = noise or Noise()
    if width := folded_width(fold, circuit.layout.targets):
        return simulate_folded(
            circuit,
            noise,
            width,
            trials=trials,
            relative_error=relative_error,
            seed=seed,
            engine=engine,
            order=order,
            progress=progress,
        )
    ready = Simulation(circuit, noise, state=state, seed=seed, engine=engine, order=order)
    sample = ready.collect(trials=trials, relative_error=relative_error, progress=progress)
    return sample.estimate()
