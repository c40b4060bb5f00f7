"""The real and the simulated site, opened from file:// in Chromium."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import nbformat
import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from epitravel import Epidemic, Scenario, datasets
from epitravel._paths import BOOK, CHAPTERS
from epitravel.datasets.sources import data_folder
from epitravel.models.arrival import cumulative_cases
from epitravel.papers import jia, menkir

pytestmark = pytest.mark.slow
PAGES = sorted(path.stem for path in CHAPTERS.iterdir() if path.suffix in (".py", ".md"))
EXPLORERS = {
    name: count
    for name in PAGES
    for path in CHAPTERS.glob(f"{name}.py")
    if (count := path.read_text(encoding="utf-8").count(".explore("))
}
CACHE = Path("_build", ".jupyter_cache")
# One worker takes each site, so that each is built once.
SITES = [pytest.param(kind, marks=pytest.mark.xdist_group(kind)) for kind in ("real", "simulated")]
# Axe cannot judge a picture's shapes, and skips closed folds, but is slow to walk them both.
PRUNE = """() => {
    const drop = (parts) => document.querySelectorAll(parts).forEach(part => part.remove());
    drop("article svg > :not(title, a, [tabindex], :has(a, [tabindex]))");
    drop("article details:not([open]) > :not(summary)");
}"""
# A theme changes only the colours, and only these rules look at them.
COLOUR_RULES = ["color-contrast", "link-in-text-block"]
# Those rules are slow, so one element stands for all with the same styling and ancestors.
SAMPLE = """() => {
    const seen = new Set();
    const visit = (element, above) => {
        const stripe = element.rowIndex % 2;
        const looks = ["class", "style", "fill"].map(name => element.getAttribute(name));
        const kind = [above, element.tagName, stripe, looks].join();
        const speaks = [...element.childNodes].some(n => n.nodeType == 3 && n.data.trim());
        if (speaks && element.checkVisibility() && !seen.has(kind)) {
            seen.add(kind);
            element.dataset.sample = "";
        }
        for (const child of element.children) visit(child, element.matches("section") ? "" : kind);
    };
    visit(document.querySelector("article.bd-article"), "");
    for (const token of document.querySelectorAll("article pre span:not([data-sample])"))
        token.replaceWith(...token.childNodes);
    return seen.size;
}"""
# Hidden, not removed, so that a table's rows keep their stripes.
ONLY_SAMPLES = """article :is(p, li, tr, dl, figure, .cell, div.math):not(
    [data-sample], :has([data-sample]), [data-sample] *) { display: none !important }"""
NO_MOTION = "*, ::before, ::after { transition: none !important }"
SETTLED = "figure => new Promise(done => setTimeout(() => figure.explorer.settled().then(done)))"


@dataclass
class Site:
    folder: Path
    data: Path
    simulated: bool
    log: str

    def html(self, name):
        return (self.folder / "chapters" / f"{name}.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module", params=SITES)
def site(request, tmp_path_factory):
    simulated, scratch = request.param == "simulated", tmp_path_factory.mktemp("site")
    if not simulated:
        request.getfixturevalue("real_data")
    data = scratch / "no-data" if simulated else data_folder()
    # The real site is built where `make book` puts it, and the simulated one shares its cache.
    (BOOK / CACHE).mkdir(parents=True, exist_ok=True)
    (scratch / CACHE).parent.mkdir()
    # Windows lets few users make links. Without this one the build only takes longer.
    with suppress(OSError):
        (scratch / CACHE).symlink_to(BOOK / CACHE, target_is_directory=True)
    done = subprocess.run(
        [sys.executable, "-m", "epitravel", "build"],
        cwd=scratch if simulated else BOOK,
        env=os.environ | {"EPITRAVEL_DATA": str(data)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return Site((scratch if simulated else BOOK) / "_build" / "html", data, simulated, done.stdout)


@pytest.fixture(scope="module")
def tabs(browser):
    """A tab with scripts and one without, kept open because a new tab compiles every script."""
    problems = []

    def refuse(route):
        problems.append(route.request.url)
        route.abort()

    pages = {scripts: browser.new_page(java_script_enabled=scripts) for scripts in (True, False)}
    for page in pages.values():
        page.context.route(re.compile("^https?:"), refuse)
        page.on(
            "console", lambda message: message.type == "error" and problems.append(message.text)
        )
        page.on("pageerror", lambda error: problems.append(str(error)))
    yield pages, problems
    for page in pages.values():
        page.close()


@pytest.fixture
def visit(site, tabs):
    """Opens pages, and fails the test on any console error or outside request."""
    pages, problems = tabs
    problems.clear()

    def open_page(name, *, width=1280, theme="light", scripts=True):
        page = pages[scripts]
        # Otherwise the last page would be laid out again, and its form values restored.
        page.goto("about:blank")
        page.set_viewport_size({"width": width, "height": 720})
        page.emulate_media(media="screen", color_scheme=theme)
        page.goto((site.folder / "chapters" / f"{name}.html").as_uri())
        if scripts:
            page.add_style_tag(content=NO_MOTION)
            page.wait_for_function(
                "[...document.querySelectorAll('.explorer')].every(e => e.dataset.setting)"
            )
            page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield open_page
    assert problems == []


def heights_after(page, number, name, **settings):
    """Set an explorer's controls, and return the y of the marks with this name."""
    explorer = page.locator(".explorer").nth(number)
    for label, text in settings.items():
        control = explorer.get_by_label(re.compile(f"^{label}", re.I)).first
        if control.get_attribute("type") == "range":
            control.press("Home")
            for _ in range(int(control.get_attribute("max")) + 1):
                explorer.evaluate(SETTLED)
                if control.get_attribute("aria-valuetext") == text:
                    break
                control.press("ArrowRight")
        else:
            control.select_option(label=text)
    explorer.evaluate(SETTLED)
    rows = explorer.evaluate("e => e.explorer.view.data('rows').map(row => ({...row}))")
    return [row["y"] for row in rows if row["name"] == name and row["kind"] != "text"]


