FIT = "results/fits/{point}.json"
FITS = [path for path in PLAN.jobs if path.startswith("results/fits/")]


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


rule calibration:
    """Bundle every fit with its provenance, for `qspcap capacity`."""
    input:
        FITS,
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
        lineage=digest(code("calibration"), *map(lineage, FITS)),
    script:
        "../scripts/calibration.py"
