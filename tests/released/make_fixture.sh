#!/usr/bin/env bash
# `make_fixture.sh COMMIT NAME` makes NAME.tar.xz with the code of a release: a study that its
# `qspcap init` wrote, one small figure with every file behind it, two exported circuits, its
# calibration, and what it offered to programs. version1 is of 4cc2910, and additions of a88fe22.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git -C "$here/../.." archive --prefix release/ "$1" | tar -xC "$scratch"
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
    --numeric-owner -cJf "$here/$2.tar.xz" .
