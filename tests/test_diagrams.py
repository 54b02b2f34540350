"""The circuit diagrams: that they say what the circuits do, and that they can be read."""

import math
import re
from itertools import combinations
from pathlib import Path

import matplotlib
import numpy as np
import pytest
import yaml
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Rectangle
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, random_statevector

from qspcap.circuit.assemble import assemble
from qspcap.circuit.design import Design
from qspcap.circuit.gates import ROTATIONS, inverse
from qspcap.circuit.lean_prepare import lean_prepare
from qspcap.circuit.prepare import prepare
from qspcap.errors import InputError
from qspcap.hamiltonian.chain import spin_chain
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.phases.solution import Phases
from qspcap.plots import style
from qspcap.plots.diagrams import DiagramSettings, build_schematic, draw_diagram
from qspcap.plots.schematic_figure import schematic_figure

CONFIG = Path(__file__).parent.parent / "config/config.yaml"
DIAGRAMS = yaml.safe_load(CONFIG.read_text())["diagrams"]
PHS, CTL, TGT = range(3)


def schematic(show, **settings):
    return build_schematic(DiagramSettings(show, **settings))


def labelled(diagram, label):
    return [symbol for symbol in diagram.symbols if any(b.label == label for b in symbol.boxes)]


def add_gates(canvas, gates):
    for step in gates:
        angles = [step.angle] if step.name in ROTATIONS else []
        getattr(canvas, step.name)(*angles, *step.qubits)


def read_angle(text, phases):
    sign, letter, number, shift = re.fullmatch(r"\$(\{-\})?\\(\w+)_\{(\d+)\}(.*)\$", text).groups()
    quarter_turns = {"": 0, r"{+}\pi/2": 1, r"{+}\pi": 2, r"{-}\pi/2": -1}[shift]
    return (-1 if sign else 1) * phases[letter][int(number)] + quarter_turns * math.pi / 2


def read_blocks(diagram, layout, terms, prepare_gates, phases):
    """Rebuild a circuit from a block diagram, as a reader would from its labels and its note."""
    canvas = QuantumCircuit(layout.qubits)
    reflection = np.eye(len(terms))
    about = -1 if r"|1\ldots1" in diagram.note else 0
    reflection[about, about] = -1
    select = 0
    for index, term in enumerate(terms):
        factors = QuantumCircuit(layout.targets)
        for qubit, letter in term.paulis:
            getattr(factors, letter.lower())(qubit)
        projector = np.diag(np.arange(len(terms)) == index)
        select = select + np.sign(term.coefficient) * np.kron(projector, Operator(factors).data)
    matrices = {"REFLECT": reflection, "SELECT": select}

    for symbol in diagram.symbols:
        (box,) = symbol.boxes
        if box.angle:
            getattr(canvas, "r" + box.label[3])(read_angle(box.angle, phases), layout.phs)
        elif box.label.startswith("PREP"):
            sign = -1 if "′" in box.label else 1
            gates = [step._replace(angle=sign * step.angle) for step in prepare_gates]
            add_gates(canvas, inverse(gates) if "†" in box.label else gates)
        elif box.label in matrices:
            matrix = matrices[box.label]
            acts = np.diag([not symbol.controls, not symbol.open_controls]).astype(int)
            controlled = np.kron(acts, matrix) + np.kron(np.eye(2) - acts, np.eye(len(matrix)))
            targets = range(layout.targets) if box.bottom == TGT else ()
            canvas.unitary(controlled, [*targets, *layout.ctl, layout.phs])
        else:
            getattr(canvas, re.search("[XZ]", box.label)[0].lower())(layout.ctl)
    return canvas


@pytest.mark.parametrize("depth", [2, 6])
@pytest.mark.parametrize("echo", ["none", "plain", "symmetric"])
@pytest.mark.parametrize("construction", ["paper", "lean"])
def test_a_block_diagram_does_what_the_built_circuit_does(construction, echo, depth):
    hamiltonian = PauliSum(2, spin_chain(2).terms[:4])
    lean = construction == "lean"
    theta, phi = np.random.default_rng(0).uniform(-3, 3, (2, depth + 1))
    angles = np.column_stack([theta, phi]).ravel() if lean else phi
    phases = Phases(tau=1, epsilon=0, angles=tuple(angles), residual=0, directional=lean)
    circuit = assemble(hamiltonian, phases, Design(construction=construction, echo=echo))
    layout = circuit.layout
    built = QuantumCircuit(layout.qubits)
    add_gates(built, [step for block in circuit.sequence() for step in block.gates])

    terms = hamiltonian.terms
    if lean:
        terms = sorted(terms, key=lambda term: term.paulis[::-1])
    loader = (lean_prepare if lean else prepare)([term.coefficient for term in terms], layout.ctl)
    diagram = schematic(
        "circuit", size=2, terms=4, depth=depth, construction=construction, echo=echo
    )
    drawn = read_blocks(diagram, layout, terms, loader, {"theta": theta, "phi": phi})

    system = random_statevector(4, seed=0)
    start = system.expand(system.from_int(0, 2 ** (layout.qubits - 2)))
    assert start.evolve(drawn).equiv(start.evolve(built))


