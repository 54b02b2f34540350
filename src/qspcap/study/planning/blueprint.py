"""The plan in the form that the workflow of release a88fe22 reads. Today's reads `graph.py`."""

from typing import NamedTuple

from qspcap.study.config import Config
from qspcap.study.origin import Recipe, descend
from qspcap.study.planning.graph import SCRIPTS, script_of
from qspcap.study.planning.plan import Job
from qspcap.study.planning.study_plan import make_plan

# That release has no script for traces, and its schema refuses the plots that need them.
SCRIPT_NAMES = tuple(name for name in SCRIPTS.values() if name != "traces")


class Blueprint(NamedTuple):
    """The config, each script's fingerprint by name, and each job and its recipe by path."""

    config: Config
    jobs: dict[str, Job]
    code: dict[str, str]
    lineages: dict[str, Recipe]


def draw_up(config: Config, code: dict[str, str]) -> Blueprint:
    """Plan a checked config, given each script's fingerprint."""
    jobs = make_plan(config).jobs
    lineages: dict[str, Recipe] = {}
    for path, job in jobs.items():  # each comes after those whose outputs it reads
        upstream = [lineages[file] for file in job.input_files()]
        lineages[path] = descend(list(job.settings.items()), code[script_of(path)], upstream)
    return Blueprint(config, jobs, code, lineages)
