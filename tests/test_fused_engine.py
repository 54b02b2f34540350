"""The fused engine against the plain one, and against Aer."""

import subprocess
import sys

import numpy as np
import pytest
from judges import aer_state, random_hamiltonian, random_state

from qspcap import Channel, Design, Gate, InputError, Noise, build_circuit, spin_chain, threads
from qspcap.circuit.gates import ROTATIONS, SHAPES
from qspcap.circuit.model import STEP, BareLayout, Block, Circuit
from qspcap.circuit.trotter.build import layered_circuit
from qspcap.engines import memory
from qspcap.engines.array import ArrayEngine
from qspcap.engines.choice import make_engine
from qspcap.engines.fused import stretches
from qspcap.engines.fused.engine import FusedEngine
from qspcap.engines.fused.footprint import THREADED_QUBITS
from qspcap.engines.fused.pauli_kernels import pauli_means
from qspcap.engines.fused.plan_kernels import least_qubits
from qspcap.engines.fused.program import Program
from qspcap.engines.interface import fault_free_output
from qspcap.noise.hardware import Hardware
from qspcap.noise.idling import DECAYS, Idling
from qspcap.noise.matrices import FAULTS
from qspcap.noise.operations import Fault, Operations
from qspcap.simulate.trotter_effort import evolution_seconds, run_seconds, trotter_effort

IDLING = Hardware(idling=Idling(t1_us=1, t2_us=1, time_1q_ns=20, time_2q_ns=100))
NOISES = {
    "exact gates": Noise(hardware=IDLING),
    "over-rotation": Noise((Channel("over-rotation", 1e-3, reading="power"),), IDLING),
    "damping": Noise((Channel("amplitude-damping", 1e-2),), IDLING),
}
FOURTH_ORDER = Design(construction="trotter", trotter_order=4)


def random_circuit(qubits, seed, *, touched=None, lengths=(1, 7, 60), repeats=8):
    """Blocks of any gates on the first `touched` qubits, in a random order."""
    random = np.random.default_rng(seed)
    touched = touched or qubits
    names = [name for name, shape in SHAPES.items() if shape.controls < touched]

    def random_gate():
        name = str(random.choice(names))
        operands = random.choice(touched, SHAPES[name].controls + 1, replace=False)
        return Gate(name, tuple(operands.tolist()), random.normal() if name in ROTATIONS else 0.0)

    blocks = [Block(STEP, tuple(random_gate() for _ in range(length))) for length in lengths]
    sequence = blocks + [blocks[number] for number in random.integers(len(blocks), size=repeats)]
    hamiltonian = random_hamiltonian(0, qubits, terms=1) if qubits < 8 else spin_chain(qubits)
    return Circuit.from_sequence(BareLayout.of(qubits), sequence, hamiltonian, 1.0)


def random_faults(circuit, kinds, random):
    faults = []
    for kind in kinds:
        position = int(random.integers(len(circuit.order)))
        gates = circuit.blocks[circuit.order[position]].gates
        number = int(random.integers(len(gates)))
        faults.append(Fault(position, number, int(random.choice(gates[number].qubits)), kind))
    return sorted(faults)


def random_trials(circuit, seed=0):
    """No fault, a fault of each kind, and several at once."""
    random = np.random.default_rng(seed)
    kinds = [(), *([kind] for kind in (*FAULTS, *DECAYS)), [*"xyz" * 4, *DECAYS]]
    return [random_faults(circuit, listed, random) for listed in kinds]


def assert_matches_array(circuit, noise, trials, engine=FusedEngine):
    state = random_state(circuit.layout.targets)
    found = dict(engine(circuit, noise).run(state, trials))
    assert sorted(found) == list(range(len(trials)))
    for number, wanted in ArrayEngine(circuit, noise).run(state, trials):
        assert np.linalg.norm(found[number] - wanted) < 1e-12 * max(1, np.linalg.norm(wanted))


