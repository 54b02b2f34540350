import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from qiskit import qasm2

import qspcap
from qspcap.algorithms.qsp.calibration import SHIPPED
from qspcap.circuit.constructions import CONSTRUCTIONS
from qspcap.cli.main import main
from qspcap.storage import load_record, save_record

SMALL = ("--chain", 3, "--tau", 2, "--depth", 12)


@pytest.fixture
def hamiltonian(tmp_path):
    (tmp_path / "my system.txt").write_text("0.5 X0 X1\n-1.5 Z0\n2 I0\n")
    return tmp_path / "my system.txt"


def heavy_libraries_loaded_by(*arguments):
    probe = (
        "import sys; from qspcap.cli.main import main; main(standalone_mode=False); "
        "print({'numpy', 'numba', 'scipy'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", probe, *arguments], text=True)
    return printed.splitlines()[-1]


def test_help_loads_no_heavy_library():
    assert heavy_libraries_loaded_by("--help") == "set()"


@pytest.mark.parametrize("command", ["simulate", "capacity"])
def test_a_commands_help_does_not_load_numba(command):
    assert "numba" not in heavy_libraries_loaded_by(command, "--help")


def test_every_public_name_exists():
    assert all(callable(getattr(qspcap, name)) for name in qspcap.__all__)


def test_phases(run):
    solved = run("phases", "--tau", 20, "--epsilon", 1e-3)
    assert (solved["depth"], len(solved["phases"])) == (56, 57)
    assert solved["epsilon"] < 1e-3
    precise = run("phases", "--tau", 1, "--epsilon", 1e-40, "--solver", "multiprecision")
    assert len(precise["digits"][3]) > 40


def test_inspect(run, hamiltonian):
    found = run("inspect", hamiltonian)
    assert [found[key] for key in ("qubits", "terms", "one_norm", "identity")] == [2, 2, 2, 2]


def test_counts_are_those_of_the_exported_file(run, tmp_path):
    counts = run("circuit", *SMALL, "--output", tmp_path / "c.qasm")
    loaded = qasm2.load(tmp_path / "c.qasm").remove_final_measurements(inplace=False)
    widths = [len(step.qubits) for step in loaded.data]
    found = (loaded.num_qubits, len(widths), widths.count(3), widths.count(2), sum(widths))
    assert found == tuple(counts[key] for key in ("qubits", "gates", "toffoli", "cnot", "slots"))
    noise = ("--channel", "bit-flip", "--rate", 1e-4, "--trials", 50)
    assert run("simulate", tmp_path / "c.qasm", *noise) == run("simulate", *SMALL, *noise)


def test_time_stands_for_tau(run, hamiltonian):
    system = ("--hamiltonian", hamiltonian, "--depth", 8)
    assert run("simulate", *system, "--time", 0.5) == run("simulate", *system, "--tau", 1)


def test_states(run, tmp_path):
    np.save(tmp_path / "zero.npy", 3 * np.eye(8)[0])
    zero = run("simulate", *SMALL, "--state", "zero")
    assert zero == run("simulate", *SMALL, "--state", tmp_path / "zero.npy")
    assert zero != run("simulate", *SMALL)


def test_simulate_chooses_a_depth(run):
    quiet, noisy = (
        run("simulate", *SMALL[:4], "--channel", "bit-flip", "--rate", p, "--trials", 50)
        for p in (1e-9, 1e-4)
    )
    assert quiet["depth"] > noisy["depth"]
    assert noisy["trials"] == 50


@pytest.mark.parametrize("construction", ["paper", "lean"])
def test_another_engine_finds_its_own_depth(run, construction):
    asked = ("simulate", "--chain", 2, "--tau", 1, "--construction", construction)
    asked += ("--channel", "over-rotation", "--rate", 1e-6)
    usual, plain = run(*asked), run(*asked, "--engine", "array")
    assert plain["depth"] == usual["depth"]
    assert plain["failure"] == pytest.approx(usual["failure"], rel=1e-8)


