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


def pins(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    pairs = [line.split()[0].split("==") for line in lines if "==" in line]
    return [(canonicalize_name(name), version) for name, version in pairs]


IN_A_NOTEBOOK = declared(PROJECT["dependencies"] + EXTRAS["notebook"])
# All that `make book` installs.
DECLARED = IN_A_NOTEBOOK | declared(EXTRAS["site"])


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


def test_every_dependency_has_a_bound_that_its_pins_meet():
    pinned = pins(BOOK / "requirements.txt")
    for name, allowed in (DECLARED | declared(EXTRAS["book"])).items():
        if name != "epitravel":
            versions = [version for package, version in pinned if package == name]
            assert len(allowed) > 0 and versions and all(map(allowed.contains, versions)), name


def test_a_notebook_accepts_colabs_versions():
    shared = [pin for pin in pins(BOOK / ".ci" / "colab.txt") if pin[0] in IN_A_NOTEBOOK]
    refused = [name for name, version in shared if not IN_A_NOTEBOOK[name].contains(version)]
    assert "pandas" in dict(shared) and refused == []


def test_each_extra_builds_on_the_last():
    assert "epitravel[notebook]" in EXTRAS["site"] and "epitravel[site]" in EXTRAS["book"]
    assert declared(EXTRAS["book"]).keys() - DECLARED.keys() == {"jupyterlab"}
