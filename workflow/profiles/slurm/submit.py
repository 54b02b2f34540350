"""Submits one of Snakemake's job scripts to Slurm, and prints the job's id."""

import os
import shlex
import sys
from pathlib import Path

from snakemake.utils import read_job_properties

# The option of sbatch for each resource. The names are those of Slurm's own plugin.
OPTIONS = {
    "mem_mb": "--mem",
    "runtime": "--time",
    "slurm_account": "--account",
    "slurm_partition": "--partition",
    "clusters": "--clusters",
    "constraint": "--constraint",
    "gres": "--gres",
    "qos": "--qos",
}
LOGS = Path(".snakemake", "slurm_logs")

script = sys.argv[1]
job = read_job_properties(script)
resources = job["resources"]
command = ["sbatch", "--parsable", "--job-name=qspcap", f"--output={LOGS}/%j.log", "--export=ALL"]
command += [f"--cpus-per-task={job['threads']}"]
command += [f"{option}={resources[name]}" for name, option in OPTIONS.items() if name in resources]
command += shlex.split(resources.get("slurm_extra", ""))
LOGS.mkdir(parents=True, exist_ok=True)
os.execvp("sbatch", [*command, script])
