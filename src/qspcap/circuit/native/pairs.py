"""Any gates on one pair of qubits, in the fewest of a machine's two-qubit gates.

Up to one-qubit gates, a two-qubit unitary is exp(i (a XX + b YY + c ZZ)), and Qiskit's Weyl
decomposition finds (a, b, c). That takes one ZZ or XX rotation for each coordinate that is not 0.
A fixed gate has a rule that reaches the same coordinates, to which turns are then added. Qiskit's
own rules round small angles away, and over the steps of a product formula that would add up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import permutations, product, zip_longest
from typing import NamedTuple

import numpy as np

from qspcap.circuit.gates import SHAPES, Gate, Gates
from qspcap.circuit.matrices import AXES, IDENTITY, Matrix, exact_matrix, rotation_matrix
from qspcap.circuit.native.gates import ENTANGLERS, SWAP, TOLERANCE, canonical, on_pair
from qspcap.circuit.native.turns import Turn, as_turn, write_turn

_QUARTER = math.pi / 2
_H = AXES["h"]
# For each axis, a gate that takes its Pauli to Z.
_TO_Z = {"x": _H, "y": rotation_matrix("x", _QUARTER), "z": IDENTITY}
_LIKE_CNOT = ("cx", "cz", "ecr")
_ROTATIONS = ("zz", "xx")


class Entangling(NamedTuple):
    """One of `ENTANGLERS` on the qubits 0 and 1, or if it `is_reversed` on 1 and 0."""

    kind: str
    angle: float = 0.0
    is_reversed: bool = False


class _Turns(NamedTuple):
    first: Matrix = IDENTITY
    second: Matrix = IDENTITY


_Steps = list[Entangling | _Turns]


@dataclass(frozen=True, eq=False)
class Synthesis:
    """Two-qubit gates, with a turn of each qubit before each and after the last."""

    gates: tuple[Entangling, ...]
    turns: tuple[tuple[Turn, Turn], ...]


# A block has few distinct runs, but for a product formula's bonds. The size is a round choice.
@lru_cache(maxsize=2**14)
def synthesize(
    gates: Gates,
    kind: str,
    has_zz: bool = False,
    control: int | None = None,
    then_swap: bool = False,
) -> Synthesis:
    """Write gates on the qubits 0 and 1 exactly, with their phase.

    Args:
        gates: The gates.
        kind: The machine's two-qubit gate.
        has_zz: Whether it has ZZ rotations by 0 to π/2 too, to be used where fewer of them serve.
        control: The qubit that must come first in a CX or an ECR, if only one may.
        then_swap: Whether a SWAP follows the gates.
    """
    if then_swap:
        gates += tuple(Gate("cx", pair) for pair in ((0, 1), (1, 0), (0, 1)))
    steps = [step for gate in gates for step in _as_cnots(gate)]
    unitary = _product(steps)
    if kind in _LIKE_CNOT and _count(steps) > 1:
        weyl = _Weyl.of(unitary)
        fewest = _fewest_cnots(weyl)
        if has_zz and _count(rotations := _as_rotations(unitary)) < fewest:
            steps = [part for step in rotations for part in _with_positive_angle(step)]
        elif fewest < _count(steps):
            steps = _in_cnots(weyl, fewest)
    elif kind in _ROTATIONS and _count(steps) > 1:
        steps = _as_rotations(unitary)
    elif kind == "iswap":
        steps = _in_iswaps(unitary)
    elif kind not in _LIKE_CNOT + _ROTATIONS:
        steps = _in_googles_gates(unitary, kind)
    return _merged([part for step in steps for part in _in_kind(step, kind, control)], unitary)


def write_gates(
    turns: Sequence[Sequence[Turn]], gates: Sequence[Entangling], qubits: Sequence[int], pulse: str
) -> tuple[list[Gate], float]:
    """Write turns and two-qubit gates alternately, with the phase as `write_turn` gives it."""
    written: list[Gate] = []
    phase = 0.0
    for of_qubits, gate in zip_longest(turns, gates):
        for turn, qubit in zip(of_qubits, qubits, strict=True):
            pulses, of_turn = write_turn(turn, pulse, qubit)
            written += pulses
            phase += of_turn
        if gate:
            operands = tuple(qubits[::-1] if gate.is_reversed else qubits)
            written.append(Gate(ENTANGLERS[gate.kind].name, operands, gate.angle))
    return written, phase


def _count(steps: _Steps) -> int:
    return sum(isinstance(step, Entangling) for step in steps)


def _product(steps: _Steps) -> Matrix:
    unitary = np.eye(4, dtype=complex)
    for step in steps:
        if isinstance(step, _Turns):
            unitary = on_pair(*step) @ unitary
        else:
            matrix = ENTANGLERS[step.kind].matrix(step.angle)
            unitary = (SWAP @ matrix @ SWAP if step.is_reversed else matrix) @ unitary
    return unitary


def _merged(steps: _Steps, unitary: Matrix) -> Synthesis:
    """Multiply neighbouring turns together, and put the phase of the whole in the first."""
    phase = np.vdot(_product(steps), unitary)
    gates, turns = [], [_Turns(first=IDENTITY * phase / abs(phase))]
    for step in steps:
        if isinstance(step, Entangling):
            gates.append(step)
            turns.append(_Turns())
        else:
            turns[-1] = _Turns(step.first @ turns[-1].first, step.second @ turns[-1].second)
    return Synthesis(tuple(gates), tuple((as_turn(one), as_turn(other)) for one, other in turns))


def _on(qubit: int, matrix: Matrix) -> _Turns:
    return _Turns(second=matrix) if qubit else _Turns(first=matrix)


def _inverse(turns: _Turns) -> _Turns:
    return _Turns(turns.first.conj().T, turns.second.conj().T)


def _conjugated(basis: _Turns, steps: _Steps) -> _Steps:
    return [basis, *steps, _inverse(basis)]


def _as_cnots(gate: Gate) -> _Steps:
    target = gate.qubits[-1]
    if len(gate.qubits) == 1:
        return [_on(target, exact_matrix(gate))]
    to_x = _H @ _TO_Z[SHAPES[gate.name].axis]
    return _conjugated(_on(target, to_x), [Entangling("cx", is_reversed=target == 0)])


def _in_kind(step: Entangling | _Turns, kind: str, control: int | None) -> _Steps:
    """Rewrite a CNOT, or a ZZ rotation, as the machine's gate. All else stays."""
    if isinstance(step, _Turns) or step.kind not in ("cx", "zz"):
        return [step]
    if step.kind == "zz":
        return _conjugated(_Turns(_H, _H), [step._replace(kind="xx")]) if kind == "xx" else [step]
    own_control, target = (1, 0) if step.is_reversed else (0, 1)
    if control == target and kind in ("cx", "ecr"):
        turned_round = step._replace(is_reversed=not step.is_reversed)
        return _conjugated(_Turns(_H, _H), _in_kind(turned_round, kind, control))
    if kind == "cx":
        return [step]
    back = rotation_matrix("z", -_QUARTER)
    if kind == "ecr":
        before = [_on(own_control, AXES["y"] @ back), _on(target, rotation_matrix("x", _QUARTER))]
        return [*before, step._replace(kind="ecr")]
    if kind == "cz":
        return _conjugated(_on(target, _H), [Entangling("cz")])
    rotation = _in_kind(Entangling("zz", _QUARTER), kind, control)
    return _conjugated(_on(target, _H), [_Turns(back, back), *rotation])


