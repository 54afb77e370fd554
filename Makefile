PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo install test lint format docs bench clean

demo: install  ## Install, and optimise an example
	$(BIN)/trigen optimize scenarios/hotel.yaml

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

test: install
	$(BIN)/pytest --quiet --numprocesses auto

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: install
	$(BIN)/ruff check --fix --quiet .
	$(BIN)/ruff format .

docs: install  ## Write the key reference from the schema
	$(BIN)/trigen schema --markdown > docs/keys.md

bench: install  ## SCENARIOS="year.yaml ..." measures your own; PEERS=python adds PyPSA and oemof.solph
	$(BIN)/python tests/benchmarks/bench.py $(SCENARIOS) $(if $(PEERS),--peers $(PEERS))

clean:
	rm -rf $(VENV) dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache .hypothesis
