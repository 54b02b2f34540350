# Gives the rules their threads, memory and time, and the groups in which they are submitted.

import os

submission.have_members_take_turns(workflow)
submission.export_profiles_folder(ROOT / "workflow" / "profiles")


def effort_of(pattern, wildcards):
    return planned(pattern, wildcards).effort


def group_of(pattern):
    stage = pattern.split("/")[1]
    return lambda wildcards: submission.join_group(workflow, stage, effort_of(pattern, wildcards))


def turns_of(pattern):
    return lambda wildcards: submission.turns(workflow, effort_of(pattern, wildcards))


def threads_of(pattern):
    return lambda wildcards: needs.threads(effort_of(pattern, wildcards))


def threads_to_run_alone(wildcards):
    return submission.threads_to_run_alone(workflow)


def memory_of(pattern):
    def memory(wildcards, attempt):
        return submission.memory_mb(workflow, effort_of(pattern, wildcards), attempt)

    return memory


def minutes_of(pattern):
    def minutes(wildcards, attempt):
        return submission.minutes(workflow, effort_of(pattern, wildcards), attempt)

    return minutes


def memory_for_files(wildcards, input, attempt):
    """Records take some tens of times their size once read."""
    size_mb = sum(map(os.path.getsize, input)) / 1e6
    return int(needs.BASE_MB + 40 * size_mb) * 2 ** (attempt - 1)
