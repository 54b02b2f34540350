"""The solver for an ε beyond double precision."""
