# Each target makes the virtual environment first, from the pinned versions.
PYTHON ?= python3
SCALE ?= quick
BIN := .venv/bin

.PHONY: reproduce test lint install

reproduce: install
	$(BIN)/mmotbench reproduce --scale $(SCALE)

test: install
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: .venv/installed

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo 'mmotbench needs Python 3.11 or later. Name one: make PYTHON=python3.12' >&2; exit 2; }
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
