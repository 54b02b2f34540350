"""An observable against time under a product formula: exact, noiseless and noisy."""

from functools import cache, cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from qspcap.circuit.options import Options
from qspcap.circuit.trotter.formula import Formula
from qspcap.hamiltonian.observables import Observable
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.noise.channels import Noise
from qspcap.noise.weights import Reals
from qspcap.seeds import derive_seed
from qspcap.simulate.accuracy import SHIFT_ERROR
from qspcap.simulate.means import AS_READ, NORM, TRUE, covariance
from qspcap.simulate.observed import Moment
from qspcap.simulate.patches.cover import Track
from qspcap.simulate.patches.exact_values import ExactValues
from qspcap.simulate.patches.lattice import Part, Patches
from qspcap.simulate.patches.steps import ListedStep, formula_steps
from qspcap.simulate.patches.widths import Scope, Widths
from qspcap.simulate.states import State
from qspcap.values import TINY

# A round choice, of the fewest trials for one term.
_LEAST_TRIALS = 4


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

    Attributes:
        patches: The system, with its patches.
        scope: The widths at which those are run.
        exact: The values under exp(−iHt).
    """

    def __init__(
        self,
        hamiltonian: PauliSum,
        state: State,
        observable: Observable,
        seed: int,
        widths: Widths | None = None,
    ) -> None:
        self.patches = Patches(hamiltonian, state, observable, seed)
        self.scope = Scope(self.patches, widths or Widths())
        self.exact = ExactValues(self.scope)
        # The sizes are round choices. The second holds every patch of a few formulas.
        self._steps = lru_cache(maxsize=4)(self._list_steps)
        self._readings = lru_cache(maxsize=4096)(self._read)

    def _list_steps(self, run: FormulaRun, noise: Noise) -> list[ListedStep]:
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

    def times(self, run: FormulaRun) -> Reals:
        """The start, and the end of each step."""
        return np.linspace(0, run.tau / self.patches.hamiltonian.one_norm, run.steps + 1)

    def noiseless(self, run: FormulaRun, noise: Noise) -> Track:
        """The observable with perfect gates."""
        total = self.scope.total(partial(self._noiseless, run, noise))
        return self.scope.mean(total, self.times(run))

    def own_error(self, run: FormulaRun, noise: Noise, widest: int | None = None) -> Track:
        """Noiseless − exact, from patches of up to this width."""
        times = self.times(run)
        return self.scope.total(
            lambda part, width: (
                self._noiseless(run, noise, part, width) - self.exact.of_patch(times, part, width)
            ),
            widest,
        )

    def steady_shift(self, run: FormulaRun, noise: Noise, widest: int | None = None) -> Track:
        """The shift from readout and over-rotation, which need no trials."""
        return self.scope.total(
            lambda part, width: (
                self._steady(run, noise, part, width) - self._noiseless(run, noise, part, width)
            ),
            widest,
            is_over_rotated=bool(noise.active("over-rotation")),
        )

    def fault_shift(self, run: FormulaRun, noise: Noise, trials: int) -> tuple[Track, Reals]:
        """The shift from faults, and the values that it is from. Both are of narrow patches."""
        width, draw = self.scope.noisy_level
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

        # The scatter of the terms that were drawn has that of their trials in it.
        total = draw.total(lambda part: shift(part).values)
        for part, weight in draw.weights.items():
            if part not in draw.drawn:
                total = total.plus(Track(0 * total.values, weight * shift(part).stderr))
        return total, draw.total(without_faults).values

    def moments(self, run: FormulaRun, noise: Noise, trials: int) -> list[Moment]:
        """The observable at the start, and after each step."""
        times, scope = self.times(run), self.scope
        constant = self.patches.observable.operator.identity
        noiseless, shift = self.noiseless(run, noise), self.steady_shift(run, noise)
        noisy = noiseless.plus(shift)
        sampling = Track(0 * times, 0 * times)
        if noise.is_stochastic:
            sampled, narrow = self.fault_shift(run, noise, trials)
            sampling = sampling._replace(stderr=sampled.stderr)
            of_faults = Track(sampled.values, 0 * times)
            if scope.method(noise) == "patches":
                of_faults, lost = _as_if_wide(sampled.values, narrow, noisy.values - constant)
                shift = shift.plus(Track(0 * times, lost * noisy.stderr))
                noisy = noisy._replace(stderr=(1 - lost) * noisy.stderr)
            shift, noisy = shift.plus(of_faults), noisy.plus(of_faults)
        exact = self.exact.track(times)
        # Long steps keep an error more local than exp(−iHt) does, so a circuit may converge alone.
        has_exact = scope.has_converged(exact)
        has_noiseless, has_noisy = (
            has_exact | scope.has_converged(one) for one in (noiseless, noisy)
        )
        columns = (
            scope.values(exact, times, has_exact),
            scope.values(noiseless, times, has_noiseless),
            scope.values(noisy.plus(sampling), times, has_noisy),
            scope.values(self.own_error(run, noise), times, has_exact),
            shift.plus(sampling).where(has_noiseless & has_noisy),
        )
        return [Moment(*row) for row in zip(times.tolist(), *columns, strict=True)]

    def variances(self, run: FormulaRun) -> list[float]:
        """That of one noiseless shot at the end, for each of the observable's settings.

        It is the sum over the terms of each one's covariance with those that lie within its patch.
        """
        width, draw = self.scope.noisy_level
        steps, patches = self._steps(run, Noise()), self.patches

        @cache
        def covariances(part: Part) -> Reals:
            _, state = patches.run(part, width, steps, Noise()).fault_free()
            by_setting = np.zeros(len(patches.observable.settings))
            for number in {self._setting_of[paulis] for _, paulis in part}:
                own = [term for term in part if self._setting_of[term.paulis] == number]
                every = patches.observable.settings[number][1]
                first, second = (patches.within(terms, part, width) for terms in (own, every))
                by_setting[number] = covariance(first, second, state)
            return by_setting

        return list(draw.total(covariances).values)

    @cached_property
    def _setting_of(self) -> dict[object, int]:
        settings = enumerate(self.patches.observable.settings)
        return {paulis: number for number, (_, terms) in settings for _, paulis in terms}


def _as_if_wide(shift: Reals, narrow: Reals, wide: Reals) -> tuple[Track, Reals]:
    """The faults' shift for wide patches, and the share of the signal that they have taken.

    `shift` is that of the `narrow` values. Faults take the same share of what those miss, and the
    whole of that correction is counted as an error. The share is fitted as one that grows in
    proportion to the time, so that it is steady where the signal passes through zero.
    """
    steps = np.arange(narrow.size)
    ramp = steps * narrow
    lost = (-steps * np.cumsum(ramp * shift) / np.cumsum(ramp**2).clip(min=TINY)).clip(0, 1)
    correction = lost * (narrow - wide)
    largest = np.maximum.accumulate(abs(np.array([shift + correction, correction])), axis=1)
    return Track(shift + correction, np.hypot(SHIFT_ERROR * largest[0], largest[1])), lost
