PLACEMENTS = "results/placements/{point}.json"


rule placement:
    """Draw the faults of a batch of trials."""
    input:
        unpack(inputs_of(PLACEMENTS)),
    output:
        PLACEMENTS,
    log:
        "logs/placements/{point}.log",
    benchmark:
        "logs/placements/{point}.tsv"
    localrule: True
    conda:
        "../../envs/conda.yaml"
    threads: 1
    resources:
        mem_mb=memory_for_files,
        runtime=10,
    params:
        settings=settings_of(PLACEMENTS),
        lineage=lineage_of(PLACEMENTS),
    script:
        "../scripts/placement.py"
