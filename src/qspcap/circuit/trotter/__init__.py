"""Product formulas, the rival of QSP. They go beyond the paper.

`groups` divides a Hamiltonian into groups of commuting terms, `exponentials` writes the evolution
under one group as gates, `formula` says in what order and for how long the groups act, and `build`
makes the circuit. docs/trotter.md describes it.
"""
