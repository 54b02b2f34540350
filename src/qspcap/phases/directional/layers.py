"""The rotations R_0 .. R_K of the lean circuit, from its series f. See solver.py first.

The series fixes Re P and Im(Q w). Unitarity asks of the other two parts, B = Im P and D = Re(Q w),
that

    B² + D² = 1 − |f|²

B must be even in w and D odd, which rules out the outer complement that the other solvers use. So
B + iD is built from the roots of 1 − |f|², as in the paper's own method (section 3.1, after Haah,
arXiv:1806.10236). Stripping such a pair is unstable, so both steps run in multiprecision.
"""

import cmath
from collections.abc import Sequence

import gmpy2
import numpy as np

from qspcap.phases.directional.packed import matrix_times, times
from qspcap.phases.directional.root_kernels import Complexes
from qspcap.phases.directional.roots import chebyshev_roots
from qspcap.phases.kernels import Reals
from qspcap.phases.precise import Numbers, complexes, conjugate, reals, working_bits


def find_rotations(series: Reals, bits: int) -> list[Complexes]:
    """Return the matrices R_0 .. R_K, by stripping the first column of G at this precision."""
    directions: list[Complexes] = []
    with working_bits(bits):
        response = complexes(series)
        complement = _complement(response, bits)
        # Either sign will do, but one of them cancels the highest order, where stripping starts.
        if abs(response[-1] + 1j * complement[-1]) < abs(response[-1]):
            complement = -complement
        # The column (P, −Q*), each with its highest order first.
        even_orders = response[::2] + 1j * complement[::2]
        odd_orders = response[1::2] - 1j * complement[1::2]
        upper = even_orders[::-1]
        lower = -conjugate(np.append(odd_orders, complexes([0])))
        _strip(upper, lower, directions)
    # What is left at the end is no layer, but R_0's own first column.
    a, b = directions[-1]
    directions[-1] = np.conj([-b, a])
    return [np.array([[b.conjugate(), a], [-a.conjugate(), b]]) for a, b in reversed(directions)]


def _complement(series: Numbers, bits: int) -> Numbers:
    """Return B + iD, as a series in w.

    As a polynomial in w², the gap 1 − |f|² has K roots r² inside the unit circle, and on the circle
    it is a constant times Π |w² − r²|². Each factor is (1 − |r|²)² + (2 Im(r* w))², the square of
    an even function of w plus the square of an odd one. So, up to a constant,

        B + iD = Π (1 − |r|² + 2i Im(r* w))
    """
    gap = _gap_as_chebyshev_series(series)
    # A root x = cos 2θ is (w² + 1/w²) / 2 for two values of w², of which this is the smaller.
    inner_roots = [
        1 / (x + gmpy2.sqrt(x - 1) * gmpy2.sqrt(x + 1)) for x in chebyshev_roots(gap, bits)
    ]
    by_angle = sorted(map(gmpy2.sqrt, inner_roots), key=lambda root: cmath.phase(complex(root)))
    roots = complexes(by_angle)
    roots[1::2] *= -1  # either square root will do, and these go all round the circle
    constant_terms = complexes(1 - gmpy2.norm(root) for root in roots)
    # Each factor is its coefficients of 1/w, 1 and w.
    factors = np.transpose([-roots, constant_terms, conjugate(roots)])
    product = _product(list(factors))
    # By Parseval's theorem, the squared coefficients must sum to the mean of the gap.
    scale = gmpy2.sqrt(gap[0] / sum(map(gmpy2.norm, product)))
    return np.asarray(product * scale)


def _gap_as_chebyshev_series(series: Numbers) -> Numbers:
    """Return c_k with 1 − |f|² = Σ c_k T_k(cos 2θ). They exist since |f|² is even in w."""
    autocorrelation = times(series, series[::-1])
    even_lags = autocorrelation[series.size - 1 :: 2]
    gap = -2 * reals(value.real for value in even_lags)
    gap[0] = 1 + gap[0] / 2
    return gap


def _product(factors: Sequence[Numbers]) -> Numbers:
    """Multiply polynomials that are in order of their roots' angles.

    Alternate factors are grouped. Each partial product then has roots all round the circle, and so
    does not grow large on it, which would cost precision.
    """
    if len(factors) == 1:
        return factors[0]
    return times(_product(factors[::2]), _product(factors[1::2]))


def _strip(upper: Numbers, lower: Numbers, directions: list[Complexes]) -> Sequence[Numbers]:
    """Strip one layer for each coefficient, by Schur's algorithm done in halves.

    Take the column (U, L), highest order first, as power series in x. With (a, b) the unit vector
    along (U_0, L_0), undoing one layer leaves

        x U' = b U − a L,    L' = a* U + b* L

    So k layers depend on the first k coefficients alone. The first half of the layers is found from
    the first half of the coefficients, and is undone on the rest by one fast product.

    Each layer's (a, b) is appended to `directions`. The result is the first row of the product of
    the k layers undone, which takes (U, L) to x^k U'.
    """
    if upper.size == 1:
        length = gmpy2.sqrt(gmpy2.norm(upper[0]) + gmpy2.norm(lower[0]))
        a = upper / length
        b = lower / length
        directions.append(np.append(a, b).astype(complex))
        return [b, -a]
    half = upper.size // 2
    early_row = _strip(upper[:half], lower[:half], directions)
    early_matrix = [early_row, _second_row(early_row)]
    upper, lower = matrix_times(early_matrix, [upper, lower], slice(half, upper.size))
    late_row = _strip(upper, lower, directions)
    transposed = list(zip(*early_matrix, strict=True))
    return matrix_times(transposed, late_row)  # which is late_row × early_matrix


def _second_row(first_row: Sequence[Numbers]) -> list[Numbers]:
    """Return the second row of a product of layers, which unitarity fixes from the first."""
    left, right = first_row
    zero = complexes([0])
    return [np.append(zero, -conjugate(right[::-1])), np.append(zero, conjugate(left[::-1]))]
