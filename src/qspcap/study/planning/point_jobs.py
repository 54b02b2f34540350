"""Planning the jobs that simulate one point.

A point needs a chain of jobs, in the order of the paper's section 3:

    phases, or a search for the best depth      one for the point
    circuits                                    one for each batch of members
    placements, if the noise draws faults       one for each batch and each round of trials
    simulations                                 likewise

Batches and rounds have fixed sizes, so asking for more members or trials only adds jobs. QSP and
product formulas differ in the first job and in their efforts, and each has a subclass for those.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from qspcap.errors import InputError
from qspcap.noise.channels import Noise
from qspcap.noise.sharing import SHARED_TRIALS, as_channel
from qspcap.noise.weights import MAX_EXPECTED_FAULTS
from qspcap.simulate.effort import Effort, expected_faults
from qspcap.simulate.states import state_name
from qspcap.study.fingerprint import file_digest
from qspcap.study.planning import paths
from qspcap.study.planning.plan import Inputs, Job, Plan
from qspcap.study.planning.point import Point
from qspcap.study.stages.settings import (
    CircuitSettings,
    PlacementSettings,
    SearchSettings,
    SimulationSettings,
)


class Depth(NamedTuple):
    """What fixes a point's time and depth.

    Attributes:
        name: Their name within the paths of later files.
        inputs: The file of the phases or of the search, if any, as an input of the circuits' jobs.
    """

    name: str
    inputs: Inputs


class PointJobs(ABC):
    """Adds one point's jobs to the plan, and holds what several of them have in common."""

    def __init__(self, plan: Plan, point: Point) -> None:
        self.plan = plan
        self.point = point
        self.labels = point.labels
        self.system_size = plan.size_of(point.system)
        self.design_options = paths.design_options(point.design)
        system = paths.system_name(point.system, plan.seed)
        self.folder = f"{system}/{paths.design_name(point.design)}"
        self.trials_a_round = int(min(self.labels.trials, self.labels.batch_trials))
        self.rounds = math.ceil(self.labels.trials / self.trials_a_round)

        self.noise = point.sampled_noise
        self.noise_name = paths.noise_name(self.labels, self.noise)
        if point.shares_channels:
            # The Pauli channels must all plan the very same jobs.
            self.noise = as_channel(self.noise, "depolarizing")
            self.noise_name = paths.noise_name(self.labels, self.noise, "paulis")
        self.noise_record = self.noise.to_record()

        # A chain is made from its size, and a user's Hamiltonian is read from a file.
        self.chain_size: int | None = None
        self.system_inputs: Inputs = {}
        if isinstance(point.system, int):
            self.chain_size = point.system
        else:
            self.system_inputs = {"system": paths.system_path(point.system)}

    def count(self) -> int:
        """The number of the point's circuit, placement and simulation jobs."""
        batches = math.ceil(self.labels.members / self._batch_size)
        return batches * (1 + (2 * self.rounds if self.noise.is_stochastic else 1))

    def add_all(self) -> list[str]:
        """Add the jobs of every stage, and return the files of the simulations."""
        depth = self._add_depth()
        members = range(int(self.labels.members))
        files = []
        for first in range(0, len(members), self._batch_size):
            batch = members[first : first + self._batch_size]
            needs = self._effort._replace(seconds=self._effort.seconds * len(batch))
            files += self._add_batch(depth, batch, needs)
        return files

    @cached_property
    def _effort(self) -> Effort:
        """That of one round of one member."""
        trials = self.trials_a_round
        return self._effort_a_member(
            round(trials * SHARED_TRIALS) if self.point.shares_channels else trials
        )

    @cached_property
    def _batch_size(self) -> int:
        """Long batches are cut into equal parts, so that many cores can share the work."""
        whole, seconds = int(self.labels.batch_members), self.labels.batch_seconds or math.inf
        parts = (size for size in range(whole, 1, -1) if whole % size == 0)
        return next((size for size in parts if size * self._effort.seconds <= seconds), 1)

    @cached_property
    def _state_digest(self) -> str | None:
        """That of the file of the point's input, if it has one."""
        state = self.labels.state
        return file_digest(state) if state and not state_name(state) else None

    @abstractmethod
    def _add_depth(self) -> Depth:
        """Add any job that must come before the circuits."""

    @abstractmethod
    def _search_effort(self, noise: Noise) -> Effort:
        """The effort of a search for the best depth under this noise."""

    @abstractmethod
    def _effort_a_member(self, trials: int) -> Effort:
        """The effort of one round of one member. Refuses a point that cannot be simulated."""

    @abstractmethod
    def _circuit_qubits(self) -> int:
        """The number of qubits that a machine needs for the circuit."""

    def _add(self, name: str, job: Job) -> str:
        path = paths.result_path(name)
        self.plan.jobs[path] = job
        return path

    def _add_search(self, input_name: str, solver: str = "double", suffix: str = "") -> Depth:
        """The circuits' jobs find the search's file under `input_name`."""
        point = self.point
        noise = self.noise
        if self.labels.device is None:
            # Noise on one subcircuit is studied at the depth that is best for noise on all.
            everywhere = tuple(replace(channel, subcircuits=()) for channel in noise.channels)
            noise = replace(noise, channels=everywhere)
        name = f"tau={paths.spell(point.tau)},best-for-{paths.noise_name(self.labels, noise)}"
        name += suffix + paths.engine_suffix(self.labels)
        settings = SearchSettings(
            tau=point.tau,
            solver=solver,
            size=self.chain_size,
            seed=self.plan.seed,
            design=self.design_options,
            noise=noise.to_record(),
            order=self.labels.order,
            fold=self.labels.fold,
        )
        job = Job(self.system_inputs, settings.to_record(), self._search_effort(noise))
        return Depth(name, {input_name: self._add(f"searches/{self.folder}/{name}", job)})

    def _require_few_faults(self, queries: int) -> None:
        if expected_faults(self.system_size.terms, queries, self.noise) > MAX_EXPECTED_FAULTS:
            key = "scale" if self.point.device else "rate"
            raise InputError(
                f"a run would have over {MAX_EXPECTED_FAULTS:,} faults; lower the {key}"
            )

    def _remarks(self) -> tuple[str, ...]:
        """What was assumed of a real machine, and whether it has too few qubits for the circuit."""
        device = self.point.device
        if device is None or device.machine is None:
            return ()
        needed = self._circuit_qubits()
        usable = device.machine.usable_qubits
        if usable is None or needed <= usable:
            return device.remarks
        shortage = f"a circuit needs {needed} qubits, and it has {usable}: assumed a larger machine"
        return (*device.remarks, f"{device.machine.name}: {shortage}")

    def _add_batch(self, depth: Depth, members: range, needs: Effort) -> list[str]:
        """Add the jobs of one batch of members, and return the files of its simulations."""
        circuits = self._add_circuits(depth, members)
        noisy_folder = f"{self.folder}/{depth.name}/{self.noise_name}"
        batch = f"{noisy_folder}/{paths.members_name(members)}"
        if not self.noise.is_stochastic:
            return [self._add_simulation(batch, {"circuits": circuits}, members, needs)]
        files = []
        for number in range(self.rounds):
            name = f"{batch},trials={self.trials_a_round},round={number}"
            placements = self._add_placements(name, circuits, members, f"{noisy_folder}/{number}")
            inputs: Inputs = {"circuits": circuits, "placements": placements}
            files.append(self._add_simulation(name, inputs, members, needs))
        return files

    def _circuit_settings(self, members: range) -> CircuitSettings:
        return CircuitSettings(
            size=self.chain_size,
            seed=self.plan.seed,
            design=self.design_options,
            members=list(members),
        )

    def _add_circuits(self, depth: Depth, members: range) -> str:
        name = f"circuits/{self.folder}/{depth.name}/{paths.members_name(members)}"
        settings = self._circuit_settings(members)
        return self._add(name, Job(self.system_inputs | depth.inputs, settings.to_record()))

    def _add_placements(self, name: str, circuits: str, members: range, stream: str) -> str:
        settings = PlacementSettings(
            members=list(members),
            noise=self.noise_record,
            seed=self.plan.seed,
            share_channels=self.point.shares_channels,
            trials=self.trials_a_round,
            stream=stream,
        )
        return self._add(f"placements/{name}", Job({"circuits": circuits}, settings.to_record()))

    def _add_simulation(self, name: str, inputs: Inputs, members: range, needs: Effort) -> str:
        state = self.labels.state
        settings = SimulationSettings(
            members=list(members),
            noise=self.noise_record,
            seed=self.plan.seed,
            share_channels=self.point.shares_channels,
            order=self.labels.order,
            fold=self.labels.fold,
            state=state or "random",
            state_digest=self._state_digest,
        )
        reads = {state: self._state_digest} if state and self._state_digest else {}
        job = Job(inputs, settings.to_record(), needs, self._remarks(), reads)
        name += f",state={self._state_digest or state}" if state else ""
        return self._add(f"simulations/{name}{paths.engine_suffix(self.labels)}", job)
