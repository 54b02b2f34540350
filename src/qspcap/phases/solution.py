"""A checked list of phases: the paper's φ_0 .. φ_m (section 2.1), with what they implement."""

from dataclasses import dataclass

from qspcap.records import Recordable

# A phase convention says which sequence of rotations and queries the angles are for. Each is named
# after the construction that brought it in, and `Design.phase_convention` gives a design's.
PHASE_CONVENTIONS = ("paper", "lean")
SOLVERS = ("double", "multiprecision")


@dataclass(frozen=True)
class Phases(Recordable):
    """The rotation angles that make a QSP circuit evolve for a time tau, with their accuracy.

    They depend only on tau and the depth m, so one solution serves every Hamiltonian. Get them from
    `solve_phases`. In the paper's convention there are m + 1 of them, and for every θ,

        <+|Rz(φ_m) Rx(−θ) ... Rx(θ) Rz(φ_0)|+> = Σ_(|k| ≤ m/2) J_k(−τ) exp(ikθ) / (1 + ε)

    which is within 2ε of exp(−iτ sin θ). In the lean convention the sum runs to |k| = m − 2, and
    each of the m + 1 rotations has two angles.

    Attributes:
        tau: The time multiplied by the Hamiltonian's one-norm. It has no unit.
        epsilon: The paper's numerical bound ε on the terms that the sum leaves out.
        angles: The angles in radians, in the order in which they are applied.
        residual: The largest difference between the two sides of the equation, as measured by
            multiplying the angles out. It is the solver's rounding error.
        digits: The angles in full, as decimal text, if the multiprecision solver made them. Its
            residual is that of these digits. From any other solver this is empty.
        directional: Whether the angles are in the lean convention, in which they come in pairs:
            an Ry angle and then an Rz angle for each rotation.

    Example:
        >>> import qspcap
        >>> phases = qspcap.solve_phases(20, depth=64)
        >>> phases.depth, len(phases.angles), f"{phases.epsilon:.1e}"
        (64, 65, '1.2e-05')
        >>> phases.residual < 1e-12
        True
    """

    tau: float
    epsilon: float
    angles: tuple[float, ...]
    residual: float
    digits: tuple[str, ...] = ()
    directional: bool = False

    @property
    def depth(self) -> int:
        """The number of queries, the paper's m, which is one fewer than the rotations."""
        rotations = len(self.angles) // 2 if self.directional else len(self.angles)
        return rotations - 1
