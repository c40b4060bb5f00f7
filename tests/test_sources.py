import hashlib
import os
import shutil
import socket
import stat
import sys
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from epitravel import DataError, datasets
from epitravel.book import site
from epitravel.cli import main
from epitravel.datasets import _download, sources
from epitravel.datasets.sources import Source, fetch_sources, missing_sources, pinned_sources

CONTENT = b"date,cases\n" * 5000
DIGEST = hashlib.sha256(CONTENT).hexdigest()
PAGE = b"<!DOCTYPE html><title>Please sign in</title>"


class Handler(BaseHTTPRequestHandler):
    """The path scripts the answers: /503-cut-whole gives each in turn, and repeats the last."""

    def do_GET(self):
        name = self.path.rpartition("/")[2]
        script = name.split("-")
        answer = script[min(self.server.asked.count(name), len(script) - 1)]
        self.server.asked.append(name)
        if answer == "silent":
            self.rfile.read()
        if answer in ("silent", "dropped"):
            return
        status, _, wait = answer.partition("+")
        body = {"whole": CONTENT, "other": CONTENT.upper()}.get(answer, PAGE)
        partial = answer in ("cut", "stalled")
        self.send_response(int(status) if status.isdecimal() else 200)
        self.send_header("Content-Length", str(len(CONTENT if partial else body)))
        self.send_header("Content-Type", "text/html" if body is PAGE else "text/plain")
        if wait == "date":
            wait = formatdate(time.time() + 8, usegmt=True)
        if wait:
            self.send_header("Retry-After", wait)
        self.end_headers()
        self.wfile.write(CONTENT[:9999] if partial else body)
        if answer == "stalled":
            self.rfile.read()

    def do_CONNECT(self):
        self.send_error(403)

    def log_message(self, *_):
        pass


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(_download, "time", SimpleNamespace(sleep=taken.append))
    return taken


@pytest.fixture
def server(no_data, pauses, monkeypatch):
    monkeypatch.delenv("EPITRAVEL_OFFLINE")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        running.asked, running.url = [], f"http://127.0.0.1:{running.server_port}"
        running.files = lambda *scripts: files_at(running.url, *scripts)
        yield running
        running.shutdown()


