"""Files that other programs have saved again, and others that have lost some of their marks."""

import json
import re
from dataclasses import replace

import pytest
from click.testing import CliRunner
from judges import ODD_Y, aer_scores, random_state
from qiskit import qasm2, qasm3, transpile

from qspcap import (
    Design,
    InputError,
    Noise,
    PauliSum,
    build_circuit,
    read_qasm,
    simulate_circuit,
    spin_chain,
    write_qasm,
)
from qspcap.circuit.model import PARTS
from qspcap.circuit.qasm_export import qasm_pieces
from qspcap.circuit.qasm_import import inspect_qasm
from qspcap.circuit.qasm_unmarked import UNMARKED
from qspcap.cli.main import main

PAPER = build_circuit(ODD_Y, tau=1, depth=6, design=Design(echo="symmetric"))
LEAN = build_circuit(ODD_Y, tau=1, depth=6, design=Design(construction="lean"))
CHAIN = build_circuit(spin_chain(3), tau=1, depth=4)
SUBCIRCUIT_MARK = re.compile(rf"// qspcap: (?:{'|'.join(PARTS)}).*\n")
STATE = random_state(2)


def text_of(circuit):
    return "".join(qasm_pieces(circuit))


def without_marks(circuit):
    return re.sub(r"//.*\n", "", text_of(circuit))


def gates_of(circuit):
    return [gate for block in circuit.sequence() for gate in block.gates]


def scores(circuit, noise=None, **options):
    result = simulate_circuit(circuit, noise, state=STATE, **options)
    return result.failure, result.infidelity


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "c.qasm").write_text(text)
        return str(tmp_path / "c.qasm")

    return save


def as_cirq_saves(circuit):
    """One register, in the alphabetical order of the qubits' names, which a comment lists."""
    registers = sorted(circuit.layout.registers.items())
    names = [f"{name}_{index}" for name, qubits in registers for index in range(len(qubits))]
    body = re.sub(r"(qreg|creg|measure|OPENQASM|include).*\n", "", without_marks(circuit))
    body = re.sub(r"(\w+)\[(\d+)\]", lambda at: f"q[{names.index(f'{at[1]}_{at[2]}')}]", body)
    ending = [
        f"creg m_{name}[1];\nmeasure q[{index}] -> m_{name}[0];\n"
        for index, name in enumerate(names)
        if "tgt" not in name
    ]
    return f"// Qubits: [{', '.join(names)}]\nqreg q[{len(names)}];\n{body}{''.join(ending)}"


def as_pytket_saves(circuit):
    """Registers in alphabetical order, and a qubit measured as soon as its gates are done."""
    lines = without_marks(circuit).splitlines()
    registers = sorted(line for line in lines if line.startswith("qreg"))
    rest = [line for line in lines[2:] if not line.startswith(("qreg", "measure anc"))]
    last_use = max(number for number, line in enumerate(rest) if "anc[" in line)
    rest.insert(last_use + 1, "measure anc -> anc_out;")
    return "\n".join(lines[:2] + registers + rest)


