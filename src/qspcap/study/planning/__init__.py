"""From a checked config to its jobs: each output file, its inputs, and the settings behind it.

    study_plan.py      `make_plan`, which plans the calibration and then each figure. Start here.
    calibration.py     The jobs of the fits, and of the runs of long chains.
    trotter_tables.py  The jobs of the product formulas' calibration.
    figures.py         The job of each figure's data, with what its kinds of plot ask for.
    trace_jobs.py      The job that predicts an observable.
    sweep.py           Expands a sweep into the keys of each point.
    point.py           Turns those keys into a system, a time, a design and a noise.
    formula_keys.py    What a sweep's keys mean for a product formula.
    simulations.py     Settles which points are folded and which share trials, and plans each.
    point_jobs.py      The jobs of one point: phases or a search, circuits, placements, simulations.
    qsp_jobs.py        What is particular to QSP in those jobs.
    formula_jobs.py    What is particular to a product formula.
    paths.py           The names of their files.
    plan.py            The collection of jobs that all of these add to.
    products.py        The jobs of the plots, diagrams, tables, calibration files and claims.
    graph.py           All the jobs, and the recipe of each file. This is what the workflow reads.
    blueprint.py       The same, for the workflow of an earlier release.

Planning runs each time that Snakemake reads the workflow. So it simulates nothing, and must import
none of numba, Qiskit, pandas and matplotlib.
"""
