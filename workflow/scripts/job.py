"""What every job does: keep to its threads, check its inputs, note in each output what made it,
and report bad input without a traceback."""

import gc
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from qspcap.errors import InputError, quote
from qspcap.study import origin
from qspcap.threads import set_threads

# Scripts import this first. Collecting garbage during their other imports, and again at exit,
# would take a good part of a short job.
gc.disable()


def _checked_inputs(run: Any) -> list[str]:
    """Their checksums. The workflow rebuilds a damaged one, unless it has been told not to."""
    inputs = [origin.examine(path) for path in run.input]
    for path, stored in zip(run.input, inputs, strict=True):
        if stored and stored.origin and not stored.intact:
            raise InputError(
                f"{quote(path, 300)} is {origin.DAMAGED}. "
                "Run again without restricting the rules, and it will be rebuilt."
            )
    return origin.input_checksums(inputs)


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
        recipe, inputs = origin.Recipe.of_job(dict(run.params.items())), _checked_inputs(run)
        yield run
        for path in run.output:
            origin.write_origin(path, origin.Origin(*recipe, inputs, origin.loaded_versions()))
    except Exception as error:
        expected = isinstance(error, InputError)
        message = f"Error: {error}\n" if expected else traceback.format_exc()
        sys.stderr.write(message)
        log.write_text(message, encoding="utf-8")
        sys.exit(1)
    log.write_text("".join(f"wrote {path}\n" for path in run.output), encoding="utf-8")
    gc.freeze()
