PYTHON ?= python3
VENV ?= .venv
PEERS ?= .venv-peers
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

bench: install $(PEERS)/.installed  ## SCENARIOS=folder measures your own; OPTIONS=--help lists the rest
	$(BIN)/python tests/benchmarks/bench.py $(SCENARIOS) --peer-python $(PEERS)/bin/python $(OPTIONS)

# pip compiles their bytecode, without which any comparison would flatter trigen.
$(PEERS)/.installed: constraints.txt
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet --compile pypsa==1.4.0 oemof.solph==0.6.5 $$(grep '^highspy' constraints.txt)
	touch $@

clean:
	rm -rf $(VENV) $(PEERS) dist .mypy_cache .pytest_cache .ruff_cache .import_linter_cache .hypothesis
