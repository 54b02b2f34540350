"""Where the workflow meets Snakemake's own machinery. The library itself never imports Snakemake.

Some of these modules reach past Snakemake's documented interface, and say so. tests/workflow runs
each of them as a user would, so run those tests before allowing a new major version.
"""