@pytest.fixture
def dead_url():
    """A port that is ours, with nothing listening."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


def files_at(url, *scripts):
    return [Source(f"{script}.csv", f"{url}/{script}", DIGEST) for script in scripts]


def test_a_file_is_downloaded_once_with_progress(server, capsys):
    for _ in range(2):
        assert fetch_sources(server.files("whole"))[0].read_bytes() == CONTENT
    assert server.asked == ["whole"]
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize("trouble", ["500", "503", "429", "cut", "dropped", "stalled", "silent"])
def test_a_passing_failure_is_retried(server, pauses, monkeypatch, trouble):
    monkeypatch.setattr(_download, "_CONNECT_AND_READ_SECONDS", (4, 0.5))
    assert fetch_sources(server.files(f"{trouble}-whole"))[0].read_bytes() == CONTENT
    assert pauses[0] == 1


def test_retries_back_off_end_and_leave_nothing(server, pauses, no_data):
    with pytest.raises(DataError, match="could not download cut.csv: .* cut off"):
        fetch_sources(server.files("cut"))
    assert pauses == [1, 2, 4] and len(server.asked) == 4
    assert list(no_data.iterdir()) == []


def test_the_servers_wait_is_honoured_up_to_a_limit(server, pauses):
    fetch_sources(server.files("429+6-429+3600-429+soon-whole"))
    assert pauses == [6, 10, 4]


def test_a_wait_may_be_given_as_a_date(server, pauses):
    fetch_sources(server.files("503+date-whole"))
    assert len(pauses) == 1 and 2 < pauses[0] <= 8


def test_a_missing_bundle_of_certificates_is_named(server, dead_url, no_data, monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(no_data / "gone.pem"))
    with pytest.raises(DataError, match="gone.pem.*unset REQUESTS_CA_BUNDLE"):
        fetch_sources(files_at(dead_url.replace("http", "https"), "whole"))


def test_a_lasting_outage_is_not_retried_for_every_file(server):
    scripts = ["500", "502", "503", "whole", "503-whole"]
    assert missing_sources(server.files(*scripts)) == ["500.csv", "502.csv", "503.csv"]
    assert [server.asked.count(script) for script in scripts] == [4, 4, 1, 1, 2]


def test_the_other_files_are_fetched_and_every_failure_is_named(server, no_data, capsys):
    assert missing_sources(server.files("404", "503", "whole")) == ["404.csv", "503.csv"]
    assert server.asked.count("404") == 1 and (no_data / "whole.csv").read_bytes() == CONTENT
    assert capsys.readouterr().err.splitlines()[-2:] == [
        "could not download 404.csv: the server answered 404 Not Found",
        "could not download 503.csv: the server answered 503 Service Unavailable",
    ]


def test_without_a_connection_a_host_is_tried_once(server, dead_url, pauses, no_data, capsys):
    with pytest.raises(DataError, match="a.csv, b.csv: no connection to 127.0.0.1"):
        fetch_sources([*files_at(dead_url, "a", "b"), *server.files("whole")])
    assert pauses == [] and "Downloading b.csv" not in capsys.readouterr().err
    assert (no_data / "whole.csv").exists()


def test_a_connection_that_is_lost_is_retried_before_giving_up(server, pauses, no_data):
    downloader = _download.Downloader(no_data)
    assert downloader.fetch("a.csv", f"{server.url}/whole", DIGEST) is None
    server.shutdown()
    server.server_close()
    for name in ("b.csv", "c.csv"):
        assert downloader.fetch(name, f"{server.url}/whole", DIGEST).no_connection
    assert pauses == [1, 2, 4]


@pytest.mark.parametrize(("script", "advice"), [("other", "/other"), ("page", "EPITRAVEL_OFFLINE")])
def test_a_wrong_checksum_is_an_error_not_a_missing_file(server, no_data, script, advice):
    with pytest.raises(DataError, match=f"(?s)404.*{script}.csv has the wrong checksum.*{advice}"):
        missing_sources(server.files("404", script, "whole"))
    assert [path.name for path in no_data.iterdir()] == ["whole.csv"]
    assert server.asked.count(script) == 1


@pytest.mark.parametrize("status", ["403", "407", "511"])
def test_a_proxys_refusal_mentions_the_offline_switch(server, status):
    with pytest.raises(DataError, match=f"answered {status}.*EPITRAVEL_OFFLINE"):
        fetch_sources(server.files(status))


def test_a_proxy_that_refuses_the_tunnel_mentions_it_too(server, dead_url, pauses, monkeypatch):
    monkeypatch.setenv("https_proxy", server.url)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(DataError, match="no connection.*proxy.*EPITRAVEL_OFFLINE"):
        fetch_sources(files_at(dead_url.replace("http", "https"), "whole"))
    assert pauses == []


def test_a_folder_that_cannot_be_written_is_named(server, no_data, monkeypatch):
    (no_data / "file").touch()
    monkeypatch.setenv("EPITRAVEL_DATA", str(no_data / "file" / "data"))
    with pytest.raises(DataError, match="whole.csv: cannot write to .*data"):
        fetch_sources(server.files("whole"))


@pytest.mark.skipif(os.name != "posix", reason="permissions are POSIX's")
def test_others_can_read_the_files_and_the_new_folders(server, no_data, monkeypatch):
    no_data.chmod(0o700)
    monkeypatch.setenv("EPITRAVEL_DATA", str(no_data / "class" / "data"))
    umask = os.umask(0o077)
    try:
        [path] = fetch_sources(server.files("whole"))
    finally:
        os.umask(umask)
    modes = [stat.S_IMODE(each.stat().st_mode) for each in (path, *path.parents[:3])]
    assert modes == [0o644, 0o755, 0o755, 0o700]


@pytest.mark.skipif(sys.platform != "linux", reason="the cache is elsewhere on other systems")
def test_a_new_cache_folder_stays_private(server, tmp_path, monkeypatch):
    monkeypatch.delenv("EPITRAVEL_DATA")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    umask = os.umask(0o077)
    try:
        [path] = fetch_sources(server.files("whole"))
    finally:
        os.umask(umask)
    assert path.parents[2] == tmp_path / "cache"
    assert stat.S_IMODE(path.parents[2].stat().st_mode) == 0o700


def test_the_build_ends_by_saying_which_files_failed_and_why(server, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sources, "pinned_sources", lambda: server.files("404", "whole"))
    monkeypatch.setattr(site, "DEFAULT_SITE", tmp_path / "html")
    monkeypatch.setattr(site, "build_sphinx", lambda *_, **__: 0)
    assert main(["build", "--out", str(tmp_path / "html")]) == 0
    expected = "simulated data:\ncould not download 404.csv: the server answered 404 Not Found"
    assert expected in capsys.readouterr().err


def test_offline_opens_no_connection(server, monkeypatch, capsys):
    monkeypatch.setenv("EPITRAVEL_OFFLINE", "1")
    with pytest.raises(DataError, match="lacks whole.csv.*epitravel fetch"):
        fetch_sources(server.files("whole"))
    # Output on standard error would fail a chapter.
    assert missing_sources(server.files("whole")) == ["whole.csv"]
    assert server.asked == [] and capsys.readouterr().err == ""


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


@pytest.mark.parametrize(
    "loader", sorted(set(datasets.__all__) - {"load_outlines", "load_outbreak", "load_tencent"})
)
def test_without_files_every_study_is_simulated(no_data, loader):
    study = getattr(datasets, loader)()
    assert (study.simulated, study.source) == (True, "Ulmiquell")


@pytest.mark.parametrize(
    ("chapter", "loader"),
    [
        (1, "load_migration"),
        (2, "load_city_counts"),
        (3, "load_prefectures"),
        (4, "load_air_travel"),
        (5, "load_prefectures"),
        (6, "lodi_files"),
    ],
)
def test_the_files_listed_for_a_chapter_are_enough_for_it(
    real_data, tmp_path, monkeypatch, chapter, loader
):
    for path in fetch_sources(each for each in pinned_sources() if chapter in each.chapters):
        shutil.copy(path, tmp_path)
    monkeypatch.setenv("EPITRAVEL_DATA", str(tmp_path))
    assert not getattr(datasets, loader)().simulated


def test_a_build_does_not_keep_the_paths_of_files_that_will_be_gone(
    real_data, tmp_path, monkeypatch
):
    monkeypatch.setenv("EPITRAVEL_BUILD_RESULTS", str(tmp_path))
    datasets.lodi_files().cases.unlink()
    assert datasets.lodi_files().cases.exists()
