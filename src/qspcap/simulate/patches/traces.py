"""An observable against time under a product formula: exact, noiseless and noisy.

Runs without faults are few, and take wide patches. Faults need thousands of trials, which take
narrow ones. The exact values are those of a formula whose steps are too short to matter, read at
every step and joined by a spline, so that one run serves any times.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, cached_property, lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from qspcap.circuit.options import Options
from qspcap.circuit.trotter.formula import BLANES_MOAN, Formula, Splitting
from qspcap.noise.channels import Noise
from qspcap.noise.weights import Reals
from qspcap.seeds import derive_seed
from qspcap.simulate.accuracy import ROUNDING_ERROR, SHIFT_ERROR, SPLINE_ERROR
from qspcap.simulate.means import AS_READ, NORM, TRUE
from qspcap.simulate.observed import UNKNOWN, Moment
from qspcap.simulate.patches.cover import OutOfReach, Track, widening_sum
from qspcap.simulate.patches.lattice import Level, Part, Patches
from qspcap.simulate.patches.steps import formula_steps
from qspcap.simulate.trotter_effort import traced_stage_seconds
from qspcap.values import Value


class Widths(NamedTuple):
    """How wide the runs are. The defaults are round choices, which take seconds on one core.

    Attributes:
        patches: For runs without faults, each width and the most patches that are run at it.
        whole: A system of up to so many qubits has those runs whole.
        noisy: The width of the trials with faults.
        noisy_whole: A system of up to so many qubits has those whole too.
    """

    patches: dict[int, int] = {6: 1024, 10: 128, 14: 32, 18: 12}  # noqa: RUF012 (never changed)
    whole: int = 21
    noisy: int = 12
    noisy_whole: int = 14


# The next two are shares of the observable's 1-norm, and round choices. Patches are widened until
# their error is under the first, and give no value where it is over the second.
_TOLERANCE = 3e-4
_MOST_ERROR = 0.04
# The reach is found at other times than a circuit's, and so with this share of that error.
_REACH_MARGIN = 0.9
# A step of the exact run turns the busiest qubit by so many radians. Its spline has this degree,
# and so many steps to spare at each end.
_EXACT_TURN = 0.5
_SPLINE_DEGREE = 7
_SPLINE_MARGIN = 4
_EXACT_DESIGN = Options().with_splitting(Splitting(4, BLANES_MOAN))
# Round choices: the most terms that share the trials, and the fewest trials for each.
_MOST_NOISY_TERMS = 128
_LEAST_TRIALS = 4
# Round choices. Unless their number is given, there are as many trials as take so many seconds on
# one core, within these bounds.
_TRIAL_SECONDS = 3.0
_USUAL_TRIALS = (200, 4000)
MOST_WHOLE_QUBITS = 26


class FormulaRun(NamedTuple):
    """One circuit: a product formula's design, its tau and its steps."""

    design: Options
    tau: float
    steps: int

    @property
    def stages(self) -> int:
        """The stages of all its steps."""
        return Formula.of(self.design.splitting, self.steps).stages


