"""Where the book's own files are: the checkout, or their copy inside an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
BOOK = PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parents[1]
CHAPTERS = BOOK / "chapters"
DATA = BOOK / "data"
STATIC = PACKAGE / "display" / "static"
# Relative to the working folder.
DEFAULT_SITE = Path("_build", "html")
