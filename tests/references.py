"""Slow references for the tests, kept in references.json so that each is computed once.

A reference is stored under a digest of the circuit, state and noise that it is of, and of the
source of the file that computes it. After a change to any of those it is computed afresh in each
run, until `make references` rebuilds the file.
"""

import atexit
import inspect
import json
import os
from dataclasses import astuple
from functools import wraps
from pathlib import Path

import numpy as np

from qspcap import (
    Circuit,
    Estimate,
    Noise,
    build_circuit,
    find_capacity,
    simulate_circuit,
    spin_chain,
)
from qspcap.algorithms.qsp.calibration import calibrated_design
from qspcap.simulate.folding.simulation import FoldedSimulation
from qspcap.study.fingerprint import digest

FILE = Path(__file__).with_name("references.json")
REBUILDING = "REBUILD_REFERENCES" in os.environ
_kept = {} if REBUILDING else json.loads(FILE.read_bytes())


def _plain(value):
    """Angles, rates and amplitudes lose their last digits, in which processors differ."""
    if isinstance(value, np.ndarray):
        return (value.astype(complex).round(7).view(float) + 0).tolist()
    if isinstance(value, Noise):
        return json.loads(json.dumps(value.to_record()), parse_float=lambda x: f"{float(x):.7g}")
    if isinstance(value, Circuit):
        text = json.dumps(value.to_record())
        record = json.loads(text, parse_float=lambda x: round(float(x), 7) + 0)
        del record["global_phase"]
        # Those digits also decide whether two rotations are one block.
        blocks = [digest(block) for block in record.pop("blocks")]
        return record | {"order": [blocks[number] for number in record["order"]]}
    return value


def stored(kind):
    """Keep the results of a function that returns this dataclass or named tuple of numbers."""

    def decorate(function):
        source = digest(inspect.getsource(inspect.getmodule(function)))

        @wraps(function)
        def recall(*arguments, **settings):
            named = {name: _plain(value) for name, value in settings.items()}
            key = f"{function.__name__} {digest(source, [*map(_plain, arguments)], named)}"
            if key not in _kept:
                result = function(*arguments, **settings)
                _kept[key] = list(result if isinstance(result, tuple) else astuple(result))
            return kind(*_kept[key])

        return recall

    return decorate


@stored(Estimate)
def reference_run(circuit, noise, **settings):
    """A run by an exact or finer method, against which a faster one is judged."""
    return simulate_circuit(circuit, noise, **settings)


@stored(Estimate)
def reference_fold(circuit, noise, width, order=None):
    """The same for a run of one fold."""
    return FoldedSimulation(circuit, noise, width, leak_order=order).collect().estimate()


@stored(Estimate)
def _simulated_answer(probe, size, **question):
    answer = find_capacity(size, method="simulate", **question)
    assert answer.method == "simulated"
    scores = (answer.failure, answer.failure_stderr, answer.infidelity, answer.infidelity_stderr)
    return Estimate(*scores, trials=0)


def reference_answer(size, *, construction="paper", **question):
    """The same for a capacity question. A short circuit stands for those that it builds."""
    design = calibrated_design(construction, question["channel"] == "over-rotation")
    probe = build_circuit(spin_chain(size), tau=1, depth=8, design=design)
    return _simulated_answer(probe, size, construction=construction, **question)


def _save():
    lines = [f"{json.dumps(key)}: {json.dumps(_kept[key])}" for key in sorted(_kept)]
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if REBUILDING:
    atexit.register(_save)
