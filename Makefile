PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint bench docs

run: $(VENV)/.installed
	$(BIN)/fishsim serve $(ARGS)

test: $(VENV)/.installed-dev
	$(BIN)/python -m fishsim_app.warming  # so that the workers do not each compile
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

docs: export PYTHONUTF8 = 1
docs: $(VENV)/.installed-dev
	$(BIN)/python docs/settings.py > docs/settings.md
	$(BIN)/python -m validation > docs/validation.md

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed
