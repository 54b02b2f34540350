"""The plain Hamiltonian file: a term a line, as `0.5 X0 X1` or `0.5 XXI`."""

import re

from qspcap.errors import InputError, quote
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.storage import PathLike, read_text

MAX_FILE_BYTES = 64 * 2**20


def read_hamiltonian(path: PathLike) -> PauliSum:
    terms, qubits = [], 0
    for number, line in enumerate(read_text(path, limit=MAX_FILE_BYTES).split("\n"), 1):
        words = line.split("#")[0].replace("\u2212", "-").upper().split()
        if not words:
            continue
        where = f"{quote(path, 200)}, line {number}"
        try:
            coefficient = float(words[0])
        except ValueError:
            raise InputError(f"{where}: {quote(words[0])} is not a real number") from None
        if len(words) == 2 and re.fullmatch("[IXYZ]+", words[1]):
            factors = list(enumerate(words[1]))
        elif all(re.fullmatch("[IXYZ][0-9]{1,9}", word) for word in words[1:]):
            factors = [(int(word[1:]), word[0]) for word in words[1:]]
        else:
            raise InputError(f"{where}: expected Paulis such as 'X0 X1' or 'XXI'")
        qubits = max([qubits, *(qubit + 1 for qubit, _ in factors)])
        terms.append((coefficient, [factor for factor in factors if factor[1] != "I"]))
    return PauliSum.from_terms(terms, qubits=qubits)
