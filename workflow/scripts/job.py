"""What every job does around its own work.

A script imports this module before any other of the project's, and does its work in the context
that `job` opens. That context keeps the job to its threads, checks its inputs, notes in each output
what made it, writes the log, and reports bad input without a traceback.
"""

import gc
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from qspcap.errors import InputError
from qspcap.study import origin
from qspcap.study.witness import Witness
from qspcap.threads import set_threads

_THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
)
# This comes before NumPy's import, which would start threads only for them to spin.
os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))

# Collecting garbage during a script's other imports, and again at exit, would take a good part of a
# short job. So it is turned off here, and what exists at those two times is frozen.
gc.disable()
# Circuits are millions of small objects, so even afterward it is done seldom. A round choice.
gc.set_threshold(100_000)
_witness = Witness()


def _limit_threads(threads: int) -> None:
    """Give the job's threads to our own engines, and one thread to every other library.

    The sums in BLAS would otherwise round differently on each number of cores.
    """
    threadpool_limits(1)
    set_threads(threads)


def _planned_lineage(run: Any) -> origin.Lineage | None:
    """A rule that the user has added has no stamp, and its outputs get no origin."""
    return origin.Lineage(**run.params.lineage) if "stamp" in dict(run.input.items()) else None


@contextmanager
def job() -> Iterator[Any]:
    """Yield Snakemake's object for this job, with its `input`, `output` and `params`."""
    run = sys.modules["__main__"].snakemake
    log = Path(run.log[0])
    _limit_threads(1 if run.resources.get("turn_in_group") else run.threads)
    gc.freeze()
    gc.enable()
    try:
        lineage = _planned_lineage(run)
        if lineage:
            script = Path(__file__).with_name(f"{lineage.script}.py")
            _witness.begin(lineage, script, running=Path(sys.argv[0]).read_text(encoding="utf-8"))
        yield run
        if lineage:
            made_by = _witness.end()
            for path in run.output:
                origin.write_origin(path, made_by)
    except Exception as error:
        is_bad_input = isinstance(error, InputError)
        message = f"Error: {error}\n" if is_bad_input else traceback.format_exc()
        sys.stderr.write(message)
        log.write_text(message, encoding="utf-8")
        sys.exit(1)
    log.write_text("".join(f"wrote {path}\n" for path in run.output), encoding="utf-8")
    gc.freeze()
