"""Tells Snakemake which jobs must run, as the library's audit finds from each file's origin.

Snakemake reruns a job if one of its inputs is newer than its output. So each of our jobs has one
more input, the *stamp*, which every run writes afresh. For a job that need not run it is marked
`ancient`, and the job's files are dated after their inputs, in case a copy has shuffled the dates.
"""

import os
import sys
import uuid
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient
from snakemake.logging import logger
from snakemake.settings.types import DeploymentMethod, RerunTrigger

from qspcap.errors import InputError, quote
from qspcap.storage import write_text
from qspcap.study import origin
from qspcap.study.audit import Audit
from qspcap.study.planning.graph import script_of
from qspcap_workflow import submission
from qspcap_workflow.mistakes import stopping
from qspcap_workflow.planning import Study

STAMP = ".snakemake/qspcap/stamp"
# These mismatches count only under one of Snakemake's `--rerun-triggers`. Any other always counts.
_TRIGGERS = {
    origin.OTHER_SETTINGS: RerunTrigger.PARAMS,
    origin.OTHER_CODE: RerunTrigger.CODE,
    origin.OTHER_QISKIT: RerunTrigger.SOFTWARE_ENV,
}
# In nanoseconds. Some file systems keep dates only to the second.
_SECOND = 10**9


def log_of(output: str, suffix: str) -> str:
    """The path of a job's log or benchmark file, from the path or the pattern of its output."""
    return f"logs/{output.removeprefix('results/').removesuffix('.json')}{suffix}"


def is_reporting() -> bool:
    """Whether the command only makes Snakemake's report, and so can build nothing."""
    options = {word.partition("=")[0] for word in sys.argv}
    return bool(options & {"--report", "--reporter"}) and "--report-after-run" not in options


def _date(path: object) -> int:
    try:
        return os.stat(str(path)).st_mtime_ns
    except OSError:
        return 0


def _date_between(files: list[str], earliest: int, latest: int) -> None:
    for file in filter(os.path.exists, files):
        date = min(max(_date(file), earliest), latest)
        try:
            if date != _date(file):
                os.utime(file, ns=(date, date))
        except OSError as error:
            raise InputError(f"cannot date {quote(file, 300)}: {error.strerror}") from None


class Reruns:
    """The jobs that a run has asked about, and their state when it began.

    Attributes:
        asked: For each such job, by its first output, whether its outputs had to be made again.
    """

    def __init__(self, workflow: Any, study: Study) -> None:
        self.workflow = workflow
        self.study = study
        self.asked: dict[str, bool] = {}
        self._earliest_dates: dict[str, int] = {}

    def new_audit(self, ignored: Collection[str] = ()) -> Audit:
        """Look at the study's files as they now are."""
        # Under conda the jobs have a Qiskit of their own, which Snakemake watches.
        in_conda = DeploymentMethod.CONDA in self.workflow.deployment_settings.deployment_method
        return Audit(self.study.graph, self.study.place, ignored, checks_qiskit=not in_conda)

    @cached_property
    def audit(self) -> Audit:
        """The files as they were before any job ran."""
        triggers = self.workflow.rerun_triggers
        return self.new_audit([kind for kind, one in _TRIGGERS.items() if one not in triggers])

    @cached_property
    def started(self) -> int:
        """The date of this run's stamp. It is written once Snakemake knows where jobs will run."""
        if not self.workflow.local_exec:
            submission.refuse_unquotable_config(self.workflow)
            self.study.save()
        # Snakemake overlooks a newer input whose bytes are the same.
        write_text(self.study.place(STAMP), uuid.uuid4().hex)
        return _date(self.study.place(STAMP))

    def stamp(self, path: str) -> Any:
        """Return the stamp, as an input of the job that makes `path`."""
        if self.workflow.is_main_process and path not in self.asked:  # any other is forced to run
            with stopping():
                self.asked[path] = self._prepare(path)
        return STAMP if self.asked.get(path) else ancient(STAMP)

    def was_written(self, path: str) -> bool:
        """Whether this run has written a job's outputs."""
        return _date(self.study.place(path)) > self.started

    def _prepare(self, path: str) -> bool:
        """Date a job's files, and return whether it must run again."""
        started = self.started
        reason = self.audit.reason_to_rerun(path)
        outputs = [self.study.place(file) for file in self.study.graph.outputs(path)]
        benchmark = self.study.place(log_of(path, ".tsv"))
        if reason:
            logger.info(f"{outputs[0]} is {reason}", extra={"stale": (outputs[0], reason)})
            _date_between([*outputs, benchmark], 0, started - _SECOND)
        else:
            with suppress(InputError):  # the worst that can come of it is a needless rerun
                _date_between([*outputs, benchmark], self._earliest_date(path), started)
        if not self.audit.is_current(path):
            if not self.workflow.local_exec:
                # A job that the scheduler loses leaves its old outputs, which would pass for new.
                # Snakemake also looks for its benchmark file.
                Path(benchmark).unlink(missing_ok=True)
            if is_reporting() and not path.endswith(".json"):
                logger.warning(f"Not up to date: {os.path.abspath(outputs[0])}")
        return bool(reason)

    def _earliest_date(self, path: str) -> int:
        """The earliest date that puts a job's outputs after its script and all that is upstream."""
        if path not in self._earliest_dates:
            graph = self.study.graph
            dates = [_date(graph.scripts[script_of(path)]) + _SECOND]
            for file in graph.job(path).input_files():
                dates += [_date(self.study.place(file)), self._earliest_date(file)]
            self._earliest_dates[path] = max(dates)
        return self._earliest_dates[path]
