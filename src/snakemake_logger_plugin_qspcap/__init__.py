"""Snakemake's logger `qspcap`, which prints one line for each job.

The default profile selects it. Only the terminal is changed: the log in `.snakemake/log/` keeps all
that Snakemake says, and `--verbose` or `--printshellcmds` shows it. Snakemake imports every logger
that is installed, whatever the workflow, so this one imports nothing of qspcap's.

The workflow adds three kinds of message, known by an attribute of their records:

    stale        a file that is out of date, and why; a dry run gives that as its job's reason
    advice       what to say, in place of a traceback, if no rule makes the file asked for
    is_summary   a message that is kept for the end
"""

import logging
import re
import sys
from contextlib import suppress
from os.path import isfile
from pathlib import Path
from typing import Any, NamedTuple

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

# The messages that are not shown. Those that carry no event are known by how their text begins.
_ROUTINE_EVENTS = (
    LogEvent.WORKFLOW_STARTED,
    LogEvent.RESOURCES_INFO,
    LogEvent.GROUP_INFO,
    LogEvent.GROUP_ERROR,  # the error of each job in the group follows it
    LogEvent.JOB_STARTED,
    LogEvent.PROGRESS,
)
_ROUTINE_REMARKS = re.compile(
    r"Building DAG|Using shell|Select jobs|Conda environments: ignored|Group jobs: inactive"
    r"|Config file .* is extended|Activating conda environment|Reasons:"
)
# Warnings that one of our rules cannot make a file which a rule of the user's can.
_PASSED_OVER = ("InputFunctionException", "Use --strict-dag-evaluation")


class _RunningJob(NamedTuple):
    """`start_time` is None for a submitted job, whose time is mostly spent in a queue."""

    title: str
    start_time: float | None


def _title(record: Any) -> str:
    """Name a job by its rule and its first output."""
    outputs = list(record.output)
    if not outputs:
        return f"{record.rule_name}:"
    more = f" and {len(outputs) - 1} more" if len(outputs) > 1 else ""
    return f"{record.rule_name}: {outputs[0]}{more}"


class LogHandler(LogHandlerBase):
    """Shortens what Snakemake's own filter lets through. Its formatter gives the rest."""

    writes_to_stream = True
    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        settings: Any = self.common_settings
        self._stream = sys.stdout if settings.stdout else sys.stderr
        self._is_dry = settings.dryrun
        self._wants_logs = settings.show_failed_logs
        self._is_brief = not (
            settings.verbose or settings.quiet or settings.printshellcmds or settings.debug_dag
        )
        self._running: dict[int, _RunningJob] = {}
        self._finished = 0
        self._total = 0
        self._reasons: dict[str, str] = {}
        self._advice: str | None = None
        self._failed_commands: list[str] = []
        self._summary: list[str] = []
        # On a full disk, every line of Snakemake's log file would otherwise cost a traceback.
        logging.raiseExceptions = False

    def emit(self, record: Any) -> None:
        """Print a message, unless it is routine or is kept for later."""
        if hasattr(record, "advice"):
            self._advice = record.advice
        elif hasattr(record, "is_summary"):
            self._summary.append(record.msg)
        elif getattr(record, "event", None) == LogEvent.ERROR and not self.common_settings.verbose:
            self._print(self._error(record))
        else:
            self._print(self._brief(record) if self._is_brief else self.format(record))

    def close(self) -> None:
        """Print what has been kept."""
        for text in (*self._failed_commands, *self._summary):
            self._print(text)
        self._failed_commands, self._summary = [], []
        super().close()

    def _print(self, text: str | None) -> None:
        if text and text != "None":  # a record that has no message arrives with that one
            with suppress(BrokenPipeError):
                print(text, file=self._stream, flush=True)

    def _error(self, record: Any) -> str | None:
        kind = getattr(record, "exception", "")
        if kind == "InputFunctionException" and self._advice:
            return f"Error: {self._advice}"
        if kind in ("OSError", "PermissionError"):
            return f"Error: {record.msg.strip().splitlines()[-1]}"
        if kind == "RuleException" and self._running:
            self._failed_commands.append(self.format(record))  # its job's error comes next
            return None
        return self.format(record)

    def _brief(self, record: Any) -> str | None:
        event = getattr(record, "event", None)
        if hasattr(record, "stale"):
            path, reason = record.stale
            self._reasons[path] = f"output is {reason}"
            return None
        if event == LogEvent.JOB_INFO:
            return self._start(record)
        if event == LogEvent.JOB_FINISHED and record.job_id in self._running:
            return self._finish(self._running.pop(record.job_id), record)
        if event == LogEvent.JOB_ERROR:
            # Snakemake repeats each when the run ends.
            return self._fail(record) if record.jobid in self._running else None
        if event == LogEvent.RUN_INFO and hasattr(record, "stats"):
            # A dry run gives the table of job counts before its jobs, and again after them.
            is_first, self._total = not self._total, record.stats["total"]
            return None if is_first and self._is_dry else self.format(record)
        if self._advice and str(record.msg).startswith(_PASSED_OVER):
            return None
        is_routine = event in _ROUTINE_EVENTS or _ROUTINE_REMARKS.match(str(record.msg))
        is_shown = record.levelno != logging.INFO and event != LogEvent.GROUP_ERROR
        return self.format(record) if is_shown or not is_routine else None

    def _start(self, record: Any) -> str | None:
        if not self._is_dry:
            start_time = record.created if record.local else None
            self._running[record.jobid] = _RunningJob(_title(record), start_time)
            return None
        ours = self._reasons.get(next(iter(record.output), ""))
        return f"rule {_title(record)} ({ours or re.split('[:;]', record.reason)[0].lower()})"

    def _finish(self, job: _RunningJob, record: Any) -> str:
        """Count a finished job, and return a line such as `[ 3/10] fit: FILE (0.8 s)`."""
        self._finished += 1
        total = max(self._total, self._finished)  # a checkpoint may have added jobs
        line = f"[{self._finished:{len(str(total))}}/{total}] {job.title.rstrip(':')}"
        if job.start_time is not None:
            line += f" ({record.created - job.start_time:.1f} s)"
        return line

    def _fail(self, record: Any) -> str:
        """Say which job failed and where its log is, or all that is known if it left no log."""
        job = self._running.pop(record.jobid)
        command = self._failed_commands.pop(0) if self._failed_commands else ""
        logs = {log: Path(log).read_text(errors="replace") for log in filter(isfile, record.log)}
        message = (record.rule_msg or "").partition("For further error details")[0].strip()
        lines = [f"Failed: {job.title}", message, "" if any(logs.values()) else command.strip()]
        for log, text in logs.items():
            lines.append(f"see {log}")
            if self._wants_logs:
                lines += text.splitlines()
            elif job.start_time is None:  # what it printed went to the node, not to this terminal
                lines += text.splitlines()[-1:]
        return "\n  ".join(line for line in lines if line)
