# Snakemake applies this profile unasked. Outputs are written whole and depend only on their
# settings, so a killed run needs no unlocking: the same command carries on.
nolock: true
rerun-incomplete: true
scheduler: greedy
# One line for each job. It is installed with qspcap.
logger: qspcap
