"""`kind: bounds`: the two bounds on the error of the series, beside its true error.

This is the plot of the paper's section 2.3.2. It needs no simulation.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qspcap.phases.bounds import asymptotic_bound, least_depth, numerical_bound, true_error
from qspcap.study.figure_data.plot import Plot, register
from qspcap.study.figure_data.rows import Row
from qspcap.study.figure_data.sources import Sources
from qspcap.values import Value

# Gives an error from τ and the depth.
_Bound = Callable[[float, int], float]
_BOUNDS: dict[str, _Bound] = {
    "asymptotic": asymptotic_bound,
    "numerical": numerical_bound,
    "true": true_error,
}
# The numbers of points in the two panels, chosen for the curves to look smooth.
_ERROR_POINTS = 33
_DEPTH_POINTS = 25


def _least_depth_by(bound: _Bound, tau: float, epsilon: float) -> int:
    """The least even depth at which a bound is at most ε, starting from the numerical bound's."""
    depth = least_depth(tau, epsilon)
    while bound(tau, depth) > epsilon:
        depth += 2
    while depth > 2 and bound(tau, depth - 2) <= epsilon:
        depth -= 2
    return depth


@register
@dataclass(frozen=True, kw_only=True)
class BoundsPlot(Plot):
    """Two panels against τ: the error at a fixed depth, and the least depth for a fixed error.

    Attributes:
        depth: The depth m of the first panel, in which τ runs from m/4 to m/2.
        epsilon: The error of the second panel.
        taus: The least and greatest τ of the second panel.
    """

    kind = "bounds"

    depth: int
    epsilon: float
    taus: Sequence[float]

    def rows(self, sources: Sources) -> Iterator[Row]:
        """Yield each bound's two curves."""
        for name, bound in _BOUNDS.items():
            role = "exact" if name == "true" else "formula"
            for tau in np.linspace(self.depth / 4, self.depth / 2, _ERROR_POINTS).tolist():
                yield Row(
                    panel="error",
                    series=name,
                    role=role,
                    x_name="tau",
                    x=tau,
                    y_name="epsilon",
                    y=Value(bound(tau, self.depth)),
                    details={"depth": self.depth},
                )
            for tau in np.linspace(min(self.taus), max(self.taus), _DEPTH_POINTS).tolist():
                yield Row(
                    panel="depth",
                    series=name,
                    role=role,
                    x_name="tau",
                    x=tau,
                    y_name="depth",
                    y=Value(_least_depth_by(bound, tau, self.epsilon)),
                    details={"epsilon": self.epsilon},
                )
