"""The `qspcap circuit` command that writes the circuit which an answer describes."""

import shlex
from typing import TYPE_CHECKING, Any

from qspcap.cli.noise_options import NamedDevice
from qspcap.cli.system_options import SystemOptions

if TYPE_CHECKING:
    from qspcap.hamiltonian.pauli_sum import PauliSum


def circuit_line(machine: NamedDevice, system: SystemOptions, **choices: Any) -> str:
    """The command, quoted for a shell. `choices` are its further options, and None leaves one out.

    A choice may also take the place of one of the system's options.
    """
    values = {
        "chain": system.chain,
        "seed": system.seed if system.seed and not (system.hamiltonian or system.model) else None,
        "hamiltonian": system.hamiltonian,
        "model": system.model,
        "lattice": system.lattice,
        "set": system.settings,
        "key": system.key,
        "qubit_order": system.qubit_order,
        **choices,
        "device": machine.source,
        "device_key": machine.key,
        "output": f"{choices.get('construction') or 'paper'}.qasm",
    }
    words = ["qspcap", "circuit"]
    for name, value in values.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif value is not None:
            for one in value if isinstance(value, tuple) else [value]:
                words += [f"--{flag}", str(one)]
    return shlex.join(words)


def to_submit(hamiltonian: "PauliSum | None", state: Any, observable: str | None) -> dict[str, Any]:
    """The choices that make a circuit ready to submit, as far as one circuit can be."""
    from qspcap.hamiltonian.observables import checked_observable
    from qspcap.hamiltonian.states import state_name

    if hamiltonian and observable and checked_observable(observable, hamiltonian).settings[1:]:
        observable = None
    name = state_name(state)
    return {"state": None if name == "random" else name, "observable": observable}
