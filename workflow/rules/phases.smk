SEARCH = "results/searches/{point}.json"


rule phases:
    """Solve and check the phases for one tau and depth."""
    output:
        "results/phases/{solver,double|multiprecision|lean}/tau={tau,[-+.e0-9]+}_depth={depth,[0-9]+}.json",
    log:
        "logs/phases/{solver}/tau={tau}_depth={depth}.log",
    benchmark:
        "logs/phases/{solver}/tau={tau}_depth={depth}.tsv"
    localrule: True
    conda:
        "../../envs/conda.yaml"
    threads: 1
    resources:
        mem_mb=2 * needs.BASE_MB,
        runtime=60,
    params:
        settings=phase_settings,
        code=code("phases"),
    script:
        "../scripts/phases.py"


rule search:
    """Find the best depth for one tau and noise model, and store its phases."""
    input:
        unpack(inputs_of(SEARCH)),
    output:
        SEARCH,
    log:
        "logs/searches/{point}.log",
    benchmark:
        "logs/searches/{point}.tsv"
    group:
        group_of(SEARCH)
    conda:
        "../../envs/conda.yaml"
    threads: threads_of(SEARCH)
    resources:
        mem_mb=memory_of(SEARCH),
        runtime=minutes_of(SEARCH),
        turn_in_group=turns_of(SEARCH),
    params:
        settings=settings_of(SEARCH),
        lineage=lineage_of(SEARCH),
    script:
        "../scripts/search.py"
