"""The formats of Hamiltonian files, all of which go beyond the paper.

Each from_*.py is one kind of file. It turns a `Source` (source.py) into a `RawOperator` (raw.py),
which is the terms as the file spells them. checks.py then makes a Hamiltonian of those in the same
way for every format. Whatever the kind of file, its terms come in one of three shapes:

    text/        a sum or a list, as it is typed or printed
    tables/      rows and columns
    documents/   nested lists and maps, as in JSON

What is peculiar to one library is in libraries/, a small adapter for each. The rest is shared:

    choice.py       one operator among several, chosen by a key
    qubit_names.py  numbers for qubits that have names
    causes.py       what a file is, when it is no Pauli operator
"""
