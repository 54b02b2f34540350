# The QSP phases (section 3.1 of the paper), at a given depth or at the best one for some noise.

PHASES = "results/phases/{solver}/tau={tau}_depth={depth}.json"
SEARCH = "results/searches/{point}.json"


rule phases:
    """Solve and check the phases for one tau and depth.

    Settings: tau, solver, depth and construction, all read from the path.
    """
    input:
        stamp_of(PHASES),
    output:
        PHASES,
    log:
        log_of(PHASES, ".log"),
    benchmark:
        log_of(PHASES, ".tsv")
    wildcard_constraints:
        solver="double|multiprecision|lean",
        tau="[-+.e0-9]+",
        depth="[0-9]+",
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        # Both are round choices, with room for the deepest circuits.
        mem_mb=2 * needs.BASE_MB,
        runtime=60,
    params:
        settings=settings_of(PHASES),
        lineage=planned_lineage_of(PHASES),
    script:
        "../scripts/phases.py"


rule search:
    """Find the best depth for one tau and noise model, and store its phases or its formula.

    Settings: tau, solver, size, seed, design, noise, order, and fold if the search is folded.
    """
    input:
        named_input("system", of=SEARCH),  # only for a user's Hamiltonian
        stamp_of(SEARCH),
    output:
        SEARCH,
    log:
        log_of(SEARCH, ".log"),
    benchmark:
        log_of(SEARCH, ".tsv")
    group:
        group_of(SEARCH)
    conda:
        CONDA_ENVIRONMENT
    threads: threads_of(SEARCH)
    resources:
        **resources_of(SEARCH),
    params:
        settings=settings_of(SEARCH),
        lineage=planned_lineage_of(SEARCH),
    script:
        "../scripts/search.py"
