"""A job reruns when its files say that something else made them, whatever their dates.

Snakemake decides by dates and by its notes in `.snakemake/`, and has no hook for another way. So
this module gives its DAG our own `Reason` objects, which reaches past its documented interface.
"""

import os
from functools import cache, wraps
from itertools import chain
from pathlib import Path
from typing import Any

from snakemake.jobs import Reason
from snakemake.settings.enums import RerunTrigger

from qspcap.study import origin

# What each of Snakemake's `--rerun-triggers` stands for. Any other fault always counts.
_TRIGGERS = {origin.OTHER_SETTINGS: RerunTrigger.PARAMS, origin.OTHER_CODE: RerunTrigger.CODE}
_WITHOUT_DATA = "without its CSV"
_rule_folders: set[Path] = set()


@cache
def _examine_once(path: str, modified: int, size: int) -> origin.Stored | None:
    return origin.examine(path)


def examine(path: str) -> origin.Stored | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return _examine_once(str(path), status.st_mtime_ns, status.st_size)


def recipe_of(job: Any) -> origin.Recipe:
    return origin.Recipe.of_job(dict(job.params.items()))


def is_ours(rule: Any) -> bool:
    """Rules that a user adds are left to Snakemake."""
    if rule.basedir is None or Path(str(rule.basedir)) not in _rule_folders:
        return False
    return not {"lineage", "code"}.isdisjoint(rule.params.keys())


def faults_of(job: Any) -> dict[str, list[str]]:
    """For each of its outputs that exists, the ways in which it is out of date."""
    outputs = {str(path): stored for path in job.output if (stored := examine(path))}
    if not outputs:
        return {}
    # A user's Hamiltonian is marked ancient: its meaning is among the settings.
    inputs = [None if path.is_ancient else examine(path) for path in job.input]
    recipe = recipe_of(job)
    return {path: stored.faults(recipe, inputs) for path, stored in outputs.items()}


def outdated_jobs(dag: Any) -> set[Any]:
    """Those still to run, those that some option has kept from running, and all downstream."""
    spared = [job for job in dag.jobs if is_ours(job.rule) and any(faults_of(job).values())]
    return set(dag.bfs(dag.depending, *dag.needrun_jobs(), *spared))


def _ignored(empty: type) -> property:
    """An attribute that stays empty whatever Snakemake sets it to."""
    return property(lambda self: empty(), lambda self, value: None)


class ReasonFromOrigin(Reason):
    """Snakemake's reasons to run a job, with `fault` in place of those from dates and notes."""

    __slots__ = ("fault",)
    updated_input = _ignored(set)
    code_changed = params_changed = input_changed = _ignored(bool)
    no_metadata = outdated_metadata = _ignored(bool)

    def __init__(self, fault: str | None) -> None:
        super().__init__()
        self.fault = fault

    def clear(self) -> None:
        super().clear()
        self.fault = None

    def __bool__(self) -> bool:
        return super().__bool__() or (self.fault is not None and not self.finished)

    def get_names(self) -> Any:
        return [f"output is {self.fault}"] if self.fault else super().get_names()

    def __str__(self) -> str:
        return f"Output is {self.fault}" if self.fault else super().__str__()


def _reason_for(job: Any) -> Reason:
    if not is_ours(job.rule):
        return Reason()
    found, triggers = faults_of(job), job.dag.workflow.rerun_triggers
    faults = [
        fault
        for fault in chain.from_iterable(found.values())
        if fault not in _TRIGGERS or _TRIGGERS[fault] in triggers
    ]
    # A figure's CSV is a result in its own right, unlike the files behind it.
    if found and any(path.endswith(".csv") and not os.path.exists(path) for path in job.input):
        faults.append(_WITHOUT_DATA)
    return ReasonFromOrigin(faults[0] if faults else None)


class _Reasons(dict):
    def __missing__(self, job: Any) -> Reason:
        self[job] = _reason_for(job)
        return self[job]


def judge_by_origin(workflow: Any) -> None:
    """For the rules that lie beside the file that calls this."""
    _rule_folders.add(Path(str(workflow.current_basedir)))
    if not workflow.is_main_process:
        return  # a submitted job is forced to run
    prepare_dag = workflow._prepare_dag

    @wraps(prepare_dag)
    def prepare_dag_with_our_reasons(*arguments: Any, **options: Any) -> None:
        prepare_dag(*arguments, **options)
        workflow.dag._reason = _Reasons()

    workflow._prepare_dag = prepare_dag_with_our_reasons
