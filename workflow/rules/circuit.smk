# From a Hamiltonian and its phases to circuits (section 3.2 of the paper).

SYSTEM = "results/systems/{name}.json"
CIRCUITS = "results/circuits/{point}.json"
QASM = "results/circuits/{point}.qasm"


rule system:
    """Read a user's Hamiltonian file or build a model, and store its terms.

    Settings: a file's key and qubit_order, or a model with its bonds and parameters, and the sha256
    of what that means.
    """
    input:
        stamp_of(SYSTEM),
    output:
        SYSTEM,
    log:
        log_of(SYSTEM, ".log"),
    benchmark:
        log_of(SYSTEM, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        mem_mb=4 * needs.BASE_MB,  # a round choice, with room to parse a large file
        runtime=10,
    params:
        file=file_of(SYSTEM),
        settings=settings_of(SYSTEM),
        lineage=planned_lineage_of(SYSTEM),
    script:
        "../scripts/system.py"


rule circuit:
    """Build one point's circuit for each member of a batch.

    Settings: size (of the chain, if it is one), seed, design and members. A product formula also
    has tau, and its steps unless they were searched for.
    """
    input:
        named_input("system", of=CIRCUITS),  # only for a user's Hamiltonian
        named_input("phases", of=CIRCUITS),  # from `phases` or from `search`, for QSP
        named_input("formula", of=CIRCUITS),  # from `search`, for a product formula
        stamp_of(CIRCUITS),
    output:
        CIRCUITS,
    log:
        log_of(CIRCUITS, ".log"),
    benchmark:
        log_of(CIRCUITS, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        settings=settings_of(CIRCUITS),
        lineage=planned_lineage_of(CIRCUITS),
    script:
        "../scripts/circuit.py"


rule qasm:
    """Export the first circuit of a batch as OpenQASM 2."""
    input:
        named_input("circuits", of=QASM),
        stamp_of(QASM),
    output:
        QASM,
    log:
        log_of(QASM, ".log"),
    benchmark:
        log_of(QASM, ".tsv")
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **SHORT_JOB,
    params:
        lineage=planned_lineage_of(QASM),
    script:
        "../scripts/qasm.py"
