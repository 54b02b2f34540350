"""The choice among the solvers for the phases of Hamiltonian simulation (section 3.1)."""

from qspcap.errors import InputError, require_choice
from qspcap.phases.bounds import depth_for
from qspcap.phases.directional.solver import solve_directional
from qspcap.phases.double.solver import solve_double
from qspcap.phases.multiprecision.solver import solve_multiprecision
from qspcap.phases.solution import PHASE_CONVENTIONS, SOLVERS, Phases


def solve_phases(
    tau: float,
    *,
    depth: int | None = None,
    epsilon: float | None = None,
    solver: str = "double",
    construction: str = "paper",
) -> Phases:
    """Find the QSP phases that implement exp(−iHt), at a given depth or to a given accuracy.

    The phases make the circuit's response the truncated Jacobi–Anger series of exp(−iτ sin θ), as
    in section 2.3 of the paper; `Phases` gives the equation. Every solution is multiplied out and
    compared with its series before it is returned. `build_circuit` finds its own phases, so call
    this to study the angles or to use them elsewhere.

    Args:
        tau: The time t multiplied by the Hamiltonian's one-norm. It has no unit, and may be
            negative.
        depth: The number of queries (SELECTs), the paper's m, which must be even. Give either this
            or `epsilon`.
        epsilon: The largest truncation error ε to allow, from 1e-250 to 1. The least depth whose
            numerical bound meets it is used.
        solver: "double" is fast, reaches a depth of 250,000, and has a residual under 1e-12 up to
            a depth of 1,024. "multiprecision" reaches a depth of 2,048, and serves for an ε too
            small for double precision.
        construction: The phase convention, "paper" or "lean", which `Design.phase_convention`
            gives for any design. The lean convention needs about half the depth. It takes depths
            from 4 to 16,384, and has one solver of its own, whatever `solver` says.

    Returns:
        The phases, with the bound ε that they were made for and their measured residual.

    Raises:
        InputError: If an argument is out of range, if not exactly one of `depth` and `epsilon`
            is given, or if the solution fails its check.

    Example:
        >>> import qspcap
        >>> qspcap.solve_phases(20, epsilon=1e-3).depth
        56
        >>> qspcap.solve_phases(20, epsilon=1e-3, construction="lean").depth
        30
    """
    require_choice("solver", solver, SOLVERS)
    require_choice("construction", construction, PHASE_CONVENTIONS)
    if depth is None and epsilon is not None:
        depth = depth_for(tau, epsilon, construction)
    elif depth is None or epsilon is not None:
        raise InputError("give either a depth or an epsilon")
    if construction == "lean":
        return solve_directional(tau, depth)
    if solver == "double":
        return solve_double(tau, depth)
    return solve_multiprecision(tau, depth)
