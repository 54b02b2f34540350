"""The public entry to simulation (the paper's section 3.4), for a whole run or a folded one."""

from collections.abc import Callable
from typing import Any

from qspcap.circuit.model import Circuit
from qspcap.circuit.qasm_unmarked import hides_selects, require_marks
from qspcap.engines.block.method import EXACT_ORDER
from qspcap.errors import InputError, require_choice
from qspcap.hamiltonian.observables import Observable, checked_observable
from qspcap.machines.device import Device
from qspcap.machines.read import read_device
from qspcap.noise.channels import Noise
from qspcap.simulate.device_error import with_device_error
from qspcap.simulate.estimate import Estimate
from qspcap.simulate.folding.crowding import folded_width
from qspcap.simulate.folding.run import simulate_folded
from qspcap.simulate.observed import NO_FOLD
from qspcap.simulate.patches.cover import OutOfReach
from qspcap.simulate.patches.evaluate import is_quick_whole, simulate_patches
from qspcap.simulate.patches.widths import MOST_WHOLE_QUBITS
from qspcap.simulate.product_formulas import NO_FOLDING
from qspcap.simulate.quantities import Quantity
from qspcap.simulate.run import DEFAULT_TRIALS, Simulation
from qspcap.simulate.states import State, require_random_state
from qspcap.simulate.whole_means import watch
from qspcap.storage import PathLike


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
    device: Device | PathLike | Any | None = None,
    relative_error_of: str = "failure",
    observable: Any = None,
) -> Estimate:
    """Simulate a circuit under noise, and estimate its failure probability and its infidelity.

    This is the direct way to learn how well one circuit would do on one device. Each trial draws
    a set of faults, runs every gate, and compares the post-selected state with exp(−iHt) applied
    to the input, as in the paper's section 3.4. Trials are importance sampled, so that a low error
    rate needs no more of them than a high one. Noise with no random part takes a single run.
    A product formula is not post-selected, so its failure is 0 and all its harm is infidelity.

    Args:
        circuit: The circuit, from `build_circuit` or `read_qasm`.
        noise: The errors of the device. With None the gates are exact, and only the error of the
            truncated series, or of the product formula, is left.
        state: The input of the `tgt` register. It is "random" for a Haar-random state; "zero" or
            "plus" for every qubit; "neel" for bits that differ across each bond; bits such as
            "0110", with qubit 0 leftmost; or 2^n amplitudes, in an array or a .npy file. Those need
            not be normalized, and qubit 0 is the lowest bit of their index.
        trials: The number of trials with faults, 1,000 by default. With `relative_error` it is
            the most that will be run, 1,000,000 by default.
        relative_error: If given, trials are added until the sampling error of failure is at most
            this fraction of failure. It is between 1e-4 and 1. For a product formula it applies
            to infidelity.
        seed: The seed of the random input, the faults and the folds. The same seed gives the same
            result.
        engine: "block", "fused", "array", "tree" or "stabilizer". The default is "block", or
            "fused" for a product formula, or "tree" for an edited circuit that "block" cannot take.
        order: How far the block engine follows the amplitude that over-rotation leaks into the
            ancillas, from 0 (not at all) to 3 (exactly). By default the circuit's size decides,
            as docs/method.md describes.
        fold: If given, every gate is run with the `tgt` register folded onto this many qubits, at
            least 2. That reaches systems of any size, but only from a random input, and with a
            bias that docs/validation.md measures. A system that fits in the width is run whole.
            A product formula cannot be folded.
        progress: A function of no arguments, which is called after each trial.
        device: A real machine, as a `Device` or as anything that `read_device` takes. Its errors
            are added to `noise`, and the standard errors then cover the use of its medians. Any
            Toffolis are written out, but a circuit that is built in the "cnot" gate set is shorter.
        relative_error_of: "infidelity" to apply `relative_error` to that, in place of failure.
        observable: What to measure at the end: "mean-X", "mean-Y", "mean-Z" or "staggered-Z"; a
            Pauli string such as "Z3 Z4"; or any file or object that a Hamiltonian can be. A product
            formula that is too large to simulate quickly is then run in patches, from a product
            state, unless an `engine` is named. docs/observables.md describes those.

    Returns:
        The failure probability, and the infidelity given success, each with its standard error.
        With an observable, its exact, noiseless and noisy values too.

    Raises:
        InputError: If an argument is out of range, if the state does not fit the circuit, if the
            circuit cannot be folded as asked, or if the run would not fit in memory.

    Example:
        >>> import qspcap
        >>> circuit = qspcap.build_circuit(qspcap.spin_chain(3), tau=2, depth=12)
        >>> noise = qspcap.Noise.of("depolarizing", 1e-5)
        >>> result = qspcap.simulate_circuit(circuit, noise, trials=200)
        >>> round(result.failure, 2), result.trials
        (0.02, 200)
    """
    if fold is not None and not circuit.layout.is_post_selected:
        raise InputError(NO_FOLDING)
    require_random_state(state, fold)
    require_choice("quantity", relative_error_of, Quantity)
    quantity = Quantity(relative_error_of)
    noise = noise or Noise()
    if device is not None:
        noise = read_device(device).noise.joined(noise)
    if any(channel.subcircuits for channel in noise.channels):
        require_marks(circuit, "noise that is restricted to subcircuits")
    if order is None and hides_selects(circuit):
        order = EXACT_ORDER  # the default truncation is set by the depth, which is unknown
    width = folded_width(fold, circuit.layout.targets)
    running: dict[str, Any] = {"state": state, "seed": seed, "engine": engine, "order": order}
    sampling: dict[str, Any] = {
        "trials": trials,
        "relative_error": relative_error,
        "quantity": quantity,
        "progress": progress,
    }
    if observable is not None:
        if width is not None:
            raise InputError(NO_FOLD)
        measured = checked_observable(observable, circuit.hamiltonian)
        estimate = _with_observable(circuit, noise, measured, running, sampling)
    elif width is not None:
        require_marks(circuit, "folding")
        estimate = simulate_folded(
            circuit, noise, width, seed=seed, engine=engine, leak_order=order, **sampling
        )
    else:
        estimate = Simulation(circuit, noise, **running).collect(**sampling).estimate()
    if device is None:
        return estimate
    layout = circuit.layout
    return with_device_error(estimate, layout.targets, is_post_selected=layout.is_post_selected)


def _with_observable(
    circuit: Circuit,
    noise: Noise,
    observable: Observable,
    running: dict[str, Any],
    sampling: dict[str, Any],
) -> Estimate:
    """Patches serve a large formula. If they do not suit it, it is run whole where it fits."""
    is_formula = not circuit.layout.is_post_selected and running["engine"] is None
    if is_formula and not is_quick_whole(circuit, noise, sampling["trials"] or DEFAULT_TRIALS):
        how = {name: sampling[name] for name in ("trials", "relative_error")}
        try:
            return simulate_patches(
                circuit, noise, running["state"], observable, seed=running["seed"], **how
            )
        except OutOfReach:  # which for a small system means a circuit that is not as built
            if circuit.layout.targets > MOST_WHOLE_QUBITS:
                raise
    return watch(circuit, noise, observable, running, sampling).summary(observable, [])
