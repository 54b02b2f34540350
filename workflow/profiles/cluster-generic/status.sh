#!/usr/bin/env bash
# Prints running, success or failed for a job of PBS or Slurm, from what submitting it printed.
#
# A scheduler that does not answer may only be busy, so that counts as running. A job that it has
# forgotten counts as success: Snakemake then looks for the outputs, and retries if they are missing.
set -uo pipefail

slurm_status() {
    local id=${1%%;*} answer
    answer=$(squeue --noheader --states all --format %T --jobs "${id##* }" 2>&1)
    case $answer in
    COMPLETED | "" | *"Invalid job id"*) echo success ;;
    BOOT_FAIL | CANCELLED | DEADLINE | FAILED | NODE_FAIL | OUT_OF_MEMORY | PREEMPTED | TIMEOUT)
        echo failed
        ;;
    *) echo running ;;
    esac
}

pbs_status() {
    local answer
    answer=$(qstat -f "$1" 2>&1)
    # PBS Professional shows a job that has ended only when asked for its history.
    [[ $answer == *"Job has finished"* ]] && answer=$(qstat -f -x "$1" 2>&1)
    if [[ $answer =~ job_state\ =\ [CFX] ]]; then
        [[ $answer =~ [Ee]xit_status\ =\ 0([^0-9]|$) ]] && echo success || echo failed
    elif [[ $answer == *"Unknown Job Id"* ]]; then
        echo success
    else
        echo running
    fi
}

if command -v squeue >/dev/null; then
    slurm_status "$1"
elif command -v qstat >/dev/null; then
    pbs_status "$1"
else
    echo "status.sh knows Slurm and PBS, and found neither squeue nor qstat" >&2
    exit 1
fi
