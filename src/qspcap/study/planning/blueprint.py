"""All that a workflow needs of its config, worked out once for a whole run.

Besides the jobs, that is each file's lineage: digests of the settings and of the code of its own
job and of every job upstream. A change therefore shows in it even behind an intermediate file that
has been deleted, where Snakemake alone would miss it.
"""

from collections.abc import Iterable
from typing import NamedTuple

from qspcap.study.config import Config
from qspcap.study.fingerprint import digest
from qspcap.study.origin import Recipe
from qspcap.study.planning.plan import Job
from qspcap.study.planning.study_plan import make_plan
from qspcap.study.planning.sweep import listed

# The script that makes the planned files of each folder.
_SCRIPT_OF_FOLDER = {
    "systems": "system",
    "phases": "phases",
    "searches": "search",
    "circuits": "circuit",
    "placements": "placement",
    "simulations": "simulation",
    "timings": "timing",
    "fits": "fit",
    "folded": "folded",
    "trotter": "trotter_table",
    "figures": "figure_data",
}
# The rules of these scripts name their own files, which the plan does not hold.
_OTHER_SCRIPTS = (
    "qasm",
    "plot",
    "diagram",
    "tables",
    "calibration",
    "trotter_calibration",
    "reproduction",
)
SCRIPT_NAMES = (*_SCRIPT_OF_FOLDER.values(), *_OTHER_SCRIPTS)


class Blueprint(NamedTuple):
    """A planned study, in the form that the workflow's rules read.

    Attributes:
        config: The checked config.
        jobs: Each job, by the path of its output.
        code: The fingerprint of each script, by its name.
        lineages: The lineage of each job's output, by its path.
    """

    config: Config
    jobs: dict[str, Job]
    code: dict[str, str]
    lineages: dict[str, Recipe]


def descend(settings: object, code: object, upstream: Iterable[Recipe]) -> Recipe:
    """The lineage of a job with these settings and code, whose inputs have those lineages."""
    inputs = list(upstream)
    return Recipe(
        settings=digest(settings, [lineage.settings for lineage in inputs]),
        code=digest(code, [lineage.code for lineage in inputs]),
    )


def _script_of(path: str) -> str:
    folder = path.removeprefix("results/").split("/")[0]
    return _SCRIPT_OF_FOLDER[folder]


def _input_files(job: Job) -> list[str]:
    return [path for paths in job.inputs.values() for path in listed(paths)]


def draw_up(config: Config, code: dict[str, str]) -> Blueprint:
    """Plan a checked config and trace each file's lineage, given each script's fingerprint."""
    jobs = make_plan(config).jobs
    lineages: dict[str, Recipe] = {}

    def lineage(path: str) -> Recipe:
        if path not in lineages:
            job = jobs[path]
            # A user's own file is an input that no job makes.
            upstream = [lineage(source) for source in _input_files(job) if source in jobs]
            # As a list, since the order of a figure's parts matters.
            settings = list(job.settings.items())
            lineages[path] = descend(settings, code[_script_of(path)], upstream)
        return lineages[path]

    for path in jobs:
        lineage(path)
    return Blueprint(config, jobs, code, lineages)
