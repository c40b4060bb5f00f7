"""The pinned third-party files: finding and verifying them, and fetching those that are absent."""

import hashlib
import os
import sys
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pooch

from epitravel._paths import DATA
from epitravel.errors import DataError

__all__ = ["Source", "data_folder", "fetch_sources", "missing_sources", "pinned_sources"]

HOW_TO_FETCH = (
    "To get the real data, run `epitravel fetch` with a network connection and EPITRAVEL_OFFLINE "
    "unset, or set EPITRAVEL_DATA to a folder that holds the files."
)


@dataclass(frozen=True)
class Source:
    """One entry of `data/sources.toml`."""

    name: str
    url: str
    sha256: str
    holds: str = ""
    credit: str = ""
    licence: str = ""
    chapters: tuple[int, ...] = ()
    breaks: str = ""


class UnavailableError(DataError):
    """Unlike a corrupt file, an absent one may be replaced by simulated data."""


@cache
def pinned_sources() -> tuple[Source, ...]:
    """Return every third-party file that the book uses."""
    entries = tomllib.loads((DATA / "sources.toml").read_text(encoding="utf-8"))
    return tuple(
        Source(name, **entry | {"chapters": tuple(entry["chapters"])})
        for name, entry in entries.items()
    )


def data_folder() -> Path:
    """Return `EPITRAVEL_DATA`, or by default a folder in the user's cache."""
    chosen = os.environ.get("EPITRAVEL_DATA")
    return Path(chosen).expanduser().resolve() if chosen else pooch.os_cache("epitravel") / "data"


def fetch_sources(sources: Iterable[Source] | None = None) -> list[Path]:
    """Verify the files (by default, all), download those that are absent, and return their paths.

    Raises
    ------
    DataError
        If a file has the wrong checksum, or is absent and cannot be downloaded. The other files
        are still tried, and the message names every failure with its cause.
    """
    wanted = list(pinned_sources() if sources is None else sources)
    absent = _absent(wanted)
    if absent and _offline():
        raise UnavailableError(
            f"{data_folder()} lacks {', '.join(source.name for source in absent)}, and "
            f"EPITRAVEL_OFFLINE forbids downloading. {HOW_TO_FETCH}"
        )
    if absent:
        _download(absent)
    return [data_folder() / source.name for source in wanted]


def missing_sources(sources: Iterable[Source] | None = None) -> list[str]:
    """Try to fetch the files, and name those that cannot be had. A corrupt one raises.

    The causes of failed downloads go to standard error.
    """
    wanted = list(pinned_sources() if sources is None else sources)
    try:
        fetch_sources(wanted)
    except UnavailableError as error:
        if not _offline():
            print(error, file=sys.stderr)
        return [source.name for source in _absent(wanted)]
    return []


def sources_named(*names: str) -> list[Source]:
    by_name = {source.name: source for source in pinned_sources()}
    return [by_name[name] for name in names]


def source_path(name: str) -> Path:
    return fetch_sources(sources_named(name))[0]


def _absent(sources: list[Source]) -> list[Source]:
    absent = []
    for source in sources:
        path = data_folder() / source.name
        if not path.is_file():
            absent.append(source)
        elif (found := hashlib.sha256(path.read_bytes()).hexdigest()) != source.sha256:
            raise DataError(
                f"{path} is corrupt: its SHA-256 checksum is {found}, not {source.sha256}. "
                "Delete it and run `epitravel fetch`."
            )
    return absent


def _offline() -> bool:
    return os.environ.get("EPITRAVEL_OFFLINE", "") not in ("", "0")


def _download(sources: list[Source]) -> None:
    # Most runs download nothing, and need not wait for requests to load.
    from epitravel.datasets._download import Downloader, describe

    downloader = Downloader(data_folder())
    failures = {
        source.name: failure
        for source in sources
        if (failure := downloader.fetch(source.name, source.url, source.sha256))
    }
    if any(failure.wrong_checksum for failure in failures.values()):
        raise DataError(describe(failures))
    if failures:
        raise UnavailableError(describe(failures))
