# Where the faults of stochastic noise fall in each trial (section 3.3 of the paper).

PLACEMENTS = "results/placements/{point}.json"


rule placement:
    """Draw the faults of a batch of trials, for each member's circuit.

    Settings: members, noise, seed, trials, stream (the name from which the draws are seeded), and
    share_channels if the Pauli channels share their trials.
    """
    input:
        named_input("circuits", of=PLACEMENTS),
        stamp_of(PLACEMENTS),
    output:
        PLACEMENTS,
    log:
        log_of(PLACEMENTS, ".log"),
    benchmark:
        log_of(PLACEMENTS, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        settings=settings_of(PLACEMENTS),
        lineage=planned_lineage_of(PLACEMENTS),
    script:
        "../scripts/placement.py"
