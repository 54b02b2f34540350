"""The relaxation of a waiting qubit, as rare faults. This goes beyond the paper.

In a time t, the population of 1 falls by exp(−t/T1) and coherences by exp(−t/T2). Written as
amplitude damping, that would alter every gate of every trial. Here it is written exactly as rare
events, between which the circuit is ideal.

A *decay* is a strong amplitude damping, which multiplies coherences by s and the population by s².
Decays come at the rate λ, and Z faults at the rate φ/2, where

    λ (1 − s²) = 1/T1,    λ (1 − s) + φ = 1/T2.

The fewest events are needed with s = T2/T1 − 1, or with s = 0, a reset, if T2 is under T1. A decay
has the Kraus operators

    K± = [[1, ±√(1 − s²)], [0, s]] / √2,

and each is placed half of the time. That is just how often each occurs unless the qubit has
coherence of its own, so most trials keep their norm however many decays they have.
"""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import NDArray

from qspcap.errors import InputError, require_range

UPRIGHT = "+z"
_HALF = math.sqrt(0.5)
# By its direction, the state to which a qubit relaxes.
GROUNDS = {
    UPRIGHT: (1, 0),
    "-z": (0, 1),
    "+x": (_HALF, _HALF),
    "-x": (_HALF, -_HALF),
    "+y": (_HALF, 1j * _HALF),
    "-y": (_HALF, -1j * _HALF),
}
# By the name of each kind of decay, its sign and its direction.
DECAYS = {
    f"decay{name} to {ground}".removesuffix(f" to {UPRIGHT}"): (sign, ground)
    for ground in GROUNDS
    for name, sign in (("+", 1), ("-", -1))
}
NS_PER_US = 1000
# At T2 = 2 T1, decays would be infinitely weak and infinitely many. So T2 counts as at most
# 1.95 T1, which is a round choice that overstates the loss of coherence by at most 2.6%.
_MOST_COHERENCE_KEPT = 0.95
# A longer wait than this many T1 decays no further. It is a round choice that bounds its events.
_LONGEST_DECAY = 10
# Round bounds on a time in its own units, which only catch nonsense.
_LEAST_TIME = 1e-6
_MOST_TIME = 1e30


@dataclass(frozen=True, kw_only=True)
class Idling:
    """How fast waiting qubits relax, and how long the gates are that they wait for.

    Attributes:
        t1_us: T1 in microseconds, or None if qubits never decay.
        t2_us: T2 in microseconds. If it is None or over 2 T1, it is as long as T1 allows.
        time_1q_ns: The length of a one-qubit gate. Rotations about Z take no time.
        time_2q_ns: The length of a two-qubit gate.
    """

    t1_us: float | None = None
    t2_us: float | None = None
    time_1q_ns: float
    time_2q_ns: float

    def __post_init__(self) -> None:
        if self.t1_us is None and self.t2_us is None:
            raise InputError("idling needs t1_us, t2_us or both")
        for name, time in asdict(self).items():
            if time is not None:
                require_range(name, time, 0 if name == "time_1q_ns" else _LEAST_TIME, _MOST_TIME)

    @property
    def population_loss_per_ns(self) -> float:
        """1/T1."""
        return 0.0 if self.t1_us is None else 1 / (NS_PER_US * self.t1_us)

    @property
    def coherence_loss_per_ns(self) -> float:
        """1/T2, or the least that T1 allows."""
        given = 0.0 if self.t2_us is None else 1 / (NS_PER_US * self.t2_us)
        return max(given, self.population_loss_per_ns / (1 + _MOST_COHERENCE_KEPT))

    @property
    def decays_per_ns(self) -> float:
        """The rate λ."""
        return self.population_loss_per_ns / (1 - self._coherence_kept**2)

    @property
    def _coherence_kept(self) -> float:
        """The factor s."""
        return max(0.0, self.population_loss_per_ns / self.coherence_loss_per_ns - 1)

    def decay_matrix(self, kind: str) -> NDArray[np.complex128]:
        """K+ or K−, divided by the square root of the probability with which it is placed."""
        kept = self._coherence_kept
        sign, ground = DECAYS[kind]
        zero, one = np.array(GROUNDS[ground], dtype=complex)
        basis = np.array([[zero, -one.conjugate()], [one, zero.conjugate()]])
        upright = np.array([[1, sign * math.sqrt(1 - kept**2)], [0, kept]])
        # Engines pay for each entry that is not exactly 0.
        matrix: NDArray[np.complex128] = (basis @ upright @ basis.conj().T).round(15)
        return matrix

    def faults_in(self, wait_ns: float, ground: str = UPRIGHT) -> Iterator[dict[str, float]]:
        """Generate the independent faults of one wait, each as the probabilities of its kinds.

        A long wait is cut into pieces that have at most one decay each. The Z fault makes up
        whatever loss of coherence those leave.
        """
        kept = self._coherence_kept
        decay = min(_LONGEST_DECAY, wait_ns * self.population_loss_per_ns)
        pieces = max(1, math.ceil(decay / (1 - kept**2))) if kept else 1
        probability = -math.expm1(-decay / pieces) / (1 - kept**2)
        for _ in range(pieces):
            yield {kind: probability / 2 for kind, (_, to) in DECAYS.items() if to == ground}
        lost_to_decays = -pieces * math.log1p(-probability * (1 - kept))
        dephasing = max(0.0, wait_ns * self.coherence_loss_per_ns - lost_to_decays)
        yield {ground[1]: -math.expm1(-dephasing) / 2}

    def scaled(self, factor: float) -> "Idling":
        """The same gates, on qubits that relax `factor` times as fast."""
        t1_us = None if self.t1_us is None else self.t1_us / factor
        t2_us = None if self.t2_us is None else self.t2_us / factor
        return replace(self, t1_us=t1_us, t2_us=t2_us)
