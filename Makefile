PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: chat test lint bench catalogues transcripts

chat: $(READY)
	@$(BIN)/fernwaerme chat

test: $(READY)
	$(BIN)/pytest -n 3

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
	@echo "Installing into .venv ..." >&2
	@$(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]' >&2
	@touch $@
