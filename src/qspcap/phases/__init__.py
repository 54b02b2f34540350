"""The QSP phases for Hamiltonian simulation, and the bounds on their error.

This is sections 2.3 and 3.1 of the paper. With sin θ = λ / ‖Λ‖ for an eigenvalue λ, evolution
is the response exp(−iτ sin θ). A circuit of depth m implements that function's Jacobi–Anger series,
cut short and divided by 1 + ε so that it is nowhere larger than 1:

    f(θ) = Σ_(|k| ≤ m/2) J_k(−τ) exp(ikθ) / (1 + ε)

Every solver takes the same three steps. It finds a *complement* g, with |f|² + |g|² = 1, so that
f and g are a column of a unitary. It *strips* that unitary, one layer of a rotation and a query at
a time, which gives the phases. Last it multiplies the phases out again, and measures the
*residual*, which is how far their response is from f.

    solve.py, solution.py   `solve_phases`, which chooses a solver, and its result
    bounds.py               ε, and the depth that a given ε needs
    double/                 the default solver
    multiprecision/         the solver for ε beyond double precision
    directional/            the solver for the lean construction
    any_response/           `solve_response`, for any other f
    series.py, response.py, kernels.py, precise.py      the arithmetic that they share
"""