@pytest.mark.parametrize(
    "resave",
    [
        as_cirq_saves,
        as_pytket_saves,
        lambda circuit: qasm2.dumps(qasm2.loads(text_of(circuit))),
        lambda circuit: qasm3.dumps(qasm2.loads(text_of(circuit))),
    ],
    ids=["cirq", "pytket", "qiskit 2", "qiskit 3"],
)
def test_a_file_that_was_saved_again_has_the_same_gates(saved, resave):
    with pytest.warns(UserWarning, match="marks are missing"):
        circuit = read_qasm(saved(resave(LEAN)), hamiltonian=ODD_Y, time=1 / ODD_Y.one_norm)
    assert gates_of(circuit) == gates_of(LEAN)
    assert (circuit.layout, circuit.hamiltonian) == (LEAN.layout, LEAN.hamiltonian)
    assert circuit.tau == pytest.approx(1)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("// Qubits:", "// Names:", "'q' is not tgt, ctl, phs or anc"),
        ("anc_0,", "q(0),", r"'q\(0\)', whose role is unknown"),
        ("anc_0,", "anc_1,", "names anc_1 twice"),
        ("anc_0, ", "", "has 7 qubits, but .* names 6"),
    ],
)
def test_the_roles_of_one_register_are_never_guessed(saved, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_qasm(saved(as_cirq_saves(LEAN).replace(old, new, 1)), hamiltonian=ODD_Y, tau=1)


@pytest.mark.parametrize(("writer", "basis"), [(qasm2, "rz sx x cz"), (qasm3, "u cx")])
def test_a_transpiled_file_performs_the_same_evolution(saved, writer, basis):
    loaded = qasm2.loads(text_of(LEAN))
    text = writer.dumps(transpile(loaded, basis_gates=basis.split(), seed_transpiler=0))
    circuit, depth, notes = inspect_qasm(saved(text), hamiltonian=ODD_Y, tau=1)
    assert notes[0].startswith("rewrote")
    assert depth is None
    assert scores(circuit) == pytest.approx(scores(LEAN), abs=1e-10)


@pytest.mark.parametrize("engine", ["block", "array", "tree", "stabilizer"])
def test_every_engine_runs_unmarked_and_rewritten_gates_as_aer_does(saved, engine):
    short = build_circuit(ODD_Y, tau=0.2, depth=2)
    text = without_marks(short).replace("ccx", "sx tgt[1]; cp(0.3) ctl[0],anc[0]; ccx", 1)
    circuit, _, _ = inspect_qasm(saved(text), hamiltonian=ODD_Y, tau=0.2)
    noise = Noise.of("over-rotation", 1e-3)
    # The judge needs some mark above each gate, and this noise is the same under any.
    (block,) = circuit.blocks
    expected = aer_scores(replace(circuit, blocks=(replace(block, part="select"),)), STATE, noise)
    assert scores(circuit, noise, engine=engine) == pytest.approx(expected, abs=1e-9)


def test_an_unmarked_circuit_can_be_written_and_read_again(saved):
    path = saved(without_marks(LEAN))
    circuit, _, _ = inspect_qasm(path, hamiltonian=ODD_Y, tau=1)
    write_qasm(circuit, path)
    assert inspect_qasm(path).circuit == circuit


@pytest.mark.parametrize("built", [PAPER, LEAN], ids=["paper", "lean"])
def test_no_lost_mark_puts_a_gate_in_the_wrong_subcircuit_or_changes_the_depth(saved, built):
    text = text_of(built)
    marks = list(SUBCIRCUIT_MARK.finditer(text))
    losses = [marks[start : start + length] for start in range(20) for length in (1, 8)]
    losses += [[mark for mark in marks if part in mark[0]] for part in PARTS]
    true_parts = [block.part for block in built.sequence() for _ in block.gates]
    for lost in losses:
        damaged = text
        for mark in reversed(lost):
            damaged = damaged[: mark.start()] + damaged[mark.end() :]
        circuit, depth, _ = inspect_qasm(saved(damaged))
        parts = [block.part for block in circuit.sequence() for _ in block.gates]
        assert all(part in (true, UNMARKED) for part, true in zip(parts, true_parts, strict=True))
        assert depth in (None, 6)


def test_marks_that_were_pasted_at_the_top_name_no_subcircuit(saved):
    marks = "".join(re.findall(r"//.*\n", text_of(LEAN)))
    circuit, _, (note,) = inspect_qasm(saved(marks + without_marks(LEAN)))
    assert [block.part for block in circuit.blocks] == [UNMARKED]
    assert f"phase mark on line {len(marks.splitlines())}" in note


def test_an_edit_belongs_to_the_mark_above_it_even_if_it_is_typical_of_another(saved):
    text = text_of(PAPER).replace("ccx", "rz(0.1) phs[0]; ry(0.1) ctl[0]; ccx", 1)
    circuit, depth, notes = inspect_qasm(saved(text))
    assert circuit.counts("select")["gates"] == PAPER.counts("select")["gates"] + 2
    assert (depth, notes) == (6, [])


@pytest.mark.parametrize("built", [PAPER, LEAN], ids=["paper", "lean"])
@pytest.mark.parametrize("lost", ["phase", "reflection", "prepare", "phase|reflection|prepare"])
def test_the_marks_of_the_selects_are_enough_for_the_depth(saved, built, lost):
    text = re.sub(rf"// qspcap: (?:{lost}).*\n", "", text_of(built))
    assert inspect_qasm(saved(text)).depth == 6


def test_the_depth_outlasts_a_deleted_phase(saved):
    text = re.sub(r"// qspcap: phase\n[^/]*", "", text_of(PAPER), count=1)
    assert json.loads(simulate(saved(text), "--json").stdout)["depth"] == 6


def test_a_file_may_say_that_its_marks_are_complete(saved):
    text = """// qspcap: tau 1
        // qspcap: term 1 X0
        qreg tgt[1]; qreg phs[1];
        // qspcap: select
        h phs; cx phs,tgt; h phs; measure phs;"""
    (note,) = inspect_qasm(saved(text)).notes
    advice = note.split("'")[-2]
    circuit, depth, notes = inspect_qasm(saved(f"{advice}\n{text}"))
    assert (circuit.counts("select")["gates"], depth, notes) == (3, 1, [])


def test_a_repeated_select_mark_is_not_counted_as_a_query(saved):
    text = text_of(PAPER).replace("ccx", "// qspcap: select\nccx", 2)
    assert inspect_qasm(saved(text)).depth is None


def test_arguments_may_repeat_the_marks(saved):
    reordered = replace(ODD_Y, terms=ODD_Y.terms[::-1], identity=3.0)
    assert read_qasm(saved(text_of(LEAN)), hamiltonian=reordered, tau=1) == LEAN


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        (text_of(LEAN), {"tau": 2}, "tau is 1.0, but the tau given is 2"),
        (text_of(LEAN), {"time": 7}, "tau is 1.0, but the tau given"),
        (text_of(LEAN), {"tau": 1, "time": 1}, "only one of"),
        (text_of(LEAN), {"hamiltonian": spin_chain(3)}, "but the Hamiltonian given has"),
        (without_marks(LEAN), {}, "give --hamiltonian FILE .* and --tau"),
        (without_marks(LEAN), {"time": 1}, r"give --hamiltonian FILE \(or --chain N\)$"),
        (without_marks(LEAN), {"hamiltonian": spin_chain(3), "tau": 1}, "beyond tgt"),
        (
            without_marks(LEAN),
            {"hamiltonian": PauliSum.from_terms([(1, [(0, "X")])]), "tau": 1},
            "has only 1",
        ),
    ],
    ids=range(8),
)
def test_arguments_that_are_missing_or_disagree_are_refused(saved, text, arguments, cause):
    with pytest.raises(InputError, match=cause):
        read_qasm(saved(text), **arguments)


