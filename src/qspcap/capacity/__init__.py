"""Fits to simulations, the best depth, extrapolation, and the paper's claims."""
