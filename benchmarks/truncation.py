"""The error of the block engine's default under over-rotation, beside the error that it states.

Order 1 in full is forced on a chain of 5, where the array engine is exact. Rough runs are set
against a full order with finer floors; four of them are where the error is greatest, to show any
bias. The correction by folds is forced on smaller circuits than it is for, and set against rough
runs. Every case has a chain of its own.
"""

from typing import NamedTuple

from report import AGREEMENT, Pair, agreement, heading, misses, pairs_of, row

from qspcap import Channel, Design, Noise, build_circuit, spin_chain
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


class Measured(NamedTuple):
    """The default beside its judge, and order 0's failure beside the judge's."""

    default: list[Pair]
    order_0: Pair


def measure(case: Case, seed: int, *, by_folds: bool) -> Measured:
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
    return Measured(pairs_of(found, true), pairs_of(plain, true)[0])


def main() -> None:
    heading("Method", "n", "Against", *AGREEMENT, "Order 0's failure")
    for *labels, names in (
        ("Order 1 in full", "5", "`array`", ["small"]),
        ("Rough", "9 to 13", "Finer floors", ["large", "ensemble"]),
        ("Corrected by folds", "11 to 13", "Rough", ["folds"]),
    ):
        runs = [
            measure(case, derive_seed(name, number), by_folds=name == "folds")
            for name in names
            for number, case in enumerate(CASES[name])
        ]
        order_0, _ = misses(run.order_0 for run in runs)
        row(*labels, *agreement(run.default for run in runs), order_0)


if __name__ == "__main__":
    main()
