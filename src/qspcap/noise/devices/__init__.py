"""Real machines, as their makers describe them. This goes beyond the paper.

`device` holds a machine's figures, and `conversion` turns them into the noise that is simulated.
`read` recognizes a file, a preset or a Qiskit backend. Each format has a file of its own.
"""
