"""The plan: the jobs found so far, with the systems and devices that the config defines."""

import hashlib
from collections.abc import Iterable
from typing import Any, NamedTuple

from qspcap.errors import InputError, ListedAlready, Mistakes, require_choice, under
from qspcap.hamiltonian.chain import MEAN_NORM_PER_SITE, TERMS_PER_SITE, spin_chain
from qspcap.hamiltonian.models import MODELS, lattice_model
from qspcap.hamiltonian.pauli_sum import PauliSum
from qspcap.hamiltonian.read import read_hamiltonian
from qspcap.hamiltonian.read_lattice import read_lattice
from qspcap.machines.presets import PRESETS
from qspcap.simulate.effort import Effort
from qspcap.study.config import Config
from qspcap.study.devices import StudyDevice, read_entry
from qspcap.study.fingerprint import file_digest
from qspcap.study.planning.paths import system_path
from qspcap.study.stages.settings import SystemSettings

# A round limit, so that a mistaken config is refused before planning it takes minutes. A job counts
# once for each point that needs it.
MAX_JOBS = 200_000
MODEL_KEYS = ("model", "lattice", "set")
# Of the digest in a model's name. Changing it would change every random draw for models.
_NAME_DIGITS = 8
# A nominal effort, for the jobs whose rules do not size them by it.
_SMALL = Effort(seconds=1.0, memory=0, possible=True)

# A job's input files, by the names under which its script finds them.
Inputs = dict[str, str | list[str]]


class Job(NamedTuple):
    """What a Snakemake rule needs to know in order to make one file.

    Attributes:
        inputs: The files that the job reads.
        settings: The JSON form of its stage's settings (see `qspcap.study.stages.settings`).
        effort: The time and memory that it is expected to take.
        remarks: What the user is told if the job runs, such as what is assumed of a machine.
        reads: The files that it reads and no job makes, each with its digest when it was planned.
        also_writes: Its outputs, other than the one under which it is planned.
    """

    inputs: Inputs
    settings: dict[str, Any]
    effort: Effort = _SMALL
    remarks: tuple[str, ...] = ()
    reads: dict[str, str] = {}  # noqa: RUF012 (it is never changed)
    also_writes: tuple[str, ...] = ()

    def input_files(self) -> list[str]:
        """The outputs of other jobs that it reads, each once."""
        files: list[str] = []
        for paths in self.inputs.values():
            files += [paths] if isinstance(paths, str) else paths
        return [path for path in dict.fromkeys(files) if path not in self.reads]


class SystemSize(NamedTuple):
    """The numbers of qubits and of Pauli terms in a Hamiltonian."""

    qubits: int
    terms: int


