# One machine. Set mem_mb to what it can spare, and large jobs will wait their turn.
cores: all
resources:
  mem_mb: 12000
retries: 1
keep-going: true
# Snakemake leaves a timer for each finished job, which ticks once in this time.
max-jobs-per-timespan: 1000/10s
