"""A kind of Hamiltonian file: a line `ISING`, and then `i j J` for each term J Z_i Z_j.

Copy this to `src/qspcap/hamiltonian/readers/`, and list `from_ising` in `READERS` in
`hamiltonian/read.py`. The readers are tried in order, and the later ones accept a great deal, so a
format with a clear signature belongs near the top. A binary one must come before every reader that
asks for the text. Then

    printf 'ISING\\n0 1 0.5\\n1 2 -0.25\\n' > model.txt; qspcap inspect model.txt

A reader returns None if the file is not in its format, and raises `InputError` if it is but is
wrong. Otherwise it returns the terms as the file spells them. `readers/checks.py` then sums and
checks them, and applies the limits and the qubit order. If the file may hold several operators,
pass them by name to `chosen` in `readers/choice.py`.

For a real format, add a row to docs/hamiltonians.md, and a function that writes it to
`tests/writers.py`, so that random operators are written and read back. If the format cannot hold
every operator, test it on one that changes when its qubits are reversed.
"""

from qspcap.hamiltonian.readers.raw import RawOperator, RawTerm, on_line
from qspcap.hamiltonian.readers.source import Source
from qspcap.hamiltonian.readers.text.framing import numbered_lines


def from_ising(source: Source) -> RawOperator | None:
    """Read a list of couplings, or return None if the file does not start with `ISING`."""
    if not source.plain_text.lstrip().startswith("ISING"):
        return None
    terms = []
    for line in numbered_lines(source.plain_text)[1:]:
        try:
            first, second, coupling = line.text.split()
            factors = [(int(first), "Z"), (int(second), "Z")]
            terms.append(RawTerm(float(coupling), factors, where=f"line {line.number}"))
        except ValueError:
            raise on_line(line.number, "expected two sites and a coupling") from None
    return RawOperator(terms, format="Ising couplings")
