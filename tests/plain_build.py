"""`jupyter-book build .` in a process of its own, forked from one that has done the imports."""

import multiprocessing
import os
import sys
from subprocess import CompletedProcess
from tempfile import NamedTemporaryFile

PRELOADED = [
    "epitravel.book.extension", "jupyter_book.cli.main", "jupyter_book.sphinx",
    "myst_nb.sphinx_ext", "sphinx_book_theme",
]  # fmt: skip
PROCESSES = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
PROCESSES.set_forkserver_preload(PRELOADED)


def jupyter_book_build(folder):
    with NamedTemporaryFile("r", encoding="utf-8") as errors:
        build = PROCESSES.Process(target=_build, args=(folder, dict(os.environ), errors.name))
        build.start()
        build.join()
        return CompletedProcess("jupyter-book", build.exitcode, stderr=errors.read())


def _build(folder, environment, errors):
    from jupyter_book.cli.main import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(os.open(errors, os.O_WRONLY), 2)
    main(["build", "."])
