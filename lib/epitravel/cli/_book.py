"""The commands that build the book, hand it out, and check it."""

import argparse
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from epitravel._building import skip_slow_address_checker
from epitravel._paths import CHAPTERS, DEFAULT_SITE, PACKAGE
from epitravel.datasets.sources import HOW_TO_FETCH, data_folder, fetch_sources
from epitravel.errors import InputError, notify


def add_commands(commands: argparse._SubParsersAction) -> None:
    def add(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary.capitalize() + ".")

    build = add("build", "build the site")
    build.add_argument(
        "--out",
        type=Path,
        default=DEFAULT_SITE,
        metavar="DIR",
        help="where to put it (default: %(default)s)",
    )
    build.add_argument(
        "--url",
        type=_site_address,
        metavar="ADDRESS",
        help="where the site will be published; its notebooks then install the library from there",
    )
    build.set_defaults(run=_build)
    init = add("init", "copy the chapters out as notebooks, overwriting nothing")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--student", action="store_true", help="leave the solutions out")
    init.set_defaults(run=_init)
    lab = add("lab", "pair a checkout's chapters with notebooks and open JupyterLab")
    lab.add_argument(
        "jupyter", nargs="*", metavar="OPTION", help="passed to JupyterLab; put -- first"
    )
    lab.set_defaults(run=_lab)
    add("fetch", "download and verify the source files").set_defaults(run=_fetch)
    add("check", "recompute every published number").set_defaults(run=_check)


def _site_address(text: str) -> str:
    if not re.fullmatch(r"(https?://[^/?#@\s]+|file://[^/?#@\s]*(?=/))(/[^?#]*)?", text):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not the address of a folder, such as https://example.org/outbreaks. "
            "It must start with https://, http:// or file://, and hold no ?, # or password"
        )
    return quote(text.removesuffix("/index.html").rstrip("/"), safe="/:%@[]")


def _require_book_extra() -> None:
    if not all(map(find_spec, ("jupyter_book", "jupytext", "altair"))):
        raise InputError(
            "this command needs the book extra: install again with [book] after the path, "
            'as in pip install ".[book]"'
        )


def _build(options: argparse.Namespace) -> None:
    _require_book_extra()
    skip_slow_address_checker()
    from epitravel.book._kernels import kernel_server

    # The pages' libraries load on one core while Sphinx loads on another.
    with kernel_server():
        from epitravel.book.site import build_site

        if not build_site(options.out, options.url or ""):
            raise SystemExit(1)
    print(f"Open {options.out / 'index.html'}", file=sys.stderr)


def _init(options: argparse.Namespace) -> None:
    _require_book_extra()
    from epitravel.book.notebooks import copy_out

    written = copy_out(options.folder, student=options.student)
    print(
        f"Wrote {len(written)} files. Run `jupyter lab` in {options.folder} and open intro.ipynb.",
        file=sys.stderr,
    )


def _lab(options: argparse.Namespace) -> None:
    _require_book_extra()
    from epitravel.book.notebooks import pair_notebooks

    if CHAPTERS.is_relative_to(PACKAGE):
        raise InputError("this is not a checkout; copy the notebooks out with `epitravel init DIR`")
    pair_notebooks(CHAPTERS)
    raise SystemExit(
        subprocess.call([sys.executable, "-m", "jupyterlab", *options.jupyter], cwd=CHAPTERS)
    )


def _fetch(_: argparse.Namespace) -> None:
    print(f"{len(fetch_sources())} files verified in {data_folder()}", file=sys.stderr)


def _check(_: argparse.Namespace) -> pd.DataFrame:
    from epitravel.papers.scorecard import is_complete, scorecard
    from epitravel.papers.sheet import COLUMNS

    scores = scorecard()
    if not is_complete(scores):
        notify(
            f"source files are missing, so the numbers that need them get 'no data'. {HOW_TO_FETCH}"
        )
    return scores[COLUMNS]
