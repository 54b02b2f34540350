#!/usr/bin/env bash
# Makes version1.tar.xz with the code of the release that defined format version 1: a study that
# its `qspcap init` wrote, one small figure with every file behind it, two exported circuits, its
# calibration, and what it offered to programs. Later releases get fixtures of their own.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git -C "$here/../.." archive --prefix release/ 4cc2910 | tar -xC "$scratch"
export PYTHONPATH=$scratch/release/src

python -m qspcap init "$scratch/study"
cd "$scratch/study"
cp "$PYTHONPATH/qspcap/capacity/calibration.json" .
circuit="python -m qspcap circuit --chain 3 --tau 2 --depth 12"
$circuit --output two.qasm
$circuit --construction lean --qasm-version 3 --output three.qasm
python -m snakemake figures/ex.csv --cores 2 --quiet all --configfile config/quick.yaml
python "$here/surface.py" >surface.json
tar --exclude .snakemake --exclude logs --exclude __pycache__ --sort name --owner 0 --group 0 \
    --numeric-owner -cJf "$here/version1.tar.xz" .