@pytest.mark.slow
def test_the_three_capacity_questions_agree(run):
    limit = run("capacity", "--chain", 50, "--channel", "depolarizing", "--max-failure", 0.1)
    assert limit["constructions"]["lean"]["max_rate"] > 2 * limit["max_rate"]
    at = ("--channel", "depolarizing", "--rate", limit["max_rate"] * 0.999)
    assert run("capacity", *at)["max_size"] == 50
    assert run("capacity", "--chain", 50, *at)["failure"] == pytest.approx(0.1, rel=0.01)


def test_the_highest_rate_for_a_users_hamiltonian(run, hamiltonian):
    system = ("--hamiltonian", hamiltonian, "--tau", 5, "--channel", "phase-flip")
    limit = run("capacity", *system, "--max-failure", 0.2)
    assert limit["method"] == "simulated"
    assert run("simulate", *system, "--rate", limit["max_rate"])["failure"] == pytest.approx(
        0.2, rel=0.12
    )


@pytest.mark.slow
def test_a_hamiltonian_too_large_to_simulate_is_folded(run, tmp_path):
    (tmp_path / "wide").write_text("".join(f"1 X{q} Y{q + 1}\n" for q in range(60)))
    asked = ("--hamiltonian", tmp_path / "wide", "--tau", 5, "--channel", "bit-flip")
    answer = run("capacity", *asked, "--rate", 1e-7)
    ways = {name: (one["method"], one.get("fold")) for name, one in answer["constructions"].items()}
    assert ways == {"paper": ("folded", 7), "lean": ("folded", 7), "trotter": ("patches", None)}
    estimate = run("capacity", *asked, "--rate", 1e-7, "--method", "estimate")
    assert (estimate["method"], "fold" in estimate) == ("estimated", False)
    assert 0 < estimate["failure_stderr"] < estimate["failure"] < 0.1
    assert answer["failure"] == pytest.approx(estimate["failure"], rel=0.15)


@pytest.mark.slow
def test_the_highest_rate_by_folding(run):
    asked = ("--chain", 6, "--tau", 3, "--channel", "depolarizing", "--fold", 4)
    limit = run("capacity", *asked)
    assert (limit["method"], limit["fold"]) == ("folded", 4)
    whole = run("simulate", *asked[:6], "--rate", limit["max_rate"])
    assert whole["failure"] == pytest.approx(0.1, rel=0.12)


@pytest.mark.slow
def test_tables_for_people():
    printed = CliRunner().invoke(main, "capacity --channel over-rotation --rate 1e-6").output
    assert all(word in printed for word in ("paper", "lean", "max size", "+/-", "calibrated:"))


@pytest.fixture
def toy_construction(monkeypatch):
    """A newly listed construction, which is the lean one under another name."""
    monkeypatch.setitem(CONSTRUCTIONS, "toy", replace(CONSTRUCTIONS["lean"], name="toy"))


@pytest.mark.usefixtures("toy_construction")
@pytest.mark.parametrize(
    "command",
    [
        "phases --tau 4 --epsilon 1e-4",
        "circuit --chain 3 --tau 2 --depth 8",
        "simulate --chain 3 --tau 2 --channel bit-flip --rate 1e-5 --trials 20",
    ],
)
def test_a_new_construction_needs_no_change_to_the_commands(run, command):
    words = command.split()
    assert "|toy]" in CliRunner().invoke(main, [words[0], "--help"]).output
    assert run(*words, "--construction", "toy") == run(*words, "--construction", "lean")


