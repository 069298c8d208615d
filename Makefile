PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test coq lint docs mutants bench

demo: .venv/installed
	$(BIN)/certeig solve examples/small.txt -o .venv/small.json
	$(BIN)/certeig check .venv/small.json

# One BLAS thread for each worker: the workers already fill the cores.
test: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -rs -n auto

# Needs the packages that docs/coq.md lists. `make test` skips the tests that run Coq.
coq: .venv/installed
	$(MAKE) -C proofs/coq -j2
	CERTEIG_COQ=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile tests/coq

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy mutants

docs: .venv/installed
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . build/site

# One BLAS thread, since the runner forks.
mutants: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m mutants $(ARGS)

bench: .venv/installed
	$(BIN)/python -m benchmarks $(ARGS)

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q certeig
	touch $@
