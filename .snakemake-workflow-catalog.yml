# For the Snakemake workflow catalog.
usage:
  mandatory-flags:
    desc: The qspcap package must be installed in the environment that Snakemake runs from.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
