# Checks the config, plans every job, and defines what the rules share.
#
# The library works out all of a study's jobs before Snakemake builds its graph. PLAN.jobs maps each
# output path to that job's input files and settings. A rule therefore parses nothing out of a path.
# It fills its output pattern with the wildcards, and looks the result up in the plan.
#
# A function whose name ends in `_of` takes an output pattern, and returns the function of the
# wildcards that Snakemake calls for each job.
#
# An upgraded study keeps the .smk files that its owner has edited, and they call the names that are
# defined here and in cluster.smk. So add names freely, but do not rename or remove one.

from snakemake.utils import min_version

min_version("9.27")


include: "source.smk"


from qspcap.errors import InputError, quote
from qspcap.settings import as_number
from qspcap.study import resources as needs
from qspcap.study.fingerprint import digest, fingerprint  # older rule files call digest
from qspcap.study.planning.blueprint import descend
from qspcap.study.targets import FOLDED_RUNS, PAPER_CHANNELS, fit_path, looks
from qspcap_workflow import console, launcher, mistakes, planning, reruns, run_record, submission

# What to suggest for a mistyped target. It is filled in once the config has been read.
SUGGESTED_TARGETS = []
console.shorten_output(workflow, SUGGESTED_TARGETS)
reruns.judge_by_origin(workflow)
launcher.use_plain_path_to_python(workflow)


# ---- The config, the plan, and the default targets ----


configfile: source("config/config.yaml")


planning.add_config_of_directory(workflow, config, source)
PLAN = planning.plan_study(workflow, config, source)


report: "../report/workflow.rst"


STUDY = PLAN.config  # the config, merged and checked
PLACED = planning.placed(workflow)  # a module's prefix is known only while the module is read
RESULTS_FOLDER = PLACED("results/")
FIGURES = list(STUDY["figures"])
DIAGRAMS = list(STUDY["diagrams"])
FOLDED_IF_ANY = [FOLDED_RUNS] if FOLDED_RUNS in PLAN.jobs else []
TROTTER_TABLES = [path for path in PLAN.jobs if path.startswith("results/trotter/")]
COUNTED_TABLES = ["subcircuits", "gates", "gate_model", "savings", "channels"]
EVERYTHING = [
    *expand("figures/{name}.{format}", name=FIGURES, format=["pdf", "csv"]),
    *expand("figures/circuits/{name}.pdf", name=DIAGRAMS),
    *expand("results/tables/{name}.csv", name=[*COUNTED_TABLES, "constants"]),
    "results/calibration.json",
    "results/reproduction.md",
]
SUGGESTED_TARGETS += [*EVERYTHING, "results/trotter.json"]


wildcard_constraints:
    name=r"[\w-]+",
    format="pdf|png|svg",


# ---- The environment and the resources that rules share ----
#
# They are shared as values, since a rule that inherits from another cannot have its own script.
# `localrule` is repeated in each rule, since Snakemake's single list of local rules would miss the
# names that they get when this workflow is a module.


include: "cluster.smk"


CONDA_ENVIRONMENT = "../../envs/conda.yaml"
# For a local job, which takes about a second. The ten minutes are a round and generous choice.
SHORT_JOB = {"mem_mb": memory_for_files, "runtime": 10}


def resources_of(pattern):
    """Return the resources of a job that is submitted, alone or in a group."""
    return {
        "mem_mb": memory_of(pattern),
        "runtime": minutes_of(pattern),
        "turn_in_group": turns_of(pattern),
    }


# ---- Looking a job up in the plan ----


def planned_path(pattern, wildcards):
    """Fill in an output pattern, and refuse a path to which nothing in the config leads."""
    path = pattern.format(**dict(wildcards.items()))
    if path in PLAN.jobs:
        return path
    if path.startswith("figures/"):
        name = wildcards.name
        raise InputError(f"the config has no figure {quote(name)}: {mistakes.hint(name, FIGURES)}")
    folder = pattern.partition("{")[0]
    paths_in_folder = [known for known in PLAN.jobs if known.startswith(folder)]
    advice = mistakes.hint(path, paths_in_folder)
    raise InputError(f"nothing in the config leads to {quote(path, 300)}: {advice}")