@pytest.fixture
def short_stretches(monkeypatch):
    """Small circuits then have blocks that are split, and blocks that are joined."""
    monkeypatch.setattr(stretches, "_STRETCH_OPERATIONS", 40)


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
@pytest.mark.parametrize("qubits", [1, 2, 3, 4, 5, 6, 7, 9, 13, 14])
def test_random_circuits_with_faults_of_every_kind(qubits, noise):
    circuit = random_circuit(qubits, seed=qubits)
    assert_matches_array(circuit, noise, random_trials(circuit))


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
@pytest.mark.parametrize("qubits", [2, 6, 8, 10, 11, 14])
def test_single_precision(qubits, noise):
    circuit, state = random_circuit(qubits, seed=qubits), random_state(qubits)
    trials = random_trials(circuit)
    wanted = dict(FusedEngine(circuit, noise).run(state, trials))
    for number, found in FusedEngine(circuit, noise, dtype=np.complex64).run(state, trials):
        assert found.dtype == np.complex64
        assert np.linalg.norm(found - wanted[number]) < 1e-5 * max(1, np.linalg.norm(found))


@pytest.mark.parametrize("noise", [Noise(), Noise.of("amplitude-damping", 0.01)])
@pytest.mark.parametrize("tau", [0.001, 3, 30, 3000])
def test_single_precision_stays_in_range_from_a_basis_state(tau, noise):
    circuit = build_circuit(spin_chain(14), tau=tau, depth=3, design=FOURTH_ORDER)
    state = np.zeros(2**14, dtype=complex)
    state[0b01010101010101] = 1
    wanted = fault_free_output(FusedEngine(circuit, noise), state)
    found = fault_free_output(FusedEngine(circuit, noise, dtype=np.complex64), state)
    assert np.linalg.norm(found - wanted) < 1e-5 * np.linalg.norm(wanted)
    # The kernel has stopped taking denormals for zero.
    assert np.float32(1e-30) * np.float32(1e-10) > 0


def test_a_program_refuses_what_its_kernels_cannot_take():
    operations, qubits = Operations.of([(0, 0, FAULTS["x"])]), least_qubits(np.complex64)
    with pytest.raises(InputError, match="at least"):
        Program(operations, qubits - 1, np.complex64)
    with pytest.raises(InputError, match="not float32"):
        Program(operations, qubits, np.float32)
    long = np.zeros(2 * 2**qubits, dtype=np.complex64)
    for state in (long, long[::2], np.zeros(2**qubits, dtype=complex)):
        with pytest.raises(InputError, match="the state must be"):
            Program(operations, qubits, np.complex64).apply(state)


@pytest.mark.parametrize(("dtype", "allowed"), [(np.complex64, 1e-6), (np.complex128, 1e-13)])
@pytest.mark.parametrize("extra_qubits", [0, 5])
def test_pauli_means(extra_qubits, dtype, allowed):
    qubits = least_qubits(dtype) + extra_qubits
    state, index = 2 * random_state(qubits), np.arange(2**qubits)
    x, z = np.random.default_rng(0).integers(2**qubits, size=(2, 80))
    x[:20] %= 16
    x[0] = z[0] = 0
    wanted = []
    for flips, signs in zip(x.tolist(), z.tolist(), strict=True):
        parity = sum((index & signs) >> qubit & 1 for qubit in range(qubits))
        phase = 1j ** (flips & signs).bit_count()
        wanted.append(phase * np.vdot(state[index ^ flips], (-1) ** parity * state))
    assert np.abs(pauli_means(state.astype(dtype), x, z) - wanted).max() < allowed


def test_pauli_means_refuses_to_read_past_the_state():
    state, zero = random_state(10), np.array([0])
    for bad in ((state[:4], zero, zero), (state, zero + 2**10, zero), (state, zero, zero[:0])):
        with pytest.raises(InputError):
            pauli_means(*bad)


@pytest.mark.slow
def test_the_other_width_of_vectors():
    code = (
        "import sys, pytest; from qspcap import accelerate;"
        "accelerate.HAS_AVX512 = not accelerate.HAS_AVX512; sys.exit(pytest.main(sys.argv[1:]))"
    )
    chosen = "single_precision or pauli_means or every_kind or lattice"
    subprocess.run([sys.executable, "-c", code, "-q", __file__, "-k", chosen], check=True)


