PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs bench

demo: .venv/.run
	test -e fund.yaml || cp sample_funds/paper.yaml fund.yaml
	$(BIN)/lst rcr fund.yaml
	$(BIN)/lst reverse-stress --rcr-min 1.0
	$(BIN)/lst cash-buffer --eta 2
	@printf '\nTo type these commands yourself, first run:  source .venv/bin/activate\n'

test: .venv/.dev
	$(BIN)/python -m pytest -q -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/.dev
	$(BIN)/python -m tests.core.test_warning_codes

bench: .venv/.run
	$(BIN)/python -m compileall -q lst_cli
	$(BIN)/python -m benchmarks

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lst needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

# An editable install compiles nothing, and where Python may not write bytecode, every run would.
.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q lst_cli
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --upgrade --upgrade-strategy eager --editable '.[dev]'
	$(BIN)/python -m compileall -q lst_cli
	touch $@ .venv/.run