class _Weyl(NamedTuple):
    """A unitary as `before`, the canonical gate at `coordinates`, and `after`."""

    before: _Turns
    coordinates: tuple[float, float, float]
    after: _Turns

    @classmethod
    def of(cls, unitary: Matrix) -> "_Weyl":
        from qiskit.synthesis import TwoQubitWeylDecomposition

        parts = TwoQubitWeylDecomposition(unitary, fidelity=None)
        before, after = _Turns(parts.K2r, parts.K2l), _Turns(parts.K1r, parts.K1l)
        return cls(before, (parts.a, parts.b, parts.c), after)


def _is_near(coordinates: tuple[float, ...], others: tuple[float, ...]) -> bool:
    return all(abs(one - other) < TOLERANCE for one, other in zip(coordinates, others, strict=True))


def _fewest_cnots(wanted: _Weyl) -> int:
    coordinates = wanted.coordinates
    if abs(coordinates[2]) >= TOLERANCE:
        return 3
    if _is_near(coordinates, (0, 0, 0)):
        return 0
    return 1 if _is_near(coordinates, (_QUARTER / 2, 0, 0)) else 2


def _as_rotations(unitary: Matrix) -> _Steps:
    """In ZZ rotations by at most π/2. A diagonal unitary is kept so, and then needs no pulse."""
    if np.abs(np.diag(unitary)).min() > 1 - TOLERANCE**2:
        phases = np.angle(np.diag(unitary))
        angle = math.remainder((phases[1] + phases[2] - phases[0] - phases[3]) / 2, math.pi)
        rest = np.diag(unitary @ canonical(0, 0, angle / 2))
        steps: _Steps = [_Turns(np.diag(rest[[0, 1]]), np.diag(rest[[0, 2]]))]
        return steps + [Entangling("zz", angle)] * int(abs(angle) >= 2 * TOLERANCE)
    before, coordinates, after = _Weyl.of(unitary)
    steps = [before]
    for axis, coordinate in zip("xyz", coordinates, strict=True):
        if abs(coordinate) >= TOLERANCE:
            basis = _Turns(_TO_Z[axis], _TO_Z[axis])
            steps += _conjugated(basis, [Entangling("zz", -2 * coordinate)])
    return [*steps, after]


