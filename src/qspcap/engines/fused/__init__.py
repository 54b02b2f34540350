"""The fused engine, a state-vector simulator for product formulas. It goes beyond the paper.

A product formula acts on the system alone, so there is no structure of `ctl` for the block engine
to use. What is left to gain is arithmetic and memory traffic, in four steps:

1. `stretches` cuts the circuit into *stretches* of some two thousand operations.
2. `fusion_kernels` multiplies a stretch's neighbouring operations into two-qubit gates, and
   `scale_kernels` makes some of their entries 1.
3. `plan_kernels` groups those into *passes*, each on so few qubits that it can work in the cache,
   and splits each gate into its *factors*, which are the diagonal blocks of its matrix.
4. `pass_kernels` applies the passes, with the vector instructions of `vector_kernels`.

`program` joins the last three steps, and `engine` runs the trials. `pauli_kernels` reads
observables from a state. The state's dtype decides whether they work in single or double precision.
"""
