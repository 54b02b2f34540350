"""The three readings of over-rotation, from the command line to the calibration's answers."""

import math

import numpy as np
import pytest
from click.testing import CliRunner
from references import reference_answer, reference_fold

from qspcap import (
    Design,
    Gate,
    InputError,
    Noise,
    build_circuit,
    find_capacity,
    read_noise,
    spin_chain,
)
from qspcap.algorithms.qsp.calibration import SHIPPED
from qspcap.circuit.matrices import exact_matrix
from qspcap.cli.main import main
from qspcap.noise.channels import READINGS, SlotKind
from qspcap.noise.matrices import over_rotated_matrix
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.storage import load_record, save_record

CHANNEL = ("--channel", "over-rotation")
SHORT_RUN = ("--chain", 3, "--tau", 2, "--depth", 12)


@pytest.mark.parametrize(
    ("reading", "per_rate"),
    [("rotation", math.pi**2 / 4), ("power", math.pi**2 / 4), ("angle", 1 / 4)],
)
def test_the_process_infidelity_of_a_half_turn(reading, per_rate):
    gate, noise = Gate("x", (0,)), Noise.of("over-rotation", 1e-6, reading=reading)
    faulty = over_rotated_matrix(gate, noise, SlotKind("select", "x", "ctl"))
    overlap = np.trace(exact_matrix(gate).conj().T @ faulty) / 2
    assert 1 - abs(overlap) ** 2 == pytest.approx(per_rate * 1e-6, rel=1e-5)


@pytest.mark.parametrize("construction", ["paper", "lean", "trotter"])
@pytest.mark.parametrize("method", ["auto", "simulate"])
def test_angle_is_power_at_a_rate_smaller_by_pi_squared(construction, method):
    question = {"channel": "over-rotation", "construction": construction, "method": method}
    angle = find_capacity(3, rate=1e-5, reading="angle", **question)
    power = find_capacity(3, rate=1e-5 / math.pi**2, reading="power", **question)
    assert (angle.reading, power.reading) == ("angle", "power")
    assert (power.failure, power.infidelity) == pytest.approx(
        (angle.failure, angle.infidelity), rel=1e-3
    )


@pytest.mark.parametrize("reading", [None, *READINGS])
def test_the_flag_and_a_noise_file_agree_and_default_to_rotation(reading, run, tmp_path):
    key = f", reading: {reading}" if reading else ""
    (tmp_path / "noise.yaml").write_text(f"- {{channel: over-rotation, rate: 1e-5{key}}}")
    flag = ("--reading", reading) if reading else ()
    by_flag = run("simulate", *SHORT_RUN, *CHANNEL, "--rate", 1e-5, *flag)
    assert by_flag == run("simulate", *SHORT_RUN, "--noise", tmp_path / "noise.yaml")
    assert by_flag["reading"] == read_noise(tmp_path / "noise.yaml").reading
    assert by_flag["reading"] == (reading or "rotation")


@pytest.mark.parametrize(
    "question",
    [("--rate", 1e-5), ("--chain", 6), ("--chain", 6, "--rate", 1e-5, "--longest")],
)
def test_every_side_of_a_comparison_has_the_reading_and_names_it(question, run):
    answers = run("capacity", *CHANNEL, "--reading", "angle", *question)["constructions"]
    assert list(answers) == ["paper", "lean", "trotter"]
    for answer in answers.values():
        assert answer["reading"] == "angle"
        assert "over-rotation read as angle" in answer["sentence"]


def test_a_plot_names_the_reading(tmp_path):
    question = ["--chain", "4", *CHANNEL, "--rate", "1e-5", "--reading", "power"]
    CliRunner().invoke(main, ["capacity", *question, "--plot", str(tmp_path / "plot.svg")])
    assert "power reading" in (tmp_path / "plot.svg").read_text()


