"""The error of the block engine's default under over-rotation, beside the error that it states.

`small` forces order 1 in full, the default from 17 to 20 qubits, on a chain of 5, where the array
engine is exact. `large` sets the rough default against a full order with finer floors. `ensemble`
does that for several chains where the error is greatest, to show any bias. `folds` forces the
default for the largest circuits on smaller ones, and sets it against the rough default. Every case
has a chain of its own.
"""

import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from clock import heading, row

from qspcap import Channel, Design, Estimate, Noise, build_circuit, spin_chain
from qspcap.engines.block.compile.truncation import truncation_at
from qspcap.engines.block.engine import BlockEngine
from qspcap.engines.block.method import Method
from qspcap.phases.bounds import depth_for
from qspcap.seeds import derive_seed
from qspcap.simulate.run import Simulation

_EXACT_SIZE = 5
_REST = ("select", "reflection", "phase")
_DESIGNS = {
    "no echo": Design(),
    "plain echo": Design(echo="plain"),
    "symmetric echo": Design(echo="symmetric"),
    "hidden inverses": Design(echo="symmetric", hidden_inverses=True),
    "lean": Design(construction="lean"),
}


class Case(NamedTuple):
    rate: float
    tau: int
    design: str = "symmetric echo"
    parts: tuple[str, ...] = ()
    size: int = _EXACT_SIZE
    reading: str = "rotation"
    judge_order: int = 1


CASES = {
    "small": (
        Case(1e-4, 16),
        Case(1e-6, 8),
        Case(1e-6, 64),
        Case(1e-6, 480),
        Case(1e-7, 121),
        Case(1e-7, 480),
        Case(1e-8, 480),
        Case(1e-7, 121, "no echo"),
        Case(1e-6, 160, "lean"),
        Case(1e-6, 160, parts=_REST),
        Case(1e-6, 128, "no echo", ("prepare",)),
        Case(1e-6, 128, "no echo", ("reflection",)),
        Case(1e-6, 512, "no echo", ("reflection",)),
        Case(1e-6, 128, "no echo", ("select",)),
        Case(1e-6, 512, "no echo", ("select",)),
        Case(1e-6, 512, "plain echo", ("select",)),
        Case(1e-6, 512, parts=("select",)),
        Case(1e-6, 480, reading="angle"),
    ),
    "large": (
        Case(1e-8, 64, size=9, judge_order=2),
        Case(1e-6, 20, size=13),
        Case(1e-7, 121, size=9),
        Case(1e-7, 121, size=9, reading="power"),
        Case(1e-6, 160, size=11),
        Case(1e-6, 480, "no echo", size=9),
        Case(1e-5, 64, size=9),
        Case(1e-7, 121, "hidden inverses", size=9, judge_order=2),
        Case(1e-6, 160, "lean", size=9, judge_order=2),
        Case(1e-6, 128, "no echo", ("select",), size=9),
        Case(1e-6, 512, "no echo", ("reflection",), size=9),
        Case(1e-8, 480, size=9),
        Case(1e-6, 480, size=11),
        Case(1e-5, 256, size=9, reading="angle"),
        Case(1e-6, 480, size=11, reading="angle"),
    ),
    "ensemble": (Case(1e-6, 480, size=9),) * 4,
    "folds": (
        Case(1e-6, 8, size=13),
        Case(1e-6, 20, size=13),
        Case(1e-7, 121, size=12),
        Case(1e-6, 160, size=12),
        Case(1e-6, 128, "no echo", size=12),
        Case(1e-6, 128, "no echo", ("reflection",), size=12),
        Case(1e-6, 480, size=11),
        Case(1e-8, 480, size=11),
        Case(1e-6, 480, size=11, reading="angle"),
    ),
}


class Errors(NamedTuple):
    """In percent of the judge's values."""

    failure: float
    failure_stated: float
    infidelity: float
    infidelity_stated: float

    @classmethod
    def of(cls, found: Estimate, true: Estimate) -> "Errors":
        return cls(
            100 * (found.failure / true.failure - 1),
            100 * found.failure_stderr / true.failure,
            100 * (found.infidelity / true.infidelity - 1),
            100 * found.infidelity_stderr / true.infidelity,
        )


def measure(case: Case, seed: int, *, by_folds: bool) -> Errors:
    design = _DESIGNS[case.design]
    depth = depth_for(case.tau, 1e-6, design.construction)
    chain = spin_chain(case.size, seed=seed)
    circuit = build_circuit(chain, tau=case.tau, depth=depth, design=design)
    channel = Channel("over-rotation", case.rate, subcircuits=case.parts, reading=case.reading)
    noise = Noise((channel,))
    method = Method(0, needs_folds=True) if by_folds else Method(1, rough=case.size > _EXACT_SIZE)
    found = Simulation(circuit, noise, method=method).collect().estimate()

    judge = Simulation(circuit, noise, engine="array" if case.size <= _EXACT_SIZE else None)
    if case.size > _EXACT_SIZE and not by_folds:
        usual = truncation_at(noise, case.judge_order, depth)
        finer = usual._replace(dirty=usual.dirty / 2, leak=usual.leak / 2)
        finer = finer._replace(carried=channel.epsilon**2)
        judge.engine = BlockEngine(circuit, noise, finer)
    true = judge.collect().estimate()
    plain = Simulation(circuit, noise, method=Method(0, rough=True)).collect().estimate()

    errors = Errors.of(found, true)
    row(
        case.size,
        case.design,
        f"{case.rate:g}, {case.reading}, on {', '.join(case.parts) or 'all'}",
        case.tau,
        f"{errors.failure:+.2f} ± {errors.failure_stated:.1f}",
        f"{errors.infidelity:+.2f} ± {errors.infidelity_stated:.1f}",
        f"{Errors.of(plain, true).failure:+.1f}",
    )
    return errors


def summarize(errors: Sequence[Errors]) -> None:
    table = np.transpose(errors)
    for name, (found, stated) in (("Failure", table[:2]), ("Infidelity", table[2:])):
        typical, worst = np.sqrt(np.mean(found**2)), np.abs(found).max()
        print(f"\n{name}: mean {found.mean():+.2f}%, root mean square {typical:.2f}%.")
        print(f"The worst is {worst:.2f}%, and {np.abs(found / stated).max():.1f} stated errors.")


if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        columns = ("n", "circuit", "noise", "tau", "failure", "infidelity", "order 0's failure")
        heading(f"Error and stated error in percent: {name}", *columns)
        summarize(
            [
                measure(case, derive_seed(name, number), by_folds=name == "folds")
                for number, case in enumerate(CASES[name])
            ]
        )
