"""What every job does: log, keep to its threads, and report bad input without a traceback."""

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
from qspcap.threads import set_threads

# Scripts import this first. Collecting garbage during their other imports, and again at exit,
# would take a good part of a short job.
gc.disable()


@contextmanager
def job() -> Iterator[Any]:
    """Yields the object that Snakemake gave the script."""
    run = sys.modules["__main__"].snakemake
    log = Path(run.log[0])
    # BLAS always gets one thread: its sums would otherwise round differently on each core count.
    for name in (
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "NUMBA_NUM_THREADS",
        "RAYON_NUM_THREADS",
    ):
        os.environ[name] = "1"
    threadpool_limits(1)
    set_threads(run.threads)
    gc.freeze()
    gc.enable()
    try:
        yield run
    except Exception as error:
        expected = isinstance(error, InputError)
        message = f"Error: {error}\n" if expected else traceback.format_exc()
        sys.stderr.write(message)
        log.write_text(message, encoding="utf-8")
        sys.exit(1)
    log.write_text("".join(f"wrote {path}\n" for path in run.output), encoding="utf-8")
    gc.freeze()
