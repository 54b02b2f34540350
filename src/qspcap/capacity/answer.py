"""What a capacity question returns."""

from dataclasses import dataclass, field

from qspcap.algorithms.limit import Limit
from qspcap.algorithms.run import Budget, Run
from qspcap.values import Value


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """Which construction to run.

    Attributes:
        run: Its name. It is None if none can be run within the limit, or if answers are missing.
        is_clear: Whether it leads every other algorithm by over two standard errors.
        sentence: The verdict and its grounds, in plain words.
        unanswered: For each construction that has no answer, the reason.
    """

    run: str | None
    is_clear: bool
    sentence: str
    unanswered: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Answer(Run):
    """The result of `find_capacity`: how one run does, and any limit that was asked for.

    Every answer describes a single run, at the depth that was given or else at the best one. If the
    question was the highest rate, the largest chain or the longest time, this is the run there.
    docs/capacity.md says what the standard errors of each method cover.

    Attributes:
        method: How the answer was found. It is "calibrated" for a chain answered from stored
            runs, "simulated" or "folded" for a fresh simulation, and "estimated" where the chain's
            fits were applied to another Hamiltonian. It is "patches" for a product formula on a
            lattice that is too large to run whole.
        construction: The name of the circuit's construction, such as "paper", "lean" or "trotter".
        echo: The circuit's echo against over-rotation: "none", "plain" or "symmetric".
        tau: The time of evolution multiplied by the Hamiltonian's 1-norm.
        depth: The number of queries, the paper's m, or a product formula's steps.
        failure: The probability that post-selection rejects the run.
        failure_stderr: The standard error of `failure`.
        infidelity: One minus the fidelity of an accepted run with the exact evolution.
        infidelity_stderr: The standard error of `infidelity`.
        max_rate: The highest error rate, for each qubit of each gate, that keeps within the
            limit. It is None unless that was the question.
        max_rate_stderr: The standard error of `max_rate`.
        max_size: The number of sites in the largest chain that keeps within the limit and fits
            on the device. It is None unless that was the question. It is 0 if even two sites do
            not, and the other fields then describe the chain of two.
        max_size_range: The values of `max_size` if the limited score were two standard errors
            higher, and two lower.
        fold: The width in qubits of the folded runs behind the answer, or None if there are none.
        outside: The ways in which a question about a chain goes beyond the calibration's runs,
            among "channel", "rate", "size", "time" and "over-rotation". If there are none, None.
        max_tau: The longest tau that keeps within the limit. It is None unless that was the
            question. It is 0 if none does, and the other fields then describe the shortest circuit.
            It takes no account of the device's number of qubits, as `feasible` does.
        max_tau_range: As `max_size_range`, for `max_tau`.
        max_time: `max_tau` divided by the Hamiltonian's 1-norm.
        limit: The limit, as {"failure": 0.1} or {"infidelity": 0.01} or {"bias": 0.05}.
        feasible: Whether the run keeps within the limit, and fits on the device.
        is_clear: False if it is too close to call whether the limit is met, which is within two
            standard errors. It is None if a size, rate or time was found, since that has its error.
        qubits: The number of qubits in the circuit.
        two_qubit_depth: Its layers of gates on two or more qubits, in the machine's own gates and
            with its SWAPs if there is one. It is None if the circuit is too large to build.
        repeats: The expected number of runs for one success, 1 / (1 − failure). It is None if no
            run succeeds.
        error_reduction: The factor by which every error rate must fall, and T1 and T2 rise, for
            the run to meet the limit. It is None if the run meets it, or if no factor would do.
        error_reduction_stderr: The standard error of `error_reduction`.
        budget: The shares of the limited quantity, which is named in `of`, as the dictionaries
            `sources` and `subcircuits`.
        curve: If it was asked for, the model at a range of times. Each point has `tau`, `depth`,
            and failure and infidelity with their errors.
        device: The name of the device, or None if only a noise was given.
        sentence: The answer in plain words.
        notes: What it rests on, and where it goes beyond that, with a line for each.
        trotter_order: The order of a product formula. It is None for QSP.
        trotter_scheme: Its scheme, "suzuki" or "blanes-moan". It is None for QSP.
        reading: How the gates are over-rotated, as in `Channel`. It is None if they are not.
        time: The time t, which is `tau` divided by the Hamiltonian's 1-norm.
        state: The input for which the scores hold, if one was given. It is "random" where the
            method holds only for random inputs.
        precision: In the "clifford-t" gate set, that of each rotation. Otherwise it is None.
        logical_counts: What `logical_counts` gives for the circuit. In "clifford-t", each rotation
            counts as the T gates of a typical synthesis.
        observable: If one was given, its `Observed` values at this time, with the worst bias up to
            it and the shots that it needs.
        trace: With an observable and `curve`, its `Moment` at the start and at later times, each
            with a `time` and the `exact`, `noiseless` and `noisy` values.
        exact_curve: Then also its exact value at close times, as pairs of a time and a value.
        is_lower_bound: True if `max_tau` is only where the runs' reach ends, or where a bound on
            the bias meets the limit. Otherwise it is None.
        others: With `compare`, the answers of the other constructions.
        verdict: With `compare`, which to run. It has the construction's name as `run`, which is
            None if there is no verdict; whether its lead `is_clear` of the errors; a `sentence`;
            and under `unanswered` the reason for each answer that is missing.

    Example:
        >>> import qspcap
        >>> answer = qspcap.find_capacity(11, channel="depolarizing", rate=1e-7)
        >>> answer.method, answer.tau, round(answer.failure, 2)
        ('calibrated', 121.0, 0.02)
        >>> answer.max_rate is None
        True
    """

    max_rate: float | None = None
    max_rate_stderr: float | None = None
    max_size: int | None = None
    max_size_range: tuple[int, int] | None = None
    max_tau: float | None = None
    max_tau_range: tuple[float, float] | None = None
    max_time: float | None = None
    limit: dict[str, float] | None = field(default=None, hash=False)
    feasible: bool | None = None
    is_clear: bool | None = None
    two_qubit_depth: int | None = None
    repeats: float | None = None
    error_reduction: float | None = None
    error_reduction_stderr: float | None = None
    budget: Budget | None = field(default=None, hash=False)
    curve: tuple[Run, ...] | None = field(default=None, repr=False)
    device: str | None = None
    sentence: str | None = None
    notes: tuple[str, ...] = field(default=(), repr=False)
    others: tuple["Answer", ...] | None = field(default=None, repr=False)
    verdict: Verdict | None = field(default=None, hash=False)
    time: float | None = None
    is_lower_bound: bool | None = None
    exact_curve: tuple[tuple[float, Value], ...] | None = field(default=None, repr=False)
    logical_counts: dict[str, int] | None = field(default=None, hash=False, repr=False)


def limit_of(answer: Answer) -> Limit:
    """The limit that an answer was held to."""
    return Limit.of(**{f"max_{name}": most for name, most in (answer.limit or {}).items()})
