"""The default under over-rotation: each dirty sector is followed only as closely as it needs.

Leaks add as amplitudes, and order 0 adds them as chances. First-order theory gives the
difference cheaply, and it changes the clean state's length, hardly its shape. But that theory has
ideal gates in the dirty sectors, and in a long circuit their errors upset the interference. The
sectors where this could matter are simulated beside the clean one, as at order 1.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qspcap.circuit.model import Circuit
from qspcap.noise.channels import Noise
from qspcap.simulate.block.engine import BlockEngine
from qspcap.simulate.block.losses import Losses
from qspcap.simulate.block.row_kernels import Reals
from qspcap.simulate.block.sizes import most_followed, require_fit
from qspcap.simulate.block.truncation import EXACT, truncation_at
from qspcap.simulate.engine import Trials, Vector

# Drift matters most where leaks far apart interfere: in a sector whose weight interference raises
# this many times, or changes by this share of all that leaks.
_RESONANT, _DOMINANT = 1.5, 0.25
# The share of the interference that is upset, per squared drift, as exact runs show. In those
# sectors it is greater, and can be this many times greater still.
_UPSET, _FRAGILE_UPSET, _FRAGILE_MARGIN = 0.01, 0.1, 10
# The doubt that the sectors left to theory may carry, as a share of failure.
_ALLOWED_DOUBT = 0.007
_CERTAIN_LOSS = 30.0
# Below this loss, theory gives the norm, and the many small terms that keep it can be dropped.
_SMALL_LOSS = 0.01
# Their floor then: a share of the least leak, and at most this drift over the whole depth.
_SHARE_OF_LEAK = 0.02
_CLEAN_DRIFT = 1e-4
# Leaks that return bend the state, by a few hundredths of their squared weight. Where other errors
# bend it by less than this multiple of that square, they would be missed in the infidelity.
_LEAST_BEND = 3


class Forecast(NamedTuple):
    """The sectors to simulate, with their floors, and the weight expected in dirty sectors.

    `excess` is the part of `loss` that comes of interference.
    """

    followed: dict[int, float]
    loss: float
    excess: float
    unfollowed_loss: float
    unfollowed_excess: float


class InterferenceEngine:
    """Raises NoSubspaceError for a circuit that is not a qubitized walk."""

    def __init__(self, circuit: Circuit, noise: Noise) -> None:
        self.circuit, self.noise = circuit, noise
        self.losses = Losses(circuit, noise)
        self.truncation = truncation_at(noise, 0, circuit.depth)

    def forecast(self, weights: Reals, *, follow_all: bool = False) -> Forecast:
        """From the `weights` that `Losses.of` gives."""
        coherent, incoherent = weights
        excess = coherent - incoherent
        fragile = (coherent > _RESONANT * incoherent) | (abs(excess) > _DOMINANT * coherent.sum())
        upset = np.where(fragile, _FRAGILE_UPSET, _UPSET) * self.losses.drift**2
        upset += max(coherent.sum(), incoherent.sum())
        doubt = upset / (1 + upset)
        loss = float((coherent - doubt * excess).sum())
        # Failure is 1 - exp(-loss), so its relative error is that of the loss, over this.
        whole = math.expm1(min(loss, _CERTAIN_LOSS))
        risk = np.abs(excess) * np.minimum(1, np.where(fragile, _FRAGILE_MARGIN, 1) * doubt)
        rising = np.argsort(risk, kind="stable")
        doubted = rising[follow_all | (np.cumsum(risk[rising]) > _ALLOWED_DOUBT * whole)]
        followed = doubted[::-1][: most_followed(self.circuit.layout)]
        # The less a sector's interference weighs, the coarser its terms may be.
        least = self.truncation.dirty
        most = least if follow_all else self.truncation.leak
        floors = np.clip(least * whole / np.abs(excess[followed]), least, most)
        trusted = (1 - doubt) * excess
        return Forecast(
            followed={self.losses.sectors[i]: f for i, f in zip(followed, floors, strict=True)},
            loss=loss,
            excess=float(trusted.sum()),
            unfollowed_loss=float(np.delete(coherent, followed).sum()),
            unfollowed_excess=float(np.delete(trusted, followed).sum()),
        )

    def _without_faults(self, state: Vector, forecast: Forecast) -> Vector:
        truncation = self.truncation
        if forecast.followed:
            coherent = Noise(tuple(self.noise.active("over-rotation")))
            require_fit(self.circuit.layout, coherent, 1 + len(forecast.followed))
            truncation = truncation._replace(order=1, followed=forecast.followed)
        elif forecast.loss < _SMALL_LOSS and not self.noise.active("amplitude-damping"):
            floor = min(_SHARE_OF_LEAK * truncation.leak, _CLEAN_DRIFT / self.circuit.depth)
            truncation = truncation._replace(clean=max(truncation.clean, floor))
            rows = BlockEngine(self.circuit, self.noise, truncation).final_rows(state)
            return math.sqrt(math.exp(-forecast.loss) / rows.squared_norm()) * rows.vector()
        rows = BlockEngine(self.circuit, self.noise, truncation).final_rows(state)
        return math.exp(-forecast.unfollowed_excess / 2) * rows.vector()

    def _misses_returning_leaks(self, state: Vector, final: Vector, forecast: Forecast) -> bool:
        room = len(forecast.followed) < most_followed(self.circuit.layout)
        if not (room and forecast.unfollowed_loss):
            return False
        ((_, ideal),) = BlockEngine(self.circuit, Noise(), EXACT).run(state, [()])
        bend = final - np.vdot(ideal, final) / np.vdot(ideal, ideal) * ideal
        least = _LEAST_BEND * min(1.0, forecast.unfollowed_loss) ** 2
        return bool(np.vdot(bend, bend).real < least * np.vdot(final, final).real)

    def run(self, state: Vector, trials: Trials) -> Iterator[tuple[int, Vector]]:
        """A fault outweighs any leak, so for a trial with one, theory is enough."""
        weights = self.losses.of(state)
        forecast = self.forecast(weights)
        faulty = [number for number, faults in enumerate(trials) if faults]
        if len(faulty) < len(trials):
            final = self._without_faults(state, forecast)
            if self._misses_returning_leaks(state, final, forecast):
                final = self._without_faults(state, self.forecast(weights, follow_all=True))
            yield from ((n, final.copy()) for n, faults in enumerate(trials) if not faults)
        if faulty:
            engine = BlockEngine(self.circuit, self.noise, self.truncation)
            for index, final in engine.run(state, [trials[number] for number in faulty]):
                yield faulty[index], math.exp(-forecast.excess / 2) * final