class Tracer:
    """The traces of one system, input and observable, under any formula and noise.

    A system that patches do not suit is run whole, if it has up to `MOST_WHOLE_QUBITS`.

    Attributes:
        patches: The system, with its patches.
        levels: The widths of the runs without faults.
        noisy_level: That of the trials.
    """

    def __init__(self, patches: Patches, widths: Widths) -> None:
        self.patches = patches
        qubits = patches.hamiltonian.qubits
        self.levels, self.noisy_level = [patches.whole], patches.whole
        try:
            if qubits > widths.noisy_whole:
                levels = patches.levels(widths.patches)
                self.levels = levels if qubits > widths.whole else self.levels
                self.noisy_level = patches.terms(widths.noisy, _MOST_NOISY_TERMS)
        except OutOfReach as error:
            if qubits > max(widths.whole, MOST_WHOLE_QUBITS):
                raise OutOfReach(
                    f"{qubits:,} qubits are too many to run whole, and {error}"
                ) from None
        self._norm = patches.observable.operator.one_norm
        self._exact_runs: dict[tuple[Part, int, float], tuple[list[float], Iterator[Reals]]] = {}
        self._steps = lru_cache(maxsize=4)(self._list_steps)
        self._readings = lru_cache(maxsize=4096)(self._read)
        self._spline = cache(self._find_spline)

    @property
    def method(self) -> str:
        """What an answer calls this way of running."""
        is_whole = self.noisy_level[0] == self.patches.hamiltonian.qubits
        return "simulated" if is_whole else "patches"

    def _list_steps(self, run: FormulaRun, noise: Noise) -> Any:
        design, tau, steps = run
        return formula_steps(self.patches.hamiltonian, tau, steps, design, noise)

    def _read(self, run: FormulaRun, noise: Noise, part: Part, width: int) -> Reals:
        """The readings of a run with no fault, each over its norm."""
        steps = self._steps(run, Noise(noise.channels))
        readings, _ = self.patches.run(part, width, steps, noise).fault_free()
        return readings / readings[:, NORM, None]

    def _noiseless(self, run: FormulaRun, noise: Noise, part: Part, width: int) -> Reals:
        # Unless gates are over-rotated, this is then the same run as the next method's.
        exact_gates = Noise((), noise.without_faults.hardware)
        return self._readings(run, exact_gates, part, width)[:, TRUE]

    def _steady(self, run: FormulaRun, noise: Noise, part: Part, width: int) -> Reals:
        return self._readings(run, noise.without_faults, part, width)[:, AS_READ]

    def _sum(self, value_of: Callable[[Part, int], Reals], widest: int | None = None) -> Track:
        return widening_sum(self._up_to(widest), value_of, _TOLERANCE * self._norm)

    def _up_to(self, widest: int | None) -> list[Level]:
        return [level for level in self.levels if level[0] <= (widest or level[0])] or self.levels

    def stage_seconds(self, level: Level) -> float:
        """The time of one stage of a formula on one patch of this level."""
        hamiltonian, (width, draw) = self.patches.hamiltonian, level
        terms = len(hamiltonian.terms) * width / hamiltonian.qubits
        return traced_stage_seconds(width, terms, len(next(iter(draw.weights))))

    def seconds(self, run: FormulaRun, trials: int, widest: int | None = None) -> float:
        """The time of a run without faults up to this width, and of so many trials."""
        patches = (
            len(level[1].weights) * self.stage_seconds(level) for level in self._up_to(widest)
        )
        return run.stages * (sum(patches) + trials * self.stage_seconds(self.noisy_level))

    def usual_trials(self, run: FormulaRun) -> int:
        """The number of trials that can be run in a few seconds."""
        seconds = run.stages * self.stage_seconds(self.noisy_level)
        return int(np.clip(_TRIAL_SECONDS / seconds, *_USUAL_TRIALS))

    def reach(self, longest: float, margin: float = _REACH_MARGIN) -> float:
        """The time up to which the exact values have converged, or else `longest`."""
        step = math.copysign(_EXACT_TURN / self.patches.hamiltonian.local_norm, longest)
        steps = 0
        while self.levels[1:] and steps < longest / step:
            steps += max(_SPLINE_MARGIN, steps // 4)
            times = step * np.arange(steps + 1).clip(max=longest / step)
            if not (known := self._is_known(self._exact_sum(times), margin)).all():
                return step * max(0.5, int(known.sum()) - 1)
        return longest

    def require_reach(self, time: float) -> None:
        """Refuse a time at which there is no exact value to measure a bias from."""
        if abs(reach := self.reach(time, margin=1.0)) < abs(time):
            raise OutOfReach(
                f"the patches have not converged at a time of {time:.3g}, so they give no bias "
                f"there: they reach {reach:.3g}"
            )

    def times(self, run: FormulaRun) -> Reals:
        """The start, and the end of each step."""
        return np.linspace(0, run.tau / self.patches.hamiltonian.one_norm, run.steps + 1)

    def _exact(self, times: Reals, part: Part, width: int) -> Reals:
        step = math.copysign(_EXACT_TURN / self.patches.hamiltonian.local_norm, times[-1])
        values: Reals = self._spline(part, width, step, math.ceil(times[-1] / step))(times / step)
        return values

    def _find_spline(self, part: Part, width: int, step: float, steps: int) -> Any:
        """A spline is poor near its ends, so the run goes some way past both."""
        from scipy.interpolate import make_interp_spline

        before = self._stepped(part, width, -step, _SPLINE_MARGIN)[:0:-1]
        after = self._stepped(part, width, step, steps + _SPLINE_MARGIN)
        return make_interp_spline(range(-len(before), len(after)), before + after, _SPLINE_DEGREE)

    def _stepped(self, part: Part, width: int, step: float, steps: int) -> list[float]:
        """The exact values from time 0, at so many steps. A run goes on from where it stopped."""
        if (key := (part, width, step)) not in self._exact_runs:
            one_step = FormulaRun(_EXACT_DESIGN, step * self.patches.hamiltonian.one_norm, 1)
            stepper = self.patches.run(part, width, self._steps(one_step, Noise()), Noise())
            self._exact_runs[key] = ([], stepper.repeated())
        values, later = self._exact_runs[key]
        values += (one[TRUE] / one[NORM] for one in islice(later, max(0, steps + 1 - len(values))))
        return values[: steps + 1]

    def _exact_sum(self, times: Reals) -> Track:
        return self._sum(lambda part, width: self._exact(times, part, width))

    def exact(self, times: Reals) -> list[Value]:
        """The observable under exp(−iHt), at times that go outward from 0."""
        exact = self._exact_sum(times)
        return _where_known(self._as_mean(exact, times), self._is_known(exact))

    def noiseless(self, run: FormulaRun, noise: Noise) -> Track:
        """The observable with perfect gates, less its constant."""
        return self._sum(lambda part, width: self._noiseless(run, noise, part, width))

    def own_error(self, run: FormulaRun, noise: Noise, widest: int | None = None) -> Track:
        """Noiseless − exact, from patches of up to this width."""
        times = self.times(run)
        return self._sum(
            lambda part, width: (
                self._noiseless(run, noise, part, width) - self._exact(times, part, width)
            ),
            widest,
        )

    def steady_shift(self, run: FormulaRun, noise: Noise, widest: int | None = None) -> Track:
        """The shift from readout and over-rotation, which need no trials."""
        return self._sum(
            lambda part, width: (
                self._steady(run, noise, part, width) - self._noiseless(run, noise, part, width)
            ),
            widest,
        )

    def fault_shift(self, run: FormulaRun, noise: Noise, trials: int) -> tuple[Track, Reals]:
        """The shift from faults, and the values that it is from. Both are of narrow patches."""
        width, draw = self.noisy_level
        steps, whole_weight = self._steps(run, noise), sum(draw.weights.values())

        @cache
        def without_faults(part: Part) -> Reals:
            return self._steady(run, noise, part, width)

        @cache
        def shift(part: Part) -> Track:
            share = max(_LEAST_TRIALS, round(trials * draw.weights[part] / whole_weight))
            seed = derive_seed(self.patches.seed, "faults", part[0].paulis)
            return self.patches.run(part, width, steps, noise).shift(
                without_faults(part), share, seed
            )

        total = draw.total(lambda part: shift(part).values)
        # The scatter of a sample of the terms has that of their trials in it.
        if not draw.draws:
            errors = [weight * shift(part).stderr for part, weight in draw.weights.items()]
            total = total._replace(stderr=np.linalg.norm(errors, axis=0))
        return total, draw.total(without_faults).values

    def moments(self, run: FormulaRun, noise: Noise, trials: int) -> list[Moment]:
        """The observable at the start, and after each step."""
        times = self.times(run)
        noiseless = self.noiseless(run, noise)
        shift = self.steady_shift(run, noise)
        noisy = self._sum(lambda *patch: self._steady(run, noise, *patch))
        sampling = np.zeros_like(times)
        if noise.is_stochastic:
            (of_faults, sampling), narrow = self.fault_shift(run, noise, trials)
            patch_error = np.zeros_like(times)
            if self.method == "patches":
                lost = _share_lost(narrow, of_faults)
                missed = lost * (noisy.values - narrow)
                of_faults = of_faults - missed
                own = SHIFT_ERROR * np.maximum.accumulate(abs(of_faults))
                patch_error = np.hypot(own, np.maximum.accumulate(abs(missed)))
                shift = shift.plus(Track(0 * lost, lost * noisy.stderr))
                noisy = noisy._replace(stderr=(1 - lost) * noisy.stderr)
            shift, noisy = (one.plus(Track(of_faults, patch_error)) for one in (shift, noisy))
        sampled = Track(0 * times, sampling)
        exact = self._exact_sum(times)
        # Long steps keep an error more local than exp(−iHt) does, so a circuit may converge alone.
        has_exact = self._is_known(exact)
        has_noiseless, has_noisy = (has_exact | self._is_known(one) for one in (noiseless, noisy))
        columns = (
            _where_known(self._as_mean(exact, times), has_exact),
            _where_known(self._as_mean(noiseless, times), has_noiseless),
            _where_known(self._as_mean(noisy.plus(sampled), times), has_noisy),
            _where_known(self.own_error(run, noise).plus(self._rounding(times)), has_exact),
            _where_known(shift.plus(sampled), has_noiseless & has_noisy),
        )
        return [Moment(*row) for row in zip(times.tolist(), *columns, strict=True)]

    def _is_known(self, track: Track, margin: float = 1.0) -> np.ndarray:
        return np.maximum.accumulate(track.stderr) <= margin * _MOST_ERROR * self._norm

    def _rounding(self, times: Reals) -> Track:
        turn = self.patches.hamiltonian.local_norm * abs(times)
        return Track(0 * times, self._norm * (SPLINE_ERROR + ROUNDING_ERROR * turn))

    def _as_mean(self, track: Track, times: Reals) -> Track:
        constant = self.patches.observable.operator.identity
        return track._replace(values=track.values + constant).plus(self._rounding(times))

    def variances(self, run: FormulaRun) -> list[float]:
        """That of one noiseless shot at the end, for each of the observable's settings.

        It is the sum over the terms of each one's covariance with those that lie within its patch.
        """
        width, draw = self.noisy_level
        steps, patches = self._steps(run, Noise()), self.patches

        def covariances(part: Part) -> Reals:
            _, state = patches.run(part, width, steps, Noise()).fault_free()
            by_setting = np.zeros(len(patches.observable.settings))
            for number in {self._setting_of[paulis] for _, paulis in part}:
                own = [term for term in part if self._setting_of[term.paulis] == number]
                every = patches.meter(patches.observable.settings[number][1], part, width)
                by_setting[number] = patches.meter(own, part, width).covariance(every, state)
            return by_setting

        return list(draw.total(covariances).values)

    @cached_property
    def _setting_of(self) -> dict[object, int]:
        settings = enumerate(self.patches.observable.settings)
        return {paulis: number for number, (_, terms) in settings for _, paulis in terms}


def _where_known(track: Track, is_known: np.ndarray) -> list[Value]:
    values = map(Value, track.values.tolist(), track.stderr.tolist())
    return [value if known else UNKNOWN for value, known in zip(values, is_known, strict=True)]


def _share_lost(signal: Reals, shift: Reals) -> Reals:
    """The share of a signal that faults have taken by each time.

    It is the least-squares fit of a share that grows in proportion to the time, which is steady
    where the signal passes through zero. Faults take that share of what narrow patches miss, too.
    """
    ramp = np.arange(signal.size) * signal
    fitted = -np.cumsum(ramp * shift) / np.cumsum(ramp**2).clip(min=1e-30)
    share: Reals = (np.arange(signal.size) * fitted).clip(0, 1)
    return share
