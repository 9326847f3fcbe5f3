PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin

.PHONY: run test walkthroughs lint site format peers bytecode

run: .venv/.run bytecode
	$(BIN)/snakemake --cores 16 all

test: lint site bytecode
	$(BIN)/python tests/compile_solvers.py
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not walkthrough"

walkthroughs: .venv/.dev bytecode
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m walkthrough

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow/rules workflow/template examples
	$(BIN)/lint-imports
	$(BIN)/mypy

site: .venv/.dev
	$(BIN)/mkdocs build --strict

format: .venv/.dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/snakefmt Snakefile workflow/rules workflow/template examples

peers: .venv/.peers

# Where Python may not write bytecode, each of the many short processes would compile it anew.
bytecode: .venv/.run
	@$(BIN)/python -m compileall -q vrpbench solvers workflow

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.dev .venv/.peers: .venv/.%: .venv/.run
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[$*]'
	touch $@
