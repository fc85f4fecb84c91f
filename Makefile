PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt
COMPILE_SOLVER := $(BIN)/python -c "from infillnet.solver import push, shake; push.prepare(); shake.prepare()" # or else each test worker would

.PHONY: run test test-quick test-oldest lint notebooks wheel-check benchmarks

run: .venv/.installed
	$(BIN)/infillnet run

test: .venv/.installed-dev
	$(BIN)/python -m compileall -q pipeline
	$(COMPILE_SOLVER)
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

test-quick: .venv/.installed-dev
	$(BIN)/python -m compileall -q pipeline
	$(COMPILE_SOLVER)
	$(BIN)/pytest --numprocesses 2 --dist loadgroup -m "not slow"

# The tests with each dependency at the lower bound that pyproject.toml gives it, in an environment of their own.
test-oldest: | $(BIN)/python
	$(BIN)/python -m venv --clear .venv-oldest
	$(BIN)/python .ci/lower_bounds.py > .venv-oldest/lower-bounds.txt
	.venv-oldest/bin/python -m pip install --quiet --constraint .venv-oldest/lower-bounds.txt --editable ".[dev,onnx,opensees]"
	.venv-oldest/bin/pytest --numprocesses 2 --dist loadgroup

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: .venv/.installed-dev
	$(BIN)/python .ci/run_notebooks.py

wheel-check: .venv/.installed-dev
	$(BIN)/python .ci/check_wheel.py

benchmarks: .venv/.installed-dev
	$(PIP) --editable ".[benchmarks]"
	$(BIN)/python -m compileall -q pipeline
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.memory
	$(BIN)/python -m benchmarks.growth
	$(BIN)/python -m benchmarks.simulator
	$(BIN)/python -m benchmarks.workbooks
	$(BIN)/python -m benchmarks.solver
	$(BIN)/python -m benchmarks.pushover
	$(BIN)/python -m benchmarks.pushover_accuracy
	$(BIN)/python -m benchmarks.time_history
	$(BIN)/python -m benchmarks.drift_network
	$(BIN)/python -m benchmarks.fragility
	$(BIN)/python -m benchmarks.stock
	$(BIN)/python -m benchmarks.orderings
	$(BIN)/python -m benchmarks.optimiser
	$(BIN)/python -m benchmarks.small_data
	$(BIN)/python -m benchmarks.own_study

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 14) else "needs Python 3.11 to 3.13: make PYTHON=...")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable ".[dev,onnx,opensees]"
	touch $@ .venv/.installed
