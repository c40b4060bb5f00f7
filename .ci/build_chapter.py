"""Build one chapter in a scratch folder, on any system. Usage: python .ci/build_chapter.py NAME."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from epitravel._paths import BOOK

# The chapter's links to other pages have no target here.
NO_LINKS = "  config:\n    suppress_warnings: [myst.domains, myst.xref_missing]\n"


def build(name: str, scratch: Path) -> str:
    toc, config = scratch / "toc.yml", scratch / "config.yml"
    toc.write_text(f"format: jb-book\nroot: chapters/{name}\n", encoding="utf-8")
    settings = (BOOK / "_config.yml").read_text(encoding="utf-8")
    config.write_text(settings.replace("  config:\n", NO_LINKS), encoding="utf-8")
    jupyter_book = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    options = [f"--toc={toc}", f"--config={config}", f"--path-output={scratch}"]
    subprocess.run([*jupyter_book, "build", str(BOOK), *options], check=True)
    return (scratch / "_build" / "html" / "chapters" / f"{name}.html").read_text(encoding="utf-8")


if __name__ == "__main__":
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        if 'class="explorer' not in build(sys.argv[1], Path(folder)):
            sys.exit("the page has no explorer")
