"""The interface that the engines share.

As in the paper's section 3.4.1, no measurement is sampled. An engine projects `ctl`, `phs` and
`anc` on zero and does not normalize, so the squared norm of its output is the probability that
post-selection succeeds.
"""

from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from qspcap.noise.operations import Fault

# The amplitudes of a state. Qubit q is bit q of the index.
Vector = NDArray[np.complex128]
# For each trial, its faults in the order in which they occur.
Trials = Sequence[Sequence[Fault]]
# The `tgt` vectors that scoring holds beside an engine's own. This is a count: the input, the
# ideal state, the output, and two for scratch.
SCORING_VECTORS = 5


class Engine(Protocol):
    """A simulator of one circuit under one noise model.

    An engine's constructor refuses a run that would not fit in memory.
    """

    def run(self, state: Vector, trials: Trials) -> Iterator[tuple[int, Vector]]:
        """Run each trial from the `tgt` state `state`, with every other qubit at zero.

        Yields each trial's index in `trials`, and its unnormalized `tgt` state given success. The
        trials may come in any order.
        """
        ...


def fault_free_output(engine: Engine, state: Vector) -> Vector:
    """Run the one trial that has no fault, and return its `tgt` state given success."""
    [(_, output)] = engine.run(state, [()])
    return output
