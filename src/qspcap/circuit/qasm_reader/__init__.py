"""The steps by which `qasm_import.py` turns a file of OpenQASM into a circuit.

Qiskit parses the gates. But it drops comments, which hold our marks, and it would take hours over a
deep circuit in OpenQASM 3. So the file is cut up first, and Qiskit sees each statement only once.

Cutting the text up:
    source cuts it at the marks and into statements, and marks reads what the marks say
Before Qiskit sees it:
    program sorts the statements by kind, registers numbers the qubits, and sizes refuses what
    would be too large
From a statement to our gates:
    parse calls Qiskit, version3 prepares what only its OpenQASM 3 parser takes, and rewrite puts
    each gate into our set
From a machine's qubits to our registers:
    places
Checks on the whole:
    measurements, lost_marks, and for a product formula steps
"""
