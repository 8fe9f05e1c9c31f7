# Every target installs what it needs into .venv. PYTHON must be 3.11 or newer.
PYTHON ?= python3
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: install demo test lint test-slurm

install: .venv/.installed

demo: .venv/.installed
	.venv/bin/sse demo

test: .venv/.installed-dev
	.venv/bin/pytest -n auto --maxprocesses 8 --dist worksteal

lint: .venv/.installed-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/snakefmt --check Snakefile workflow/rules
	.venv/bin/snakemake --lint

test-slurm: .venv/.installed-dev
	bash tests/slurm/run.sh

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit("sse needs Python 3.11+: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | .venv/bin/pip
	.venv/bin/pip install --quiet --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | .venv/bin/pip
	.venv/bin/pip install --quiet --editable '.[dev]'
	touch $@ .venv/.installed
