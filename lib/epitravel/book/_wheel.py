"""The library as a wheel, which the site carries for its notebooks to install."""

from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

from wheel.wheelfile import WheelFile

from epitravel._paths import BOOK, CHAPTERS, PACKAGE
from epitravel.book.cells import public_source
from epitravel.book.notebooks import wheel_name

# Named by kind, so that the site publishes no other file that an author keeps in these folders.
_LIBRARY = ("**/*.py", "**/*.css", "**/*.js", "py.typed")
_BOOK = (
    "_config.yml", "_toc.yml", "chapters/*.md", "data/sources.toml", "data/claims.csv",
    "data/reproduction.csv", "data/examples/*.csv", "data/published/*.csv",
)  # fmt: skip
_TAGS = "Wheel-Version: 1.0\nGenerator: epitravel\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write_wheel(folder: Path) -> Path:
    """Pack the library that is running, since an installed one has no project to build from."""
    installed, target = distribution("epitravel"), folder / wheel_name()
    with WheelFile(target, "w") as wheel:
        for name, content in sorted(_contents()):
            wheel.writestr(f"epitravel/{name}", content)
        for name in ("METADATA", "entry_points.txt", "licenses/LICENSE"):
            wheel.writestr(f"{wheel.dist_info_path}/{name}", installed.read_text(name) or "")
        wheel.writestr(f"{wheel.dist_info_path}/WHEEL", _TAGS)
    return target


def _contents() -> Iterator[tuple[str, bytes]]:
    for pattern in _LIBRARY:
        for path in PACKAGE.glob(pattern):
            if not path.is_relative_to(PACKAGE / "_bundle"):
                yield path.relative_to(PACKAGE).as_posix(), path.read_bytes()
    for pattern in _BOOK:
        for path in BOOK.glob(pattern):
            yield f"_bundle/{path.relative_to(BOOK).as_posix()}", path.read_bytes()
    # The site is public, so these go without their model answers.
    for chapter in CHAPTERS.glob("*.py"):
        yield f"_bundle/chapters/{chapter.name}", public_source(chapter).encode()