@pytest.mark.parametrize("gate_set", ["toffoli", "cnot"])
def test_blocks_show_where_phs_controls_them(gate_set):
    paper = schematic("circuit", gate_set=gate_set)
    assert [wire.name for wire in paper.wires] == ["phs", "ctl", "tgt"]
    assert [symbol.controls for symbol in labelled(paper, "SELECT")] == [(PHS,)] * 4
    assert [symbol.controls for symbol in labelled(paper, "REFLECT")] == [(PHS,)] * 2

    lean = schematic("circuit", construction="lean", gate_set=gate_set)
    assert [symbol.controls for symbol in labelled(lean, "SELECT")] == [(PHS,), (), (), (PHS,)]
    reflections = [(symbol.controls, symbol.open_controls) for symbol in labelled(lean, "REFLECT")]
    assert reflections == [((PHS,), ()), ((), (PHS,))] * 2


@pytest.mark.parametrize(
    ("show", "expected"),
    [
        ("query", "REFLECT PREP SELECT PREP†"),
        ("query_pair", "REFLECT PREP SELECT SELECT PREP† REFLECT"),
    ],
)
def test_the_queries_shown_are_typical_ones(show, expected):
    boxes = [box for symbol in schematic(show).symbols for box in symbol.boxes]
    assert [box.label for box in boxes if box.top == CTL] == expected.split()


def test_each_term_of_select_is_one_column():
    diagram = schematic("select", terms=8)
    columns = [
        [(diagram.wires[box.top].name, box.label) for box in symbol.boxes]
        for symbol in diagram.symbols
        if symbol.boxes and symbol.controls
    ]
    terms = spin_chain(3).terms[:8]
    assert columns == [[(f"tgt$_{{{q}}}$", letter) for q, letter in term.paulis] for term in terms]


@pytest.mark.parametrize("echo", ["none", "plain"])
@pytest.mark.parametrize("construction", ["paper", "lean"])
@pytest.mark.parametrize(("show", "count"), [("reflection", 1), ("reflection_pair", 2)])
def test_reflections_are_drawn_whole(show, count, construction, echo):
    symbols = schematic(show, size=4, construction=construction, echo=echo).symbols
    assert sum(PHS in symbol.controls for symbol in symbols) == count
    toffolis = [symbol for symbol in symbols if symbol.flips]
    assert len(toffolis) == 6
    assert toffolis == toffolis[::-1]


@pytest.mark.parametrize(("construction", "start"), [("paper", "|0"), ("lean", "|1")])
def test_the_multiplexor_is_the_last_stage_of_prepare(construction, start):
    whole = schematic("prepare", construction=construction)
    stage = schematic("multiplexor", construction=construction).symbols
    assert whole.symbols[-len(stage) :] == stage
    assert all(start in wire.start for wire in whole.wires)


@pytest.mark.parametrize("name", DIAGRAMS)
def test_a_diagram_fits_a_page_and_no_text_collides(name):
    diagram = build_schematic(DiagramSettings.from_config(DIAGRAMS[name]))
    with matplotlib.rc_context(style.SETTINGS):
        figure = schematic_figure(diagram)
        figure.set_dpi(300)
        renderer = FigureCanvasAgg(figure).get_renderer()
        (axes,) = figure.axes
        extents = [text.get_window_extent(renderer) for text in axes.texts]
    assert figure.get_figwidth() <= 7
    assert not any(text.get_text().isdigit() for text in axes.texts), "a stray wire number"

    # The extent of a text includes a little blank space above and below it.
    inked = [extent.expanded(1, 0.8) for extent in extents]
    frames = [p.get_window_extent(renderer) for p in axes.patches if isinstance(p, Rectangle)]
    for group in (inked, frames):
        assert not any(first.overlaps(second) for first, second in combinations(group, 2))
    for frame in frames:
        for text in filter(frame.overlaps, inked):
            assert frame.contains(*text.min)
            assert frame.contains(*text.max)


@pytest.mark.parametrize("suffix", ["pdf", "png", "svg"])
def test_the_same_diagram_gives_the_same_bytes(tmp_path, suffix):
    paths = [tmp_path / f"{name}.{suffix}" for name in ("first", "second")]
    for path in paths:
        draw_diagram({"show": "unitary_query"}, path)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(InputError, match="selcet"):
        schematic("selcet")
    with pytest.raises(InputError, match="product formula"):
        schematic("circuit", construction="trotter")
