"""The lessons as one PDF: the built pages are joined into one, and Chromium prints it."""

import argparse
import html
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from epitravel._paths import DEFAULT_SITE
from epitravel.errors import EpitravelError, InputError

_BROWSERS = (
    "chromium", "chromium-browser", "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)  # fmt: skip
_OPTIONS = (
    "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--no-pdf-header-footer",
    "--generate-pdf-document-outline",
    # This waits for MathJax.
    "--virtual-time-budget=60000",
)  # fmt: skip
_PATIENCE_SECONDS = 600
_ARTICLE = re.compile(r'<article class="bd-article">(.*)</article>', re.S)


def write_pdf(site: Path, out: Path, browser: str | None = None) -> None:
    """Print the opening page, the lessons, the glossary and the references of a built site."""
    program = next(filter(None, map(shutil.which, [browser] if browser else _BROWSERS)), None)
    if not program:
        raise InputError(
            f"found no {browser or 'Chromium or Chrome'}. Install one, or give its path with "
            "--browser (make pdf CHROMIUM=PATH)"
        )
    document = joined_pages(site)
    # Beside the result, since a confined browser may be unable to see the system's own folder.
    out.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=out.resolve().parent, ignore_cleanup_errors=True) as scratch:
        page, draft = Path(scratch, "book.html"), Path(scratch, "book.pdf")
        page.write_text(document, encoding="utf-8")
        command = [program, *_OPTIONS, f"--user-data-dir={scratch}", f"--print-to-pdf={draft}"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")
        done = subprocess.run(
            [*command, page.as_uri()], capture_output=True, timeout=_PATIENCE_SECONDS
        )
        if not draft.exists():
            raise InputError(f"{program} wrote no PDF: {done.stderr.decode(errors='replace')}")
        draft.replace(out)


def joined_pages(site: Path) -> str:
    """Return the first lesson's page, with every printed page's article in place of its own."""
    folder = site.resolve() / "chapters"
    if not (lessons := sorted(folder.glob("[1-9]-*.html"))):
        raise InputError(f"{site} holds no built lessons; run `epitravel build` first")
    paths = [folder / "intro.html", *lessons, folder / "glossary.html", folder / "references.html"]
    pages = {path.stem: path.read_text(encoding="utf-8") for path in paths if path.exists()}
    articles = "".join(_chapter(name, page, list(pages)) for name, page in pages.items())
    shell = pages[lessons[0].stem]
    head = shell[: shell.index("</head>")]
    # With no script to start them, the explorers show their still pictures.
    head = re.sub(r"<script[^>]*/(vega|explorer)\.js[^>]*></script>", "", head)
    head = re.sub(r"<title>.*&#8212; ", "<title>", head)
    head = head.replace('="../', f'="{site.resolve().as_uri()}/')
    head += "<style>@page { size: A4 }</style>"
    return f'{head}</head><body><article class="bd-article">{articles}</article></body></html>'


def _chapter(name: str, page: str, printed: list[str]) -> str:
    """Return a page's article, with names of its own for its sections and a running head."""

    def relink(link: re.Match[str]) -> str:
        target, _, section = link[2].partition("#")
        if re.match("https?:", target):
            return link[0]
        target = target.removesuffix(".html") or name
        return f'{link[1]} href="#{target}-{section}"' if target in printed else link[1]

    article = _ARTICLE.findall(page)[0]
    article = re.sub(r'(<section\b[^>]*? id=")', rf"\g<1>{name}-", article)
    article = re.sub(r'<a class="headerlink".*?</a>', "", article)
    article = re.sub(r'(<a\b[^>]*?) href="([^"]*)"', relink, article)
    title = html.unescape(re.findall("<h1>(.*?)</h1>", article)[0])
    running_head = f"@top-center {{ content: {json.dumps(title, ensure_ascii=False)} }}"
    return (
        f"<style>@page page-{name} {{ {running_head} }}</style>"
        f'<div id="{name}-" style="page: page-{name}">{article}</div>'
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m epitravel.book.pdf", description=__doc__)
    parser.add_argument("--site", type=Path, default=DEFAULT_SITE, metavar="DIR")
    parser.add_argument(
        "--out", type=Path, default=DEFAULT_SITE.parent / "how-outbreaks-travel.pdf", metavar="FILE"
    )
    parser.add_argument("--browser", metavar="PATH", help="Chromium, Chrome or Edge")
    options = parser.parse_args()
    try:
        write_pdf(options.site, options.out, options.browser)
    except (EpitravelError, OSError, subprocess.TimeoutExpired) as error:
        parser.exit(2, f"error: {error}\n")
    print(f"Wrote {options.out}", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