@pytest.mark.parametrize(("dtype", "allowed"), [(np.complex64, 1e-5), (np.complex128, 1e-12)])
@pytest.mark.parametrize("qubits", [10, 12, 15])
def test_an_ising_step_on_a_lattice(qubits, dtype, allowed):
    gates = []
    for bond in [(site, site + gap) for gap in (1, 4) for site in range(qubits - gap)]:
        gates += [Gate("cx", bond), Gate("rz", bond[1:], 0.3), Gate("cx", bond)]
    gates += [Gate("rx", (site,), 0.4) for site in range(qubits)]
    layout, state = BareLayout.of(qubits), random_state(qubits)
    circuit = Circuit.from_sequence(layout, [Block(STEP, tuple(gates))], spin_chain(qubits), 1.0)
    found = fault_free_output(FusedEngine(circuit, Noise(), dtype=dtype), state)
    assert np.linalg.norm(found - fault_free_output(ArrayEngine(circuit, Noise()), state)) < allowed


def test_qubits_that_no_gate_touches():
    circuit = random_circuit(15, seed=0, touched=3)
    assert_matches_array(circuit, NOISES["exact gates"], random_trials(circuit))


def test_gates_that_cancel():
    block = Block(STEP, (Gate("cx", (0, 1)),) * 2)
    circuit = Circuit.from_sequence(BareLayout.of(2), [block], spin_chain(2), 1.0)
    assert_matches_array(circuit, Noise(), [()])


@pytest.mark.usefixtures("short_stretches")
@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
def test_a_fault_after_every_gate(noise):
    circuit = random_circuit(4, seed=1, repeats=2)
    trials = [
        [Fault(position, number, gate.qubits[0], "y")]
        for position, block in enumerate(circuit.sequence())
        for number, gate in enumerate(block.gates)
    ]
    assert_matches_array(circuit, noise, trials)


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
@pytest.mark.parametrize("hamiltonian", [spin_chain(9), random_hamiltonian(2, 6, terms=8)])
def test_product_formulas_whole_and_in_layers(hamiltonian, noise):
    whole = build_circuit(hamiltonian, tau=8, depth=4, design=FOURTH_ORDER)
    for circuit in (whole, layered_circuit(hamiltonian, 8, 4, FOURTH_ORDER)):
        assert_matches_array(circuit, noise, random_trials(circuit))


def test_a_faint_over_rotation_is_not_taken_for_rounding():
    circuit = build_circuit(spin_chain(6), tau=8, depth=4, design=FOURTH_ORDER)
    assert_matches_array(circuit, Noise.of("over-rotation", 1e-24), [()])


@pytest.mark.parametrize("noise", [Noise(), Noise.of("amplitude-damping", 0.05)])
@pytest.mark.parametrize("tau", [0.01, 30, 3000])
def test_scaled_gates_stay_accurate_over_many_steps(tau, noise):
    circuit = build_circuit(spin_chain(5), tau=tau, depth=12, design=FOURTH_ORDER)
    assert_matches_array(circuit, noise, [()])


def test_ideal_bonds_keep_their_zeros():
    circuit = build_circuit(spin_chain(8), tau=8, depth=4, design=FOURTH_ORDER)
    assert FusedEngine(circuit, Noise()).stretches.program(0).factors["size"].max() == 2


def test_a_qsp_circuit_is_projected():
    circuit = build_circuit(spin_chain(3), tau=1, depth=4)
    assert_matches_array(circuit, NOISES["over-rotation"], random_trials(circuit))


def test_threads_change_no_bit(monkeypatch):
    circuit = random_circuit(THREADED_QUBITS + 1, seed=0, repeats=2)
    noise, state = NOISES["over-rotation"], random_state(circuit.layout.targets)
    alone = fault_free_output(FusedEngine(circuit, noise), state)
    monkeypatch.setattr(threads, "_threads", 3)
    assert np.array_equal(fault_free_output(FusedEngine(circuit, noise), state), alone)
    assert_matches_array(circuit, noise, random_trials(circuit)[-1:])


@pytest.mark.parametrize("channels", [(), (Channel("over-rotation", 1e-4),)])
def test_sixteen_qubits_against_aer(channels):
    circuit = build_circuit(spin_chain(16), tau=8, depth=1, design=FOURTH_ORDER)
    state = random_state(16)
    found = fault_free_output(make_engine(None, circuit, Noise(channels)), state)
    assert np.linalg.norm(found - aer_state(circuit, state, channels)) < 1e-12


