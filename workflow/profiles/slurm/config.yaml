# Slurm, through snakemake-executor-plugin-slurm. Searches, simulations, timings and the product
# formulas' tables are submitted; the short stages run where Snakemake does.
executor: slurm
jobs: 200
cores: 16
local-cores: 4
latency-wait: 60
# Each retry doubles the job's memory and time.
retries: 2
keep-going: true
# Works with or without accounting. With it, sacct is lighter on the controller.
slurm-status-command: squeue
# default-resources:
#   slurm_account: your-account
#   slurm_partition: your-partition
# A timing job has a node to itself.
set-resources:
  timing:
    slurm_extra: "'--exclusive'"
