# Checks the config, plans every job, and gives the rules their inputs, settings and resources.

import sys
from functools import cache
from pathlib import Path

from snakemake.utils import min_version

from qspcap.errors import InputError, quote
from qspcap.study import resources as needs
from qspcap.study.config import check_config
from qspcap.study.fingerprint import digest, fingerprint
from qspcap.study.manifest import write_manifest
from qspcap.study.sweep import listed
from qspcap.study.targets import FOLDED_RUNS, PAPER_CHANNELS, fit_path, looks, make_plan

min_version("9.10")

ROOT = Path(workflow.basedir)


configfile: ROOT / "config" / "config.yaml"


report: "../report/workflow.rst"


try:
    STUDY = check_config(config, ROOT / "workflow" / "schemas" / "config.schema.yaml")
    PLAN = make_plan(STUDY)
except InputError as error:
    print(f"Error in the config: {error}", file=sys.stderr)
    sys.exit(1)

SCRIPTS = {
    "systems": "system",
    "phases": "phases",
    "searches": "search",
    "circuits": "circuit",
    "placements": "placement",
    "simulations": "simulation",
    "timings": "timing",
    "fits": "fit",
    "folded": "folded",
    "figures": "figure_data",
}
DEFAULT_JOBS_A_SECOND = 100
FIGURES = list(STUDY["figures"])
DIAGRAMS = list(STUDY["diagrams"])
COUNTED_TABLES = ["subcircuits", "gates", "gate_model", "savings", "channels"]
EVERYTHING = [
    *expand("figures/{name}.{format}", name=FIGURES, format=["pdf", "csv"]),
    *expand("figures/circuits/{name}.pdf", name=DIAGRAMS),
    *expand("results/tables/{name}.csv", name=[*COUNTED_TABLES, "constants"]),
    "results/calibration.json",
    "results/reproduction.md",
]


wildcard_constraints:
    name=r"[\w-]+",
    format="pdf|png|svg",


@cache
def code(stage):
    return fingerprint(ROOT / "workflow" / "scripts" / f"{stage}.py")


@cache
def lineage(path):
    """A digest of a file's code and settings, and of all upstream. Snakemake alone would miss a
    change behind an intermediate that has been deleted."""
    job, folder = PLAN.jobs[path], path.removeprefix("results/").split("/")[0]
    paths = [one for given in job.inputs.values() for one in listed(given)]
    upstream = [lineage(one) for one in paths if one in PLAN.jobs]
    return digest(code(SCRIPTS[folder]), job.settings, upstream)


def lineage_of(pattern, *stages):
    def parameter(wildcards):
        return digest(lineage(planned_path(pattern, wildcards)), *map(code, stages))

    return parameter


def planned_path(pattern, wildcards):
    path = pattern.format(**dict(wildcards.items()))
    if path not in PLAN.jobs:
        raise WorkflowError(f"nothing in the config leads to {quote(path, 300)}")
    return path


def planned(pattern, wildcards):
    return PLAN.jobs[planned_path(pattern, wildcards)]


def inputs_of(pattern):
    return lambda wildcards: planned(pattern, wildcards).inputs


def settings_of(pattern):
    return lambda wildcards: planned(pattern, wildcards).settings


def threads_of(pattern):
    return lambda wildcards: needs.threads(planned(pattern, wildcards).effort)


def memory_of(pattern):
    return lambda wildcards, attempt: needs.memory_mb(planned(pattern, wildcards).effort, attempt)


def minutes_of(pattern):
    return lambda wildcards, attempt: needs.minutes(planned(pattern, wildcards).effort, attempt)


def memory_for_files(wildcards, input, attempt):
    """Records take some tens of times their size once read."""
    return int(needs.BASE_MB + 40 * input.size_mb) * 2 ** (attempt - 1)


def system_file(wildcards):
    return ancient(planned(SYSTEM, wildcards).inputs["file"])


def phase_settings(wildcards):
    """Any tau and depth may be asked for by name, whether or not a figure needs it."""
    lean = wildcards.solver == "lean"
    return {
        "tau": float(wildcards.tau),
        "solver": "double" if lean else wildcards.solver,
        "depth": int(wildcards.depth),
        "construction": "lean" if lean else "paper",
    }


def figure_looks(wildcards):
    return looks(STUDY["figures"].get(wildcards.name, {}))


def figure_caption(wildcards):
    return " ".join(STUDY["figures"].get(wildcards.name, {}).get("caption", "").split())


def diagram_settings(wildcards):
    if wildcards.name not in DIAGRAMS:
        raise WorkflowError(f"the config has no diagram {quote(wildcards.name)}")
    return STUDY["diagrams"][wildcards.name]


def record_run():
    stages = sorted(path.stem for path in (ROOT / "workflow" / "scripts").glob("*.py"))
    outputs = {str(path) for job in workflow.dag.jobs for path in job.output}
    write_manifest(STUDY, {stage: code(stage) for stage in stages}, outputs)


def lift_idle_rate_limit():
    """Snakemake's limiter leaves a timer ticking for each finished job, which soon takes a core.
    Local jobs never start fast enough to meet its default."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and limit.max_jobs >= DEFAULT_JOBS_A_SECOND * limit.timespan:
        workflow.scheduler.job_rate_limiter = None


onstart:
    from qspcap.simulate.warm import compile_kernels  # numba is slow to import

    lift_idle_rate_limit()
    compile_kernels()


onsuccess:
    record_run()
