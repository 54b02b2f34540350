"""Outside judges of a product formula's error: Aer gives our unitary, and SciPy the others.

The benchmark is that of Childs, Maslov, Nam, Ross and Su (arXiv:1711.10980).
"""

import math
from dataclasses import replace
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from judges import aer_scores, as_qiskit
from machine_judges import aer_machine_scores, exported
from qiskit_aer import AerSimulator
from scipy.linalg import eigh, eigvalsh

from qspcap import Design, Noise, PauliSum, build_circuit
from qspcap.noise.hardware import Hardware
from qspcap.noise.idling import Idling
from qspcap.noise.placement import place_faults
from qspcap.simulate.run import Simulation

# For each order, the a and b of their fit r = a n^b to the steps for a spectral error of 1e-3.
CHILDS_FITS = {2: (39.47, 1.883), 4: (4.035, 1.555), 6: (1.789, 1.311)}


def aer_unitary(circuit):
    """The unitary of the exported gates. Aer runs each distinct block once."""
    simulator = AerSimulator(method="unitary", max_parallel_threads=1, fusion_threshold=1)

    @cache
    def product(order):
        if len(order) > 1:
            # Cutting at a power of two makes the same stretches recur.
            cut = 1 << (len(order) - 1).bit_length() - 1
            return product(order[cut:]) @ product(order[:cut])
        program = exported(replace(circuit, order=order)).decompose("*_back")
        program.save_unitary()
        return np.asarray(simulator.run(program).result().get_unitary())

    unitary = product(circuit.order)
    product.cache_clear()
    return unitary


def evolution_under(hamiltonian):
    """The function that takes a time t to the matrix exp(−iHt)."""
    energies, states = eigh(np.real_if_close(as_qiskit(hamiltonian).to_matrix()))
    return lambda time: (states * np.exp(-1j * time * energies)) @ states.conj().T


class SpectralError(NamedTuple):
    """The distance between two close unitaries: as they stand, and at the best global phase."""

    plain: float
    phase_free: float


def spectral_error(unitary, exact):
    """Find both from the eigenphases of exact† · unitary, which must lie within a half turn."""
    ratio = exact.conj().T @ unitary
    mean_phase = np.angle(np.trace(ratio))
    ratio = ratio * np.exp(-1j * mean_phase)
    assert eigvalsh(ratio + ratio.conj().T)[0] > 0
    phases = np.arcsin(eigvalsh((ratio - ratio.conj().T) / 2j))
    return SpectralError(
        plain=2 * np.abs(np.sin((phases + mean_phase) / 2)).max(),
        phase_free=2 * math.sin(np.ptp(phases) / 4),
    )


def _childs_groups(size, seed):
    """Their ring, in their order: all XX, all YY, all ZZ, and the fields."""
    bonds = [(site, (site + 1) % size) for site in range(size)]
    groups = [[(1, [(i, letter), (j, letter)]) for i, j in bonds] for letter in "XYZ"]
    fields = np.random.default_rng(seed).uniform(-1, 1, size)
    return [*groups, [(field, [(site, "Z")]) for site, field in enumerate(fields)]]


def _suzuki(evolutions, order, time):
    if order == 2:
        halves = [evolution(time / 2) for evolution in evolutions]
        there = reduce(np.matmul, halves)
        return there @ there.T  # each half is symmetric, since their terms are real
    share = 1 / (4 - 4 ** (1 / (order - 1)))
    outer = np.linalg.matrix_power(_suzuki(evolutions, order - 2, share * time), 2)
    return outer @ _suzuki(evolutions, order - 2, (1 - 4 * share) * time) @ outer


class Comparison(NamedTuple):
    """The errors of the two formulas at t = n. Only theirs has a global phase that is meant."""

    steps: int
    ours: float
    theirs: SpectralError


def at_childs_steps(size, order, seed):
    """Compare our circuit with their formula, on their ring and at their number of steps."""
    factor, exponent = CHILDS_FITS[order]
    steps = math.ceil(factor * size**exponent)
    groups = _childs_groups(size, seed)
    ring = PauliSum.from_terms([term for group in groups for term in group])
    exact = evolution_under(ring)(size)

    design = Design(construction="trotter", trotter_order=order)
    ours = aer_unitary(build_circuit(ring, tau=size * ring.one_norm, depth=steps, design=design))
    evolutions = [evolution_under(PauliSum.from_terms(group)) for group in groups]
    theirs = np.linalg.matrix_power(_suzuki(evolutions, order, size / steps), steps)
    return Comparison(steps, spectral_error(ours, exact).phase_free, spectral_error(theirs, exact))


def idle(t1_us, t2_us):
    """The noise of waiting alone."""
    idling = Idling(t1_us=t1_us, t2_us=t2_us, time_1q_ns=30, time_2q_ns=200)
    return Noise(hardware=Hardware(idling=idling))


def aer_infidelity(circuit, state, noise):
    """The infidelity by Aer, under either idling or channels."""
    if noise.hardware.idling:
        return aer_machine_scores(circuit, state, idling=noise.hardware.idling).infidelity
    return aer_scores(circuit, state, noise).infidelity


def coverage(circuit, state, noise, *, trials, seeds):
    """Each seed's distance from Aer's value in standard errors, and the mean relative error."""
    exact = aer_infidelity(circuit, state, noise)
    simulation = Simulation(circuit, noise, state=state)
    placements = (place_faults(circuit, noise, trials=trials, seed=seed) for seed in range(seeds))
    runs = [simulation.sample(placement).estimate() for placement in placements]
    z_scores = np.abs([(run.infidelity - exact) / run.infidelity_stderr for run in runs])
    return z_scores, np.mean([run.infidelity_stderr for run in runs]) / exact
