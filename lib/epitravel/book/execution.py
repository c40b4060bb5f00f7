"""Running the chapters side by side, into a cache that knows when it is out of date."""

import hashlib
import os
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from importlib.metadata import distributions
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from jupyter_cache.executors.utils import ExecutionResult, single_nb_execution
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from sphinx.errors import SphinxError
from sphinx.util import logging
from traitlets.config import Config

from epitravel._building import BUILDING, COMMON_RESULTS, RESULTS
from epitravel._paths import DATA, PACKAGE
from epitravel.book._kernels import ONE_CORE, kernel_manager, kernel_server
from epitravel.book.cells import read_for_site

_LOGGER = logging.getLogger(__name__)
# Each kernel gets one core, and the downloads have already been tried.
_KERNEL_ENVIRONMENT = ONE_CORE | {BUILDING: "1", "EPITRAVEL_OFFLINE": "1"}
# A socket's path holds about 100 bytes, and its own folder and name take some of them.
_LONGEST_SOCKET_FOLDER = 70
# No page imports these, and of `book` only the files that run a page can change its output.
_BEYOND_PAGES = ("__main__.py", "cli", "book")
_RUNNING_PAGES = ("cells.py", "execution.py", "_kernels.py", "_kernel_server.py")


class ChapterError(SphinxError):
    category = "A chapter failed"


def fingerprint(missing_sources: list[str]) -> str:
    """Digest all that a chapter's output depends on besides its own text, which the cache sees."""
    # Every installed package counts, since an indirect dependency can change a figure too.
    versions = sorted({f"{package.name}=={package.version}" for package in distributions()})
    library = filter(_reaches_pages, [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("static/*")])
    return _digest([sys.version, *versions, *missing_sources], [*library, *DATA.rglob("*.*")])


def site_fingerprint(of_pages: str) -> str:
    """Add the code that makes a site of the pages' outputs, which an edit to it leaves valid."""
    return _digest([of_pages], [*PACKAGE.glob("book/*.py"), *PACKAGE.glob("report/*.*")])


def _reaches_pages(path: Path) -> bool:
    room = path.relative_to(PACKAGE).parts[0]
    return room not in _BEYOND_PAGES or (room == "book" and path.name in _RUNNING_PAGES)


def _digest(words: list[str], files: list[Path]) -> str:
    digest = hashlib.sha256(" ".join(words).encode())
    for path in sorted(files):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def execute_chapters(
    chapters: list[Path], cache_folder: str, timeout: int, *, common: Path | None = None
) -> None:
    """Run the chapters that the cache lacks. `common` keeps results that need no data file."""
    cache = get_cache(cache_folder)
    pending = {path: read_for_site(path.read_text(encoding="utf-8")) for path in chapters}
    for path in chapters:
        with suppress(KeyError):
            cache.match_cache_notebook(pending[path])
            del pending[path]
    if not pending:
        return
    results = Path(cache_folder, "results")
    os.environ.update(_KERNEL_ENVIRONMENT)
    os.environ.update({RESULTS: str(results), COMMON_RESULTS: str(common or results)})
    _LOGGER.info("running %d chapter(s)", len(pending))
    cores = min(os.cpu_count() or 1, 4)
    with kernel_server() as server, ThreadPoolExecutor(cores) as pool:
        manager = kernel_manager(server)
        runs = {
            pool.submit(_run, notebook, path.parent, timeout, manager): path
            for path, notebook in pending.items()
        }
        for finished, run in enumerate(as_completed(runs), start=1):
            path, result = runs[run], run.result()
            outputs = [output for cell in result.nb.cells for output in cell.get("outputs", [])]
            complaints = [output.text for output in outputs if output.get("name") == "stderr"]
            if result.err or complaints:
                pool.shutdown(cancel_futures=True)
                raise ChapterError(f"{path}:\n{result.err or ''.join(complaints)}")
            cache.cache_notebook_bundle(
                CacheBundleIn(result.nb, str(path)), check_validity=False, overwrite=True
            )
            _LOGGER.info("[%d/%d] ran %s in %.0f s", finished, len(runs), path.name, result.time)


def _run(notebook: NotebookNode, folder: Path, timeout: int, manager: type) -> ExecutionResult:
    too_long = os.name == "posix" and len(os.fsencode(gettempdir())) > _LONGEST_SOCKET_FOLDER
    with TemporaryDirectory(dir="/tmp" if too_long else None) as private:
        # Private sockets, where they exist, keep kernels that start together from sharing a port.
        sockets = {"transport": "ipc", "ip": f"{private}/kernel"} if os.name == "posix" else {}
        config = Config({"KernelManager": sockets})
        try:
            return single_nb_execution(
                notebook, str(folder), timeout, False, config=config, kernel_manager_class=manager
            )
        except DeadKernelError:
            death = DeadKernelError("Its kernel died, perhaps for lack of memory.")
            return ExecutionResult(notebook, str(folder), 0, death, None)
