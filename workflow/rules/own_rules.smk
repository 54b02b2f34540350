# For rules that users add, which rerun by Snakemake's usual tests. With one of these digests among
# its params, such a rule also reruns when the code behind it changes.

from qspcap.study.fingerprint import digest, fingerprint
from qspcap.study.origin import descend


def code(stage):
    """Return the fingerprint of a script, ours or the user's own, and of all that it imports."""
    return PLAN.code.get(stage) or fingerprint(source(f"workflow/scripts/{stage}.py"))


def lineage(path):
    """Return digests of the settings and the code behind a planned file and all upstream of it."""
    return PLAN.recipe(path)._asdict()


def lineage_after(paths, *stages):
    """Return the same for what the scripts named in `stages` make from these planned files."""
    return descend(None, [code(stage) for stage in stages], map(PLAN.recipe, paths))._asdict()


def lineage_of(pattern, *stages):
    """Give `lineage_after` the planned file that has this pattern."""
    return lambda wildcards: lineage_after([planned_path(pattern, wildcards)], *stages)


def inputs_of(pattern):
    """Give all of a job's planned inputs at once."""
    return lambda wildcards: planned(pattern, wildcards).inputs
