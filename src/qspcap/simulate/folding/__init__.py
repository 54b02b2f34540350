"""Folding, which runs every gate of a large circuit with its `tgt` register on a few qubits.

This goes beyond the paper. docs/method.md derives it, and docs/validation.md measures its error.
The modules are best read in this order:

- `fold` says where each site goes, and what the Hamiltonian then becomes.
- `draw` picks a good fold at random.
- `circuit` folds the gates and the faults, with the help of `term_phases`.
- `crowding` has the numbers on which a fold's bias depends.
- `simulation` runs one fold, and corrects it for crowding.
- `run` runs several, and `average` gives their mean and its error bar.
"""
