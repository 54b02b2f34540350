# The tables, and the verdict on each quantitative claim of the paper.

COUNTED_TABLES = products.COUNTED_TABLES
COUNTED = f"results/tables/{COUNTED_TABLES[0]}.csv"  # a job is known by its first output
CONSTANTS_TABLE = "results/tables/constants.csv"
REPRODUCTION = products.REPRODUCTION


rule counted_tables:
    """Make the tables that need no simulation, by counting the gates of built circuits.

    Settings: the config's section `tables`.
    """
    input:
        stamp_of(COUNTED),
    output:
        csv=[
            report(f"results/tables/{name}.csv", caption="../report/table.rst", category="Tables")
            for name in COUNTED_TABLES
        ],
        tex=expand("results/tables/{name}.tex", name=COUNTED_TABLES),
    log:
        log_of(COUNTED, ".log"),
    benchmark:
        log_of(COUNTED, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        settings=settings_of(COUNTED),
        lineage=planned_lineage_of(COUNTED),
    script:
        "../scripts/tables.py"


rule constants_table:
    """Tabulate chi and zeta, the failure and the infidelity per query and unit error rate.

    Settings: the config's section `tables`.
    """
    input:
        named_input("fits", of=CONSTANTS_TABLE),
        stamp_of(CONSTANTS_TABLE),
    output:
        csv=[report(CONSTANTS_TABLE, caption="../report/table.rst", category="Tables")],
        tex=["results/tables/constants.tex"],
    log:
        log_of(CONSTANTS_TABLE, ".log"),
    benchmark:
        log_of(CONSTANTS_TABLE, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        settings=settings_of(CONSTANTS_TABLE),
        lineage=planned_lineage_of(CONSTANTS_TABLE),
    script:
        "../scripts/tables.py"


rule reproduction:
    """Set each published claim beside our result."""
    input:
        named_input("calibration", of=REPRODUCTION),
        named_input("figures", of=REPRODUCTION),
        stamp_of(REPRODUCTION),
    output:
        report(REPRODUCTION, caption="../report/reproduction.rst", category="Claims"),
    log:
        log_of(REPRODUCTION, ".log"),
    benchmark:
        log_of(REPRODUCTION, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        published=file_of(REPRODUCTION),
        settings=settings_of(REPRODUCTION),
        lineage=planned_lineage_of(REPRODUCTION),
    script:
        "../scripts/reproduction.py"
