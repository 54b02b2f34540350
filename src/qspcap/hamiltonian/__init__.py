"""Pauli sums, the paper's random spin chain, and Hamiltonian files."""
