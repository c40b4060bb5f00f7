"""The Sphinx extension that makes the site self-contained, strict and up to date."""

import shutil
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from epitravel._building import written_once
from epitravel._paths import STATIC
from epitravel._stills import draw_stills
from epitravel.book._buttons import offer_downloads, offer_hosts, remove_model_answers
from epitravel.book._example_report import add_example_report
from epitravel.book._wheel import write_wheel
from epitravel.book.execution import execute_chapters, fingerprint, site_fingerprint
from epitravel.datasets.sources import HOW_TO_FETCH, data_folder, missing_sources

_LOGGER = logging.getLogger(__name__)
_MATHJAX = "tex-svg-full.js"


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("epitravel_fingerprint", "", "env")
    app.add_config_value("epitravel_url", "", "html")
    app.connect("config-inited", _configure)
    app.connect("builder-inited", _copy_mathjax)
    app.connect("env-before-read-docs", _execute)
    # Before the theme, which builds its download menu from the context.
    app.connect("html-page-context", offer_downloads, priority=400)
    app.connect("html-page-context", offer_hosts, priority=600)
    app.connect("html-page-context", partial(_share_contents, {}), priority=400)
    app.connect("html-page-context", _draw_stills)
    app.connect("html-page-context", _choose_scripts, priority=900)
    app.connect("build-finished", _finish)
    # The theme's icons are all in the page from the start, and watching for more slows a redraw.
    app.add_js_file(None, body="window.FontAwesomeConfig = {observeMutations: false};")
    app.add_js_file("book.js")
    app.add_css_file("outputs.css")
    app.add_css_file("book.css")
    return {"parallel_read_safe": True}


def _configure(app: Sphinx, config: Config) -> None:
    # So that a plain `jupyter-book build .` is as strict as `make book`.
    app.warningiserror = True
    missing = missing_sources()
    app.epitravel_missing = missing  # type: ignore[attr-defined]
    _report_missing(missing)
    of_pages = fingerprint(missing)
    config.epitravel_fingerprint = site_fingerprint(of_pages)
    # The real and the simulated build keep their pages side by side, and share the rest.
    common = Path(app.outdir).parent / ".jupyter_cache" / fingerprint([])
    for outdated in set(common.parent.glob("*")) - {common}:
        shutil.rmtree(outdated, ignore_errors=True)
    config.nb_execution_cache_path = str(common / of_pages)
    config.html_static_path += [str(STATIC), str(Path(__file__).parent / "static")]
    config.mathjax_path = _MATHJAX


def _common_cache(app: Sphinx) -> Path:
    folder = Path(app.config.nb_execution_cache_path).parent / "common"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _copy_mathjax(app: Sphinx) -> None:
    packaged = f"sphinx-mathjax-offline/static/mathjax/{_MATHJAX}"
    (static := Path(app.outdir, "_static")).mkdir(parents=True, exist_ok=True)
    shutil.copy2(str(distribution("sphinx-mathjax-offline").locate_file(packaged)), static)


def _copy_vega(app: Sphinx) -> None:
    if not (script := _common_cache(app) / "vega.js").exists():
        # The plotting libraries take seconds to load, and a rebuild seldom needs them here.
        from epitravel.display._widget import chart_script

        with written_once(script) as draft:
            draft.write_text(chart_script(), encoding="utf-8")
    shutil.copy2(script, Path(app.outdir, "_static"))


def _execute(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    chapters = [path for name in docnames if (path := Path(env.doc2path(name))).suffix == ".py"]
    cache, timeout = app.config.nb_execution_cache_path, app.config.nb_execution_timeout
    execute_chapters(chapters, cache, timeout, common=_common_cache(app))


def _share_contents(
    known: dict[tuple[int, str], str],
    app: Sphinx,
    name: str,
    _: str,
    context: dict[str, Any],
    tree: nodes.document | None,
) -> None:
    """List the book's contents once for all the pages of source code that are equally deep."""
    if not name.startswith("_modules/"):
        return
    list_contents = context["toctree"]

    def shared(**options: Any) -> str:
        if (key := (name.count("/"), repr(options))) not in known:
            known[key] = list_contents(**options)
        return known[key]

    context["toctree"] = shared


def _draw_stills(
    app: Sphinx, name: str, _: str, context: dict[str, Any], tree: nodes.document | None
) -> None:
    if "body" in context:
        context["body"] = draw_stills(context["body"])


def _choose_scripts(
    app: Sphinx, name: str, _: str, context: dict[str, Any], tree: nodes.document | None
) -> None:
    # Thebe is not used, and its inline script throws when it is included twice.
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body', '')}".lower()
    ]
    if 'class="explorer' in context.get("body", ""):
        _copy_vega(app)
        app.add_js_file("vega.js", loading_method="defer")
        app.add_js_file("explorer.js", loading_method="defer")


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        remove_model_answers(app)
        write_wheel(Path(app.outdir, "_static"))
        if "chapters/report" in app.env.found_docs:
            cache = Path(app.config.nb_execution_cache_path, app.config.epitravel_fingerprint)
            add_example_report(cache, Path(app.outdir, "_static"))
        _report_missing(app.epitravel_missing)  # type: ignore[attr-defined]


def _report_missing(missing: list[str]) -> None:
    if missing:
        _LOGGER.info(
            "\nSIMULATED DATA: %d source file(s) are missing from %s, so the pages that need them "
            "use a simulated outbreak. %s\n",
            len(missing),
            data_folder(),
            HOW_TO_FETCH,
        )
