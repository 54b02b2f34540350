# Slurm. Searches, simulations, traces, timings and the product formulas' tables are submitted; the
# short stages run where Snakemake does. Slurm's own plugin waits for ever on a job that is preempted,
# or that squeue has forgotten, so the generic one is used. The workflow sets the two variables.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  "$QSPCAP_PYTHON" "$QSPCAP_PROFILES/slurm/submit.py"
cluster-generic-status-cmd: bash "$QSPCAP_PROFILES/cluster-generic/status.sh"
cluster-generic-cancel-cmd: scancel
jobs: 200
cores: 16
local-cores: 4
latency-wait: 60
# Each retry doubles the job's memory and time.
retries: 2
keep-going: true
# default-resources:
#   slurm_account: your-account
#   slurm_partition: your-partition
# A timing job has a node to itself.
set-resources:
  timing:
    slurm_extra: "'--exclusive'"
# Small jobs are submitted so many at a time, which is two to four minutes of work.
group-components:
  searches-tiny: 30
  searches-short: 12
  searches-medium: 4
  simulations-tiny: 30
  simulations-short: 12
  simulations-medium: 4
  traces-tiny: 30
  traces-short: 12
  traces-medium: 4
  trotter-tiny: 30
  trotter-short: 12
  trotter-medium: 4
# The jobs of a group share this, and so run one after another.
resources:
  turn_in_group: 1
