# Checks the config, plans every job, and defines what the rules share.
#
# The library works out all of a study's jobs before Snakemake builds its graph. PLAN.jobs maps each
# output path to that job's input files and settings. A rule therefore parses nothing out of a path.
# It fills its output pattern with the wildcards, and looks the result up in the plan.
#
# A function whose name ends in `_of` takes an output pattern, and returns the function of the
# wildcards that Snakemake calls for each job.
#
# Users' own rules call the names that are defined here, in cluster.smk and in own_rules.smk. So add
# names freely, but do not rename or remove one.

from snakemake.utils import min_version

min_version("9.27")


include: "source.smk"


from qspcap.study import resources as needs
from qspcap.study.planning import products
from qspcap_workflow import launcher, mistakes, planning, reruns, run_record, submission
from qspcap_workflow.reruns import log_of

launcher.use_plain_path_to_python(workflow)


# ---- The config, the plan, and the default targets ----


configfile: planning.checked_config_file(source)


planning.add_config_of_directory(workflow, config, source)
PLANNED = planning.plan_study(workflow, config, source)
RERUNS = reruns.Reruns(workflow, PLANNED)


report: "../report/workflow.rst"


PLAN = PLANNED.graph
STUDY = PLAN.config  # the config, merged and checked
FIGURES = list(STUDY["figures"])
DIAGRAMS = list(STUDY["diagrams"])
EVERYTHING = products.default_targets(STUDY)
if reruns.is_reporting():
    EVERYTHING = [path for path in EVERYTHING if os.path.exists(PLANNED.place(path))]


wildcard_constraints:
    name=r"[\w-]+",
    format="pdf|png|svg",


# ---- The environment and the resources that rules share ----
#
# They are shared as values, since a rule that inherits from another cannot have its own script.
# `localrule` is repeated in each rule, since Snakemake's single list of local rules would miss the
# names that they get when this workflow is a module.


include: "cluster.smk"
include: "own_rules.smk"


# Snakemake would take braces in the folder's name for wildcards.
CONDA_ENVIRONMENT = str(source("envs/conda.yaml")).replace("{", "{{").replace("}", "}}")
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
    with mistakes.advising():
        PLAN.job(path)
    return path


def planned(pattern, wildcards):
    """Return the planned job, which has `inputs`, `settings` and `effort`."""
    return PLAN.job(planned_path(pattern, wildcards))


def named_input(name, *, of):
    """Declare one input of the jobs whose output pattern is `of`.

    The script finds the planned file, or list of files, as `input.NAME`. A job for which the plan
    has no such input does not get the name at all.
    """

    def files(wildcards):
        inputs = planned(of, wildcards).inputs
        return {name: inputs[name]} if name in inputs else {}

    return unpack(files)


def stamp_of(pattern):
    """Declare the input through which a job that is out of date runs again (see reruns.py)."""
    return unpack(lambda wildcards: {"stamp": RERUNS.stamp(planned_path(pattern, wildcards))})


def parameter(pattern, value):
    """Give `value` of a job's path as a parameter.

    Snakemake keeps no note of a parameter whose function takes `output`. Its notes would cause
    needless reruns, since they know nothing of results that were copied from elsewhere.
    """
    return lambda wildcards, output: PLANNED.placed(value(planned_path(pattern, wildcards)))


def settings_of(pattern):
    """Give a job's planned settings."""
    return parameter(pattern, lambda path: PLAN.job(path).settings)


def file_of(pattern):
    """Give the user's file that a job reads. As an input, braces in its name would be wildcards."""
    return parameter(pattern, lambda path: next(iter(PLAN.job(path).reads), None))


def planned_lineage_of(pattern):
    """Give what a job is expected to run and read, from which it records its outputs' origin."""
    return parameter(pattern, lambda path: PLAN.lineage(path)._asdict())


def figure_caption(path):
    """Return a figure's caption on one line, for Snakemake's report."""
    return " ".join(STUDY["figures"][Path(path).stem].get("caption", "").split())


onstart:
    run_record.show_remarks(RERUNS)


onsuccess:
    run_record.record_run(RERUNS)


onerror:
    run_record.name_results(RERUNS)
