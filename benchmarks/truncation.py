"""The block engine's truncation error under over-rotation, at the figures' settings.

`small` forces the default for large circuits on a chain of 5, where the array engine is exact.
The default's constants were set on those cases. `large` sets the default against a higher order
with finer floors, at the figures' sizes and on another chain.
"""

import sys
from typing import NamedTuple

from clock import heading, row

from qspcap import Channel, Design, Noise, build_circuit, spin_chain
from qspcap.circuit.model import Circuit
from qspcap.phases.bounds import depth_for
from qspcap.simulate.block.engine import BlockEngine
from qspcap.simulate.block.interference import InterferenceEngine
from qspcap.simulate.block.truncation import truncation_at
from qspcap.simulate.engine import Engine
from qspcap.simulate.run import Simulation, make_engine

_EXACT_SIZE = 5
_OTHER_SEED = 31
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
        Case(1e-6, 8),
        Case(1e-6, 64),
        Case(1e-6, 480),
        Case(1e-7, 121),
        Case(1e-7, 480),
        Case(1e-8, 480),
        Case(1e-7, 121, "no echo"),
        Case(1e-6, 160, parts=_REST),
        Case(1e-6, 128, "no echo", ("prepare",)),
        Case(1e-6, 128, "no echo", ("reflection",)),
        Case(1e-6, 512, "no echo", ("reflection",)),
        Case(1e-6, 128, "no echo", ("select",)),
        Case(1e-6, 512, "no echo", ("select",)),
        Case(1e-6, 512, "plain echo", ("select",)),
        Case(1e-6, 512, parts=("select",)),
    ),
    "large": (
        Case(1e-8, 64, size=8, judge_order=2),
        Case(1e-6, 20, size=13),
        Case(1e-7, 121, size=11, judge_order=2),
        Case(1e-7, 121, size=11, reading="power"),
        Case(1e-7, 121, "hidden inverses", size=9, judge_order=2),
        Case(1e-6, 160, "lean", size=9, judge_order=2),
        Case(1e-6, 128, "no echo", ("select",), size=11),
        Case(1e-6, 512, "no echo", ("reflection",), size=11),
        Case(1e-8, 480, size=11),
        Case(1e-6, 480, size=9),
    ),
}


def _engines(circuit: Circuit, noise: Noise, judge_order: int) -> tuple[Engine, Engine]:
    """The engine to judge, and its judge."""
    if circuit.layout.targets <= _EXACT_SIZE:
        return InterferenceEngine(circuit, noise), make_engine("array", circuit, noise)
    usual = truncation_at(noise, judge_order, circuit.depth)
    finer = usual._replace(dirty=usual.dirty / 4, leak=usual.leak / 4)
    return make_engine("block", circuit, noise), BlockEngine(circuit, noise, finer)


def _scores(simulation: Simulation, engine: Engine) -> tuple[float, float]:
    simulation.engine = engine
    found = simulation.collect().estimate()
    return found.failure, found.infidelity


def measure(case: Case) -> None:
    chain = spin_chain(case.size, seed=0 if case.size <= _EXACT_SIZE else _OTHER_SEED)
    depth, design = depth_for(case.tau, 1e-6), _DESIGNS[case.design]
    circuit = build_circuit(chain, tau=case.tau, depth=depth, design=design)
    channel = Channel("over-rotation", case.rate, subcircuits=case.parts, reading=case.reading)
    simulation = Simulation(circuit, Noise((channel,)), order=0)
    engines = simulation.engine, *_engines(circuit, simulation.noise, case.judge_order)
    plain, usual, true = (_scores(simulation, engine) for engine in engines)
    pairs = (usual[0], true[0]), (usual[1], true[1]), (plain[0], true[0])
    errors = (f"{100 * (found / wanted - 1):+.2f}" for found, wanted in pairs)
    noise = f"{case.rate:g}, {case.reading}, on {', '.join(case.parts) or 'all'}"
    row(case.size, case.design, noise, case.tau, *errors)


if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        columns = ("n", "circuit", "noise", "tau", "failure", "infidelity", "order 0's failure")
        heading(f"Truncation error in percent, {name} circuits", *columns)
        for one in CASES[name]:
            measure(one)
