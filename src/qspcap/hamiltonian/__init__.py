"""Hamiltonians: sums of Pauli strings, the paper's random spin chain, and users' own files.

pauli_sum.py holds the one representation that the rest of the library uses, and chain.py builds
the paper's benchmark system in it. models.py builds named models on lattices. read.py reads a file
by trying the formats in readers/, and convert.py takes the operators of other libraries.
observables.py makes, from any of those, what an experiment measures. states.py names its inputs.
"""
