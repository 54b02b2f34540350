"""The block engine's truncation error under over-rotation, at the figures' settings.

With no argument, the default for large circuits is forced on a chain of 5, where the array engine
is exact. With a size, the default is set against order 2 with finer floors, at the hardest cases.
"""

import sys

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
_REST = ("select", "reflection", "phase")
# Subcircuits, echo, rate and tau.
HARDEST = (
    ((), "symmetric", 1e-6, 480),
    ((), "symmetric", 1e-8, 480),
    (("reflection",), "none", 1e-6, 512),
    (("select",), "none", 1e-6, 128),
)
OTHERS = (
    ((), "symmetric", 1e-6, 8),
    ((), "symmetric", 1e-6, 64),
    ((), "symmetric", 1e-7, 121),
    ((), "symmetric", 1e-7, 480),
    ((), "none", 1e-7, 121),
    (_REST, "symmetric", 1e-6, 160),
    (("prepare",), "none", 1e-6, 128),
    (("reflection",), "none", 1e-6, 128),
    (("select",), "none", 1e-6, 512),
    (("select",), "plain", 1e-6, 512),
    (("select",), "symmetric", 1e-6, 512),
)


def _reference(circuit: Circuit, noise: Noise) -> Engine:
    if circuit.layout.targets <= _EXACT_SIZE:
        return make_engine("array", circuit, noise)
    usual = truncation_at(noise, 2, circuit.depth)
    return BlockEngine(circuit, noise, usual._replace(dirty=usual.dirty / 4, leak=usual.leak / 4))


def _scores(simulation: Simulation, engine: Engine) -> tuple[float, float]:
    simulation.engine = engine
    found = simulation.collect().estimate()
    return found.failure, found.infidelity


def measure(size: int) -> None:
    columns = ("subcircuits", "echo", "rate", "tau", "failure", "infidelity", "order 0's failure")
    heading(f"Truncation error at n = {size}, in percent", *columns)
    for parts, echo, rate, tau in HARDEST + OTHERS * (size <= _EXACT_SIZE):
        depth, design = depth_for(tau, 1e-6), Design(echo=echo)
        circuit = build_circuit(spin_chain(size), tau=tau, depth=depth, design=design)
        noise = Noise((Channel("over-rotation", rate, subcircuits=parts),))
        simulation = Simulation(circuit, noise, order=0)
        engines = simulation.engine, InterferenceEngine(circuit, noise), _reference(circuit, noise)
        plain, usual, true = (_scores(simulation, engine) for engine in engines)
        pairs = (usual[0], true[0]), (usual[1], true[1]), (plain[0], true[0])
        errors = (f"{100 * (found / wanted - 1):+.2f}" for found, wanted in pairs)
        row(", ".join(parts) or "all", echo, f"{rate:g}", tau, *errors)


if __name__ == "__main__":
    measure(int(sys.argv[1]) if sys.argv[1:] else _EXACT_SIZE)
