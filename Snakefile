include: "workflow/rules/common.smk"
include: "workflow/rules/phases.smk"
include: "workflow/rules/circuit.smk"
include: "workflow/rules/placement.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/plot.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        EVERYTHING,