def test_the_site_is_whole_and_light(site):
    assert "chapters/intro.html" in (site.folder / "index.html").read_text()
    assert ("SIMULATED DATA" in site.log) == site.simulated
    for name in PAGES:
        html = site.html(name)
        assert len(html.encode()) < 3_000_000, name
        assert html.count('<figure class="explorer') == EXPLORERS.get(name, 0)
        assert str(BOOK) not in html
        assert "left out here" not in html and "Model answer" not in html
        if (CHAPTERS / f"{name}.py").exists():
            assert f'href="../_sources/chapters/{name}.ipynb"' in html
            nbformat.validate(nbformat.read(site.folder / "_sources/chapters" / f"{name}.ipynb", 4))
    for download in (site.folder / "_sources" / "chapters").glob("[1-9]-*"):
        assert "Model answer" not in download.read_text(encoding="utf-8"), download.name


def test_the_site_shows_a_report_on_ebola_or_a_labelled_stand_in(site):
    link = re.search(r'href="([^"]*example-report.html)"', site.html("report"))[1]
    report = (site.folder / "chapters" / link).read_text(encoding="utf-8")
    assert report.count('<section id="part-') == 4 and str(BOOK) not in report
    assert ("Montserrado" in report, "is invented" in report) == (
        not site.simulated,
        site.simulated,
    )


def test_the_scorecard_says_when_it_is_recorded(site):
    for text in ("Recorded.", "Computed in this build"):
        assert (text in site.html("scorecard")) == site.simulated


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_labelled_fits_a_phone_responds_and_is_accessible(site, visit, name, subtests):
    """The checks share one visit, since a page takes seconds to load."""
    page = visit(name, width=375)
    if name in (*EXPLORERS, "6-your-outbreak") and "hossain" not in name:
        with subtests.test("labels"):
            check_simulated_results_are_labelled_and_never_bear_real_names(site, page, name)
    with subtests.test("phone"):
        check_it_fits_a_phone_with_its_maths_and_figures_intact(page)
    page.set_viewport_size({"width": 375 if site.simulated else 1280, "height": 800})
    with subtests.test("controls"):
        check_every_control_changes_its_chart_by_keyboard_and_resets(page)
    # Last, because it takes the page apart.
    with subtests.test("axe"):
        check_axe_finds_nothing_serious_in_either_theme(page)


