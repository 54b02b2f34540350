"""A line for each job, and at the end where the results are.

Only the terminal is changed. The log in `.snakemake/log/` keeps all that Snakemake says, and
`--verbose` or `--printshellcmds` shows it.
"""

import logging
import os
import re
import subprocess
import sys
import time
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

from qspcap_workflow.mistakes import PlainErrors, causes
from qspcap_workflow.reruns import is_ours, outdated_jobs

_ROUTINE_EVENTS = (
    LogEvent.WORKFLOW_STARTED,
    LogEvent.RESOURCES_INFO,
    LogEvent.GROUP_INFO,
    LogEvent.GROUP_ERROR,  # each member's error follows it
    LogEvent.JOB_STARTED,
    LogEvent.PROGRESS,
)
_ROUTINE_REMARKS = re.compile(
    r"Building DAG|Using shell|Select jobs|Conda environments: ignored|Group jobs: inactive"
    r"|Config file .* is extended|Activating conda environment|Reasons:"
)
_MOST_FILES_NAMED = 3


class _Started(NamedTuple):
    """`at` is None for a submitted job, whose time is mostly spent in a queue."""

    title: str
    at: float | None


def _title(record: Any) -> str:
    """The rule and its first output."""
    outputs = list(record.output)
    more = f" and {len(outputs) - 1} more" if len(outputs) > 1 else ""
    return f"{record.rule_name}: {outputs[0]}{more}" if outputs else f"{record.rule_name}:"


def _script_has_said_why() -> bool:
    """Whether the error in hand is only that a script gave up, rather than being killed."""
    return any(
        error.returncode == 1 and ".snakemake/scripts/" in str(error.cmd)
        for error in causes(sys.exception())
        if isinstance(error, subprocess.CalledProcessError)
    )


class BriefLines(logging.Formatter):
    """Both the terminal's filter and its formatter."""

    def __init__(self, usual: logging.Formatter, workflow: Any) -> None:
        super().__init__()
        self.usual, self.workflow = usual, workflow
        self.started: dict[int, _Started] = {}
        self.finished = 0
        self.total = 0

    def filter(self, record: Any) -> bool:
        event = getattr(record, "event", None)
        if event == LogEvent.JOB_INFO and not self.workflow.dryrun:
            at = time.monotonic() if record.local else None
            self.started[record.jobid] = _Started(_title(record), at)
            return False
        if event == LogEvent.RUN_INFO and hasattr(record, "stats"):
            # A dry run gives this table before its jobs, and again after them.
            is_first, self.total = not self.total, record.stats["total"]
            return not (is_first and self.workflow.dryrun)
        if event == LogEvent.JOB_ERROR:
            return record.jobid in self.started  # each is told again when the run ends
        if event == LogEvent.ERROR:
            return not _script_has_said_why()
        if record.levelno != logging.INFO:
            return True
        return event not in _ROUTINE_EVENTS and not _ROUTINE_REMARKS.match(str(record.msg))

    def format(self, record: Any) -> str:
        event = getattr(record, "event", None)
        if event == LogEvent.JOB_INFO:
            why = re.split("[:;]", record.reason)[0].lower()
            return f"rule {_title(record)} ({why})"
        if event == LogEvent.JOB_FINISHED and record.job_id in self.started:
            return self._finished(self.started.pop(record.job_id))
        if event == LogEvent.JOB_ERROR:
            job = self.started.pop(record.jobid)
            wants_logs = self.workflow.output_settings.show_failed_logs
            if is_ours(self.workflow.get_rule(record.rule_name)) and not wants_logs:
                return self._failed(job, record)
        return self.usual.format(record)

    def _finished(self, job: _Started) -> str:
        self.finished += 1
        total = max(self.total, self.finished)  # a checkpoint may have added jobs
        took = "" if job.at is None else f" ({time.monotonic() - job.at:.1f} s)"
        return f"[{self.finished:{len(str(total))}}/{total}] {job.title.rstrip(':')}{took}"

    def _failed(self, job: _Started, record: Any) -> str:
        lines = [f"Failed: {job.title}"]
        if record.rule_msg:
            lines.append(record.rule_msg.partition("For further error details")[0].strip())
        for log in filter(os.path.isfile, record.log):
            lines.append(f"see {log}")
            if job.at is None:  # what it printed went to the node, not to this terminal
                lines += Path(log).read_text(errors="replace").splitlines()[-1:]
        return "\n  ".join(filter(None, lines))


def _asked_for(dag: Any) -> dict[str, bool]:
    """Each file that the command asked for, and whether it is now up to date."""
    outdated = outdated_jobs(dag)
    current = {str(path): job not in outdated for job in dag.jobs for path in job.output}
    files = set(map(str, dag.targetfiles))
    for job in dag.targetjobs:
        if job.rule in dag.targetrules:
            files.update(map(str, job.output or job.input))
    # `--until` and the like leave jobs out, and then nothing is known of their files.
    return {path: current[path] for path in sorted(files) if path in current}


def _places(files: list[str]) -> str:
    paths = [os.path.abspath(path) for path in files]
    if len(paths) <= _MOST_FILES_NAMED:
        return ", ".join(paths)
    folders = {os.path.dirname(path) + os.sep for path in paths}
    outermost = [one for one in folders if not any(map(one.startswith, folders - {one}))]
    return f"{len(paths)} files in {' and '.join(sorted(outermost))}"


def _end_by_naming_results(workflow: Any) -> None:
    """Snakemake has no hook for a report, or for a run with nothing to do, so this wraps both."""
    execute, create_report = workflow.execute, workflow.create_report

    def warn_if_stale(files: dict[str, bool]) -> None:
        if stale := [path for path, current in files.items() if not current]:
            logger.warning(f"Not up to date: {_places(stale)}")

    @wraps(execute)
    def execute_and_tell(*arguments: Any, **options: Any) -> Any:
        try:
            return execute(*arguments, **options)
        finally:
            if workflow.scheduler is not None and not (workflow.dryrun or workflow.touch):
                files = _asked_for(workflow.dag)
                if ready := [path for path, current in files.items() if current]:
                    logger.info(f"Ready: {_places(ready)}")
                warn_if_stale(files)

    @wraps(create_report)
    def report_and_tell(*arguments: Any, **options: Any) -> None:
        create_report(*arguments, **options)
        warn_if_stale(_asked_for(workflow.dag))

    workflow.execute, workflow.create_report = execute_and_tell, report_and_tell


def speak_briefly(workflow: Any, targets: list[str]) -> None:
    """`targets` is for suggestions, and may be filled in later. A module leaves the terminal to
    the workflow that uses it, as this one does to a logger plugin."""
    settings = workflow.output_settings
    if not (workflow.is_main_process and workflow.modifier.is_main_snakefile()) or settings.verbose:
        return
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler" and handler.formatter:
            handler.setFormatter(plain := PlainErrors(handler.formatter, targets))
            if not (settings.quiet or settings.printshellcmds or settings.debug_dag):
                handler.setFormatter(brief := BriefLines(plain, workflow))
                handler.addFilter(brief)
    if not settings.quiet:
        _end_by_naming_results(workflow)
