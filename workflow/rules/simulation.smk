SIMULATION = "results/simulations/{point}.json"
TIMING = "results/timings/{point}.json"


rule simulation:
    """Run a batch of circuits and trials, and score each."""
    input:
        unpack(inputs_of(SIMULATION)),
    output:
        SIMULATION,
    log:
        "logs/simulations/{point}.log",
    benchmark:
        "logs/simulations/{point}.tsv"
    group:
        group_of(SIMULATION)
    conda:
        "../../envs/conda.yaml"
    threads: threads_of(SIMULATION)
    resources:
        mem_mb=memory_of(SIMULATION),
        runtime=minutes_of(SIMULATION),
        turn_in_group=turns_of(SIMULATION),
    params:
        settings=settings_of(SIMULATION),
        lineage=lineage_of(SIMULATION),
    script:
        "../scripts/simulation.py"


rule timing:
    """Time one engine. It uses one core, and nothing else runs on the machine meanwhile."""
    output:
        TIMING,
    log:
        "logs/timings/{point}.log",
    benchmark:
        "logs/timings/{point}.tsv"
    conda:
        "../../envs/conda.yaml"
    threads: threads_to_run_alone
    resources:
        mem_mb=memory_of(TIMING),
        runtime=minutes_of(TIMING),
    params:
        settings=settings_of(TIMING),
        code=code("timing"),
    script:
        "../scripts/timing.py"
