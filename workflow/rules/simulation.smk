# Runs of the circuits (section 3.4 of the paper). These take nearly all of the computing time.

SIMULATION = "results/simulations/{point}.json"
TRACE = "results/traces/{point}.json"
TIMING = "results/timings/{point}.json"


rule simulation:
    """Run a batch of circuits and trials, and score each.

    Settings: members, noise, seed, order, and fold, state and share_channels where they apply.
    """
    input:
        named_input("circuits", of=SIMULATION),
        named_input("placements", of=SIMULATION),  # only under stochastic noise
        stamp_of(SIMULATION),
    output:
        SIMULATION,
    log:
        log_of(SIMULATION, ".log"),
    benchmark:
        log_of(SIMULATION, ".tsv")
    group:
        group_of(SIMULATION)
    conda:
        CONDA_ENVIRONMENT
    threads: threads_of(SIMULATION)
    resources:
        **resources_of(SIMULATION),
    params:
        settings=settings_of(SIMULATION),
        lineage=planned_lineage_of(SIMULATION),
    script:
        "../scripts/simulation.py"


rule trace:
    """Predict an observable for one construction: against time, or at the end of one circuit.

    Settings: size, seed, question, and machine, noise, is_one_circuit and digests where they apply.
    """
    input:
        named_input("system", of=TRACE),  # unless it is a chain
        stamp_of(TRACE),
    output:
        TRACE,
    log:
        log_of(TRACE, ".log"),
    benchmark:
        log_of(TRACE, ".tsv")
    group:
        group_of(TRACE)
    conda:
        CONDA_ENVIRONMENT
    threads: threads_of(TRACE)
    resources:
        **resources_of(TRACE),
    params:
        settings=settings_of(TRACE),
        lineage=planned_lineage_of(TRACE),
    script:
        "../scripts/traces.py"


rule timing:
    """Time one engine. It uses one core, and nothing else runs on the machine meanwhile.

    Settings: engine, sizes, depth, tau, rate, seed, and the caps seconds and memory_gb.
    """
    input:
        stamp_of(TIMING),
    output:
        TIMING,
    log:
        log_of(TIMING, ".log"),
    benchmark:
        log_of(TIMING, ".tsv")
    conda:
        CONDA_ENVIRONMENT
    threads: threads_to_run_alone
    resources:
        mem_mb=memory_of(TIMING),
        runtime=minutes_of(TIMING),
    params:
        settings=settings_of(TIMING),
        lineage=planned_lineage_of(TIMING),
    script:
        "../scripts/timing.py"
