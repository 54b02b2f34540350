"""The two-qubit gates that machines have. To add one, give it a line here and a rule in `pairs`."""

import math
from typing import NamedTuple

import numpy as np

from qspcap.circuit.matrices import AXES, IDENTITY, Matrix

# Angles, and Weyl coordinates, that differ by less than this are equal. Synthesis at the edge of
# the Weyl chamber is good only to the root of the rounding error, and this is a little above that.
TOLERANCE = 1e-7
ONE_QUBIT_GATES = ("rx", "sx")


def canonical(xx: float, yy: float, zz: float) -> Matrix:
    """exp(i (a XX + b YY + c ZZ)). Up to one-qubit gates, every two-qubit gate is one of these."""
    product = np.eye(4, dtype=complex)
    for axis, angle in zip("xyz", (xx, yy, zz), strict=True):
        paulis = on_pair(AXES[axis], AXES[axis])
        product = product @ (math.cos(angle) * np.eye(4) + 1j * math.sin(angle) * paulis)
    return product


def on_pair(first: Matrix, second: Matrix) -> Matrix:
    """A gate on each of two qubits. As in Qiskit, the first has the low bit of an index."""
    return (second[:, None, :, None] * first[None, :, None, :]).reshape(4, 4)


class Entangler(NamedTuple):
    """A kind of two-qubit gate.

    Attributes:
        name: Its name in OpenQASM.
        fixed: Its matrix, or None if it is a rotation by any angle.
        definition: Its body in OpenQASM, on the qubits a and b, if the standard libraries lack it.
    """

    name: str
    fixed: Matrix | None
    definition: str = ""

    def matrix(self, angle: float) -> Matrix:
        """Its matrix at this angle."""
        if self.fixed is not None:
            return self.fixed
        return canonical(0, 0, -angle / 2) if self.name == "rzz" else canonical(-angle / 2, 0, 0)


def _hopping(angle: str) -> str:
    """The gates of exp(iθ (XX + YY) / 2)."""
    return (
        f"rx(pi/2) a; rx(pi/2) b; cx a,b; rx(-{angle}) a; rz(-{angle}) b; cx a,b; "
        "rx(-pi/2) a; rx(-pi/2) b;"
    )


_ZZ = "cx a,b; rz(theta) b; cx a,b;"
_EIGHTH = math.pi / 8
ENTANGLERS = {
    "cx": Entangler("cx", np.eye(4, dtype=complex)[[0, 3, 2, 1]]),
    "cz": Entangler("cz", np.diag([1, 1, 1, -1]).astype(complex)),
    "ecr": Entangler(
        "ecr",
        (on_pair(AXES["x"], IDENTITY) - on_pair(AXES["y"], AXES["x"])) / math.sqrt(2),
        "rz(pi/2) a; h b; s b; h b; cx a,b; x a;",
    ),
    "zz": Entangler("rzz", None, _ZZ),
    "xx": Entangler("rxx", None, f"h a; h b; {_ZZ} h a; h b;"),
    "iswap": Entangler("iswap", canonical(2 * _EIGHTH, 2 * _EIGHTH, 0), _hopping("pi/2")),
    "sqrt-iswap": Entangler("sqrt_iswap", canonical(_EIGHTH, _EIGHTH, 0), _hopping("pi/4")),
    # Google's fSim(π/2, π/6).
    "sycamore": Entangler(
        "sycamore",
        np.array([[1, 0, 0, 0], [0, 0, -1j, 0], [0, -1j, 0, 0], [0, 0, 0, (-1j) ** (1 / 3)]]),
        _hopping("pi/2") + " z a; z b; u1(-pi/12) a; u1(-pi/12) b; cx a,b; u1(pi/12) b; cx a,b;",
    ),
}
DEFINITION_OF_SX = "h a; s a; h a;"
SWAP = np.eye(4, dtype=complex)[[0, 2, 1, 3]]
