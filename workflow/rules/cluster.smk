# Gives jobs their threads, memory and time, and the groups in which they are submitted.
#
# A function whose name ends in `_of` takes an output pattern, and returns the function of the
# wildcards that Snakemake calls for each job. docs/workflow.md describes what is submitted.

import os

# A JSON record takes some tens of times its size on disk once it is read. This is a round choice.
MEMORY_PER_INPUT_BYTE = 40

submission.export_to_profiles(ROOT / "workflow" / "profiles")


resource_scopes:
    turn_in_group="local",


def planned_effort(pattern, wildcards):
    """Return the seconds and the memory that the plan expects a job to take."""
    return planned(pattern, wildcards).effort


def group_of(pattern):
    """Name the group of small jobs in which a job is submitted, if it has one."""
    stage = pattern.split("/")[1]

    def group(wildcards):
        return submission.group(workflow, stage, planned_effort(pattern, wildcards))

    return group


def turns_of(pattern):
    """Make the jobs of a group run one after another."""
    return lambda wildcards: submission.turns(workflow, planned_effort(pattern, wildcards))


def threads_of(pattern):
    """Give several threads to a job with a large state, and one to any other."""
    return lambda wildcards: submission.threads(workflow, planned_effort(pattern, wildcards))


def threads_to_run_alone(wildcards):
    """Return so many threads that no other job can start on this machine."""
    return submission.threads_to_run_alone(workflow)


def memory_of(pattern):
    """Ask for megabytes according to the job's planned effort."""

    def memory(wildcards, attempt):
        return submission.memory_mb(workflow, planned_effort(pattern, wildcards), attempt)

    return memory


def minutes_of(pattern):
    """Ask for minutes according to the job's planned effort."""

    def minutes(wildcards, attempt):
        return submission.minutes(workflow, planned_effort(pattern, wildcards), attempt)

    return minutes


def memory_for_files(wildcards, input, attempt):
    """Return the megabytes for a job that only has to hold its input files."""
    size_mb = sum(map(os.path.getsize, input)) / 1e6
    return int(needs.BASE_MB + MEMORY_PER_INPUT_BYTE * size_mb) * 2 ** (attempt - 1)
