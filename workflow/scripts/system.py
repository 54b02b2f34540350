"""Read a user's Hamiltonian file, or build a model, and store it for later jobs."""

from job import job

from qspcap.hamiltonian.models import lattice_model
from qspcap.hamiltonian.read import read_hamiltonian
from qspcap.storage import save_record
from qspcap.study.stages.settings import SystemSettings

with job() as run:
    settings = SystemSettings.from_record(run.params.settings)
    if settings.model and settings.bonds and settings.parameters:
        hamiltonian = lattice_model(settings.model, settings.bonds, **settings.parameters)
    else:
        hamiltonian = read_hamiltonian(
            run.params.file, key=settings.key, qubit_order=settings.qubit_order
        )
    content = hamiltonian.to_record()
    save_record(run.output[0], "hamiltonian", content, made_from=dict(run.params.items()))
