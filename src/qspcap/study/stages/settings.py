"""The settings of each stage's jobs: all that decides a job's output, its input files aside.

The planner writes these records, Snakemake carries them as JSON, and a job's script reads them.

This module imports none of the physics, since an edit to anything that it imported would rerun
every stage. A `Design` and a `Noise` are therefore held in their stored forms.
"""

from dataclasses import dataclass
from typing import Any

from qspcap.records import Recordable, RecordForm


@dataclass(frozen=True, kw_only=True)
class Settings(Recordable):
    """What all stages' settings share. Defaults are not stored, so a new option reruns nothing.

    The names and the order of the fields are stored, and changing either makes results outdated.
    """

    _form = RecordForm(if_given=True)


@dataclass(frozen=True, kw_only=True)
class SystemSettings(Settings):
    """How to read a user's Hamiltonian file, or else to build a model.

    Attributes:
        key: Which operator to take, if the file holds several.
        qubit_order: Which end of a Pauli label is qubit 0.
        sha256: A digest of the Hamiltonian. Through it, what the file means decides a rerun, and
            the file's date and comments do not.
        model: The model's name, with the `bonds` of its lattice and its `parameters`.
    """

    key: str | None
    qubit_order: str | None
    sha256: str
    model: str | None = None
    bonds: list[list[int]] | None = None
    parameters: dict[str, float] | None = None


@dataclass(frozen=True, kw_only=True)
class PhaseSettings(Settings):
    """The arguments of `solve_phases`. `construction` is a design's phase convention."""

    tau: float
    solver: str
    depth: int
    construction: str


@dataclass(frozen=True, kw_only=True)
class SearchSettings(Settings):
    """A search for the best depth and its phases, or for a product formula's best steps and order.

    Attributes:
        tau: The simulated time, multiplied by the Hamiltonian's 1-norm.
        solver: The phase solver.
        size: The chain's size, or None for a user's Hamiltonian, which is then an input file.
        seed: The study's seed.
        design: The arguments of a `Design`.
        noise: The record of a `Noise`.
        order: The engine's order of truncation, or None to let it choose.
        fold: The width that the point is folded onto, if any.
    """

    tau: float
    solver: str
    size: int | None
    seed: int
    design: dict[str, Any]
    noise: list[dict[str, Any]]
    order: int | None
    fold: int | None = None


@dataclass(frozen=True, kw_only=True)
class CircuitSettings(Settings):
    """The circuits of a batch. The fields that are not listed here are as for a search.

    Attributes:
        members: The members' numbers in the ensemble.
        tau: A product formula's time. That of QSP comes with its phases.
        steps: A product formula's number of steps, unless a search gives it.
    """

    size: int | None
    seed: int
    design: dict[str, Any]
    members: list[int]
    tau: float | None = None
    steps: int | None = None


@dataclass(frozen=True, kw_only=True)
class PlacementSettings(Settings):
    """One round of trials for a batch of members.

    Attributes:
        members: The members' numbers in the ensemble.
        noise: The record of the `Noise` that faults are drawn from.
        seed: The study's seed.
        share_channels: Whether to draw for all the Pauli channels, from one set of faults.
        trials: The number of trials with faults, for each member.
        stream: The text from which each member's seed is derived. It names the study's seed, the
            point and the round but not the batch, so the batching of members changes no draw.
    """

    members: list[int]
    noise: list[dict[str, Any]]
    seed: int
    share_channels: bool = False
    trials: int
    stream: str


@dataclass(frozen=True, kw_only=True)
class SimulationSettings(Settings):
    """The runs of a batch of members. The other fields are those of a placement and of a search.

    Attributes:
        state: The input, as `simulate_circuit` takes it.
        state_digest: If that is a file, its digest, so that a change to it reruns the job.
    """

    members: list[int]
    noise: list[dict[str, Any]]
    seed: int
    share_channels: bool = False
    order: int | None
    fold: int | None = None
    state: str = "random"
    state_digest: str | None = None


@dataclass(frozen=True, kw_only=True)
class TraceSettings(Settings):
    """The prediction of an observable, for one construction.

    Attributes:
        size: The chain's size, or None for another Hamiltonian, which is then an input file.
        seed: The study's seed.
        question: The arguments of `find_capacity` that are plain data.
        machine: The record of a `Device`, if the errors are a real machine's.
        noise: The record of a `Noise`, if they are a noise file's.
        is_one_circuit: Whether only the values at the end of one given circuit are wanted.
        digests: Those of the files that the job reads, so that a change to one reruns it.
    """

    size: int | None
    seed: int
    question: dict[str, Any]
    machine: dict[str, Any] | None = None
    noise: list[dict[str, Any]] | None = None
    is_one_circuit: bool = False
    digests: list[str] | None = None


@dataclass(frozen=True, kw_only=True)
class TrotterTableSettings(Settings):
    """The arguments of `measure_table`, which runs product formulas on random chains."""

    size: int
    members: int
    seed: int
    endless: bool = False


@dataclass(frozen=True, kw_only=True)
class TimingSettings(Settings):
    """One engine's runs of ever longer chains.

    Attributes:
        sizes: The chains' sizes.
        depth: The circuit's number of queries.
        tau: The simulated time, multiplied by the Hamiltonian's 1-norm.
        rate: The rate of over-rotation, which is 0 for an ideal circuit.
        seconds: The cap on the time of one run.
        memory_gb: The cap on the memory of one run, in units of 10⁹ bytes.
        seed: The study's seed.
        engine: The engine's name.
        reading: The reading of over-rotation.
    """

    sizes: list[int]
    depth: int
    tau: float
    rate: float
    seconds: float
    memory_gb: float
    seed: int
    engine: str
    reading: str = "rotation"
