"""The solver for the lean construction. Start at `solver`.

`roots` finds the complement, with `root_kernels`, `chebyshev` and `limbs`. `layers` strips it, with
`packed`.
"""
