"""Circuits for a batch of Hamiltonians."""

from job import job

from qspcap.circuit.assemble import assemble
from qspcap.circuit.design import Design
from qspcap.phases.solution import Phases
from qspcap.storage import load_record, save_record
from qspcap.study.members import member_hamiltonian

with job() as run:
    given = run.params.settings
    phases = Phases.from_record(load_record(run.input.phases, "phases"))
    hamiltonians = (
        member_hamiltonian(given["size"], run.input.get("system"), given["seed"], member)
        for member in given["members"]
    )
    circuits = [assemble(one, phases, Design(**given["design"])) for one in hamiltonians]
    about = {
        "size": circuits[0].layout.targets,
        "tau": phases.tau,
        "depth": phases.depth,
        "epsilon": phases.epsilon,
        "gates": circuits[0].counts()["gates"] / phases.depth,
    }
    content = {"about": about, "circuits": [circuit.to_record() for circuit in circuits]}
    save_record(run.output[0], "circuits", content, made_from=dict(run.params.items()))