class Plan:
    """A study's jobs. A new plan has only those that read the user's Hamiltonians.

    Attributes:
        config: The checked config.
        seed: The study's seed.
        jobs: Each job, by the path of its output. Equal work has equal paths, so it is held once.
        devices: Each of the config's `devices`, and each preset whose name is not taken.
        systems: Each of its `systems`, and each model that a sweep has asked for, by name.
        mistakes: Those found so far. An entry that has one is left out of the plan.
    """

    def __init__(self, config: Config) -> None:
        self.config = config
        self.seed = int(config["seed"])
        self.jobs: dict[str, Job] = {}
        self.devices = {name: StudyDevice.of(machine) for name, machine in PRESETS.items()}
        self.systems: dict[str, PauliSum] = {}
        self.mistakes = Mistakes()
        self._expected_jobs = 0
        self._models: dict[str, str] = {}
        for name, device in config.get("devices", {}).items():
            with self.mistakes.noting(), under(f"devices.{name}"):
                self.devices[name] = read_entry(name, device)
        for name, system in config.get("systems", {}).items():
            with self.mistakes.noting(), under(f"systems.{name}"):
                self._add_system(name, {"file": system} if isinstance(system, str) else system)

    def expect_jobs(self, count: int) -> None:
        """Count a sweep's jobs before they are added, and refuse a study that has too many."""
        if self._expected_jobs + count > MAX_JOBS:
            raise InputError(
                f"its {count:,} jobs take the study over the limit of {MAX_JOBS:,}: "
                "lower members or trials, or raise batch_members or batch_trials"
            )
        self._expected_jobs += count

    def device(self, name: str) -> StudyDevice:
        """One of the config's `devices`, or a preset."""
        self._require("device", name, self.devices)
        return self.devices[name]

    def hamiltonian_of(self, system: int | str) -> PauliSum:
        """One chain of so many sites, or the Hamiltonian that has this name."""
        if isinstance(system, int):
            return spin_chain(system)
        self._require("system", system, self.systems)
        return self.systems[system]

    def size_of(self, system: int | str) -> SystemSize:
        """The size of a chain of so many sites, or of the Hamiltonian that has this name."""
        if isinstance(system, int):
            return SystemSize(qubits=system, terms=TERMS_PER_SITE * system)
        hamiltonian = self.hamiltonian_of(system)
        return SystemSize(hamiltonian.qubits, len(hamiltonian.terms))

    def one_norm_of(self, system: int | str) -> float:
        """The factor from a time to tau. An ensemble of chains shares one tau, and so its mean."""
        if isinstance(system, int):
            return MEAN_NORM_PER_SITE * system
        return self.hamiltonian_of(system).one_norm

    def add_model(self, keys: Config) -> str:
        """Make a system from the `MODEL_KEYS`, and return its name. Equal models have one name."""
        if "system" in keys:
            raise InputError("give a system or a model, not both")
        asked = repr([keys.get(key) for key in MODEL_KEYS])
        if asked not in self._models:
            hamiltonian, settings = _model(keys)
            name = f"{settings.model}-{hamiltonian.qubits}-{settings.sha256[:_NAME_DIGITS]}"
            self.systems[name] = hamiltonian
            self.jobs.setdefault(system_path(name), Job({}, settings.to_record()))
            self._models[asked] = name
        return self._models[asked]

    def _require(self, kind: str, name: str, known: Iterable[str]) -> None:
        if name not in known and name in self.config.get(f"{kind}s", {}):
            raise ListedAlready
        require_choice(kind, name, known)

    def _add_system(self, name: str, system: Config) -> None:
        """A system is a file with how to read it, or else a model."""
        if system.keys() <= set(MODEL_KEYS):
            self.systems[name], settings = _model(system)
            self.jobs[system_path(name)] = Job({}, settings.to_record())
            return
        if "file" not in system or not system.keys() <= {"file", "key", "qubit_order"}:
            raise InputError("give a 'file' and how to read it, or else a model and its lattice")
        key = system.get("key")
        qubit_order = system.get("qubit_order")
        file = system["file"]
        reads = {file: file_digest(file)}  # first, so that the job notices any edit from here on
        self.systems[name] = read_hamiltonian(file, key=key, qubit_order=qubit_order)
        digest = _digest(self.systems[name])
        settings = SystemSettings(key=key, qubit_order=qubit_order, sha256=digest)
        self.jobs[system_path(name)] = Job({"file": file}, settings.to_record(), reads=reads)


def _digest(hamiltonian: PauliSum) -> str:
    return hashlib.sha256(repr(hamiltonian).encode()).hexdigest()


def _model(keys: Config) -> tuple[PauliSum, SystemSettings]:
    """A model, and the settings from which a job builds it again, without reading any file."""
    model, lattice, parameters = keys.get("model"), keys.get("lattice"), keys.get("set", {})
    if model is None or lattice is None:
        raise InputError("'model' and 'lattice' go together, and 'set' goes with them")
    bonds = read_lattice(lattice)
    hamiltonian = lattice_model(model, bonds, **parameters)
    return hamiltonian, SystemSettings(
        key=None,
        qubit_order=None,
        sha256=_digest(hamiltonian),
        model=model,
        bonds=list(map(list, bonds)),
        parameters=MODELS[model].defaults | parameters,
    )
