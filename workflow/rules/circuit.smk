SYSTEM = "results/systems/{name}.json"
CIRCUITS = "results/circuits/{point}.json"


rule system:
    """Read a user's Hamiltonian file."""
    input:
        system_file,
    output:
        SYSTEM,
    log:
        "logs/systems/{name}.log",
    benchmark:
        "logs/systems/{name}.tsv"
    localrule: True
    conda:
        "../../envs/conda.yaml"
    threads: 1
    resources:
        mem_mb=4 * needs.BASE_MB,
        runtime=10,
    params:
        settings=settings_of(SYSTEM),
        code=code("system"),
    script:
        "../scripts/system.py"


rule circuit:
    """Build one point's circuit for a batch of Hamiltonians."""
    input:
        unpack(inputs_of(CIRCUITS)),
    output:
        CIRCUITS,
    log:
        "logs/circuits/{point}.log",
    benchmark:
        "logs/circuits/{point}.tsv"
    localrule: True
    conda:
        "../../envs/conda.yaml"
    threads: 1
    resources:
        mem_mb=memory_for_files,
        runtime=10,
    params:
        settings=settings_of(CIRCUITS),
        lineage=lineage_of(CIRCUITS),
    script:
        "../scripts/circuit.py"


rule qasm:
    """Export the first circuit of a batch."""
    input:
        CIRCUITS,
    output:
        "results/circuits/{point}.qasm",
    log:
        "logs/qasm/{point}.log",
    benchmark:
        "logs/qasm/{point}.tsv"
    localrule: True
    conda:
        "../../envs/conda.yaml"
    threads: 1
    resources:
        mem_mb=memory_for_files,
        runtime=10,
    params:
        lineage=lineage_of(CIRCUITS, "qasm"),
    script:
        "../scripts/qasm.py"
