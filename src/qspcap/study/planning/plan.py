"""The plan: the jobs found so far, with the systems and devices that the config defines."""

import hashlib
from typing import Any, NamedTuple

from qspcap.errors import InputError, require_choice, under
from qspcap.hamiltonian.chain import TERMS_PER_SITE
from qspcap.hamiltonian.read import read_hamiltonian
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
        system_sizes: The size of each of its `systems`, by name.
    """

    def __init__(self, config: Config) -> None:
        self.config = config
        self.seed = int(config["seed"])
        self.jobs: dict[str, Job] = {}
        self.devices = {name: StudyDevice.of(machine) for name, machine in PRESETS.items()}
        self.system_sizes: dict[str, SystemSize] = {}
        self._expected_jobs = 0
        for name, device in config.get("devices", {}).items():
            with under(f"devices.{name}"):
                self.devices[name] = read_entry(name, device)
        for name, system in config.get("systems", {}).items():
            with under(f"systems.{name}"):
                self._add_system(name, system)

    def expect_jobs(self, count: int) -> None:
        """Count a sweep's jobs before they are added, and refuse a study that has too many."""
        self._expected_jobs += count
        if self._expected_jobs > MAX_JOBS:
            raise InputError(
                f"its {count:,} jobs take the study over the limit of {MAX_JOBS:,}: "
                "lower members or trials, or raise batch_members or batch_trials"
            )

    def size_of(self, system: int | str) -> SystemSize:
        """The size of a chain of so many sites, or of the Hamiltonian that has this name."""
        if isinstance(system, int):
            return SystemSize(qubits=system, terms=TERMS_PER_SITE * system)
        require_choice("system", system, self.system_sizes)
        return self.system_sizes[system]

    def _add_system(self, name: str, system: str | Config) -> None:
        """A system is the name of a file, or that together with how to read it."""
        if isinstance(system, str):
            system = {"file": system}
        key = system.get("key")
        qubit_order = system.get("qubit_order")
        file = system["file"]
        reads = {file: file_digest(file)}  # first, so that the job notices any edit from here on
        hamiltonian = read_hamiltonian(file, key=key, qubit_order=qubit_order)
        self.system_sizes[name] = SystemSize(hamiltonian.qubits, len(hamiltonian.terms))
        digest = hashlib.sha256(repr(hamiltonian).encode()).hexdigest()
        settings = SystemSettings(key=key, qubit_order=qubit_order, sha256=digest)
        self.jobs[system_path(name)] = Job({"file": file}, settings.to_record(), reads=reads)
