# The error models fitted to the simulations (section 4 of the paper), and their calibration file.
# Product formulas have a calibration of their own, which no default target needs.

FIT = "results/fits/{point}.json"
FITS = [path for path in PLAN.jobs if path.startswith("results/fits/")]
FOLDED = "results/folded/{name}.json"
TROTTER_TABLE = "results/trotter/{point}.json"

# What each calibration records of the config. A change to the one does not outdate the other.
SECTIONS = dict(STUDY["calibration"])
TROTTER_SECTION = SECTIONS.pop("trotter", None)
PROVENANCE = {"name": STUDY["name"], "seed": STUDY["seed"]}


rule fit:
    """Fit one channel's constants, for one construction.

    Settings: name (of the channel), construction, and rows (each point's labels and files).
    """
    input:
        named_input("simulations", of=FIT),
        named_input("ideal", of=FIT),  # the fit without noise, unless this is that fit
    output:
        FIT,
    log:
        "logs/fits/{point}.log",
    benchmark:
        "logs/fits/{point}.tsv"
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        settings=settings_of(FIT),
        lineage=lineage_of(FIT),
    script:
        "../scripts/fit.py"


rule folded_runs:
    """Tabulate the calibration's folded runs of long chains.

    Settings: rows (each point's labels and files).
    """
    input:
        named_input("simulations", of=FOLDED),
    output:
        FOLDED,
    log:
        "logs/folded/{name}.log",
    benchmark:
        "logs/folded/{name}.tsv"
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        settings=settings_of(FOLDED),
        lineage=lineage_of(FOLDED),
    script:
        "../scripts/folded.py"


rule calibration:
    """Bundle every fit and folded run with their provenance, for `qspcap capacity`."""
    input:
        fits=FITS,
        folded=FOLDED_IF_ANY,
    output:
        "results/calibration.json",
    log:
        "logs/calibration.log",
    benchmark:
        "logs/calibration.tsv"
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        provenance=PROVENANCE | {"defaults": STUDY["defaults"], "calibration": SECTIONS},
        simulated_by=code("simulation"),  # stored, to tell which code the fits describe
        lineage=lineage_after(FITS + FOLDED_IF_ANY, "calibration"),
    script:
        "../scripts/calibration.py"


rule trotter_table:
    """Measure the product formulas on random chains of one size.

    Settings: size, members, seed, and endless for the table that stands for all longer chains.
    """
    output:
        TROTTER_TABLE,
    log:
        "logs/trotter/{point}.log",
    benchmark:
        "logs/trotter/{point}.tsv"
    group:
        group_of(TROTTER_TABLE)
    conda:
        CONDA_ENVIRONMENT
    resources:
        **resources_of(TROTTER_TABLE),
    params:
        settings=settings_of(TROTTER_TABLE),
        lineage=lineage_of(TROTTER_TABLE),
    script:
        "../scripts/trotter_table.py"


rule trotter_calibration:
    """Bundle the product formulas' tables with their provenance, for `qspcap capacity`."""
    input:
        tables=trotter_table_files,
    output:
        "results/trotter.json",
    log:
        "logs/trotter.log",
    benchmark:
        "logs/trotter.tsv"
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        provenance=PROVENANCE | {"calibration": {"trotter": TROTTER_SECTION}},
        simulated_by=code("trotter_table"),
        lineage=lineage_after(TROTTER_TABLES, "trotter_calibration"),
    script:
        "../scripts/trotter_calibration.py"
