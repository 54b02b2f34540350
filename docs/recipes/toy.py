"""A library's operators: this one prints Toy<0.5 x@0 z@1; -0.25 y@2>, and has `toy_terms`.

Copy this to `src/qspcap/hamiltonian/readers/libraries/`, and list `TOY` in `ADAPTERS` in that
folder's `__init__.py`. An `Adapter` says only what is peculiar to its library. Titles, brackets,
several operators, named qubits and the limits are handled as for every other. Cirq's adapter shows
all the parts in use.
"""

from qspcap.hamiltonian.readers.libraries.adapter import Adapter
from qspcap.hamiltonian.readers.text.tokens import START

TOY = Adapter(
    name="Toy",
    printout=r"Toy<",
    respellings={r"Toy<([^>]*)>": rf"{START}(\1)", r"([xyz])@(\d+)": r"\1\2"},
    from_object=lambda operator: getattr(operator, "toy_terms", None),
)
