"""`solve_response`, for any other f than that of evolution. Start at `solver`.

It checks f with `coefficients` and `peak`, and then uses the double solver. Where that is not
accurate enough, it uses `precise_complement` and `double_double_kernels`.
"""
