"""Traces and patches, judged by Aer, SciPy and whole runs."""

import math
from dataclasses import replace

import numpy as np
import pytest
from judges import random_hamiltonian, random_state
from observable_judges import aer_mean, exact_mean
from scipy.special import j0

from qspcap import (
    Channel,
    Design,
    InputError,
    Noise,
    PauliSum,
    build_circuit,
    find_capacity,
    lattice_model,
    read_device,
    read_qasm,
    simulate_circuit,
    write_qasm,
)
from qspcap.algorithms.patience import Patience
from qspcap.algorithms.trotter.exact import ExactRuns
from qspcap.algorithms.trotter.patch_runs import PatchRuns
from qspcap.circuit.trotter.formula import Formula
from qspcap.hamiltonian.observables import checked_observable
from qspcap.noise.hardware import Hardware
from qspcap.simulate.patches.cover import Draw
from qspcap.simulate.patches.lattice import Patches
from qspcap.simulate.patches.traces import FormulaRun, Tracer
from qspcap.simulate.patches.widths import Widths
from qspcap.simulate.states import checked_state, input_state

TROTTER = Design(construction="trotter")
WHOLE = Widths(whole=30, noisy_whole=30)
NARROW = Widths(patches={4: 99, 7: 99, 10: 99}, whole=0, noisy=10, noisy_whole=0)
SYSTEMS = {
    "ising": lattice_model("ising", "2x2", h=1.3),
    "xxz": lattice_model("xxz", "ring-5", delta=0.6, h=0.4),
    "hubbard": lattice_model("hubbard", "line-2"),
    "random": random_hamiltonian(4, qubits=4, terms=7),
}


def patches_of(hamiltonian, state, observable):
    return Patches(hamiltonian, state, checked_observable(observable, hamiltonian), seed=0)


def moments(hamiltonian, state, observable, time, steps, noise, widths, trials, design=TROTTER):
    tracer = Tracer(hamiltonian, state, checked_observable(observable, hamiltonian), 0, widths)
    return tracer.moments(FormulaRun(design, time * hamiltonian.one_norm, steps), noise, trials)


def assert_covers(ours, true, errors=3.5, slack=0.0):
    assert ours.value == pytest.approx(true, abs=errors * ours.stderr + slack)


@pytest.mark.parametrize("order", [1, 2, 4])
@pytest.mark.parametrize("system", SYSTEMS)
def test_each_step_of_one_run_is_the_circuit_that_ends_there(system, order):
    hamiltonian, design = SYSTEMS[system], replace(TROTTER, trotter_order=order)
    state = random_state(hamiltonian.qubits, order)
    operator = random_hamiltonian(order, hamiltonian.qubits, terms=4)
    channels = [Channel("over-rotation", 1e-3)]
    noise = Noise(channels, Hardware(readout=0.03))
    trace = moments(hamiltonian, state, operator, -1.2, 4, noise, WHOLE, 1, design)
    for steps, moment in list(enumerate(trace))[1:]:
        circuit = build_circuit(hamiltonian, time=moment.time, depth=steps, design=design)
        assert_covers(moment.exact, exact_mean(hamiltonian, circuit.tau, state, operator))
        assert_covers(moment.noiseless, aer_mean(circuit, state, operator))
        assert_covers(moment.noisy, aer_mean(circuit, state, operator, channels, 0.03))
        assert moment.noisy.stderr < 2e-4


@pytest.mark.parametrize(
    ("system", "channel"),
    [
        ("ising", Channel("phase-flip", 0.01)),
        ("xxz", Channel("amplitude-damping", 0.01)),
        ("xxz", Channel("depolarizing", 0.01, gates="rotation")),
        ("hubbard", Channel("two-qubit-depolarizing", 0.01)),
    ],
)
def test_a_traces_faults_agree_with_aer_at_each_step(system, channel):
    hamiltonian = SYSTEMS[system]
    state = input_state(checked_state("neel", hamiltonian), hamiltonian.qubits, 0)
    operator = checked_observable("staggered-Z", hamiltonian).operator
    trace = moments(hamiltonian, "neel", "staggered-Z", 0.3, 3, Noise([channel]), WHOLE, 3000)
    for steps, moment in list(enumerate(trace))[1:]:
        circuit = build_circuit(hamiltonian, time=moment.time, depth=steps, design=TROTTER)
        assert_covers(moment.noisy, aer_mean(circuit, state, operator, [channel]))
    assert abs(trace[-1].shift.value) > 4 * trace[-1].shift.stderr


