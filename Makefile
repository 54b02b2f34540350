PYTHON ?= python3
CORES ?= all
READY = .venv/.installed
PEERS = .venv-peers/.installed
export PATH := $(CURDIR)/.venv/bin:$(PATH)
# Python compiles the modules that are imported, once, where pip would compile them all.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: figure all check publish env test test-quick references lint docs benchmark
.PHONY: calibration trotter-calibration lock

figure: $(READY)
	.venv/bin/snakemake --cores $(CORES) figures/rslt.pdf

all: $(READY)
	.venv/bin/snakemake --cores $(CORES) --max-jobs-per-timespan 1000/10s

# Compares this machine's figures with the reference. `make check FIGURES=rslt` needs only that one.
# The timings are not compared, and so are not run.
FIGURES = $(filter-out timing,$(basename $(notdir $(wildcard results/reference/*.csv))))
check: $(READY)
	.venv/bin/snakemake --cores $(CORES) $(FIGURES:%=figures/%.csv)
	.venv/bin/python tools/check_reference.py $(FIGURES)

# Refreshes the gallery, the README's figure, the reproduction report and the reference.
publish: all
	.venv/bin/python tools/publish.py

env: $(READY)

$(READY): envs/requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --no-compile --constraint envs/requirements.lock --upgrade pip
	.venv/bin/pip install --quiet --no-deps --no-compile --requirement envs/requirements.lock
	.venv/bin/pip install --quiet --no-deps --no-build-isolation --editable .
	.venv/bin/python -c "import qiskit, snakemake.cli, qspcap.api, qspcap.plots.render"
	touch $@

test: $(READY)
	.venv/bin/pytest --numprocesses 2 --dist loadgroup

# The library alone, without its slow tests.
test-quick: $(READY)
	.venv/bin/pytest --numprocesses 2 --quiet --ignore tests/workflow -m "not slow"

# Recomputes the slow references that the tests keep: Aer's runs, and our exact or finer ones.
references: $(READY)
	REBUILD_REFERENCES=1 .venv/bin/pytest --quiet tests --ignore tests/workflow

docs: $(READY)
	.venv/bin/python tools/api_reference.py

lint: $(READY)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/snakefmt --check Snakefile workflow
	.venv/bin/snakemake --lint

# Rewrites every measured table of the manual. The cost of a study is read from the logs of `all`.
benchmark: all $(PEERS)
	.venv/bin/python benchmarks/run.py

# The peers pin older libraries than we do, so they get an environment of their own.
$(PEERS): pyproject.toml
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/pip install --quiet --editable '.[peers]'
	touch $@

# Refreshes the calibration that `qspcap capacity` ships with.
calibration: $(READY)
	.venv/bin/snakemake --cores $(CORES) results/calibration.json --configfile config/calibration.yaml
	cp results/calibration.json src/qspcap/algorithms/qsp/calibration.json

# The same for its tables of product formulas.
trotter-calibration: $(READY)
	.venv/bin/snakemake --cores $(CORES) results/trotter.json
	cp results/trotter.json src/qspcap/algorithms/trotter/chains.json

lock:
	uv pip compile pyproject.toml --extra dev --extra hdf5 --extra cluster --universal \
		--python-version 3.11 --no-header --no-annotate --quiet --output-file envs/requirements.lock
