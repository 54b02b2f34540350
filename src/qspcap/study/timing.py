"""Each engine against system size, until it passes a cap on time or memory."""

import multiprocessing
import resource
import time
from multiprocessing.connection import Connection
from typing import Any

import psutil

from qspcap.circuit.build import build_circuit
from qspcap.hamiltonian.chain import spin_chain
from qspcap.noise.channels import Noise
from qspcap.simulate.memory import TooLargeError
from qspcap.simulate.run import make_engine
from qspcap.simulate.states import input_state


def _seconds(settings: dict[str, Any], size: int, depth: int) -> float:
    """One run, with the engine's own set-up and without scoring."""
    circuit = build_circuit(
        spin_chain(size, seed=settings["seed"]), tau=settings["tau"], depth=depth
    )
    start = time.perf_counter()
    engine = make_engine(settings["engine"], circuit, Noise.of("over-rotation", settings["rate"]))
    ready = time.perf_counter()
    state = input_state("random", size, settings["seed"])
    begun = time.perf_counter()
    list(engine.run(state, [()]))
    return time.perf_counter() - begun + ready - start


def _measure(settings: dict[str, Any], size: int, pipe: Connection) -> None:
    cap = psutil.Process().memory_info().vms + int(settings["memory_gb"] * 1e9)
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (cap if hard < 0 else min(cap, hard), hard))
    try:
        pipe.send(_seconds(settings, size, settings["depth"]))
    except (TooLargeError, MemoryError):
        pipe.send(None)


def time_engine(settings: dict[str, Any]) -> dict[str, Any]:
    """Each size runs in a child process, which is ended if it passes the cap."""
    _seconds(settings, 2, 4)  # loads the kernels, which the children inherit
    runs, stopped = [], "no cap reached"
    context = multiprocessing.get_context("fork")
    for size in sorted(settings["sizes"]):
        reading, writing = context.Pipe(duplex=False)
        child = context.Process(target=_measure, args=(settings, size, writing))
        child.start()
        writing.close()
        finished = reading.poll(settings["seconds"])
        try:
            seconds = reading.recv() if finished else None
        finally:
            child.kill()
            child.join()
        if seconds is None:
            stopped = f"{'memory' if finished else 'time'} cap at n = {size}"
            break
        runs.append((size, seconds))
    return {
        "engine": settings["engine"],
        "rate": settings["rate"],
        "runs": runs,
        "stopped": stopped,
    }
