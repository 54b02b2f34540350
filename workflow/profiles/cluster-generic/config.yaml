# Any other scheduler, through snakemake-executor-plugin-cluster-generic. The commands are for PBS:
# replace them with your own, and teach status.sh your scheduler if it is neither PBS nor Slurm.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  qsub -V -N qspcap -l select=1:ncpus={threads}:mem={resources.mem_mb}mb
  -l walltime=$(({resources.runtime} * 60)) -l place={resources.place}
# Without this, a job that the scheduler kills is awaited for ever. The workflow sets the variable.
cluster-generic-status-cmd: bash "$QSPCAP_PROFILES/cluster-generic/status.sh"
cluster-generic-cancel-cmd: qdel
jobs: 200
cores: 16
local-cores: 4
latency-wait: 60
# Each retry doubles the job's memory and time.
retries: 2
keep-going: true
default-resources:
  place: "'free'"
# A timing job has a node to itself.
set-resources:
  timing:
    place: "'excl'"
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
