"""What a program can rely on: public names, their parameters, flags, and the keys of each answer.

Run in the fixture's study, this prints that of whichever qspcap is imported.
"""

import inspect
import json

from click.testing import CliRunner

import qspcap
from qspcap.cli.main import main

COMMANDS = [
    "phases --tau 8 --epsilon 1e-4",
    "inspect config/examples/ising.txt",
    "circuit --chain 3 --tau 2 --depth 12 --construction lean",
    "simulate two.qasm --noise config/examples/device.yaml --trials 50",
    "simulate two.qasm --channel over-rotation --rate 1e-6",
    "simulate three.qasm --channel over-rotation --rate 1e-6",
    "capacity --channel depolarizing --rate 1e-3",
    "capacity --chain 20 --channel over-rotation --calibration calibration.json",
    "capacity --hamiltonian config/examples/ising.txt --time 1 --channel bit-flip"
    " --method estimate",
]


def parameters(thing):
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        one.name if one.kind is one.KEYWORD_ONLY else f"{one.name} at {place}"
        for place, one in enumerate(found)
    ]


def offered():
    for name in qspcap.__all__:
        thing = getattr(qspcap, name)
        yield name
        yield from (f"{name}({parameter})" for parameter in parameters(thing))
        if inspect.isclass(thing):
            foreign = next(base for base in thing.__mro__ if "qspcap" not in base.__module__)
            own = set(dir(thing)) - set(dir(foreign))
            yield from (f"{name}.{member}" for member in sorted(own) if member[0] != "_")
    for name, command in main.commands.items():
        yield from (f"qspcap {name} {flag}" for option in command.params for flag in option.opts)


def answers():
    def answer(command):
        result = CliRunner().invoke(main, [*command.split(), "--json"], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return {command: answer(command) for command in COMMANDS}


if __name__ == "__main__":
    print(json.dumps({"offered": list(offered()), "answers": answers()}, indent=1))