def planned(pattern, wildcards):
    """Return the planned job, which has `inputs`, `settings` and `effort`."""
    return PLAN.jobs[planned_path(pattern, wildcards)]


def named_input(name, *, of):
    """Declare one input of the jobs whose output pattern is `of`.

    The script finds the planned file, or list of files, as `input.NAME`. A job for which the plan
    has no such input does not get the name at all.
    """

    def files(wildcards):
        inputs = planned(of, wildcards).inputs
        return {name: inputs[name]} if name in inputs else {}

    return unpack(files)


def inputs_of(pattern):
    """Give all of a job's planned inputs at once. Only older .smk files call this."""
    return lambda wildcards: planned(pattern, wildcards).inputs


def settings_of(pattern):
    """Give a job's planned settings."""
    return lambda wildcards: planned(pattern, wildcards).settings


# ---- What a result depends on ----
#
# Each of our rules has a `code` or a `lineage` among its params. The job stores a digest of its
# params with its output, and reruns when they no longer match (see qspcap_workflow/reruns.py).


def code(stage):
    """Return the fingerprint of a script, ours or the user's own, and of all that it imports."""
    return PLAN.code.get(stage) or fingerprint(source(f"workflow/scripts/{stage}.py"))


def lineage(path):
    """Return digests of the settings and the code behind a planned file and all upstream of it."""
    return PLAN.lineages[path]._asdict()


def lineage_after(paths, *stages):
    """Return the lineage of what the scripts named in `stages` make from these planned files."""
    upstream = [PLAN.lineages[path] for path in paths]
    fingerprints = [code(stage) for stage in stages]
    return descend(None, fingerprints, upstream)._asdict()


def lineage_of(pattern, *stages):
    """Give the lineage of a planned file, or of what the scripts in `stages` make from it."""
    return lambda wildcards: lineage_after([planned_path(pattern, wildcards)], *stages)


# ---- Inputs and settings of single rules ----


def system_file(wildcards):
    """Return a user's Hamiltonian file. Its date is ignored, since its meaning is a setting."""
    return ancient(planned(SYSTEM, wildcards).inputs["file"])


def phase_settings(wildcards):
    """Read the settings from the path, so that any tau and depth may be asked for by name."""
    if isinstance(as_number(wildcards.tau), str):
        raise InputError(f"tau must be a number, not {quote(wildcards.tau)}")
    # The folder "lean" holds the phases of that construction, solved in double precision.
    is_lean = wildcards.solver == "lean"
    return {
        "tau": float(wildcards.tau),
        "solver": "double" if is_lean else wildcards.solver,
        "depth": int(wildcards.depth),
        "construction": "lean" if is_lean else "paper",
    }


def trotter_table_files(wildcards):
    """Return the files of the product formulas' tables, and refuse a config that has none."""
    if not TROTTER_TABLES:
        raise InputError("the config has no calibration.trotter, which gives the tables' sizes")
    return TROTTER_TABLES


def figure_looks(wildcards):
    """Return the title and the axis scales of each part of a figure."""
    return looks(STUDY["figures"].get(wildcards.name, {}))


def figure_caption(wildcards):
    """Return a figure's caption on one line, for Snakemake's report."""
    figure = STUDY["figures"].get(wildcards.name, {})
    return " ".join(figure.get("caption", "").split())


def diagram_settings(wildcards):
    """Return a circuit diagram's entry in the config."""
    name = wildcards.name
    if name not in DIAGRAMS:
        advice = mistakes.hint(name, DIAGRAMS)
        raise InputError(f"the config has no diagram {quote(name)}: {advice}")
    return STUDY["diagrams"][name]


onstart:
    submission.lift_idle_rate_limit(workflow)
    planning.show_remarks(workflow, PLAN, PLACED)


onsuccess:
    run_record.record_run(workflow, PLAN, RESULTS_FOLDER)
