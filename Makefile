PYTHON ?= python3
BIN := .venv/bin
# The book is installed uncompiled, so Python must keep what it compiles.
unexport PYTHONDONTWRITEBYTECODE
# One worker to a core, and so one thread to a worker.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadgroup

.PHONY: book test test-released test-quick lab lint benchmark record clean

book: .venv/has-site
	$(BIN)/epitravel build

test: .venv/has-all
	$(PYTEST) -m "not released"

test-released: .venv/has-all
	$(PYTEST) -m released

test-quick: .venv/has-all
	$(PYTEST) -m "not slow"

lab: .venv/has-book
	$(BIN)/epitravel lab

lint: .venv/has-all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/has-all
	$(BIN)/python benchmarks/run.py

record: .venv/has-site
	$(BIN)/python -m epitravel.book.record

clean:
	rm -rf _build

# pip takes no editable line in a file of constraints.
.venv/pins.txt: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	grep -v '^-e' requirements.txt >$@

# Python compiles a module when it is first used, and most are never used.
.venv/has-site .venv/has-book: .venv/has-%: .venv/pins.txt
	$(BIN)/python -m pip install --no-compile -c $< -e ".[$*]"
	touch $@

.venv/has-all: .venv/pins.txt
	$(BIN)/python -m pip install -r requirements.txt
	touch $@ .venv/has-site .venv/has-book
