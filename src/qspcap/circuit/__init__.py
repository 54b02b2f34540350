"""From a Hamiltonian and a time to a list of gates (the paper's §3.2 and Appendix A.3).

What a circuit is:
    gates, model, and design with its options
The ways of building one, with a file for each:
    constructions/
The three subcircuits of a query of QSP:
    PREPARE in prepare and lean_prepare, SELECT in select and bonds (both built on iteration),
    and the reflection in reflection
The parts of a product formula:
    trotter/
Finishing a circuit:
    gate_sets, peephole, synthesis, assemble, build, and logical_counts to count it
OpenQASM:
    qasm_export, qasm_import (whose steps are in qasm_reader/), qasm_numbers, qasm_unmarked

Apart from these, unitary holds the simpler QSP of §2.1, whose signal is itself unitary.
"""
