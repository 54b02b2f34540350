"""The paper's circuit diagrams (its sections 2 and 3.2, and its appendix on the circuits).

The gates come from the same builders as those that are simulated. This file builds a circuit and
cuts out the part to be shown. block_schematics.py or gate_schematics.py turns that into symbols,
and schematic_figure.py draws them.
"""

from itertools import groupby
from typing import Any, NamedTuple

import matplotlib

from qspcap.circuit.constructions.qsp import QspConstruction
from qspcap.circuit.design import Design
from qspcap.circuit.gates import Gates
from qspcap.circuit.model import Block, Circuit
from qspcap.circuit.peephole import peephole
from qspcap.errors import InputError, require_choice
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.plots import style
from qspcap.plots.block_schematics import (
    block_schematic,
    is_pauli_layer,
    phase_angles,
    reflects,
    starts_from_ones,
    unitary_schematic,
)
from qspcap.plots.gate_schematics import subcircuit_schematic, toffoli_schematic
from qspcap.plots.schematic import KET_0, KET_1, Schematic
from qspcap.plots.schematic_figure import schematic_figure
from qspcap.storage import PathLike

# The first and last queries of a circuit lack a reflection. So typical queries are cut from its
# middle, and the circuit must be deep enough to have one.
_TYPICAL_QUERIES = {"query": range(2, 3), "query_pair": range(2, 4)}
_LEAST_DEPTH = 6
_UNITARY = ("unitary_query", "unitary_circuit")
_BLOCKS = (*_TYPICAL_QUERIES, "circuit")
_SUBCIRCUITS = ("prepare", "multiplexor", "select")
_REFLECTION_COUNTS = {"reflection": 1, "reflection_pair": 2}
_TOFFOLI_QUBITS = {"toffoli3": 3, "toffoli4": 4}
_SHOWS = (*_UNITARY, *_BLOCKS, *_SUBCIRCUITS, *_REFLECTION_COUNTS, *_TOFFOLI_QUBITS)


class DiagramSettings(NamedTuple):
    """One entry of the config's section `diagrams`.

    Attributes:
        show: What to draw, such as "query" or "select". The config's schema lists the choices.
        size: The size of the chain whose circuit is drawn.
        terms: Only so many of the chain's terms are kept. None keeps them all.
        depth: The number of queries.
        construction: As in a Design. None leaves its default, here and in the next two.
        echo: As in a Design.
        gate_set: As in a Design.
    """

    show: str
    size: int = 3
    terms: int | None = None
    depth: int = 4
    construction: str | None = None
    echo: str | None = None
    gate_set: str | None = None

    @classmethod
    def from_config(cls, entry: dict[str, Any]) -> "DiagramSettings":
        """Take these keys from a diagram's entry in the config."""
        return cls(**{key: entry[key] for key in cls._fields if key in entry})


def draw_diagram(settings: dict[str, Any], path: PathLike) -> None:
    """Draw the diagram that an entry of the config describes, and write it to a file."""
    schematic = build_schematic(DiagramSettings.from_config(settings))
    with matplotlib.rc_context(style.SETTINGS):
        style.save(schematic_figure(schematic), path)


def build_schematic(settings: DiagramSettings) -> Schematic:
    """Return the wires and symbols of a diagram.

    Raises:
        InputError: If `show` is unknown, or the construction has no such part.
    """
    show = settings.show
    require_choice("diagram", show, _SHOWS)
    if show in _UNITARY:
        return unitary_schematic(settings.depth, whole=show == "unitary_circuit")
    if show in _TOFFOLI_QUBITS:
        return toffoli_schematic(_TOFFOLI_QUBITS[show])

    circuit = _chain_circuit(settings)
    if show in _BLOCKS:
        return block_schematic(circuit, _TYPICAL_QUERIES.get(show))
    if show in _REFLECTION_COUNTS:
        return _reflections(circuit, _REFLECTION_COUNTS[show])
    if show == "select":
        return subcircuit_schematic(circuit.layout, _first_subcircuit(circuit, "select"))
    return _prepare(circuit, whole=show == "prepare")


def _chain_circuit(settings: DiagramSettings) -> Circuit:
    """Build the circuit from which a diagram is cut."""
    chain = spin_chain(settings.size)
    hamiltonian = PauliSum(chain.qubits, chain.terms[: settings.terms])
    choices: dict[str, Any] = {
        "construction": settings.construction,
        "echo": settings.echo,
        "gate_set": settings.gate_set,
    }
    chosen = {key: value for key, value in choices.items() if value is not None}
    design = Design(**chosen)
    if not isinstance(design.definition, QspConstruction):
        title = design.definition.title
        raise InputError(f"the diagram {settings.show!r} is of QSP, not of a {title}")

    # Annihilation would cancel part of a lone query or reflection against its neighbour, and the
    # peephole pass would do so to any block.
    stands_alone = settings.show in ("query", "reflection")
    annihilate = not stands_alone or design.definition.needs_annihilation
    design = Design(annihilate=annihilate, peephole=False, **chosen)
    depth = settings.depth if settings.show == "circuit" else max(_LEAST_DEPTH, settings.depth)
    return design.definition.outline(hamiltonian, depth, design)


def _optimized(blocks: list[Block], phs: int) -> Gates:
    """Run the peephole pass on these blocks alone, so that they remain a whole subcircuit."""
    return tuple(step for block in peephole(blocks, phs) for step in block.gates)


def _first_subcircuit(circuit: Circuit, part: str) -> Gates:
    of_part = (block for block in circuit.sequence() if block.part == part)
    first = next(block for block in of_part if not is_pauli_layer(block))
    return _optimized([first], circuit.layout.phs)


def _prepare(circuit: Circuit, *, whole: bool) -> Schematic:
    """Show PREPARE, or only its last and largest multiplexed rotation."""
    gates = _first_subcircuit(circuit, "prepare")
    if whole:
        start = KET_1 if starts_from_ones(circuit.blocks) else KET_0
        return subcircuit_schematic(circuit.layout, gates, ctl_start=start)
    target = gates[-1].qubits[-1]
    multiplexor = [step for step in gates if step.qubits[-1] == target]
    return subcircuit_schematic(circuit.layout, multiplexor)


def _reflections(circuit: Circuit, count: int) -> Schematic:
    """Show one reflection, or two that share a tree, with the rotation of `phs` between them."""
    blocks = list(circuit.sequence())
    phs = circuit.layout.phs

    def may_stand_between_queries(place: int) -> bool:
        block = blocks[place]
        return block.part in ("reflection", "phase") or (block.echo and block.part == "prepare")

    runs = (list(run) for _, run in groupby(range(len(blocks)), key=may_stand_between_queries))
    places = next(run for run in runs if sum(reflects(blocks[at], phs) for at in run) == count)
    if count == 1:
        places = [place for place in places if blocks[place].part == "reflection"]

    angles = []
    for place in places:
        if blocks[place].part == "phase":
            angles += phase_angles(blocks, place)
    gates = _optimized([blocks[place] for place in places], phs)
    return subcircuit_schematic(circuit.layout, gates, phs_angles=angles)
