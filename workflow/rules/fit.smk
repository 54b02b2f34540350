# The error models fitted to the simulations (section 4 of the paper), and their calibration file.
# Product formulas have a calibration of their own, which no default target needs.

FIT = "results/fits/{point}.json"
FOLDED = "results/folded/{name}.json"
TROTTER_TABLE = "results/trotter/{point}.json"
CALIBRATION = products.CALIBRATION
TROTTER_CALIBRATION = products.TROTTER_CALIBRATION


rule fit:
    """Fit one channel's constants, for one construction.

    Settings: name (of the channel), construction, and rows (each point's labels and files).
    """
    input:
        named_input("simulations", of=FIT),
        named_input("ideal", of=FIT),  # the fit without noise, unless this is that fit
        stamp_of(FIT),
    output:
        FIT,
    log:
        log_of(FIT, ".log"),
    benchmark:
        log_of(FIT, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        settings=settings_of(FIT),
        lineage=planned_lineage_of(FIT),
    script:
        "../scripts/fit.py"


rule folded_runs:
    """Tabulate the calibration's folded runs of long chains.

    Settings: rows (each point's labels and files).
    """
    input:
        named_input("simulations", of=FOLDED),
        stamp_of(FOLDED),
    output:
        FOLDED,
    log:
        log_of(FOLDED, ".log"),
    benchmark:
        log_of(FOLDED, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        settings=settings_of(FOLDED),
        lineage=planned_lineage_of(FOLDED),
    script:
        "../scripts/folded.py"


rule calibration:
    """Bundle every fit and folded run with their provenance, for `qspcap capacity`.

    It stores `simulated_by`, to tell which code the fits describe.
    """
    input:
        named_input("fits", of=CALIBRATION),
        named_input("folded", of=CALIBRATION),
        stamp_of(CALIBRATION),
    output:
        CALIBRATION,
    log:
        log_of(CALIBRATION, ".log"),
    benchmark:
        log_of(CALIBRATION, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        provenance=settings_of(CALIBRATION),
        simulated_by=parameter(CALIBRATION, lambda path: code("simulation")),
        lineage=planned_lineage_of(CALIBRATION),
    script:
        "../scripts/calibration.py"


rule trotter_table:
    """Measure the product formulas on random chains of one size.

    Settings: size, members, seed, and endless for the table that stands for all longer chains.
    """
    input:
        stamp_of(TROTTER_TABLE),
    output:
        TROTTER_TABLE,
    log:
        log_of(TROTTER_TABLE, ".log"),
    benchmark:
        log_of(TROTTER_TABLE, ".tsv")
    group:
        group_of(TROTTER_TABLE)
    conda:
        CONDA_ENVIRONMENT
    threads: threads_of(TROTTER_TABLE)
    resources:
        **resources_of(TROTTER_TABLE),
    params:
        settings=settings_of(TROTTER_TABLE),
        lineage=planned_lineage_of(TROTTER_TABLE),
    script:
        "../scripts/trotter_table.py"


rule trotter_calibration:
    """Bundle the product formulas' tables with their provenance, for `qspcap capacity`."""
    input:
        named_input("tables", of=TROTTER_CALIBRATION),
        stamp_of(TROTTER_CALIBRATION),
    output:
        TROTTER_CALIBRATION,
    log:
        log_of(TROTTER_CALIBRATION, ".log"),
    benchmark:
        log_of(TROTTER_CALIBRATION, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        provenance=settings_of(TROTTER_CALIBRATION),
        simulated_by=parameter(TROTTER_CALIBRATION, lambda path: code("trotter_table")),
        lineage=planned_lineage_of(TROTTER_CALIBRATION),
    script:
        "../scripts/trotter_calibration.py"