def _with_positive_angle(step: Entangling | _Turns) -> _Steps:
    if isinstance(step, _Turns) or step.angle > 0:
        return [step]
    return _conjugated(_Turns(first=AXES["x"]), [step._replace(angle=-step.angle)])


def _in_cnots(wanted: _Weyl, count: int) -> _Steps:
    """In so many CNOTs. The rule for three is that of Vatan and Williams (quant-ph/0308006)."""
    a, b, c = (-2 * coordinate for coordinate in wanted.coordinates)
    forward, backward = Entangling("cx"), Entangling("cx", is_reversed=True)
    steps: _Steps = [forward] * count
    if count == 2:
        steps.insert(1, _Turns(rotation_matrix("x", a), rotation_matrix("z", b)))
    elif count == 3:
        first = _Turns(rotation_matrix("z", _QUARTER + c), rotation_matrix("y", -_QUARTER - a))
        second = _Turns(second=rotation_matrix("y", _QUARTER + b))
        steps = [backward, first, forward, second, backward]
    aligned = _aligned(steps, wanted)
    assert aligned is not None
    return aligned


def _in_iswaps(unitary: Matrix) -> _Steps:
    """Up to turns, an iSWAP is a CNOT and a SWAP. An odd number of them thus leaves a SWAP over."""
    wanted = [_Weyl.of(unitary), _Weyl.of(SWAP @ unitary)]
    count = next(
        count
        for count, fewest in enumerate(map(_fewest_cnots, wanted * 2))
        if fewest == count or fewest < count > 1
    )
    steps: _Steps = []
    is_swapped = False
    for step in _in_cnots(wanted[count % 2], count):
        if isinstance(step, _Turns):
            steps.append(_Turns(*step[::-1]) if is_swapped else step)
            continue
        cnot = _product([step._replace(is_reversed=step.is_reversed != is_swapped)])
        steps += _aligned([Entangling("iswap")], _Weyl.of(SWAP @ cnot)) or []
        is_swapped = not is_swapped
    return steps


