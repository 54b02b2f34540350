"""Patches beside whole runs."""

import math
from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np
from report import Pair, heading, misses, row, run_part

from qspcap import Design, Noise, lattice_model, read_device
from qspcap.algorithms.patience import Patience
from qspcap.algorithms.trotter.exact import ExactRuns
from qspcap.algorithms.trotter.patch_runs import PatchRuns
from qspcap.circuit.trotter.formula import BLANES_MOAN, Formula
from qspcap.hamiltonian.observables import checked_observable
from qspcap.simulate.observed import Moment
from qspcap.simulate.patches.traces import FormulaRun, Tracer
from qspcap.simulate.patches.widths import Widths

_FORMULA = Design(construction="trotter")
_NOISELESS = {"exact": "Exact", "noiseless": "Noiseless", "own_error": "Noiseless − exact"}
_NOISY = {"noisy": "Noisy", "shift": "Noisy − noiseless"}
# Below this error, nothing has yet reached a patch's edge, and a value would be covered trivially.
_LEAST_ERROR = 1e-3
_PAIRS = Noise.of("two-qubit-depolarizing", 4e-3)


class Case(NamedTuple):
    model: str
    lattice: str
    parameters: dict[str, float]
    state: str
    observable: str
    time: float
    steps: int
    noise: Noise


def _machine(name: str) -> Noise:
    return read_device(name).noise


def _cases() -> list[Case]:
    """None of these set the constants of the error bars."""
    over_rotated = _PAIRS.joined(Noise.of("over-rotation", 1e-4))
    h2, heron = _machine("quantinuum-h2"), _machine("ibm-heron")
    return [
        Case("ising", "ring-20", {"h": 0.8}, "zero", "mean-Z", 6, 20, _PAIRS),
        Case("ising", "ring-18", {"h": 0.5}, "plus", "X3 X4", 6, 15, h2),
        Case("xxz", "ring-20", {"delta": 0.5, "h": 0}, "neel", "staggered-Z", 2.4, 12, heron),
        Case("xxz", "ring-16", {"delta": 3, "h": 0}, "neel", "Z5", 2, 16, over_rotated),
        Case("ising", "4x5", {"h": 2}, "zero", "mean-Z", 2.4, 12, _PAIRS),
        Case("ising", "4x5", {"h": 3.5}, "plus", "mean-X", 1.6, 12, h2),
        Case("ising", "4x4", {"h": 1.5}, "zero", "Z5 Z6", 2, 12, heron),
        Case("ising", "3x6-periodic", {"h": 2.5}, "zero", "mean-Z", 1.2, 10, over_rotated),
        Case("xxz", "4x5", {"delta": 1, "h": 0}, "neel", "staggered-Z", 0.8, 10, _PAIRS),
        Case("xxz", "3x6", {"delta": 3, "h": 0.5}, "neel", "Z8", 0.6, 10, h2),
        Case("ising", "heavy-hex-22", {"h": 1}, "zero", "mean-Z", 4, 10, heron),
        Case("ising", "heavy-hex-19", {"h": 2}, "neel", "Z4", 3, 15, _PAIRS),
        Case("xxz", "heavy-hex-20", {"delta": 2, "h": 0}, "neel", "staggered-Z", 1.5, 10, heron),
        Case("xxz", "heavy-hex-17", {"delta": 0.3, "h": 1}, "plus", "mean-X", 2, 12, h2),
    ]


def _wide_cases() -> list[Case]:
    return [
        Case("ising", "5x5", {"h": 2}, "zero", "mean-Z", 2.4, 12, Noise()),
        Case("ising", "5x5-periodic", {"h": 3}, "zero", "mean-Z", 1.2, 10, Noise()),
        Case("xxz", "5x5", {"delta": 0.5, "h": 0}, "neel", "staggered-Z", 0.8, 8, Noise()),
        Case("ising", "heavy-hex-25", {"h": 0.7}, "plus", "mean-X", 5, 16, Noise()),
        Case("xxz", "ring-25", {"delta": 1, "h": 0}, "neel", "Z12", 2.5, 12, Noise()),
    ]


def _trace(case: Case, widths: Widths, trials: int) -> list[Moment]:
    hamiltonian = lattice_model(case.model, case.lattice, **case.parameters)
    observable = checked_observable(case.observable, hamiltonian)
    tracer = Tracer(hamiltonian, case.state, observable, 0, widths)
    run = FormulaRun(_FORMULA, case.time * hamiltonian.one_norm, case.steps)
    return tracer.moments(run, case.noise, trials)


def _compare(sites: str, cases: list[Case], widths: Widths, names: dict[str, str]) -> None:
    gaps = defaultdict(list)
    for case in cases:
        ours = _trace(case, widths, trials=4000)
        truth = _trace(case, Widths(whole=30, noisy_whole=30), trials=500)
        for name, (one, true) in product(names, zip(ours, truth, strict=True)):
            gap = getattr(one, name).minus(getattr(true, name))
            if not math.isnan(gap.value) and gap.stderr > _LEAST_ERROR:
                gaps[name].append(gap)
    for name, title in names.items():
        sizes, errors = np.abs(np.transpose(gaps[name]))
        covered = (f"{np.mean(sizes < bars * errors):.0%}" for bars in (1, 2))
        row(sites, title, sizes.size, *covered, sizes.max())


def values() -> None:
    """On the smaller lattices the widest patches are left out, as being nearly the whole."""
    narrower = {width: most for width, most in Widths().patches.items() if width < 16}
    heading("Sites", "Value", "Count", "One error covers", "Two cover", "Worst miss")
    _compare("16 to 22", _cases(), Widths(patches=narrower, whole=0), _NOISELESS | _NOISY)
    _compare("25", _wide_cases(), Widths(), _NOISELESS)


def infidelity() -> None:
    """The hazard of the formula's own error, and of that with over-rotation."""
    systems = [
        ("ising", "4x5", {"h": 2.0}),
        ("xxz", "4x5", {"delta": 0.5}),
        ("ising", "3x6-periodic", {"h": 1.0}),
        ("xxz", "ring-20", {"delta": 2.0}),
        ("ising", "heavy-hex-20", {"h": 1.0}),
        ("hubbard", "line-10", {}),
    ]
    noises = {"None": Noise(), "Over-rotation": Noise.of("over-rotation", 1e-6)}
    pairs = defaultdict(list)
    for model, lattice, parameters in systems:
        hamiltonian = lattice_model(model, lattice, **parameters)
        hardware = Noise().hardware
        whole = ExactRuns(hamiltonian, _FORMULA)
        ours = PatchRuns(hamiltonian, _FORMULA, hardware, seed=0, patience=Patience())
        for duration in (0.5, 2, 8):
            turn, tau = duration * hamiltonian.local_norm, duration * hamiltonian.one_norm
            for formula in (
                Formula(2, math.ceil(3 * turn)),
                Formula(4, math.ceil(turn / 3), BLANES_MOAN),
            ):
                for name, noise in noises.items():
                    found = (runs.coherent_hazard(formula, tau, noise) for runs in (ours, whole))
                    pairs[name].append(Pair(*found))
    heading("Noise", "Infidelity", "Covered")
    for name in noises:
        row(name, *misses(pairs[name]))


if __name__ == "__main__":
    run_part(values, infidelity)
