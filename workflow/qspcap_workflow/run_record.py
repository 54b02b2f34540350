"""Begins and ends a run: what is assumed, the manifest, and where the results are."""

import os
import sys

from snakemake.logging import logger

from qspcap.study.audit import Audit
from qspcap.study.manifest import write_manifest
from qspcap_workflow.mistakes import stopping
from qspcap_workflow.reruns import Reruns

# More files than this are counted and not named. It was chosen to keep the line short.
_MOST_FILES_NAMED = 3
# Our logger keeps such a message for the end of the run.
_LAST = {"is_summary": True}


def show_remarks(reruns: Reruns) -> None:
    """Say once what was assumed of each machine, if a job that uses it has yet to run."""
    jobs = [reruns.study.graph.job(p) for p in reruns.asked if not reruns.audit.is_current(p)]
    for remark in dict.fromkeys(remark for job in jobs for remark in job.remarks):
        logger.warning(remark)


@stopping()
def record_run(reruns: Reruns) -> None:
    """Write the manifest and name the results, or under `--touch` accept today's code."""
    audit = reruns.new_audit()
    if reruns.workflow.touch:
        _accept_new_code(reruns, audit)
        return
    graph, place, _ = reruns.study
    write_manifest(
        graph.config,
        graph.code,
        [place(file) for path in reruns.asked for file in graph.outputs(path)],
        made_otherwise=_first_mismatches(reruns, audit),
        folder=place("results/"),
    )
    name_results(reruns, audit)
    for path in reruns.asked:
        has_current_inputs = all(map(audit.is_current, graph.job(path).input_files()))
        if reruns.was_written(path) and has_current_inputs and not audit.is_current(path):
            cause = "the code, or a file that it reads, was changed during the run. Run again."
            logger.error(f"Error: {place(path)} is not as planned, since {cause}", extra=_LAST)
            sys.exit(1)


def name_results(reruns: Reruns, audit: Audit | None = None) -> None:
    """Say which of the run's last files are ready, and which are not up to date."""
    audit = audit or reruns.new_audit()
    graph, place, _ = reruns.study
    inputs = {file for path in reruns.asked for file in graph.job(path).input_files()}
    results = sorted(reruns.asked.keys() - inputs)
    if ready := [place(path) for path in results if audit.is_current(path)]:
        logger.info(f"Ready: {_describe(ready)}", extra=_LAST)
    if stale := [place(path) for path in results if not audit.is_current(path)]:
        logger.warning(f"Not up to date: {_describe(stale)}", extra=_LAST)


def _first_mismatches(reruns: Reruns, audit: Audit) -> dict[str, str]:
    """Return the first mismatch of each output that is out of date."""
    by_output = [entry for path in reruns.asked for entry in audit.mismatches(path).items()]
    return {reruns.study.place(output): found[0] for output, found in by_output if found}


def _accept_new_code(reruns: Reruns, audit: Audit) -> None:
    for path in reruns.asked:
        audit.accept_code(path)
    if outdated := _first_mismatches(reruns, reruns.new_audit()):
        logger.warning(
            f"{len(outdated)} files are still out of date, and the next run will rebuild them. "
            "--touch accepts a change of code, and nothing else."
        )


def _describe(files: list[str]) -> str:
    """Name a few files in full, or else count them and name the outermost of their folders."""
    paths = [os.path.abspath(path) for path in files]
    if len(paths) <= _MOST_FILES_NAMED:
        return ", ".join(paths)
    folders = {os.path.dirname(path) + os.sep for path in paths}
    outermost = []
    for folder in sorted(folders):
        is_nested = any(folder.startswith(other) for other in folders - {folder})
        if not is_nested:
            outermost.append(folder)
    return f"{len(paths)} files in {' and '.join(outermost)}"