def simulate(*arguments):
    return CliRunner().invoke(main, ["simulate", "--threads", "1", *arguments])


def test_the_command_takes_options_in_place_of_marks(saved):
    options = ["--chain", "3", "--tau", "1", "--channel", "over-rotation", "--rate", "1e-5"]
    built = json.loads(simulate(*options, "--depth", "4", "--json").stdout)
    path = saved(without_marks(CHAIN))
    run = simulate(path, *options, "--json")
    read = json.loads(run.stdout)
    assert read["failure"] == pytest.approx(built["failure"], rel=1e-9)
    assert read["infidelity"] == pytest.approx(built["infidelity"], rel=1e-9)
    assert read["depth"] is None
    assert "marks are missing" in run.stderr
    assert re.search(r"depth +unknown", simulate(path, *options).stdout)


def test_the_command_refuses_what_needs_the_lost_marks(saved, tmp_path):
    path = saved(SUBCIRCUIT_MARK.sub("", text_of(CHAIN)))
    device = tmp_path / "device.yaml"
    device.write_text("channels: [{channel: bit-flip, rate: 0.001, subcircuits: [prepare]}]")
    for options, cause in [
        (["--noise", str(device)], "restricted to subcircuits needs the subcircuit of every gate"),
        (["--fold", "2"], "folding needs the subcircuit of every gate"),
        (["--depth", "4"], "--depth does not apply"),
        (["--key", "h"], "go with --hamiltonian"),
    ]:
        run = simulate(path, *options)
        assert run.exit_code == 1
        assert cause in run.stderr


def test_the_library_refuses_what_needs_the_lost_marks(saved):
    circuit, _, _ = inspect_qasm(saved(SUBCIRCUIT_MARK.sub("", text_of(CHAIN))))
    with pytest.raises(InputError, match="restricted to subcircuits needs"):
        simulate_circuit(circuit, Noise.of("bit-flip", 1e-3, subcircuits="prepare"))
    with pytest.raises(InputError, match="folding needs"):
        simulate_circuit(circuit, fold=2)


def test_a_select_whose_controls_are_in_superposition_is_not_folded(saved):
    terms = [(1, [(i, "X"), ((i + 1) % 5, "Z"), ((i + 2) % 5, "Y")]) for i in range(5)]
    text = text_of(build_circuit(PauliSum.from_terms(terms), tau=1, depth=4))
    turned = re.sub(r"ccx (.*),(.*),(.*);", r"h \2; h \3; ccx \1,\3,\2; h \2; h \3;", text)
    circuit, _, _ = inspect_qasm(saved(turned))
    with pytest.raises(InputError, match="in superposition"):
        simulate_circuit(circuit, fold=3)
