"""Patches against whole runs, and how their cost grows. Prints Markdown.

python benchmarks/patches.py [coverage] [wide] [infidelity] [scaling]
"""

import math
import sys
import time
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from clock import heading, row

from qspcap import Design, Noise, build_circuit, lattice_model, read_device, simulate_circuit
from qspcap.algorithms.patience import Patience
from qspcap.algorithms.trotter.exact import ExactRuns
from qspcap.algorithms.trotter.patch_runs import PatchRuns
from qspcap.circuit.trotter.formula import BLANES_MOAN, Formula
from qspcap.hamiltonian.observables import checked_observable
from qspcap.simulate.observed import Moment
from qspcap.simulate.patches.traces import FormulaRun, Tracer
from qspcap.simulate.patches.widths import Widths

_FORMULA = Design(construction="trotter")
_VALUES = ("exact", "noiseless", "noisy", "own_error", "shift")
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


def _compare(title: str, cases: list[Case], widths: Widths, names: tuple[str, ...]) -> None:
    heading(f"{title}: the worst miss", "case", "steps given", *names)
    scores: dict[str, list[float]] = defaultdict(list)
    for case in cases:
        ours = _trace(case, widths, trials=4000)
        truth = _trace(case, Widths(whole=30, noisy_whole=30), trials=500)
        misses = []
        for name in names:
            pairs = [(getattr(a, name), getattr(b, name)) for a, b in zip(ours, truth, strict=True)]
            gaps = [one.minus(true) for one, true in pairs if not math.isnan(one.value)]
            scores[name] += [abs(gap) / error for gap, error in gaps if error > _LEAST_ERROR]
            misses.append(max(abs(gap.value) for gap in gaps))
        given = sum(not math.isnan(moment.exact.value) for moment in ours[1:])
        label = f"{case.model} {case.lattice}, {case.observable}"
        row(label, f"{given} of {case.steps}", *misses)
    heading(
        "How often the error bars cover", "value", "count", "one error", "two", "worst, in errors"
    )
    for name in names:
        errors = np.array(scores[name])
        row(
            name,
            errors.size,
            f"{np.mean(errors < 1):.0%}",
            f"{np.mean(errors < 2):.0%}",
            errors.max(),
        )


def coverage() -> None:
    """The widest patches are left out, since they would be nearly the whole of these lattices."""
    narrower = {width: most for width, most in Widths().patches.items() if width < 16}
    _compare("Patches of up to 14", _cases(), Widths(patches=narrower, whole=0), _VALUES)


def wide() -> None:
    """The usual widths, without faults."""
    _compare("Patches of up to 18", _wide_cases(), Widths(), ("exact", "noiseless", "own_error"))


def infidelity() -> None:
    """The hazard of the formula's own error, and of that with over-rotation."""
    heading("Hazard, patches / whole", "case", "formula", "time", "own", "over-rotated")
    systems = [
        ("ising", "4x5", {"h": 2.0}),
        ("xxz", "4x5", {"delta": 0.5}),
        ("ising", "3x6-periodic", {"h": 1.0}),
        ("xxz", "ring-20", {"delta": 2.0}),
        ("ising", "heavy-hex-20", {"h": 1.0}),
        ("hubbard", "line-10", {}),
    ]
    errors, ratios = [], []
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
                cells = []
                for noise in (Noise(), Noise.of("over-rotation", 1e-6)):
                    true = whole.coherent_hazard(formula, tau, noise)
                    ratio = ours.coherent_hazard(formula, tau, noise).over(true)
                    errors.append(abs(ratio.value - 1) / ratio.stderr)
                    ratios.append(abs(math.log(ratio.value)))
                    cells.append(f"{ratio.value:.2f} ± {ratio.stderr:.2f}")
                row(f"{model} {lattice}", f"order {formula.order}", duration, *cells)
    print(f"\nTypical factor {math.exp(np.sqrt(np.mean(np.square(ratios)))):.2f}, ", end="")
    print(
        f"worst {math.exp(max(ratios)):.2f}. Two errors cover {np.sum(np.less(errors, 2))}", end=""
    )
    print(f" of {len(errors)}, and one covers {np.sum(np.less(errors, 1))}.")


def scaling() -> None:
    """One noisy value after ten steps, on ever larger lattices."""
    heading("The time of one value, over that of the smallest", "lattice", "sites", "ratio")
    for lattices in (
        ("ring-100", "ring-1000"),
        ("6x6", "10x10", "19x19", "32x32"),
        ("heavy-hex-100", "heavy-hex-1000"),
    ):
        seconds = []
        for lattice in (lattices[0], *lattices):  # the first run warms up
            hamiltonian = lattice_model("ising", lattice, h=2)
            start = time.process_time()
            circuit = build_circuit(hamiltonian, time=1, depth=10, design=_FORMULA)
            simulate_circuit(circuit, _PAIRS, state="zero", observable="mean-Z")
            seconds.append(time.process_time() - start)
            if len(seconds) > 1:
                row(lattice, hamiltonian.qubits, seconds[-1] / seconds[1])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (coverage, wide, infidelity, scaling)}
    for name in sys.argv[1:] or parts:
        parts[name]()
