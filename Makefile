PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/installed

.PHONY: chat web test test-run lint bench catalogues transcripts

chat: $(READY)
	@$(BIN)/fernwaerme chat

web: $(READY)
	@FERNWAERME_WEB_PORT=$${FERNWAERME_WEB_PORT:-8000} $(BIN)/fernwaerme run

test: $(READY)
	$(BIN)/pytest -n 3 -rs

test-run: $(READY)
	$(BIN)/pytest tests/process/test_whole_run.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(READY)
	$(BIN)/python -m tests.benchmarks $(ONLY)

catalogues: $(READY)
	$(BIN)/python -m tests.support.catalogues

transcripts: $(READY)
	$(BIN)/pytest tests/conversations --refresh-transcripts

$(READY): pyproject.toml constraints.txt
	@echo "Installing into $(VENV) ..." >&2
	@$(PYTHON) -m venv $(VENV)
	@$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]' >&2
	@touch $@
