# Any other scheduler, through snakemake-executor-plugin-cluster-generic. The commands are for PBS:
# replace them with your own.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  qsub -V -N qspcap -l select=1:ncpus={threads}:mem={resources.mem_mb}mb
  -l walltime=$(({resources.runtime} * 60))
cluster-generic-cancel-cmd: qdel
jobs: 200
cores: 16
local-cores: 4
latency-wait: 60
# Each retry doubles the job's memory and time.
retries: 2
keep-going: true
