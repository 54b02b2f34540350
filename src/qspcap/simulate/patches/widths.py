"""The widths at which one system's observable is run, what they cost, and what they can tell.

Runs without faults are few, and take wide patches. Faults need thousands of trials, which take
narrow ones.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qspcap.engines.memory import require_memory
from qspcap.noise.channels import Noise
from qspcap.noise.weights import Reals
from qspcap.simulate.accuracy import ROUNDING_ERROR, SPLINE_ERROR
from qspcap.simulate.patches.cover import OutOfReach, Track, widening_sum
from qspcap.simulate.patches.lattice import Level, Part, Patches
from qspcap.simulate.patches.runs import SINGLE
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
# A round choice, of the most terms that share the trials.
_MOST_NOISY_TERMS = 128
# Round choices. Unless their number is given, there are as many trials as take so many seconds on
# one core, within these bounds.
_TRIAL_SECONDS = 3.0
_USUAL_TRIALS = (200, 4000)
MOST_WHOLE_QUBITS = 26
# A count: an input and a state for the exact run each way, and as many again for a trial.
_STATES_HELD = 10


class Scope:
    """The levels of one system. One that patches do not suit is run whole, if that can be done.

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
        if self.levels[-1][0] == qubits:
            needed = _STATES_HELD * np.dtype(SINGLE).itemsize * 2**qubits
            require_memory(f"running {qubits} qubits", needed, can_fold=False)
        self._widths = widths
        self._cut_strength = patches.cut_strength(self.levels[-2]) if self.levels[1:] else 0.0
        self._norm = patches.observable.operator.one_norm

    def method(self, noise: Noise) -> str:
        """What an answer calls its way of running under this noise."""
        width, _ = self.noisy_level if noise.is_stochastic else self.levels[-1]
        return "simulated" if width == self.patches.hamiltonian.qubits else "patches"

    def total(
        self,
        value_of: Callable[[Part, int], Reals],
        widest: int | None = None,
        *,
        is_over_rotated: bool = False,
    ) -> Track:
        """The sum over the observable's parts, from runs without faults of up to this width."""
        levels = self._without_mirrors if is_over_rotated and self.levels[1:] else self.levels
        return widening_sum(_up_to(levels, widest), value_of, _TOLERANCE * self._norm)

    @cached_property
    def _without_mirrors(self) -> list[Level]:
        return self.patches.levels(self._widths.patches, has_mirrors=False)

    def mean(self, track: Track, times: Reals) -> Track:
        """A total as the observable's mean, which has its constant term.

        No widening shows a bond that is too weak to be in any patch. One of strength c on a
        measured qubit moves the mean by at most 2 c t, and half of that joins the error.
        """
        constant = self.patches.observable.operator.identity
        return track.plus(Track(constant + 0 * times, self._cut_strength * abs(times)))

    def stage_seconds(self, level: Level) -> float:
        """The time of one stage of a formula on one patch of this level."""
        hamiltonian, (width, draw) = self.patches.hamiltonian, level
        terms = len(hamiltonian.terms) * width / hamiltonian.qubits
        return traced_stage_seconds(width, terms, len(next(iter(draw.weights))))

    def seconds(self, stages: int, trials: int, widest: int | None = None) -> float:
        """The time of a run without faults up to this width, and of so many trials."""
        patches = (
            len(level[1].weights) * self.stage_seconds(level)
            for level in _up_to(self.levels, widest)
        )
        return stages * (sum(patches) + trials * self.stage_seconds(self.noisy_level))

    def usual_trials(self, stages: int) -> int:
        """The number of trials that can be run in a few seconds."""
        seconds = stages * self.stage_seconds(self.noisy_level)
        return int(np.clip(_TRIAL_SECONDS / seconds, *_USUAL_TRIALS))

    def has_converged(self, track: Track, margin: float = 1.0) -> np.ndarray:
        """For each time, whether the error has stayed under this share of the most allowed."""
        return np.maximum.accumulate(track.stderr) <= margin * _MOST_ERROR * self._norm

    def values(self, track: Track, times: Reals, is_known: np.ndarray) -> list[Value]:
        """A track's values, with the errors of arithmetic."""
        turn = self.patches.hamiltonian.local_norm * abs(times)
        arithmetic = Track(0 * times, self._norm * (SPLINE_ERROR + ROUNDING_ERROR * turn))
        return track.plus(arithmetic).where(is_known)


def _up_to(levels: list[Level], widest: int | None) -> list[Level]:
    return [level for level in levels if level[0] <= (widest or level[0])] or levels
