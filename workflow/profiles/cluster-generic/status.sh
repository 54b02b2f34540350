#!/usr/bin/env bash
# Prints running, success or failed for a job of PBS or Slurm, from what submitting it printed.
#
# A scheduler that does not answer may only be busy, so that counts as running. A job that it has
# forgotten counts as success: Snakemake then looks for the outputs, and retries if they are missing.
set -uo pipefail

# What sbatch prints is "4107", "4107;east" or "Submitted batch job 4107 on cluster east".
slurm_status() {
    local answer line is_answered=yes cluster=()
    [[ $1 =~ (\;|on\ cluster\ )(.+)$ ]] && cluster=(--clusters "${BASH_REMATCH[2]}")
    [[ $1 =~ [0-9]+ ]]
    answer=$(squeue --noheader --states all --format %T --jobs "${BASH_REMATCH[0]}" \
        ${cluster[@]+"${cluster[@]}"} 2>&1) || is_answered=no
    # The state has a line to itself, among any warnings and the cluster's name.
    while read -r line; do
        case $line in
        COMPLETED) echo success && return ;;
        BOOT_FAIL | CANCELLED | DEADLINE | FAILED | NODE_FAIL | OUT_OF_MEMORY | PREEMPTED | TIMEOUT)
            echo failed && return
            ;;
        esac
        [[ $line =~ ^[A-Z_]+$ ]] && echo running && return
    done <<<"$answer"
    [[ $is_answered == yes || $answer == *"Invalid job id"* ]] && echo success || echo running
}

pbs_record() {
    local answer
    answer=$(qstat -f "$1" 2>&1)
    # PBS Professional shows a job that has ended only when asked for its history.
    [[ $answer == *"Job has finished"* ]] && answer=$(qstat -f -x "$1" 2>&1)
    echo "$answer"
}

pbs_status() {
    local answer
    answer=$(pbs_record "$1")
    # In state M the job has moved to another server, which its queue names.
    if [[ $answer == *"job_state = M"* && $answer =~ queue\ =\ [^[:space:]@]*@([^[:space:]]+) ]]; then
        answer=$(pbs_record "$1@${BASH_REMATCH[1]}")
    fi
    if [[ $answer =~ job_state\ =\ [CFXM] && $answer =~ [Ee]xit_status\ =\ (-?[0-9]+) ]]; then
        [[ ${BASH_REMATCH[1]} == 0 ]] && echo success || echo failed
    elif [[ $answer =~ job_state\ =\ [CFX] ]]; then
        echo failed
    elif [[ $answer == *"Unknown Job Id"* || $answer == *"job_state = M"* ]]; then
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
