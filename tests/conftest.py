import os
import shutil

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright
from support import unavailable

from epitravel import simulate_outbreak
from epitravel.cli import main
from epitravel.datasets.sources import missing_sources

os.environ["EPITRAVEL_OFFLINE"] = "1"
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def real_data():
    if missing_sources():
        unavailable("the real data are not in EPITRAVEL_DATA; run `epitravel fetch`")


@pytest.fixture
def no_data(tmp_path, monkeypatch):
    folder = tmp_path / "sources"
    folder.mkdir()
    monkeypatch.setenv("EPITRAVEL_DATA", str(folder))
    return folder


@pytest.fixture
def run(capsys):
    def call(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def save(tmp_path):
    def save(content, encoding="utf-8", name="in.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture(scope="session")
def outbreak():
    return simulate_outbreak(seed=2, places=40)


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    if not chromium:
        unavailable("no chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)
