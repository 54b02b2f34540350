"""The timing stage: one engine against the chain's size, until it passes a cap on time or memory.

The paper compares its simulators in this way in section 3.4. Each run has a process of its own, so
that it can be stopped, or can run out of memory, without ending the job.
"""

import multiprocessing
import resource
import signal
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from qspcap.circuit.build import build_circuit
from qspcap.engines.choice import make_engine
from qspcap.engines.memory import TooLargeError
from qspcap.hamiltonian.chain import spin_chain
from qspcap.noise.channels import Noise
from qspcap.simulate.states import input_state
from qspcap.simulate.warm import compile_kernels
from qspcap.study.stages.settings import TimingSettings
from qspcap.study.stages.summaries import TimedRun, Timings

# The system kills a process for its memory. Compiled libraries abort when they get none.
_OUT_OF_MEMORY = (-signal.SIGKILL, -signal.SIGABRT)
# The greatest value that Linux allows in oom_score_adj.
_KILL_FIRST = "1000"


def _seconds(settings: TimingSettings, size: int, depth: int) -> float:
    """Time one run with no faults. The engine's set-up counts, but making the input does not."""
    hamiltonian = spin_chain(size, seed=settings.seed)
    circuit = build_circuit(hamiltonian, tau=settings.tau, depth=depth)
    start = time.perf_counter()
    noise = Noise.of("over-rotation", settings.rate, reading=settings.reading)
    engine = make_engine(settings.engine, circuit, noise)
    set_up_seconds = time.perf_counter() - start
    state = input_state("random", size, settings.seed)
    start = time.perf_counter()
    list(engine.run(state, [()]))
    return time.perf_counter() - start + set_up_seconds


def _cap_memory(gigabytes: float) -> None:
    """Let this process map only so much more memory than it has already."""
    # If the machine runs out first, let it kill this process and no other.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text(_KILL_FIRST)
    cap = psutil.Process().memory_info().vms + int(gigabytes * 1e9)
    _, hard_limit = resource.getrlimit(resource.RLIMIT_AS)
    if hard_limit >= 0:
        cap = min(cap, hard_limit)
    resource.setrlimit(resource.RLIMIT_AS, (cap, hard_limit))


def _measure_in_child(settings: TimingSettings, size: int, pipe: Connection) -> None:
    _cap_memory(settings.memory_gb)
    try:
        pipe.send(_seconds(settings, size, settings.depth))
    except (TooLargeError, MemoryError):
        pipe.send("memory")


def _run_capped(settings: TimingSettings, size: int) -> float | str:
    """The seconds of one run in a child process, or the cap that it met: "time" or "memory"."""
    context = multiprocessing.get_context("fork")
    reading, writing = context.Pipe(duplex=False)
    child = context.Process(target=_measure_in_child, args=(settings, size, writing))
    child.start()
    writing.close()
    try:
        if not reading.poll(settings.seconds):
            return "time"
        return reading.recv()
    except EOFError:
        child.join()
        if child.exitcode in _OUT_OF_MEMORY:
            return "memory"
        raise RuntimeError(f"the run at n = {size} ended with code {child.exitcode}") from None
    finally:
        child.kill()
        child.join()


def time_sizes(settings: TimingSettings) -> Timings:
    """Time the engine from the least size up, and stop at the first run that meets a cap."""
    # The children inherit the kernels, so that none is timed while it compiles.
    compile_kernels()
    _seconds(settings, size=2, depth=4)
    runs = []
    stopped = "no cap reached"
    for size in sorted(settings.sizes):
        outcome = _run_capped(settings, size)
        if isinstance(outcome, str):
            stopped = f"{outcome} cap at n = {size}"
            break
        runs.append(TimedRun(size, outcome))
    return Timings(settings.engine, settings.rate, runs, stopped)
