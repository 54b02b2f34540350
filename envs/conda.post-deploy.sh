#!/usr/bin/env bash
# In a checkout, jobs use its source. In a study from `qspcap init`, they find the installed
# package through the paths that Snakemake hands to every script.
set -euo pipefail
if [[ -d src/qspcap ]]; then
    pip install --no-deps --editable .
fi