def test_only_over_rotation_takes_a_reading(refusal, run):
    for command in (("simulate", *SHORT_RUN), ("capacity",)):
        message = refusal(*command, "--channel", "bit-flip", "--rate", 1e-6, "--reading", "angle")
        assert "--reading goes with --channel over-rotation" in message
    with pytest.raises(InputError, match="a reading goes with the over-rotation channel"):
        find_capacity(noise=Noise.of("over-rotation", 1e-6), reading="angle")
    with pytest.raises(InputError, match="unknown reading 'angel': did you mean 'angle'"):
        find_capacity(5, channel="over-rotation", reading="angel")
    assert "reading" not in run("capacity", "--channel", "bit-flip", "--rate", 1e-6)


def test_a_calibration_of_rotation_alone_refuses_the_others_unless_they_are_simulated(tmp_path):
    content = load_record(SHIPPED, "calibration")
    for models in content["models"].values():
        del models["over-rotation-angle"]
    save_record(tmp_path / "old.json", "calibration", content)
    question = {"channel": "over-rotation", "rate": 1e-6, "reading": "power"}
    with pytest.raises(InputError, match="no fits for over-rotation in the power reading"):
        find_capacity(3, calibration=tmp_path / "old.json", **question)
    old = find_capacity(3, calibration=tmp_path / "old.json", method="simulate", **question)
    assert old.failure == find_capacity(3, method="simulate", **question).failure


@pytest.mark.parametrize("reading", READINGS)
def test_a_product_formulas_tables_serve_each_reading(reading):
    question = {"channel": "over-rotation", "rate": 1e-5, "reading": reading, "tau": 100}
    question |= {"construction": "trotter", "trotter_order": 4, "depth": 60, "seed": 5}
    tabulated, exact = (find_capacity(10, method=how, **question) for how in ("auto", "simulate"))
    assert tabulated.outside is None
    assert tabulated.infidelity == pytest.approx(exact.infidelity, rel=0.25)


@pytest.mark.slow
@pytest.mark.parametrize("reading", ["rotation", "angle"])
@pytest.mark.parametrize("tau", [0.01, 0.1, 1])
def test_a_short_time_is_answered_as_it_simulates(reading, tau, run):
    question = ("capacity", "--chain", 5, "--tau", tau, *CHANNEL, "--rate", 1e-5)
    calibrated = run(*question, "--reading", reading)
    simulated = reference_answer(5, tau=tau, channel="over-rotation", rate=1e-5, reading=reading)
    assert abs(calibrated["failure"] - simulated.failure) < 2 * calibrated["failure_stderr"]
    assert calibrated["failure"] == pytest.approx(simulated.failure, rel=0.5)


@pytest.mark.slow
def test_the_paper_circuit_of_sixteen_sites_bears_the_papers_rate_and_seventeen_do_not(run):
    """The abstract's claim, by folded runs of chains that the calibration has not seen."""
    question = (*CHANNEL, "--rate", 1e-5, "--reading", "angle")
    assert run("capacity", *question)["max_size"] == 16
    noise = Noise.of("over-rotation", 1e-5, reading="angle")
    failures = []
    for size in (16, 17):
        answer = find_capacity(size, noise=noise)
        design = Design(echo="symmetric")
        circuit = build_circuit(spin_chain(size), tau=size**2, depth=answer.depth, design=design)
        failures.append(reference_fold(circuit, noise, 5).failure)
        assert failures[-1] == pytest.approx(answer.failure, rel=0.3)
    assert failures[0] < 0.1 < failures[1]


@pytest.mark.slow
def test_folded_infidelity_keeps_its_errors_of_second_order():
    design = Design(echo="symmetric")
    circuit = build_circuit(spin_chain(33), tau=64, depth=156, design=design)
    noise = Noise.of("over-rotation", 3e-7)
    default = FoldedSimulation(circuit, noise, 5).collect().estimate().infidelity
    in_full = reference_fold(circuit, noise, 5, order=0).infidelity
    assert default == pytest.approx(in_full, rel=0.02)
