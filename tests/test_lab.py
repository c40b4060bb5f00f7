"""A paired chapter in real JupyterLab."""

import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from epitravel import Epidemic
from epitravel._paths import CHAPTERS
from epitravel.book.notebooks import pair_notebooks, standalone_notebook
from epitravel.models.arrival import arrival_time

pytestmark = pytest.mark.slow
PATIENCE_MS = 90_000


def wait_for(found):
    for _ in range(600):
        if result := found():
            return result
        time.sleep(0.1)
    pytest.fail("waited a minute in vain")


def finish(page, promise):
    """Unlike `evaluate`, this gives up if a dialog blocks the promise."""
    page.evaluate(f"() => {{ window.done = false; {promise}.then(() => window.done = true) }}")
    page.wait_for_function("window.done")


@pytest.fixture
def lab(tmp_path, browser):
    folder, home = tmp_path / "chapters", tmp_path / "jupyter"
    folder.mkdir()
    shutil.copy(CHAPTERS / "2-hossain.py", folder)
    pair_notebooks(folder)
    private = dict.fromkeys(
        ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"), str(home)
    )
    options = [
        "--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly", "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]  # fmt: skip
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=folder, env=os.environ | private
    ) as server:
        context = browser.new_context(viewport={"width": 1300, "height": 900})
        try:
            wait_for(lambda: list(home.glob("jpserver-*-open.html")))
            about = json.loads(next(home.glob("jpserver-*.json")).read_text())
            context.route(re.compile(r"^https?://(?!127\.0\.0\.1)"), lambda route: route.abort())
            yield (
                context.new_page(),
                f"{about['url']}lab/tree/2-hossain.ipynb?token={about['token']}",
                folder,
            )
        finally:
            context.close()
            server.terminate()


def test_a_chapter_runs_its_slider_moves_and_a_save_updates_the_source(lab):
    page, address, folder = lab
    page.set_default_timeout(PATIENCE_MS)
    time.sleep(1)
    page.goto(address)
    notebook = "jupyterapp.shell.currentWidget"
    page.wait_for_function(
        f"window.jupyterapp && {notebook}?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    finish(page, "jupyterapp.commands.execute('notebook:run-all-cells')")
    cells = page.evaluate(f"{notebook}.model.toJSON().cells")
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert all(cell["execution_count"] for cell in code)
    outputs = [out for cell in code for out in cell["outputs"]]
    assert not [
        out for out in outputs if out["output_type"] == "error" or out.get("name") == "stderr"
    ]

    position = next(n for n, cell in enumerate(cells) if "def border_view" in cell["source"])
    finish(page, f"{notebook}.content.scrollToItem({position}, 'start')")
    explorer = page.locator(".explorer", has_text="Figure 2.1")
    readout, dot = explorer.locator(".readout"), explorer.locator("svg.marks .mark-symbol path")
    expect(readout).to_contain_text("day 15.6", timeout=PATIENCE_MS)
    start = dot.get_attribute("transform")
    explorer.locator(".noUi-handle").first.press("ArrowRight")
    later = f"day {arrival_time(Epidemic(2.92, 200, border_control=0.05), 0.001):.1f}"
    expect(readout).to_contain_text(later, timeout=PATIENCE_MS)
    expect(dot).not_to_have_attribute("transform", start, timeout=PATIENCE_MS)
    readout.evaluate("""e => { window.said = [];
        new MutationObserver(() => said.push(e.textContent))
            .observe(e, {childList: true, subtree: true}) }""")
    explorer.locator(".widget-play button").first.click()
    expect(readout).to_contain_text("a gain of 20.0 days", timeout=PATIENCE_MS)
    assert "day 15.6" in page.evaluate("said[0]"), "Play starts from the beginning"

    assert page.locator(".jp-InputPlaceholder").count() > 0

    source = folder / "2-hossain.py"
    before = source.read_text(encoding="utf-8")
    page.evaluate(
        f"void {notebook}.model.sharedModel.addCell({{cell_type: 'code', source: 'mine = 1'}})"
    )
    finish(page, f"{notebook}.context.save()")
    assert source.read_text(encoding="utf-8") == before + "\n# %%\nmine = 1\n"

    # Here, to spare a second server's start.
    check_a_link_lands_on_its_term(page, folder)


def check_a_link_lands_on_its_term(page, folder):
    shutil.copy(CHAPTERS / "glossary.md", folder)
    chapter = folder / "term.py"
    header = (CHAPTERS / "intro.py").read_text(encoding="utf-8").split("# %%")[0]
    link = "# %% [markdown]\n# [a far term](glossary.md#poisson-regression)\n"
    chapter.write_text(header + link, encoding="utf-8")
    (folder / "copy.ipynb").write_text(standalone_notebook(chapter), encoding="utf-8")
    finish(page, "jupyterapp.commands.execute('docmanager:open', {path: 'copy.ipynb'})")
    page.get_by_role("link", name="a far term").click()
    expect(page.get_by_role("heading", name="Poisson regression")).to_be_in_viewport(
        timeout=PATIENCE_MS
    )
