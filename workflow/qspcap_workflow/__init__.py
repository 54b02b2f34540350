"""The code that joins the workflow to Snakemake. The library itself never imports Snakemake.

    planning     reads the config, and plans every job once for a whole run
    reruns       tells Snakemake which jobs must run, as the library's audit finds
    run_record   ends a run by writing the manifest, and by saying where the results are
    submission   says what a job asks of a scheduler, and groups small jobs
    launcher     lets jobs start when Python's path has a space
    mistakes     tells of a user's mistake in a sentence

A new module must be added to WORKFLOW_MODULES in rules/source.smk.

These modules read the settings of a run from Snakemake's `workflow` object. They change nothing in
that object or in any other of Snakemake's, and a test holds them to that.
"""
