import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner
from qiskit import qasm2

import qspcap
from qspcap.cli.main import main

SMALL = ("--chain", 3, "--tau", 2, "--depth", 12)


@pytest.fixture
def hamiltonian(tmp_path):
    (tmp_path / "my system.txt").write_text("0.5 X0 X1\n-1.5 Z0\n2 I0\n")
    return tmp_path / "my system.txt"


def test_help_loads_no_heavy_library():
    probe = "import sys, qspcap.cli.main; print({'numpy', 'numba', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "set()"


def test_every_public_name_exists():
    assert all(callable(getattr(qspcap, name)) for name in qspcap.__all__)


def test_phases(run):
    solved = run("phases", "--tau", 20, "--epsilon", 1e-3)
    assert (solved["depth"], len(solved["phases"])) == (56, 57)
    assert solved["epsilon"] < 1e-3
    assert (
        len(
            run("phases", "--tau", 1, "--epsilon", 1e-40, "--solver", "multiprecision")["digits"][3]
        )
        > 40
    )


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
    assert (
        zero == run("simulate", *SMALL, "--state", tmp_path / "zero.npy") != run("simulate", *SMALL)
    )


def test_simulate_chooses_a_depth(run):
    quiet, noisy = (
        run("simulate", *SMALL[:4], "--channel", "bit-flip", "--rate", p, "--trials", 50)
        for p in (1e-9, 1e-4)
    )
    assert quiet["depth"] > noisy["depth"]
    assert noisy["trials"] == 50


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


def test_a_hamiltonian_too_large_to_simulate_is_folded(run, tmp_path):
    (tmp_path / "wide").write_text("".join(f"1 X{q} Y{q + 1}\n" for q in range(60)))
    asked = ("--hamiltonian", tmp_path / "wide", "--tau", 5, "--channel", "bit-flip")
    answer = run("capacity", *asked, "--rate", 1e-7)
    assert {(one["method"], one["fold"]) for one in answer["constructions"].values()} == {
        ("folded", 7)
    }
    estimate = run("capacity", *asked, "--rate", 1e-7, "--method", "estimate")
    assert (estimate["method"], "fold" in estimate) == ("estimated", False)
    assert 0 < estimate["failure_stderr"] < estimate["failure"] < 0.1
    assert answer["failure"] == pytest.approx(estimate["failure"], rel=0.15)


def test_the_highest_rate_by_folding(run):
    asked = ("--chain", 6, "--tau", 3, "--channel", "depolarizing", "--fold", 4)
    limit = run("capacity", *asked)
    assert (limit["method"], limit["fold"]) == ("folded", 4)
    whole = run("simulate", *asked[:6], "--rate", limit["max_rate"])
    assert whole["failure"] == pytest.approx(0.1, rel=0.12)


def test_tables_for_people():
    printed = (
        CliRunner()
        .invoke(main, ["capacity", "--channel", "over-rotation", "--rate", "1e-6"])
        .output
    )
    assert all(word in printed for word in ("paper", "lean", "max size", "+/-", "calibrated:"))


def test_init_never_overwrites(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("mine")
    assert (
        "kept your config/config.yaml" in CliRunner().invoke(main, ["init", str(tmp_path)]).output
    )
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
