"""The default solver, in double precision. Start at `solver`."""
