"""The worst bias of a product formula's observable, and the formula that makes it least.

It is checked after every step. Long steps would leave gaps, which are filled by circuits of one
shorter step, and of as many steps that end a little earlier.
"""

import math
from copy import copy

import numpy as np

from qspcap.algorithms.patience import Patience
from qspcap.algorithms.trotter.causes import Causes
from qspcap.algorithms.window import checks_in
from qspcap.circuit.design import Design
from qspcap.circuit.trotter.formula import Formula, splittings
from qspcap.noise.channels import Noise
from qspcap.simulate.observed import Moment
from qspcap.simulate.patches.traces import FormulaRun, Tracer
from qspcap.values import Value

# All of these are round choices.
_MOST_CHECKS_IN_A_STEP = 8
# A search for the best formula has narrower patches, and so large a share of the usual trials.
_SEARCH_WIDTH = 14
_PILOT_SHARE = 0.25
# These two are shares of the observable's 1-norm. 1% of the first is what rounding leaves.
_LEAST_LIMIT = 3e-3
_SATURATED = 0.2


class Biases(Causes):
    """The causes of a bias, in place of hazards, from the runs of a `Tracer`.

    In a search, faults are simulated only for a first guess. At each time, their shift in any other
    formula is taken to be in proportion to its count of faults so far.
    """

    resolution = 0.05
    power = 1

    def __init__(
        self, tracer: Tracer, design: Design, noise: Noise, patience: Patience, limit: float = 0.0
    ) -> None:
        """A search stops adding steps where the formula's error is some 1% of `limit`."""
        super().__init__(tracer.patches.hamiltonian, design, noise.hardware)
        self.tracer = tracer
        self.method = tracer.scope.method(noise)
        norm = tracer.patches.observable.operator.one_norm
        self.negligible = min(norm, max(_LEAST_LIMIT * norm, limit))
        self.saturated = _SATURATED * norm
        self._patience = patience
        self._noise = Noise()
        # The faults' shift for each unit of their hazard so far, at evenly spaced times from 0.
        self._sensitivity = np.zeros(2)

    def under(self, tau: float, noise: Noise) -> "Biases":
        """The causes for one search, whose count of faults is matched to their worst shift."""
        matched = copy(self)
        matched._noise = noise
        first, *_ = splittings(self.design.trotter_order, self.design.trotter_scheme)
        guess = self.as_built(self.first_guess(first, tau), tau)
        if guess.steps and (counted := sum(self.fault_hazards(guess, tau, noise).values())):
            run = self._window(guess, tau)[0]
            trials = round(_PILOT_SHARE * self.tracer.scope.usual_trials(run.stages))
            self._spend(run, trials, _SEARCH_WIDTH)
            shifts = self.tracer.fault_shift(run, noise, trials)[0].values
            matched.fault_gain = Value(float(abs(shifts).max()) / counted)
            per_step = shifts[1:] / np.arange(1, run.steps + 1)
            relative = per_step * run.steps / (abs(shifts).max() or 1)
            matched._sensitivity = np.append(relative[0], relative)
        return matched

    def _window(self, formula: Formula, tau: float) -> list[FormulaRun]:
        """The formula's own run, and then those that fill the gaps between its steps."""
        steps = max(1, self.as_built(formula, tau).steps)
        checks = checks_in(self.hamiltonian, tau / steps, _MOST_CHECKS_IN_A_STEP)
        design = self.design.with_splitting(formula.splitting)
        step, shares = tau / steps, [number / checks for number in range(1, checks)]
        first = [FormulaRun(design, step * (1 - share), 1) for share in shares]
        last = [FormulaRun(design, tau - step * share, steps) for share in (0, *shares)]
        return last + first * (steps > 1)

    def _spend(self, run: FormulaRun, trials: int, widest: int | None = None) -> None:
        seconds = self.tracer.scope.seconds(run.stages, trials, widest)
        self._patience.spend(seconds, "tracing the observable for so long would take too long")

    def own_hazard(self, formula: Formula, tau: float) -> Value:
        """What the formula's own error adds to the worst shift, which may be at another time."""
        window, sensitivity = self._window(formula, tau), self._sensitivity
        worst, of_faults = 0.0, sum(self.fault_hazards(formula, tau, self._noise).values())
        for run in window:
            self._spend(run, 0, _SEARCH_WIDTH)
            own = self.tracer.own_error(run, self._noise, _SEARCH_WIDTH).values
            times = np.linspace(0, run.tau / tau if tau else 0, own.size)
            so_far = of_faults * np.arange(own.size) / window[0].steps
            shifts = so_far * np.interp(times, np.linspace(0, 1, sensitivity.size), sensitivity)
            worst = max(worst, float((abs(own) + abs(shifts)).max()))
        return Value(max(0.0, worst - of_faults))

    def over_rotation_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """The worst shift from over-rotation, with that from readout."""
        is_over_rotated = bool(noise.active("over-rotation"))
        return Value(self.steady_shift(formula, tau, noise) if is_over_rotated else 0.0)

    def steady_shift(self, formula: Formula, tau: float, noise: Noise) -> float:
        """The worst shift from the errors that need no trials."""
        run = self._window(formula, tau)[0]
        return float(abs(self.tracer.steady_shift(run, noise, _SEARCH_WIDTH).values).max())

    def coherent_hazard(self, formula: Formula, tau: float, noise: Noise) -> Value:
        """The sum of the two above, since they cancel only by luck."""
        return self.own_hazard(formula, tau).plus(self.over_rotation_hazard(formula, tau, noise))

    def traced(
        self, formula: Formula, tau: float, noise: Noise, effort: float
    ) -> tuple[list[Moment], list[float]]:
        """The moments of the whole window in order, and the variances at its end.

        `effort` multiplies the usual number of trials.
        """
        window = self._window(formula, tau)
        trials = math.ceil(effort * self.tracer.scope.usual_trials(window[0].stages))
        moments: dict[float, Moment] = {}
        for run in reversed(window):
            share = trials if run is window[0] else math.ceil(trials / len(window))
            self._spend(run, share if noise.is_stochastic else 0)
            moments |= {moment.time: moment for moment in self.tracer.moments(run, noise, share)}
        in_order = sorted(moments.values(), key=lambda moment: abs(moment.time))
        return in_order, self.tracer.variances(window[0])