def check_simulated_results_are_labelled_and_never_bear_real_names(site, page, name):
    marks = page.locator(".cell:has(.real-note) + .finding").count()
    assert (marks > 0) == site.simulated, name
    assert ("source files are missing" in page.inner_text("article")) == site.simulated
    if site.simulated:
        for figure in page.locator("article figure").all_text_contents():
            needs_no_data = re.search(r"Figure (1\.2|5\.2|8\.2):", figure)
            assert "Simulated data" in figure or needs_no_data
            assert not re.search("Wuhan|Hubei|Beijing|Africa|Lodi", figure)
        computed = page.locator(".cell_output > p").all_inner_texts()
        computed += page.locator(".output.stream").all_text_contents()
        assert name == "intro" or not re.search("Wuhan|Hubei|Africa|Lodi", " ".join(computed))


def check_it_fits_a_phone_with_its_maths_and_figures_intact(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    too_wide = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)"
    assert page.locator("article div.math").evaluate_all(too_wide) == []
    assert page.locator("article .math").count() == page.locator("article mjx-container").count()
    assert page.locator("mjx-container [fill=red], [data-mml-node=merror]").count() == 0
    assert not re.search(
        r"\bnan\b|\*\*|\$\w", " ".join(page.locator("article p").all_inner_texts())
    )
    assert page.locator("article figure:not(:has(figcaption))").count() == 0
    assert page.locator(".panels > svg:not([aria-label])").count() == 0


def check_axe_finds_nothing_serious_in_either_theme(page):
    # One of each kind of fold stands for the rest, which are made by the same code.
    for kind in (".tag_fold details", ".tag_solution details", "details.fold"):
        page.evaluate("kind => document.querySelector(kind)?.setAttribute('open', '')", kind)
    page.evaluate(PRUNE)
    assert page.evaluate(SAMPLE) > 0
    page.evaluate(Axe().axe_script)

    def serious(context, **options):
        options |= {"preload": False, "resultTypes": ["violations"]}
        run = "given => axe.run(...given).then(results => results.violations)"
        return [
            (rule["id"], rule["nodes"][0]["html"][:200])
            for rule in page.evaluate(run, [context, options])
            if rule["impact"] in ("serious", "critical")
        ]

    others = {rule: {"enabled": False} for rule in COLOUR_RULES}
    # An explicit True runs a rule that some versions of axe hold back as experimental.
    others["label-content-name-mismatch"] = {"enabled": True}
    assert serious("html", rules=others) == []
    page.add_style_tag(content=ONLY_SAMPLES)
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        assert serious("[data-sample]", runOnly=COLOUR_RULES) == [], theme


def check_every_control_changes_its_chart_by_keyboard_and_resets(page):
    # A chart follows a change of width in the next frame.
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    for explorer in page.locator(".explorer").all():

        def state(explorer=explorer):
            explorer.evaluate(SETTLED)
            shapes = """e => [...e.querySelectorAll('.chart .role-mark path')]
                .map(p => ['fill', 'd', 'transform'].map(a => p.getAttribute(a)).join()).sort()"""
            return explorer.evaluate(shapes), explorer.locator(".readout").inner_text()

        start = state()
        for control in explorer.locator("input, select").all():
            control.press("End" if control.input_value() == "0" else "Home")
            assert state()[0] != start[0], control.get_attribute("aria-label")
            explorer.get_by_role("button", name="Reset").press("Enter")
            assert state() == start


def test_sampled_values_equal_the_librarys(site, visit, monkeypatch):
    monkeypatch.setenv("EPITRAVEL_DATA", str(site.data))
    controlled = Epidemic(1.68, 200, quarantine=1)
    shown = heights_after(visit("2-hossain"), 2, "with", R="1.68", control="quarantine in one day")
    assert shown == pytest.approx(cumulative_cases(controlled, 0.001, np.arange(0.5, 121)), 1e-4)

    data = datasets.load_prefectures()
    panel = jia.Panel.from_data(data)
    expected = panel.fit(panel.totals).expected.loc[data.example_place]
    shown = heights_after(visit("3-jia"), 2, "expected", date="1 February")
    assert shown == pytest.approx(expected.tolist(), rel=1e-3)

    data = datasets.load_air_travel()
    imports = menkir.to_destinations(menkir.run(data, Scenario(0.5)), data.region)
    shown = heights_after(visit("4-menkir"), 2, "from other cities", ratio="0.5")
    elsewhere = imports["imports"][imports["origin"] != data.source]
    assert sum(shown) == pytest.approx(elsewhere.sum(), rel=1e-4)


