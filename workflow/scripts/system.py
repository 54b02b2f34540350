"""Read a user's Hamiltonian file, and store it in the form that later jobs read."""

from job import job

from qspcap.hamiltonian.read import read_hamiltonian
from qspcap.storage import save_record
from qspcap.study.stages.settings import SystemSettings

with job() as run:
    settings = SystemSettings.from_record(run.params.settings)
    hamiltonian = read_hamiltonian(
        run.params.file, key=settings.key, qubit_order=settings.qubit_order
    )
    content = hamiltonian.to_record()
    save_record(run.output[0], "hamiltonian", content, made_from=dict(run.params.items()))
