import ast
import importlib
import re

import pytest

from epitravel._paths import BOOK, CHAPTERS, PACKAGE

LAYERS = [
    "errors", "_paths", "_csv", "_building", "_findings", "_stills", "tidy", "models", "reader",
    "datasets", "papers", "display", "report", "book", "cli",
]  # fmt: skip


def own_imports(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    return [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("epitravel")
    ]


def is_public_module(name):
    path = PACKAGE.parent.joinpath(*name.split("."))
    return "._" not in name and (path.is_dir() or path.with_suffix(".py").exists())


@pytest.mark.parametrize("layer", LAYERS[LAYERS.index("tidy") :])
def test_imports_point_one_way(layer):
    used = {
        node.module.split(".")[1]
        for path in (PACKAGE / layer).rglob("*.py")
        for node in own_imports(path)
    }
    assert used and used <= set(LAYERS[: LAYERS.index(layer) + 1])
    if layer in ("tidy", "models"):
        assert used <= {"errors", "tidy", "models"}


@pytest.mark.parametrize("chapter", sorted(CHAPTERS.glob("*.py")), ids=lambda path: path.stem)
def test_chapters_use_public_names_only(chapter):
    """Readers keep their copies of the chapters, so all that those call has to stay."""
    text = chapter.read_text(encoding="utf-8")
    modules = {alias: name for name, alias in re.findall(r"import (epitravel\S*) as (\w+)", text)}
    for node in own_imports(chapter):
        for alias in node.names:
            if is_public_module(name := f"{node.module}.{alias.name}"):
                modules[alias.asname or alias.name] = name
            else:
                assert alias.name in importlib.import_module(node.module).__all__
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in modules:
            assert node.attr in importlib.import_module(modules[node.value.id]).__all__


def test_no_page_imports_what_the_builds_cache_ignores():
    for path in [PACKAGE / "__init__.py", *CHAPTERS.glob("*.py")]:
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"^\s*(from|import) epitravel\.(cli|book)", text, re.M), path.name


def test_links_in_the_docs_resolve():
    for page in [BOOK / "README.md", *(BOOK / "docs").glob("*.md")]:
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
