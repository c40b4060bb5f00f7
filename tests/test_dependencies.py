import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from epitravel._paths import BOOK, CHAPTERS, PACKAGE

PROJECT = tomllib.loads((BOOK / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def declared(requirements):
    return {canonicalize_name(each.name): each.specifier for each in map(Requirement, requirements)}


# All that `make book` installs.
DECLARED = declared(PROJECT["dependencies"] + EXTRAS["site"])


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module


def test_every_imported_package_is_declared():
    paths = [*PACKAGE.rglob("*.py"), *CHAPTERS.glob("*.py")]
    imported = {module.split(".")[0] for path in paths for module in imported_modules(path)}
    providers = packages_distributions()
    undeclared = {
        module
        for module in imported - sys.stdlib_module_names - {"epitravel"}
        if not DECLARED.keys() & set(map(canonicalize_name, providers.get(module, [module])))
    }
    assert "numpy" in imported and undeclared == set()


def test_every_dependency_has_a_bound_that_its_pin_meets():
    lines = (BOOK / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(line.split()[0].split("==") for line in lines if "==" in line)
    for name, allowed in (DECLARED | declared(EXTRAS["book"])).items():
        assert name == "epitravel" or (len(allowed) > 0 and allowed.contains(pins[name])), name


def test_the_book_extra_is_the_site_and_jupyterlab():
    assert "epitravel[site]" in EXTRAS["book"]
    assert declared(EXTRAS["book"]).keys() - DECLARED.keys() == {"epitravel", "jupyterlab"}