@pytest.mark.usefixtures("short_stretches")
def test_a_trial_does_not_depend_on_the_others():
    circuit, state = random_circuit(6, seed=2), random_state(6)
    engine, trials = FusedEngine(circuit, NOISES["damping"]), random_trials(circuit) * 2
    alone = [next(engine.run(state, [faults]))[1] for faults in trials]
    for seed in range(3):
        order = np.random.default_rng(seed).permutation(len(trials))
        for number, output in engine.run(state, [trials[trial] for trial in order]):
            assert np.array_equal(output, alone[order[number]])
            output[:] = 0  # as scoring overwrites it
    assert np.array_equal(state, random_state(6))


@pytest.mark.usefixtures("short_stretches")
def test_trials_share_what_precedes_their_faults(monkeypatch):
    circuit = random_circuit(5, seed=3)
    engine, applied = FusedEngine(circuit, Noise()), []
    monkeypatch.setattr(Program, "apply", lambda program, _state: applied.append(program))
    last_gates = circuit.blocks[circuit.order[-1]].gates
    late = Fault(len(circuit.order) - 1, len(last_gates) - 1, last_gates[-1].qubits[0], "x")
    list(engine.run(random_state(5), [(), *[[late]] * 10]))
    assert len(applied) == len(engine.stretches) + 10


@pytest.mark.usefixtures("short_stretches")
def test_programs_that_are_not_kept_are_compiled_again(monkeypatch):
    monkeypatch.setattr(stretches, "KEPT_BYTES", 0)
    circuit = random_circuit(5, seed=4)
    assert_matches_array(circuit, NOISES["damping"], random_trials(circuit))


def test_engines_share_compiled_blocks():
    noise, compiled = NOISES["over-rotation"], {}
    FusedEngine(random_circuit(5, seed=5, repeats=1), noise, compiled)
    before = dict(compiled)
    longer = random_circuit(5, seed=5, repeats=9)
    assert_matches_array(longer, noise, [()], lambda *made: FusedEngine(*made, compiled))
    assert set(compiled) == set(longer.blocks)
    assert all(compiled[block] is before[block] for block in longer.blocks)


@pytest.mark.parametrize("name", ["array", "tree", "stabilizer"])
def test_the_papers_engines_run_a_product_formula(name):
    circuit = build_circuit(spin_chain(3), tau=2, depth=2, design=FOURTH_ORDER)
    noise, state, trials = NOISES["exact gates"], random_state(3), random_trials(circuit)
    wanted = dict(FusedEngine(circuit, noise).run(state, trials))
    for number, found in make_engine(name, circuit, noise).run(state, trials):
        # The stabilizer engine does not keep the global phase.
        phase = np.exp(1j * np.angle(np.vdot(found, wanted[number])))
        assert np.linalg.norm(phase * found - wanted[number]) < 1e-11


def test_it_is_the_default_and_the_block_engine_refuses():
    circuit = build_circuit(spin_chain(3), tau=2, depth=2, design=FOURTH_ORDER)
    assert isinstance(make_engine(None, circuit, Noise()), FusedEngine)
    with pytest.raises(InputError, match="use the fused engine"):
        make_engine("block", circuit, Noise())


@pytest.mark.parametrize("name", ["fused", "array", "tree", "stabilizer"])
def test_a_state_too_large_is_refused_without_advice_to_fold(name, monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 10**9)
    circuit = build_circuit(spin_chain(26), tau=1, depth=1, design=FOURTH_ORDER)
    with pytest.raises(memory.TooLargeError, match=r"would need [\d.]+ GB.*cannot be folded"):
        make_engine(name, circuit, Noise())


def test_the_effort_adds_up():
    noise = Noise.of("depolarizing", 1e-9)
    clean, sampled = (trotter_effort(20, 80, 100, 50, noise, trials=count) for count in (0, 1000))
    one_run = run_seconds(20, 80, 50, noise)
    assert clean.seconds == pytest.approx(evolution_seconds(20, 80, 100) + one_run, rel=0.05)
    assert sampled.seconds - clean.seconds == pytest.approx(500 * one_run, rel=0.1)
    assert trotter_effort(20, 80, 100, 50, Noise(), trials=1000) == clean
    assert not trotter_effort(1024, 4096, 100, 50, noise, trials=1).possible


def test_the_effort_needs_no_compiler():
    code = "import sys, qspcap.simulate.trotter_effort; print({'numba', 'qiskit'} & {*sys.modules})"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout.strip() == "set()"
