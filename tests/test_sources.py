import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from epitravel import DataError, datasets
from epitravel.datasets.sources import Source, fetch_sources, missing_sources, pinned_sources

CONTENT = b"date,cases\n" * 5000


@pytest.fixture
def server(no_data, monkeypatch):
    """Serves /whole, /cut (drops the connection half way), /other (other bytes) and 404s."""
    monkeypatch.delenv("EPITRAVEL_OFFLINE")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            body = {"/whole": CONTENT, "/cut": CONTENT[:9999], "/other": CONTENT.upper()}.get(
                self.path
            )
            self.send_response(200 if body else 404)
            self.send_header("Content-Length", str(len(CONTENT) if body else 0))
            self.end_headers()
            self.wfile.write(body or b"")

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        base, digest = (
            f"http://127.0.0.1:{running.server_port}",
            hashlib.sha256(CONTENT).hexdigest(),
        )
        yield (lambda name: Source(f"{name}.csv", f"{base}/{name}", digest)), asked
        running.shutdown()


def test_a_file_is_downloaded_once_with_progress(server, capsys):
    source, asked = server
    for _ in range(2):
        assert fetch_sources([source("whole")])[0].read_bytes() == CONTENT
    assert asked == ["/whole"]
    assert "100%" in capsys.readouterr().err


def test_an_interrupted_download_leaves_nothing(server, no_data):
    with pytest.raises(DataError, match="could not download cut.csv"):
        fetch_sources([server[0]("cut")])
    assert list(no_data.iterdir()) == []


def test_a_download_with_the_wrong_checksum_is_an_error_not_a_missing_file(server, no_data):
    with pytest.raises(DataError, match="other.csv has the wrong checksum"):
        missing_sources([server[0]("other")])
    assert list(no_data.iterdir()) == []


def test_the_first_failure_ends_the_attempt(server):
    source, asked = server
    assert missing_sources([source("gone"), source("whole")]) == ["gone.csv", "whole.csv"]
    assert asked == ["/gone"]


def test_offline_opens_no_connection(server, monkeypatch):
    monkeypatch.setenv("EPITRAVEL_OFFLINE", "1")
    with pytest.raises(DataError, match="lacks whole.csv.*epitravel fetch"):
        fetch_sources([server[0]("whole")])
    assert server[1] == []


def test_a_corrupt_file_is_named_kept_and_never_replaced_by_simulated_data(no_data):
    corrupt = no_data / "jia_panel_296_cities.csv"
    corrupt.write_text("oops")
    with pytest.raises(DataError, match="jia_panel_296_cities.csv is corrupt"):
        datasets.load_prefectures()
    assert corrupt.read_text() == "oops"


def test_every_source_is_pinned_to_a_commit_and_credited():
    for source in pinned_sources():
        assert len(source.url.split("/")[5]) == 40 and len(source.sha256) == 64
        assert source.credit and source.licence and source.holds


@pytest.mark.parametrize("loader", sorted(set(datasets.__all__) - {"load_outlines"}))
def test_without_files_every_study_is_simulated(no_data, loader):
    study = getattr(datasets, loader)()
    assert (study.simulated, study.source) == (True, "Ulmiquell")
