"""An observable under exp(−iHt), and the time up to which patches can tell it.

The values are those of a formula whose steps are too short to matter. They are read at every step
and joined by a spline, so that one run serves any times.
"""

import math
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice
from typing import Any

import numpy as np

from qspcap.circuit.options import Options
from qspcap.circuit.trotter.formula import BLANES_MOAN, Splitting
from qspcap.noise.channels import Noise
from qspcap.noise.weights import Reals
from qspcap.simulate.means import NORM, TRUE
from qspcap.simulate.patches.cover import OutOfReach, Track
from qspcap.simulate.patches.lattice import Part
from qspcap.simulate.patches.steps import formula_steps
from qspcap.simulate.patches.widths import Scope
from qspcap.values import Value

# All of these are round choices.
# The reach is found at other times than a circuit's, and so with this share of the error allowed.
_REACH_MARGIN = 0.9
# A step of the exact run turns the busiest qubit by so many radians. Its spline has this degree,
# and so many steps to spare at each end.
_EXACT_TURN = 0.5
_SPLINE_DEGREE = 7
_SPLINE_MARGIN = 4
_EXACT_DESIGN = Options().with_splitting(Splitting(4, BLANES_MOAN))


class ExactValues:
    """Those of one system, input and observable. Times must go outward from 0."""

    def __init__(self, scope: Scope) -> None:
        self._scope, self._patches = scope, scope.patches
        hamiltonian = scope.patches.hamiltonian
        self._runs: dict[tuple[Part, int, float], tuple[list[float], Iterator[Reals]]] = {}
        self._spline = cache(self._find_spline)
        self._one_step = cache(
            lambda time: formula_steps(
                hamiltonian, time * hamiltonian.one_norm, 1, _EXACT_DESIGN, Noise()
            )
        )

    def at(self, times: Reals) -> list[Value]:
        """The values, as far as they have converged."""
        track = self.track(times)
        return self._scope.values(track, times, self._scope.has_converged(track))

    def track(self, times: Reals) -> Track:
        """The values, whatever their errors."""
        return self._scope.mean(self._scope.total(partial(self.of_patch, times)), times)

    def reach(self, longest: float, margin: float = _REACH_MARGIN) -> float:
        """The time up to which the exact values have converged, or else `longest`."""
        step = math.copysign(_EXACT_TURN / self._patches.hamiltonian.local_norm, longest)
        steps = 0
        while self._scope.levels[1:] and steps < longest / step:
            steps += max(_SPLINE_MARGIN, steps // 4)
            times = step * np.arange(steps + 1).clip(max=longest / step)
            if not (known := self._scope.has_converged(self.track(times), margin)).all():
                return step * max(0.5, int(known.sum()) - 1)
        return longest

    def require_reach(self, time: float) -> None:
        """Refuse a time at which there is no exact value to measure a bias from."""
        if abs(reach := self.reach(time, margin=1.0)) < abs(time):
            raise OutOfReach(
                f"the patches have not converged at a time of {time:.3g}, so they give no bias "
                f"there: they reach {reach:.3g}"
            )

    def of_patch(self, times: Reals, part: Part, width: int) -> Reals:
        """One part's values on one patch."""
        step = math.copysign(_EXACT_TURN / self._patches.hamiltonian.local_norm, times[-1])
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
        if (key := (part, width, step)) not in self._runs:
            stepper = self._patches.run(part, width, self._one_step(step), Noise())
            self._runs[key] = ([], stepper.repeated())
        values, later = self._runs[key]
        values += (one[TRUE] / one[NORM] for one in islice(later, max(0, steps + 1 - len(values))))
        return values[: steps + 1]
