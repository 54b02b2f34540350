"""SELECT, by unary iteration over the Hamiltonian's terms (the paper's Appendix A.3.2).

For a Hamiltonian Σ α_k P_k, SELECT applies the term whose index `ctl` holds, with its sign:

    SELECT = Σ_k |k⟩⟨k| ⊗ sign(α_k) P_k
"""

from collections.abc import Iterator, Sequence
from functools import cache

from qspcap.circuit.gates import Gate, Gates, gate
from qspcap.circuit.iteration import UnaryIteration, lower_half_size
from qspcap.circuit.model import Layout
from qspcap.circuit.options import Options
from qspcap.hamiltonian.pauli_sum import Term

# A factor of a term is a qubit and a Pauli letter. A minus sign is treated as one more factor,
# on a qubit numbered so that it sorts first.
Factor = tuple[int, str]
_MINUS_SIGN: Factor = (-1, "-")


def select(terms: Sequence[Term], layout: Layout, design: Options, control: int | None) -> Gates:
    """Return SELECT for these terms, under the control of one qubit if `control` is not None.

    Where the iteration is in place, as in the lean construction, a factor that all the terms under
    one flag share is applied just once, under that flag. The gates have yet to be lowered.
    """

    @cache
    def common_factors(indices: range) -> frozenset[Factor]:
        if not indices:
            return frozenset()
        if len(indices) == 1:
            return _factors(terms[indices.start])
        half = lower_half_size(len(indices))
        return common_factors(indices[:half]) & common_factors(indices[half:])

    def apply_factors(flag: int, indices: range, parent_indices: range) -> Iterator[Gate]:
        not_yet_applied = common_factors(indices) - common_factors(parent_indices)
        for factor in sorted(not_yet_applied):
            if factor == _MINUS_SIGN:
                yield gate("z", flag)
            else:
                qubit, letter = factor
                yield gate("c" + letter.lower(), flag, qubit)

    iteration = UnaryIteration(
        count=len(terms), bits=layout.ctl, flags=layout.anc, action=apply_factors, design=design
    )
    return tuple(iteration.gates(control))


def _factors(term: Term) -> frozenset[Factor]:
    if term.coefficient < 0:
        return frozenset((*term.paulis, _MINUS_SIGN))
    return frozenset(term.paulis)