@pytest.mark.parametrize("name", ["ibm-eagle", "quantinuum-h2"])
def test_a_trace_has_a_machines_swaps_and_waits(name):
    square, noise = lattice_model("ising", "2x3", h=0.5), read_device(name).noise.scaled(2)
    last = moments(square, "zero", "mean-Z", 1.0, 4, noise, WHOLE, 2000)[-1]
    circuit = build_circuit(square, time=1.0, depth=4, design=TROTTER)
    seen = simulate_circuit(circuit, noise, state="zero", observable="mean-Z").observable
    assert_covers(last.noisy.minus(last.noisy._make((0, seen.noisy_stderr))), seen.noisy)
    assert abs(last.shift.value) > 8 * last.shift.stderr


def test_a_patch_that_holds_the_light_cone_gives_what_aer_does_on_a_small_ring():
    channels = [Channel("two-qubit-depolarizing", 0.02)]
    large, small = (
        build_circuit(lattice_model("ising", f"ring-{size}"), time=0.6, depth=2, design=TROTTER)
        for size in (200, 8)
    )
    noise = Noise(channels, Hardware(readout=0.01))
    result = simulate_circuit(large, noise, state="zero", observable="mean-Z")
    seen, zeros = result.observable, np.eye(2**8)[0]
    operator = checked_observable("Z0", small.hamiltonian).operator
    assert (seen.method, math.isnan(result.infidelity)) == ("patches", True)
    assert seen.noiseless == pytest.approx(aer_mean(small, zeros, operator), abs=1e-5)
    noisy = aer_mean(small, zeros, operator, channels, 0.01)
    assert seen.noisy == pytest.approx(noisy, abs=3 * seen.noisy_stderr)
    assert seen.noisy_stderr < 0.1 * abs(seen.noisy - seen.noiseless)


@pytest.mark.parametrize(
    ("model", "lattice", "state", "observable", "time"),
    [
        ("ising", "4x4", "zero", "mean-Z", 1.5),
        ("xxz", "ring-16", "neel", "staggered-Z", 1.5),
        ("ising", "heavy-hex-16", "plus", "X3 X4", 2.5),
    ],
)
def test_error_bars_cover_whole_runs(model, lattice, state, observable, time):
    system = (lattice_model(model, lattice), state, observable, time, 8)
    noise = Noise.of("two-qubit-depolarizing", 4e-3)
    ours, whole = moments(*system, noise, NARROW, 1000), moments(*system, noise, WHOLE, 100)
    gaps = [
        one.minus(true)
        for patched, moment in zip(ours, whole, strict=True)
        for one, true in zip(patched[1:], moment[1:], strict=True)
        if not math.isnan(one.value)
    ]
    assert len(gaps) >= 15
    assert np.mean([abs(gap) <= 2 * error for gap, error in gaps]) > 0.9


@pytest.mark.parametrize(
    ("lattice", "state", "kinds"),
    [("ring-300", "zero", 1), ("ring-40", "neel", 2), ("9x9", "zero", 7)],
)
def test_patches_that_are_alike_are_run_once(lattice, state, kinds):
    patches = patches_of(lattice_model("ising", lattice), state, "mean-Z")
    [*_, (_, draw)] = patches.levels({6: 99, 10: 99, 18: 99})
    assert (len(draw.weights), sum(draw.weights.values())) == (kinds, pytest.approx(1))


def test_patches_with_other_couplings_are_not_alike():
    ring = lattice_model("ising", "ring-30")
    flawed = PauliSum(30, (ring.terms[0]._replace(coefficient=-0.5), *ring.terms[1:]))
    [*_, (_, draw)] = patches_of(flawed, "zero", "mean-Z").levels({3: 99, 4: 99, 5: 99})
    assert len(draw.weights) == 3


def test_a_sample_of_the_terms_has_an_honest_error():
    random = np.random.default_rng(0)
    weights, values = dict(enumerate(random.random(200))), random.normal(size=(200, 1))
    true = np.array(list(weights.values())) @ values
    totals = [Draw.of(weights, 20, seed).total(values.__getitem__) for seed in range(200)]
    assert 0.8 < np.std([(total - true) / error for total, error in totals]) < 1.2


def test_patches_that_have_not_converged_give_no_number(run):
    system = ["--model", "ising", "--lattice", "6x6-periodic", "--set", "h=2", "--time", 3]
    how = ["--construction", "trotter", "--depth", 15, "--state", "zero", "--observable", "mean-Z"]
    seen = run("simulate", *system, *how)["observable"]
    assert [seen[name] for name in ("exact", "noiseless", "noisy", "bias", "shots")] == [None] * 5


@pytest.mark.parametrize(
    ("model", "state", "observable", "cause"),
    [
        ("ising", "zero", " ".join(f"Z{site}" for site in range(11)), "too wide for a patch"),
        ("ising", "random", "Z0", "need a product state"),
        ("hubbard", "neel", "Z30", "not local"),
    ],
)
def test_what_patches_cannot_tell_is_refused(model, state, observable, cause):
    circuit = build_circuit(lattice_model(model, "6x6"), time=1, depth=2, design=TROTTER)
    with pytest.raises(InputError, match=cause):
        simulate_circuit(circuit, state=state, observable=observable)


