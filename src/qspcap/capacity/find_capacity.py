"""The capacity questions: the largest chain, the highest rate, the longest time, and a given run.

The paper answers the first two for its spin chain in section 5. `find_capacity` checks its
arguments, and tells from those that are missing which question is meant.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qspcap.algorithms.limit import Limit
from qspcap.algorithms.qsp.calibration import SHIPPED
from qspcap.algorithms.question import Question, Sought
from qspcap.capacity.answer import Answer
from qspcap.capacity.compare import answer_of
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.circuit.design import Design
from qspcap.errors import InputError, quote, require_choice
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.convert import as_pauli_sum
from qspcap.hamiltonian.observables import Observable, checked_observable
from qspcap.hamiltonian.pauli_sum import PauliSum, tau_of
from qspcap.machines.device import Device
from qspcap.machines.read import read_device
from qspcap.noise.channels import DEFAULT_READING, Noise
from qspcap.phases.bounds import check_tau
from qspcap.simulate.states import (
    NAMED_STATES,
    State,
    require_random_state,
    state_name,
    without_idle_qubits,
)
from qspcap.storage import PathLike

METHODS = ("auto", "simulate", "estimate")
# This holds the place of a rate that is sought. Any above zero would do.
_SOME_RATE = 1e-9


def find_capacity(
    system: int | PauliSum | Any | None = None,
    *,
    channel: str | None = None,
    rate: float | None = None,
    noise: Noise | None = None,
    tau: float | None = None,
    depth: int | None = None,
    max_failure: float | None = None,
    construction: str = "paper",
    method: str = "auto",
    relative_error: float = 0.03,
    seed: int = 0,
    calibration: PathLike = SHIPPED,
    progress: Callable[[], object] | None = None,
    fold: int | None = None,
    device: Device | PathLike | Any | None = None,
    max_infidelity: float | None = None,
    longest: bool = False,
    curve: bool = False,
    trotter_order: int | None = None,
    compare: bool = False,
    reading: str | None = None,
    trotter_scheme: str | None = None,
    time: float | None = None,
    state: State = "random",
    gate_set: str | None = None,
    precision: float | None = None,
    observable: Any = None,
    max_bias: float | None = None,
    **limits: float | None,
) -> Answer:
    """Find what a noisy device can simulate.

    A deeper circuit follows the evolution more closely but gathers more noise, so each device has
    a best depth and a least failure. This function answers one of four questions at that depth,
    according to what is left out.

    - With no `system`, it finds the largest chain that keeps within the limit.
    - With a `channel` but no `rate`, it finds the highest rate that keeps within it.
    - With `longest` and no `tau`, it finds the longest time that does.
    - With nothing left out, it finds the failure and infidelity of the run.

    A chain is answered at once from the calibration. Any other Hamiltonian is simulated: whole if
    that is affordable, and otherwise folded. If even that is too much, it is estimated from the
    chain's fits. docs/capacity.md describes each method.

    A product formula never fails, so either limit applies to its infidelity. On a Hamiltonian that
    is not a chain it needs exact runs, whole or in patches. docs/trotter.md describes its answers.

    Args:
        system: The number of sites in the paper's spin chain, or a Hamiltonian that `as_pauli_sum`
            accepts. Qubits that no term acts on are left out, unless `state` gives amplitudes.
        channel: The name of one channel that acts on every gate, such as "depolarizing".
        rate: That channel's error rate, for each qubit of each gate.
        noise: A device's noise, in place of `channel` and `rate`.
        tau: The time of evolution multiplied by the Hamiltonian's 1-norm. For a chain of n sites
            it is n² by default. Any other system needs it.
        depth: An even number of queries, or a product formula's steps, in place of the best.
        max_failure: The limit, as the most probability of failure. It is 0.1 by default.
        construction: The name of the circuit's construction, such as "paper", "lean" or "trotter".
        method: "auto" chooses as above. "simulate" always simulates, even a chain, and "estimate"
            never does.
        relative_error: The standard error of failure, as a fraction of it, at which a simulation
            stops sampling.
        seed: The seed for a simulation's random chain, input state and faults.
        calibration: The path of a calibration file, such as a study's results/calibration.json.
            The default is the one that the package ships.
        progress: A function to call, with no arguments, after each simulated trial.
        fold: Asks for a simulation with the system folded onto this many qubits.
        device: A real machine, as a `Device` or as anything that `read_device` takes. Any `noise`,
            or `channel` and `rate`, is added to its own.
        max_infidelity: A limit on infidelity, in place of `max_failure`. The best depth is then the
            one of least infidelity, and failed runs are repeated.
        longest: Whether to find the longest time.
        curve: Whether to give the answer a `curve` against time, which `plot_capacity` draws.
        trotter_order: The product formula's order. By default it is the best, or 2 with a `depth`.
        compare: Whether to answer for the other constructions too, as `others`, and to say which to
            run, as `verdict`.
        reading: If `channel` is "over-rotation", its reading: "rotation", which is the default,
            "power" or "angle". `Channel` defines them.
        trotter_scheme: The product formula's scheme, "suzuki" or "blanes-moan". By default it is
            the better, or "suzuki" with a `depth` or a `trotter_order`.
        time: The time t, in place of `tau`.
        state: The input, as for `simulate_circuit`. Any but a random one needs a whole simulation.
            Where that cannot be afforded, the answer is for a random input, and says so.
        gate_set: "toffoli", "cnot" or "clifford-t", in place of the noise's own. The last asks
            about an error-corrected machine. Its rates are logical ones, and its channel is
            "depolarizing" unless some noise is given.
        precision: For "clifford-t", that of each rotation. By default it is the coarsest at which
            synthesis adds only 3% to the run's errors, or to the limit if that is less.
        observable: What an experiment would measure, as for `simulate_circuit`. The answer then
            has its exact, noiseless and noisy values. docs/observables.md describes them.
        max_bias: A limit on the worst bias of that observable up to the run's time, in place of
            `max_failure`. The best formula and steps are then those of least bias.
        **limits: A limit on a figure of merit that has been added to the library, as `max_NAME`.

    Returns:
        The run's depth, failure and infidelity, with `max_size`, `max_rate` or `max_tau` if that
        was asked. Its `sentence` says the same in words.

    Raises:
        InputError: If the arguments do not make one of the four questions, a forced simulation is
            too large, no rate meets the limit, no channel matches any gate, or an answer that is
            not simulated needs a fit that the calibration lacks.

    Example:
        >>> import qspcap
        >>> qspcap.find_capacity(channel="depolarizing", rate=1e-6).max_size
        9
        >>> limit = qspcap.find_capacity(9, channel="depolarizing")
        >>> f"{limit.max_rate:.0e}", round(limit.failure, 2)
        ('1e-06', 0.1)
        >>> qspcap.find_capacity(device="quantinuum-h1").max_size
        0
        >>> qspcap.find_capacity(50, channel="depolarizing", compare=True).verdict.run
        'trotter'
    """
    require_choice("method", method, METHODS)
    limit = Limit.of(
        max_failure=max_failure, max_infidelity=max_infidelity, max_bias=max_bias, **limits
    )
    if observable is None and limit.merit.needs_observable:
        raise InputError(f"a limit on {limit.merit.name} needs an observable, such as mean-Z")
    if fold is not None:
        if method == "estimate" or system is None:
            raise InputError(
                "a fold is a simulation: it needs a system, and no method of estimating"
            )
        require_random_state(state, fold)
        method = "simulate"
    machine = None if device is None else read_device(device)
    if gate_set == "clifford-t" and channel is None and noise is None and machine is None:
        channel = "depolarizing"
    sought_channel = channel if rate is None else None
    noise = _in_gate_set(_whole_noise(channel, rate, reading, noise, machine), gate_set, precision)
    if longest:
        _check_longest(system, sought_channel, time if tau is None else tau)
    if system is None and (sought_channel or method == "simulate"):
        raise InputError("give a system, or a rate for which to estimate the largest chain")
    subject = _subject(system, tau, time, state, observable, seed)
    if isinstance(subject.system, PauliSum) and subject.tau is None and not longest:
        raise InputError("give the time to simulate, as tau or as a time")
    if limit.merit.needs_observable and subject.observable:
        most = 2 * subject.observable.operator.one_norm
        if limit.most >= most:
            raise InputError(
                f"no bias of {subject.observable.name} can pass {most:.3g}, so a limit of "
                f"{limit.most:g} says nothing: give it in the observable's own units"
            )
    # Beside other constructions, an order may be meant for one of those.
    ordered = [name for name, entry in CONSTRUCTIONS.items() if compare and entry.orders]
    require_choice("construction", construction, CONSTRUCTIONS)
    for name in ordered or [construction]:
        Design(construction=name, trotter_order=trotter_order, trotter_scheme=trotter_scheme)

    left_open = {Sought.SIZE: system is None, Sought.RATE: sought_channel, Sought.TIME: longest}
    question = Question(
        sought=next((sought for sought, is_open in left_open.items() if is_open), None),
        construction=construction,
        noise=noise,
        limit=limit,
        depth=depth,
        trotter_order=None if trotter_order is None else int(trotter_order),
        trotter_scheme=trotter_scheme,
        device=machine,
        method=method,
        fold=fold,
        relative_error=relative_error,
        seed=seed,
        calibration=calibration,
        progress=progress,
        curve=curve,
        precision=precision,
        time=time,
        state_title=_title(state),
        **subject._asdict(),
    )
    return answer_of(question, compare=compare)


class _Subject(NamedTuple):
    """The fields of a `Question` that say what is evolved, from which input, and for how long."""

    system: int | PauliSum | None
    tau: float | None
    state: State
    idle_qubits: int = 0
    observable: Observable | None = None


def _subject(
    system: Any, tau: float | None, time: float | None, state: State, observable: Any, seed: int
) -> _Subject:
    if time is not None and tau is not None:
        raise InputError("give one of --tau and --time")
    if system is None:
        if observable is not None:
            raise InputError("an observable needs a system: a chain, a model or a Hamiltonian")
        if (name := state_name(state)) not in NAMED_STATES:
            raise InputError(f"a chain of any size can start only from {', '.join(NAMED_STATES)}")
        check_tau(time or tau or 0)
        return _Subject(None, tau, str(name))
    whole = spin_chain(system, seed=seed) if isinstance(system, int) else as_pauli_sum(system)
    hamiltonian, state = without_idle_qubits(whole, state, observable)
    if time is not None:
        tau = tau_of(whole, None, time)
    check_tau(tau or 0)
    # A chain goes by its size, so that the calibration can answer for it.
    system = system if isinstance(system, int) else hamiltonian
    measured = None if observable is None else checked_observable(observable, hamiltonian)
    return _Subject(system, tau, state, whole.qubits - hamiltonian.qubits, measured)


def _title(state: State) -> str:
    if isinstance(state, np.ndarray):
        return "that was given"
    return state_name(state) or quote(state, 200)


def _in_gate_set(noise: Noise, gate_set: str | None, precision: float | None) -> Noise:
    if gate_set is not None:
        noise = replace(noise, hardware=replace(noise.hardware, gate_set=gate_set))
        if noise.hardware.gate_set != gate_set:
            raise InputError(f"these errors need the cnot gate set, and not {gate_set}")
    if precision is not None:
        if noise.hardware.gate_set != "clifford-t":
            raise InputError("a precision goes with the clifford-t gate set")
        Design(precision=precision)
    return noise


def _check_longest(system: object, sought_channel: str | None, tau: float | None) -> None:
    if system is None:
        raise InputError("the longest time needs a system: a chain or a Hamiltonian")
    if sought_channel:
        raise InputError("the longest time needs the channel's rate")
    if tau is not None:
        raise InputError("the longest time is what is sought, so give no tau or time")


def _whole_noise(
    channel: str | None,
    rate: float | None,
    reading: str | None,
    noise: Noise | None,
    machine: Device | None,
) -> Noise:
    """All the errors that were given."""
    gives_both = noise is not None and (channel is not None or rate is not None)
    if gives_both or (channel is None and noise is None and machine is None):
        raise InputError("give either a channel, with or without a rate, a noise file or a device")
    if machine is not None and (channel is None) != (rate is None):
        raise InputError("a channel that is added to a device needs its name and its rate")
    if reading is not None and channel != "over-rotation":
        raise InputError("a reading goes with the over-rotation channel; a noise names its own")
    if channel is not None:
        rate = _SOME_RATE if rate is None else rate
        noise = Noise.of(channel, rate, reading=DEFAULT_READING if reading is None else reading)
    return (machine.noise if machine else Noise()).joined(noise or Noise())
