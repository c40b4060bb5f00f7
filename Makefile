PYTHON ?= python3
BIN := .venv/bin

.PHONY: book test lab lint benchmark record clean

book: .venv/installed
	$(BIN)/epitravel build

test: .venv/installed
	$(BIN)/pytest

lab: .venv/installed
	$(BIN)/epitravel lab

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed
	$(BIN)/python benchmarks/run.py

record: .venv/installed
	$(BIN)/python -m epitravel.book.record

clean:
	rm -rf _build

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt
	touch $@
