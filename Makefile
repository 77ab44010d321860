PYTHON ?= python3
BIN := .venv/bin

.PHONY: install report findings energies test lint docs validate workload mutants lowest benchmark

install: .venv/.user

# .venv/.user holds the product alone; the other stamps add the extras of their names.
.venv/.pip:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --upgrade pip
	touch $@

.venv/.user: pyproject.toml .venv/.pip
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.docs .venv/.benchmark: .venv/.%: pyproject.toml .venv/.pip
	$(BIN)/python -m pip install --quiet --only-binary heyoka --editable '.[$*]'
	touch $@

report: .venv/.user
	$(BIN)/exactbethe paper

energies: .venv/.user
	$(BIN)/python -m validation.reference_energies

findings: .venv/.dev
	$(BIN)/python -m validation.findings
	$(BIN)/python -m validation.obstruction_report

test: .venv/.dev
	$(BIN)/python -m pytest --quiet --numprocesses 2 --dist worksteal

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --nitpicky --fresh-env --conf-dir docs . build/docs

validate: .venv/.dev
	$(BIN)/python -m validation.campaign

workload: .venv/.dev
	$(BIN)/python -m validation.workload

mutants: .venv/.dev
	$(BIN)/python -m validation.mutants

lowest:
	$(PYTHON) -m validation.lowest

benchmark: .venv/.benchmark
	$(BIN)/python -m pytest validation/benchmarks --benchmark-columns=min,median,rounds
	$(BIN)/python -m validation.sizes
