# The figures, each drawn from a CSV of its data, and the circuit diagrams.

FIGURE_DATA = "figures/{name}.csv"
PLOT = "figures/{name}.{format}"
DIAGRAM = "figures/circuits/{name}.{format}"


rule figure_data:
    """Gather one figure's points, fits and extrapolations into its CSV.

    Its settings are called parts. Each part has its keys from the config, and its planned files.
    """
    input:
        named_input("results", of=FIGURE_DATA),  # its simulations, fits, timings and traces
        stamp_of(FIGURE_DATA),
    output:
        FIGURE_DATA,
    log:
        log_of(FIGURE_DATA, ".log"),
    benchmark:
        log_of(FIGURE_DATA, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        parts=settings_of(FIGURE_DATA),
        lineage=planned_lineage_of(FIGURE_DATA),
    script:
        "../scripts/figure_data.py"


rule plot:
    """Draw one figure from its CSV."""
    input:
        named_input("data", of=PLOT),
        stamp_of(PLOT),
    output:
        report(
            PLOT,
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{name}"},
        ),
    log:
        log_of(PLOT, ".log"),
    benchmark:
        log_of(PLOT, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        looks=settings_of(PLOT),
        caption=parameter(PLOT, figure_caption),
        lineage=planned_lineage_of(PLOT),
    script:
        "../scripts/plot.py"


rule diagram:
    """Draw one circuit diagram.

    Settings: its entry in the config's section `diagrams`.
    """
    input:
        stamp_of(DIAGRAM),
    output:
        report(
            DIAGRAM,
            caption="../report/diagram.rst",
            category="Circuits",
            labels={"diagram": "{name}"},
        ),
    log:
        log_of(DIAGRAM, ".log"),
    benchmark:
        log_of(DIAGRAM, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        settings=settings_of(DIAGRAM),
        lineage=planned_lineage_of(DIAGRAM),
    script:
        "../scripts/diagram.py"
