"""The buttons at the head of a page, which download its notebook or open it on a host."""

import filecmp
import json
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

from docutils import nodes
from sphinx.application import Sphinx

from epitravel.book.cells import public_source
from epitravel.book.notebooks import standalone_notebook

# Colab opens only notebooks that are in a repository; .github/workflows/pages.yml puts them there.
COLAB_BRANCH = "colab-notebooks"
# Where .binder/postBuild writes them.
BINDER_FOLDER = "course"
# Jupyter Book fills this in where _config.yml names none.
_NO_REPOSITORY = "https://github.com/executablebooks/jupyter-book"


def offer_downloads(
    app: Sphinx, name: str, _: str, context: dict[str, Any], tree: nodes.document | None
) -> None:
    if tree is None or (chapter := Path(app.env.doc2path(name))).suffix != ".py":
        return
    notebook = standalone_notebook(chapter, public=True, site=app.config.epitravel_url)
    (target := Path(app.outdir, "_sources", f"{name}.ipynb")).parent.mkdir(
        parents=True, exist_ok=True
    )
    target.write_text(notebook, encoding="utf-8")
    context["ipynb_source"] = f"{name}.ipynb"
    # A page opened from a folder can save no file but one that a script hands it; see book.js.
    files = {target.name: notebook, chapter.name: public_source(chapter)}
    target.with_suffix(".js").write_text(f"offerFiles({json.dumps(files)});\n", encoding="utf-8")


def remove_model_answers(app: Sphinx) -> None:
    """Sphinx has copied each changed chapter whole for its download button."""
    for copy in (sources := Path(app.outdir, "_sources")).rglob("*.py"):
        chapter = Path(app.srcdir) / copy.relative_to(sources)
        if chapter.exists() and filecmp.cmp(chapter, copy, shallow=False):
            copy.write_text(public_source(chapter), encoding="utf-8")


def offer_hosts(
    app: Sphinx, name: str, _: str, context: dict[str, Any], tree: nodes.document | None
) -> None:
    """The theme's own launch buttons would point at the chapter's text, which is no notebook."""
    if "ipynb_source" not in context:
        return
    theme = app.config.html_theme_options
    links = launch_links(
        Path(context["ipynb_source"]).name,
        theme.get("repository_url") or "",
        theme.get("repository_branch") or "main",
        installs_itself=bool(app.config.epitravel_url),
    )
    buttons = [
        {"type": "link", "text": host, "tooltip": f"Open in {host}", "url": url}
        for host, url in links.items()
    ]
    if buttons:
        menu = {"icon": "fas fa-rocket", "tooltip": "Run this page", "label": "launch-buttons"}
        context["header_buttons"].insert(0, menu | {"type": "group", "buttons": buttons})


def launch_links(
    notebook: str, repository: str, branch: str, *, installs_itself: bool
) -> dict[str, str]:
    """Return the address of the notebook on each host that can run it."""
    if repository in ("", _NO_REPOSITORY):
        return {}
    parts = urlsplit(repository)
    project, on_github = parts.path.strip("/").removesuffix(".git"), parts.netloc == "github.com"
    links = {}
    if on_github and installs_itself:
        links["Colab"] = (
            f"https://colab.research.google.com/github/{project}/blob/{COLAB_BRANCH}/{notebook}"
        )
    source = f"gh/{project}" if on_github else f"git/{quote(repository, safe='')}"
    links["Binder"] = (
        f"https://mybinder.org/v2/{source}/{quote(branch, safe='')}"
        f"?urlpath=lab/tree/{BINDER_FOLDER}/{notebook}"
    )
    return links
