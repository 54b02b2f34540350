FIT = "results/fits/{point}.json"
FITS = [path for path in PLAN.jobs if path.startswith("results/fits/")]
FOLDED = "results/folded/{name}.json"


rule fit:
    """Fit one channel's constants."""
    input:
        unpack(inputs_of(FIT)),
    output:
        FIT,
    log:
        "logs/fits/{point}.log",
    benchmark:
        "logs/fits/{point}.tsv"
    localrule: True
    conda:
        "../../envs/conda.yaml"
    threads: 1
    resources:
        mem_mb=memory_for_files,
        runtime=10,
    params:
        settings=settings_of(FIT),
        lineage=lineage_of(FIT),
    script:
        "../scripts/fit.py"


rule folded_runs:
    """Tabulate the calibration's runs of long chains."""
    input:
        unpack(inputs_of(FOLDED)),
    output:
        FOLDED,
    log:
        "logs/folded/{name}.log",
    benchmark:
        "logs/folded/{name}.tsv"
    localrule: True
    conda:
        "../../envs/conda.yaml"
    threads: 1
    resources:
        mem_mb=memory_for_files,
        runtime=10,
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
        "../../envs/conda.yaml"
    threads: 1
    resources:
        mem_mb=memory_for_files,
        runtime=10,
    params:
        provenance={key: STUDY[key] for key in ("name", "seed", "defaults", "calibration")},
        simulated_by=code("simulation"),
        lineage=lineage_after(FITS + FOLDED_IF_ANY, "calibration"),
    script:
        "../scripts/calibration.py"
