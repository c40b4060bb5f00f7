"""Downloading files over a network that may fail: what to retry, and what to tell the user."""

import math
import sys
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pooch
import requests
from urllib3.exceptions import InvalidHeader, MaxRetryError
from urllib3.util import Retry

_CONNECT_AND_READ_SECONDS = (4, 20)
_PAUSE_SECONDS = (1, 2, 4)
_LONGEST_PAUSE_SECONDS = 10
# After this many files in a row have used up their retries, the trouble is not passing.
_FILES_OF_PATIENCE = 2
_PASSING_STATUSES = {408, 429, *range(500, 600)}
_PROXY_STATUSES = {401, 403, 407, 511}
_BROKEN_TRANSFERS = (
    requests.ConnectionError,
    requests.Timeout,
    requests.exceptions.ChunkedEncodingError,
)
_PROXY_ADVICE = (
    "A proxy or a network's sign-in page may be in the way. Sign in or try another network, "
    "or set EPITRAVEL_OFFLINE=1 to build the book on simulated data"
)


@dataclass(frozen=True)
class Failure:
    """Why a download failed. A `passing` one is worth another try, after `wait` seconds or more."""

    cause: str
    passing: bool = False
    wait: int = 0
    no_connection: bool = False
    wrong_checksum: bool = False


class Downloader:
    """One run of downloads into a folder, which remembers how each host has behaved."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._reached: set[str] = set()
        self._unreachable: dict[str, Failure] = {}
        self._exhausted_in_a_row = 0

    def fetch(self, name: str, url: str, sha256: str) -> Failure | None:
        host = urlsplit(url).netloc
        if host in self._unreachable:
            return self._unreachable[host]
        print(f"Downloading {name}", file=sys.stderr)
        pauses = list(_PAUSE_SECONDS) if self._exhausted_in_a_row < _FILES_OF_PATIENCE else []
        while failure := _try_once(url, sha256, self._folder / name):
            if not failure.no_connection:
                self._reached.add(host)
            # A machine that is offline is not kept waiting; one that was just connected is.
            worth_retrying = failure.passing and host in self._reached
            if not (worth_retrying and pauses):
                if worth_retrying:
                    self._exhausted_in_a_row += 1
                if failure.no_connection:
                    self._unreachable[host] = failure
                return failure
            pause = min(max(pauses.pop(0), failure.wait), _LONGEST_PAUSE_SECONDS)
            print(f"{name}: {failure.cause}; trying again in {pause} s", file=sys.stderr)
            time.sleep(pause)
        self._reached.add(host)
        self._exhausted_in_a_row = 0
        return None


def describe(failures: dict[str, Failure]) -> str:
    """Return a line for each cause, naming its files."""
    alike = defaultdict(list)
    for name, failure in failures.items():
        alike[failure.cause, failure.wrong_checksum].append(name)
    return "\n".join(
        f"the download of {', '.join(names)} has the wrong checksum and was discarded: {cause}"
        if wrong_checksum
        else f"could not download {', '.join(names)}: {cause}"
        for (cause, wrong_checksum), names in alike.items()
    )


def _try_once(url: str, sha256: str, path: Path) -> Failure | None:
    """Pooch writes to a temporary name, and keeps the file only once its checksum is right."""
    pooch.get_logger().setLevel("WARNING")
    responses: list[requests.Response] = []
    downloader = pooch.HTTPDownloader(
        progressbar=True,
        timeout=_CONNECT_AND_READ_SECONDS,
        hooks={"response": lambda response, **_: responses.append(response)},
    )
    try:
        _create_shared_folder(path.parent)
        pooch.retrieve(url, sha256, path.name, path.parent, downloader=downloader)
    except requests.HTTPError:
        return _refusal(responses[-1])
    except requests.RequestException as error:
        return _network_failure(error, urlsplit(url).netloc)
    except OSError as error:
        # requests has no class for this error.
        if "certificate bundle" in str(error):
            return Failure(f"{error}. Correct or unset REQUESTS_CA_BUNDLE and CURL_CA_BUNDLE")
        return Failure(f"cannot write to {path.parent}: {error.strerror or 'permission denied'}")
    except ValueError:
        if responses and "html" in responses[-1].headers.get("Content-Type", "").lower():
            return Failure(f"a web page came instead. {_PROXY_ADVICE}", wrong_checksum=True)
        return Failure(url, wrong_checksum=True)
    finally:
        for response in responses:
            response.close()
    # A temporary file is private to its owner, and stays so when it is renamed.
    _allow(path, 0o044)
    return None


def _refusal(response: requests.Response) -> Failure:
    cause = f"the server answered {response.status_code} {response.reason}"
    if response.status_code in _PROXY_STATUSES:
        return Failure(f"{cause}. {_PROXY_ADVICE}")
    try:
        wait = math.ceil(Retry().parse_retry_after(response.headers.get("Retry-After", "0")))
    except (InvalidHeader, ValueError, OverflowError):
        wait = 0
    return Failure(cause, passing=response.status_code in _PASSING_STATUSES, wait=wait)


def _network_failure(error: requests.RequestException, host: str) -> Failure:
    # requests wraps this error only when it could not set up the connection.
    if error.args and isinstance(error.args[0], MaxRetryError):
        cause = f"no connection to {host}"
        if isinstance(error, requests.exceptions.SSLError):
            cause = f"no secure connection to {host}. {_PROXY_ADVICE}"
        elif isinstance(error, requests.exceptions.ProxyError):
            cause = f"{cause}. {_PROXY_ADVICE}"
        return Failure(cause, passing=True, no_connection=True)
    if isinstance(error, _BROKEN_TRANSFERS):
        return Failure("the transfer stalled or was cut off", passing=True)
    return Failure(str(error))


def _create_shared_folder(folder: Path) -> None:
    """Folders that exist keep the permissions that their owner gave them."""
    # The user's cache holds other programs' files too, so it is not ours to share.
    if folder.is_relative_to(cache := pooch.os_cache("epitravel")):
        cache.parent.mkdir(parents=True, exist_ok=True)
    for each in [*reversed(folder.parents), folder]:
        if not each.exists():
            each.mkdir(exist_ok=True)
            _allow(each, 0o055)


def _allow(path: Path, permissions: int) -> None:
    # Some network drives have no permissions to set.
    with suppress(OSError):
        path.chmod(path.stat().st_mode | permissions)
