"""Error bounds on the truncated Jacobi-Anger series, and the solvers that turn it into phases."""