def test_the_axes_and_the_ghost_stay_while_a_slider_moves(visit):
    explorer = visit("2-hossain").locator(".explorer").first
    fixed = """e => [e.explorer.view.scale('x').domain(), e.explorer.view.scale('y').domain(),
        e.explorer.view.data('start').map(row => row.y)]"""
    before = explorer.evaluate(fixed)
    explorer.locator("input").press("End")
    explorer.evaluate(SETTLED)
    assert explorer.evaluate(fixed) == before and len(before[2]) > 20
    assert "secondary" in explorer.locator(".chart").text_content()


def test_play_runs_from_the_start_and_can_be_paused(visit):
    explorer = visit("intro").locator(".explorer")
    explorer.get_by_role("button", name="Play").press("Enter")
    expect(explorer.locator(".readout")).to_contain_text(re.compile(r"^(2[6-9]|3[01]) January"))
    explorer.get_by_role("button", name="Pause").press("Enter")
    stopped = explorer.locator("input").input_value()
    explorer.page.wait_for_timeout(800)
    assert explorer.locator("input").input_value() == stopped


def test_a_chart_has_tooltips_and_text_that_follows_the_theme(visit):
    page = visit("2-hossain", theme="dark")
    page.locator(".explorer .mark-symbol path").first.hover()
    assert "arrival" in page.inner_text("#vg-tooltip-element")
    ink = page.evaluate("getComputedStyle(document.querySelector('article')).color")
    for label in (".panels text", ".explorer .role-axis-label text"):
        assert page.locator(label).first.evaluate("e => getComputedStyle(e).fill") == ink


def test_a_still_picture_stands_in_without_javascript_and_in_print(visit):
    printed = visit("1-zhao")
    assert not printed.locator(".still").first.is_visible()
    printed.emulate_media(media="print")
    for page in (printed, visit("1-zhao", scripts=False)):
        explorers = page.locator(".explorer").all()
        stills = [explorer.locator(".still img:visible").count() for explorer in explorers]
        assert stills == [explorer.locator(".chart").count() for explorer in explorers]
        assert len(stills) == EXPLORERS["1-zhao"] and set(stills) == {1, 2}
        assert page.locator(".explorer form:visible").count() == 0
    assert printed.pdf().startswith(b"%PDF")


def test_on_paper_the_answers_are_open_and_no_box_is_empty(visit):
    page = visit("1-zhao")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    for answers in ("article details:not([class]) > p", ".tag_solution pre"):
        assert page.locator(f"{answers}:visible").count() == page.locator(answers).count() > 0
    # To Playwright, a part that has yet to fade in is visible.
    assert page.evaluate("document.querySelector('article').getAnimations({subtree: true})") == []
    assert page.locator(".tag_fold details:visible, details.hide > summary:visible").count() == 0
    assert page.locator(".still .setting:visible").count() == EXPLORERS["1-zhao"]
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator("article details[open]").count() == 0


def test_the_download_buttons_save_the_notebook_and_its_source(site, visit):
    page = visit("data")
    for kind, name in (("notebook", "data.ipynb"), ("source", "data.py")):
        page.get_by_role("button", name="Download this page").hover()
        with page.expect_download() as download:
            page.locator(f".btn-download-{kind}-button[href^=blob]").click()
        assert download.value.suggested_filename == name
        offered = site.folder / "_sources" / "chapters" / name
        assert download.value.path().read_text("utf-8") == offered.read_text("utf-8")


def test_a_table_downloads_as_csv(visit):
    page = visit("replication-zhao")
    with page.expect_download() as download:
        page.locator("a.csv[download*=table-1]").click()
    lines = download.value.path().read_text(encoding="utf-8-sig").splitlines()
    assert lines[0].startswith("lag,Delta,lower,upper") and len(lines) == 6
