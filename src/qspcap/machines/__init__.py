"""Real machines. This goes beyond the paper.

What a machine is:
    device holds its figures, and turns them into the noise that is simulated
Where it comes from:
    read recognizes a file, one of the presets or a Qiskit backend, with the help of readers/.
    read_noise reads a file of channels, which is easily mistaken for a machine's
How it runs a circuit:
    compiling puts it on the machine's qubits and in its gates, with fitting and routing.
    scheduling then finds where the errors fall, and export writes the circuit for the machine
"""
