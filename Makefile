# Each target sets up what it needs in a local virtual environment.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Most installed modules are never imported, and compiling them all would take minutes.
INSTALL := $(BIN)/python -m pip install --quiet --no-compile
TESTS ?= --numprocesses auto --maxprocesses 4 --dist worksteal
LOWEST := build/lowest
# The tests start hundreds of processes, and without bytecode each would compile its imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test check format docs lowest extras layout clean

demo: $(VENV)/.product
	$(BIN)/ttcrp demo

test: $(VENV)/.tools layout
	$(BIN)/python -m pytest $(TESTS)

check: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python .ci/typecheck.py

format: $(VENV)/.tools
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

docs: $(VENV)/.docs layout
	$(BIN)/python -m mkdocs build

# The tests, on the oldest version of each library that pyproject.toml allows.
lowest: | $(BIN)/python
	$(BIN)/python -m uv --version || $(INSTALL) uv
	$(BIN)/python -m uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/python -m uv pip install --python $(LOWEST) --resolution lowest-direct \
		--only-binary :all: --editable ".[cluster]"
	$(BIN)/python -m uv pip install --python $(LOWEST) --quiet --editable ".[dev]"
	$(LOWEST)/bin/python -m pytest $(TESTS)

# With the other solvers and routers installed, the tests that compare with them no longer skip.
extras: $(VENV)/.tools
	$(INSTALL) --editable ".[peers,valhalla]"

layout: | $(BIN)/python
	$(BIN)/python .ci/layout.py

clean:
	rm -rf $(VENV) build dist ttcrp-demo *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

$(VENV)/.tools: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable ".[dev]"
	touch $@ $(VENV)/.product

$(VENV)/.docs: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable ".[docs]"
	touch $@ $(VENV)/.product