def test_patches_take_a_formula_from_a_file_but_not_an_edited_one(tmp_path):
    design = replace(TROTTER, trotter_scheme="blanes-moan", hidden_inverses=False)
    circuit = build_circuit(lattice_model("xxz", "ring-40"), time=0.2, depth=2, design=design)
    write_qasm(circuit, tmp_path / "c.qasm")
    how = {"state": "neel", "observable": "Z7"}
    from_file = simulate_circuit(read_qasm(tmp_path / "c.qasm"), **how).observable
    assert from_file.noiseless == simulate_circuit(circuit, **how).observable.noiseless
    assert abs(from_file.bias) < 1e-4
    with pytest.raises(InputError, match="as qspcap builds it"):
        simulate_circuit(replace(circuit, order=circuit.order[::-1]), **how)


@pytest.mark.parametrize(("model", "lattice"), [("ising", "4x4"), ("xxz", "ring-15")])
def test_patches_give_the_hazard_of_a_whole_run(model, lattice):
    hamiltonian, noise = lattice_model(model, lattice), Noise.of("over-rotation", 1e-6)
    run = (Formula(2, 12), hamiltonian.one_norm, noise)
    patched = PatchRuns(hamiltonian, TROTTER, noise.hardware, seed=0, patience=Patience())
    hazard = patched.coherent_hazard(*run)
    assert_covers(hazard, ExactRuns(hamiltonian, TROTTER).coherent_hazard(*run).value, errors=2)
    assert hazard.relative_error < 0.25


def test_the_verdict_goes_past_whole_runs():
    ring = lattice_model("ising", "ring-40")
    answer = find_capacity(ring, time=1, device="quantinuum-h2-2025", compare=True)
    formula = answer.others[-1]
    assert (formula.construction, formula.method) == ("trotter", "patches")
    assert "QSP all but never succeeds, and the product formula has" in answer.verdict.sentence


def test_mirror_images_are_not_alike_under_over_rotation():
    system = (lattice_model("xxz", "ring-14"), "neel", "staggered-Z", 0.3, 3)
    noise = Noise.of("over-rotation", 0.03)
    ours, whole = (moments(*system, noise, widths, 1)[-1] for widths in (NARROW, WHOLE))
    assert_covers(ours.noisy, whole.noisy.value, errors=2)
    assert ours.noisy.stderr < 0.1 * abs(whole.shift.value)


def hops(bonds):
    terms = [(c, [(a, axis), (b, axis)]) for a, b, c in bonds for axis in "XY"]
    return PauliSum.from_terms(terms)


@pytest.mark.parametrize("weak", [1e-3, 0.05])
def test_a_patch_follows_the_strong_bonds(weak):
    """Free fermions would not do across the chains, so the judge is a whole run of one chain."""
    along = [(site, site + 1, 1.0) for site in range(99) if site % 11 < 10]
    across = [(site, site + 11, weak) for site in range(88) if site // 11 % 3 < 2]
    across += [(site, site + 33, weak) for site in range(66)]
    bits, nothing = "01010101010", (1.0, 4, Noise(), Widths(), 1)
    chains = moments(hops(along + across), bits * 9, "Z49", *nothing)
    chain = moments(hops(along[:10]), bits, "Z5", *nothing)
    for ours, alone in zip(chains, chain, strict=True):
        if not math.isnan(ours.exact.value):
            assert_covers(ours.exact, alone.exact.value, errors=2)
    assert math.isnan(chains[-1].exact.value) == (weak > 0.01)


def test_a_few_patches_that_differ_are_not_lost_in_a_sample():
    ring = hops([(site, (site + 1) % 200, 1.0) for site in range(200)])
    last = moments(ring, "1" + "0" * 199, "staggered-Z", 2.5, 1, Noise(), Widths(), 1)[-1]
    assert_covers(last.exact, -2 / 200 * j0(8 * 2.5), errors=2)


def test_patches_that_disagree_give_no_infidelity():
    ring = lattice_model("ising", "ring-40", h=0.7)
    how = {"construction": "trotter", "trotter_order": 2, "channel": "bit-flip", "rate": 0}
    with pytest.raises(InputError, match="have not converged at a time of 30"):
        find_capacity(ring, time=30, depth=20, **how)


def test_a_search_is_not_misled_by_sites_that_lower_the_hazard():
    grid = lattice_model("xxz", "8x8")
    patched = PatchRuns(grid, TROTTER, Hardware(), seed=0, patience=Patience())
    run = (Formula(1, 160), 7.7 * grid.one_norm)
    assert patched.own_hazard(*run).value > 0.1
