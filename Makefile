# Every target creates .venv when it is missing, and installs into it what the target needs.
PYTHON ?= python3
CORES ?= all
ARGS ?=

RUN := .venv/bin/python -P -m
PYTEST = $(RUN) pytest --numprocesses $(CORES:all=auto) --dist worksteal
SNAKEFILES := Snakefile workflow

.PHONY: help table paper quick test test-cluster lint bench mutants

help:
	@echo "make table         prove the lengths in config.yaml; after an interruption, go on"
	@echo "make paper         repeat the experiments of Prestwich's paper"
	@echo "make quick         lint, and the fast tests"
	@echo "make test          run all the tests"
	@echo "make test-cluster  test the cluster profiles on a three-node SLURM (needs root)"
	@echo "make lint          check style, types, layers and the workflow"
	@echo "make bench         time the engines beside the C baseline and CP-SAT"
	@echo "make mutants       break the code a line at a time, and report which check notices"
	@echo "Settings: PYTHON=python3.13  CORES=8  ARGS='more arguments for the target'"

table: .venv/has-labs
	$(RUN) labs run --cores $(CORES) $(ARGS)

paper: .venv/has-labs
	$(RUN) labs run paper --cores $(CORES) $(ARGS)

quick: lint
	$(PYTEST) --quiet -m 'not slow' $(ARGS)

test: .venv/has-dev
	$(PYTEST) $(ARGS)

test-cluster: .venv/has-dev
	bash tests/cluster/run .venv/bin/python $(ARGS)

lint: .venv/has-dev
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) mypy
	.venv/bin/lint-imports
	.venv/bin/snakefmt --check $(SNAKEFILES)
	$(RUN) snakemake --lint

bench: .venv/has-bench
	$(RUN) benchmarks $(ARGS)

mutants: .venv/has-dev
	$(RUN) mutants $(addprefix --cores ,$(filter-out all,$(CORES))) $(ARGS)

# pip is the last thing that venv writes, so an interrupted attempt is made again.
.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("labs needs Python 3.11 or later: give make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-labs: EXTRAS :=
.venv/has-dev: EXTRAS := [dev]
.venv/has-bench: EXTRAS := [bench]
.venv/has-labs .venv/has-dev .venv/has-bench: pyproject.toml | .venv/bin/pip
	$(RUN) pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS)'
	@touch .venv/has-labs $@
