"""A study: from a config file to the figures, tables and verdicts of the paper's sections 4 and 5.

The Snakemake workflow calls this package, which itself knows nothing of Snakemake. A study passes
through these parts in turn:

    config.py      Checks the config, against the schema as `schema.py` completes it.
    planning/      Turns the config into jobs: an output file, its inputs and its settings.
                   Nothing is simulated here.
    stages/        Does the work of each job: circuits, faults, simulations, fits and timings.
    figure_data/   Turns finished simulations and fits into a figure's CSV. Each kind of plot is
                   one file of `figure_data/kinds/`. The drawing is left to `qspcap.plots`.
    claims/        Sets the paper's published claims beside the figures' data.

`points.py` has the record by which the plan names one point of a sweep to the later parts, and
`results.py` reads that point's result from its files. `tables.py` and `counts.py` make the tables.

Other modules keep the books. `fingerprint`, `witness`, `origin` and `manifest` record what made
each file, and `audit` says from that whether it is current. `resources` gives a job its memory and
time, and `scaffold` writes a new study's folder.

Users hold copies of the workflow, which import `collect`, `findings`, `members`, `sweep`, `targets`
and `timing` by those paths. Each of these only leads to the folder where the work is done.
"""
