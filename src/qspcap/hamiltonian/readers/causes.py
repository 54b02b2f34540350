"""What a file or an object is, when it is no Pauli operator, and how to make one of it.

Each table maps a telltale pattern to its message, and the first that matches is used. Texts are
looked up only once reading has failed, so no pattern here can refuse a good file.
"""

import re

from qspcap.errors import quote

_MAP_TO_QUBITS = "map it to qubits first, as with the Jordan-Wigner transform, and use the result"
FERMIONS = f"it is a fermion operator, not a qubit operator; {_MAP_TO_QUBITS}"
OTHER_PARTICLES = f"it is a boson or Majorana operator, not a qubit operator; {_MAP_TO_QUBITS}"
MOLECULE = (
    "it holds a molecule's data, such as its integrals or geometry, and no Pauli operator; "
    f"build the molecule's Hamiltonian, {_MAP_TO_QUBITS}"
)
MATRIX = (
    "it is a matrix, not a list of terms; expand it in Pauli strings first, as with Qiskit's "
    "SparsePauliOp.from_operator, and use the result"
)
NO_STRINGS = (
    "no column holds Pauli strings; give each coefficient its string, such as XZI or X0 Z1, "
    "and if pandas kept those in the index, save with index=True"
)
NO_COEFFICIENTS = (
    "no column holds coefficients; if they are formulas that were never computed, "
    "open the spreadsheet and save it again"
)
CUT_OUT = (
    "'...' shows that terms were cut out when it was printed; save all of them, as with "
    "str(operator.to_list()) in Qiskit or to_csv in pandas"
)
_SAVE_TERMS = "load it in Python, and pass the operator to qspcap.as_pauli_sum or save it as text"

_BINARY = {
    rb"(?s).{2,8}(Fermion|Interaction)Operator[{\xfb]": FERMIONS,
    rb"(?s).{2,8}(Boson|Quad)Operator[{\xfb]": OTHER_PARTICLES,
    rb"(?s).{2,8}QubitOperator[{\xfb]": (
        "it is in OpenFermion's binary format, which is not safe to load; "
        "save it with save_operator(..., plain_text=True)"
    ),
    rb"QISKIT[\x01-\x1f]": "it is Qiskit's QPY, which holds circuits; save str(operator.to_list())",
}

# In a name, such as that of a class, of an HDF5 dataset, or of a member of a zip file.
_NAMES = {
    r"(?i)(one|two)[_ ]?(body|electron)|integrals|mo_coeff|MolecularData|\beri\b": MOLECULE,
    r"Fermi(on|onic)?(Op|Word|Sentence|C\b|A\b)|InteractionOp|QuadraticHamiltonian": FERMIONS,
    r"(Boson|Bosonic|Majorana|Quad)Op|Bose(Word|Sentence)": OTHER_PARTICLES,
    r"\bndarray\b|\b(csr|csc|coo)_(matrix|array)|\bindptr\b|\bQobj\b": MATRIX,
    r"\bdata\.pkl\b": f"it is a PyTorch file, which could run code if opened; {_SAVE_TERMS}",
    r"\bword/document\.xml|\bcontent\.xml": "it is an office document; save it as .xlsx or text",
}

_TEXT = {
    r"(?i)\A\s*<(!doctype html|html|table)": "it is a web page; download the raw file, or save CSV",
    r"(?m)^\s*OPENQASM \d": "it is a circuit, not a Hamiltonian; give it to qspcap simulate",
    r'"nbformat"\s*:': "it is a notebook; write the operator from it to a file of its own",
    r'"__type__"\s*:': (
        "it is in Qiskit Runtime's encoding; load it with RuntimeDecoder, "
        "and save str(operator.to_list())"
    ),
    r" object at 0x|<Hamiltonian: terms=": (
        "it holds only the name of a Python object; write str(operator), not repr(operator)"
    ),
    r"<SparseObservable.*[( ][-+01rl]_\d|\('[XYZ]*[-+01rl][-+01rlXYZ]*', \[": (
        "the observable holds projectors; save observable.as_paulis() instead"
    ),
    r"(?i)&FCI\b|\bNORB\s*=|qc_?schema": MOLECULE,
    r"(?m)(^ *(?![IXYZ] )[A-Z][a-z]?( +-?\d+\.\d+){3} *\n){2}": MOLECULE,  # an XYZ geometry
    r"\bb(⁺|†)\(": OTHER_PARTICLES,
    # 0^ 1, +_0 -_1, a†(0), c_0^\dagger, and OpenFermion's ((0, 1), (1, 0)).
    r"(?<![\w.])\d+\^( +\d|\s*[\]\"',])|[-+]_\d|†|⁺|dagger|\(\(\d+, [01]\), \(\d": FERMIONS,
    r"(?m)^\S+ (\(\d+(, \d+)+\)|\[[qp]\d+( [qp]\d+)*\])( \+)?$": OTHER_PARTICLES,
}
# The start of a text is enough to tell what it is. This is a round choice.
_CHARACTERS_EXAMINED = 20_000


def cell_error(cell: str) -> str:
    """Explain a cell such as #DIV/0!."""
    return f"{quote(cell)} is a spreadsheet's error, not a number; mend the cell and save it again"


def cause_of_binary(start: bytes) -> str | None:
    """Name a binary format that is not read, from a file's first bytes."""
    return next((cause for mark, cause in _BINARY.items() if re.match(mark, start)), None)


def cause_of_names(names: str) -> str | None:
    """Say what an object or a container is, from the names of its class or of its parts."""
    return next((cause for mark, cause in _NAMES.items() if re.search(mark, names)), None)


def cause_of_text(text: str) -> str | None:
    """Say what a text is, once it has failed to read as an operator."""
    ends = text[:_CHARACTERS_EXAMINED] + "\n" + text[-200:]  # a notebook names its format last
    cause = next((cause for mark, cause in _TEXT.items() if re.search(mark, ends)), None)
    return cause or cause_of_names(ends)
