PYTHON ?= python3
BIN := .venv/bin
# The book is installed uncompiled, so Python must keep what it compiles.
unexport PYTHONDONTWRITEBYTECODE
# One worker to a core, and so one thread to a worker.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadgroup
# A later Python may work, though pip would have to compile the pins that lack a wheel for it.
CHECK_PYTHON := import sys; v = sys.version_info[:2]; (3, 11) <= v <= (3, 15) or print( \
  "The book needs Python 3.11 to 3.15, and this is %d.%d." % v, \
  "Choose another, as in: make PYTHON=python3.13 book"); sys.exit(v < (3, 11))

.PHONY: book pdf test test-released test-quick lab course lint benchmark record clean

book: .venv/has-site
	$(BIN)/epitravel build

pdf: book
	$(BIN)/python -m epitravel.book.pdf $(if $(CHROMIUM),--browser "$(CHROMIUM)")

test: .venv/has-all
	$(PYTEST) -m "not released"

test-released: .venv/has-all
	$(PYTEST) -m released

test-quick: .venv/has-all
	$(PYTEST) -m "not slow"

lab: .venv/has-book
	$(BIN)/epitravel lab

# The folder is the student's own, so it is written once.
course: .venv/has-book
	test -d course || $(BIN)/epitravel init course --student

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
	@$(PYTHON) -c '$(CHECK_PYTHON)'
	$(PYTHON) -m venv .venv
	grep -v '^-e' requirements.txt >$@

# Python compiles a module when it is first used, and most are never used.
.venv/has-site .venv/has-book: .venv/has-%: .venv/pins.txt
	$(BIN)/python -m pip install --no-compile -c $< -e ".[$*]"
	touch $@

.venv/has-all: .venv/pins.txt
	$(BIN)/python -m pip install -r requirements.txt
	touch $@ .venv/has-site .venv/has-book