def _aligned(steps: _Steps, wanted: _Weyl) -> _Steps | None:
    """Add the turns that make some steps into the unitary that is wanted, if any do."""
    found = _Weyl.of(_product(steps))
    core = [_inverse(found.before), *steps, _inverse(found.after)]
    a, b, c = found.coordinates
    # At a = π/4, rounding decides between two names of one point.
    if _is_near((_QUARTER - a, b, -c), wanted.coordinates):
        core = [_Turns(AXES["x"], AXES["x"]), *_conjugated(_Turns(first=AXES["y"]), core)]
    elif not _is_near(found.coordinates, wanted.coordinates):
        return None
    return [wanted.before, *core, wanted.after]


def _in_googles_gates(unitary: Matrix, kind: str) -> _Steps:
    """By the gate's own rule, or with one gate taken out first, if that leaves fewer.

    Canonical gates commute, so the gate can be taken out along any axes.
    """
    before, coordinates, after = whole = _Weyl.of(unitary)
    rule = _in_two_sqrt_iswaps if kind == "sqrt-iswap" else _in_pairs_of_sycamores
    best = rule(whole)
    for taken, gate in _orientations(kind):
        rest = rule(_Weyl.of(canonical(*np.subtract(coordinates, taken))))
        if rest is not None and (best is None or 1 + _count(rest) < _count(best)):
            best = [before, *gate, *rest, after]
        if best is not None and _count(best) <= 3:
            break
    assert best is not None
    return best


@cache
def _orientations(kind: str) -> list[tuple[tuple[float, ...], _Steps]]:
    """The canonical gates that are one of this kind, each with its steps. Its own comes first."""
    gate: _Steps = [Entangling(kind)]
    own = _Weyl.of(_product(gate)).coordinates
    points = dict.fromkeys(
        tuple(np.round(np.multiply(signs, permuted), 14).tolist())
        for permuted in permutations(own)
        for signs in product((1, -1), repeat=3)
    )
    ways = [(point, _aligned(gate, _Weyl.of(canonical(*point)))) for point in points]
    return [(point, steps) for point, steps in ways if steps is not None]


def _in_two_sqrt_iswaps(wanted: _Weyl) -> _Steps | None:
    """Two serve if a ≥ b + |c|, with the angles of Huang et al. (arXiv:2105.06074)."""
    a, b, c = wanted.coordinates
    if _is_near(wanted.coordinates, (0, 0, 0)):
        return [wanted.before, wanted.after]
    if a < b + abs(c) - TOLERANCE:
        return None
    sines = [math.sin(angle) for angle in (a + b - c, a - b + c, a + b + c, a - b - c)]
    spread = 2 * math.sqrt(max(0.0, math.prod(sines)))
    mean = math.cos(2 * a) - math.cos(2 * b) + math.cos(2 * c)
    alpha, beta = np.arccos(np.clip([mean + spread, mean - spread], -1, 1))
    across = max(0.0, math.cos(2 * a) * math.cos(2 * b) * math.cos(2 * c))
    along = math.copysign(2 * math.cos(a) * math.cos(c) * math.sin(b), c)
    twist = rotation_matrix("z", math.atan2(math.sqrt(across), along))
    between = _Turns(twist @ rotation_matrix("x", alpha) @ twist, rotation_matrix("x", beta))
    return _aligned([Entangling("sqrt-iswap"), between, Entangling("sqrt-iswap")], wanted)


def _in_pairs_of_sycamores(wanted: _Weyl) -> _Steps | None:
    """Two for each coordinate t.

    The gate is a SWAP times exp(iφ ZZ) and rotations about Z, with sin 2φ = cos(π/12). So two of
    them around Rx(α) make exp(it ZZ), up to turns, where sin t = cos(α/2) sin 2φ.
    """
    steps: _Steps = [wanted.before]
    for coordinates in np.diag(wanted.coordinates):
        if (size := np.abs(coordinates).max()) >= TOLERANCE:
            alpha = 2 * math.acos(math.sin(size) / math.cos(math.pi / 12))
            gate = Entangling("sycamore")
            pair: _Steps = [gate, _Turns(first=rotation_matrix("x", alpha)), gate]
            if (aligned := _aligned(pair, _Weyl.of(canonical(*coordinates)))) is None:
                return None
            steps += aligned
    return [*steps, wanted.after]
