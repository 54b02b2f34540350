"""A user's Hamiltonian, in the stored form."""

from job import job

from qspcap.hamiltonian.read import read_hamiltonian
from qspcap.storage import save_record

with job() as run:
    given = run.params.settings
    hamiltonian = read_hamiltonian(run.input[0], key=given["key"], qubit_order=given["qubit_order"])
    save_record(
        run.output[0], "hamiltonian", hamiltonian.to_record(), made_from=dict(run.params.items())
    )