@pytest.mark.usefixtures("toy_construction")
def test_a_new_construction_joins_the_table_once_it_is_calibrated(run, refusal, tmp_path):
    asked = ("capacity", "--chain", 5, "--channel", "bit-flip", "--rate", 1e-6)
    assert list(run(*asked)["constructions"]) == ["paper", "lean", "trotter"]
    assert "rebuild results/calibration.json" in refusal(*asked, "--construction", "toy")

    content = load_record(SHIPPED, "calibration")
    content["models"]["toy"] = content["models"]["lean"]
    save_record(tmp_path / "mine.json", "calibration", content)
    answers = run(*asked, "--calibration", tmp_path / "mine.json")
    assert list(answers["constructions"]) == ["paper", "lean", "toy", "trotter"]


def test_help_lists_a_new_channel(monkeypatch):
    monkeypatch.setattr("qspcap.noise.channels.CHANNELS", ("bit-flip", "phase-flip", "toy"))
    assert "bit-flip, phase-flip or toy." in CliRunner().invoke(main, "simulate --help").output


def test_init_never_overwrites(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("mine")
    printed = CliRunner().invoke(main, ["init", str(tmp_path)]).output
    assert "kept your config/config.yaml" in printed
    assert (tmp_path / "config/config.yaml").read_text() == "mine"
    assert (tmp_path / "workflow/profiles/slurm/config.yaml").is_file()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("phases --tau 1 --depth 3", "even"),
        ("phases --tau inf --depth 4", "tau"),
        ("circuit --tau 1 --depth 4", "one system"),
        ("circuit --chain 1 --tau 1 --depth 4", "size"),
        ("circuit --chain 3 --depth 4", "--tau"),
        ("circuit --chain 3 --tau 1 --depth 4 --output /dev/null/c.qasm", "cannot write"),
        ("simulate --chain 3 --tau 1 --channel bit-flip", "go together"),
        ("simulate --chain 3 --tau 1 --channel bitflop --rate 0.1", "did you mean"),
        ("simulate --chain 3 --tau 1 --channel bit-flip --rate -1", "between 0 and 1"),
        ("simulate --chain 3 --tau 1 --depth 4 --state missing.npy", "missing.npy"),
        ("simulate --chain 3 --tau 1 --depth 400 --channel bit-flip --rate 0.9", "faults"),
        ("simulate --chain 50 --tau 1", "would need"),
        ("simulate --chain 1000 --tau 1", "would need"),
        ("simulate --chain 50 --tau 1", "--fold 7"),
        ("simulate --chain 20 --tau 1 --engine array", "--fold 7"),
        ("simulate --chain 50 --tau 1 --fold 40", "would need"),
        ("simulate --chain 50 --tau 1 --fold 7 --state zero", "random input"),
        ("simulate --chain 50 --tau 1 --fold 1", "--fold"),
        ("capacity --chain 50 --channel bit-flip --method simulate", "--fold 7"),
        ("capacity --chain 50 --channel bit-flip --method estimate --fold 7", "a simulation"),
        ("capacity --channel bit-flip --rate 1e-6 --fold 7", "needs a system"),
        ("capacity --channel bit-flip", "give a system"),
        ("capacity --chain 5 --channel bit-flip --max-failure 2", "most failure"),
        ("inspect missing.txt", "cannot read"),
    ],
)
def test_bad_input_gets_a_message(refusal, arguments, cause):
    assert cause in refusal(*arguments.split())


@pytest.mark.parametrize(
    ("options", "settings"),
    [("", {}), ("--order 3", {"order": 3}), ("--engine array", {"engine": "array"})],
)
@pytest.mark.parametrize("depth", ["", "--depth 4"])
def test_a_refusal_gives_the_size_of_the_run_that_was_asked_for(refusal, options, settings, depth):
    circuit = qspcap.build_circuit(qspcap.spin_chain(29), tau=1, depth=4)
    with pytest.raises(qspcap.InputError, match="would need") as refused:
        qspcap.simulate_circuit(circuit, qspcap.Noise.of("over-rotation", 1e-6), **settings)
    asked = f"simulate --chain 29 --tau 1 --channel over-rotation --rate 1e-6 {options} {depth}"
    assert str(refused.value).partition(", and")[0] in refusal(*asked.split())
