"""Building the site, from a checkout or from an installed package."""

import gc
import hashlib
import os
import shutil
import sys
from pathlib import Path

import pooch
from jupyter_book.sphinx import build_sphinx
from sphinx.util.console import nocolor

from epitravel._paths import BOOK, DEFAULT_SITE
from epitravel.datasets.sources import UnavailableError, fetch_sources
from epitravel.errors import InputError

_MARKER = ".buildinfo"


def build_site(out: Path, url: str = "") -> bool:
    """Build into `out`, which must be new, empty or an earlier site. Return whether it worked.

    `url` is where the site will be published, for its notebooks to install the library from.
    """
    out = out.resolve()
    in_place = out == DEFAULT_SITE.resolve()
    if not in_place and out.exists() and any(out.iterdir()) and not (out / _MARKER).exists():
        raise InputError(
            f"{out} holds files that are not a built site; choose a new or empty folder"
        )
    # Sphinx leaves working files beside its output, which is welcome in _build only.
    work = (
        out.parent
        if in_place
        else pooch.os_cache("epitravel") / "builds" / hashlib.sha256(bytes(out)).hexdigest()[:16]
    )
    # A corrupt file gets one plain message here, where Sphinx would add a traceback.
    why_simulated = _fetch_or_explain()
    # That was the one attempt at downloading.
    os.environ["EPITRAVEL_OFFLINE"] = "1"
    if not sys.stdout.isatty():
        nocolor()
    # Sphinx keeps most of what it makes, so frequent collections only cost time.
    gc.set_threshold(100_000)
    status = build_sphinx(
        BOOK,
        work / "html",
        noconfig=True,
        path_config=BOOK / "_config.yml",
        confoverrides={
            "external_toc_path": str(BOOK / "_toc.yml"),
            "latex_individualpages": False,
            "epitravel_url": url,
        },
        warningiserror=True,
    )
    if status == 0 and not in_place:
        shutil.copytree(work / "html", out, dirs_exist_ok=True)
    # Last, so that Sphinx's output does not bury it.
    if why_simulated:
        print(f"Some pages use simulated data:\n{why_simulated}", file=sys.stderr)
    return status == 0


def _fetch_or_explain() -> str:
    """Fetch the source files. Return which cannot be had and why, or nothing if all are there."""
    try:
        fetch_sources()
    except UnavailableError as error:
        return str(error)
    return ""
