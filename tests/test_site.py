"""The real and the simulated site, opened from file:// in Chromium."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe

from epitravel import Epidemic, Scenario, datasets
from epitravel._paths import BOOK, CHAPTERS
from epitravel.datasets.sources import data_folder
from epitravel.models.arrival import arrival_time
from epitravel.models.lag import fit_lag_model, lag_panels
from epitravel.papers import contest, hossain, jia, menkir, zhao

pytestmark = pytest.mark.slow
PAGES = sorted(path.stem for path in CHAPTERS.iterdir() if path.suffix in (".py", ".md"))
EXPLORERS = {"1-zhao": 2, "2-hossain": 3, "3-jia": 4, "4-menkir": 3, "5-comparison": 1}
SETTLED = "figure => new Promise(done => setTimeout(() => figure.explorer.settled().then(done)))"


@dataclass
class Site:
    folder: Path
    data: Path
    simulated: bool
    log: str

    def html(self, name):
        return (self.folder / "chapters" / f"{name}.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module", params=["real", "simulated"])
def site(request, tmp_path_factory):
    simulated, scratch = request.param == "simulated", tmp_path_factory.mktemp("site")
    if not simulated:
        request.getfixturevalue("real_data")
    data = scratch / "no-data" if simulated else data_folder()
    # The real site is built where `make book` puts it, and so is often up to date already.
    done = subprocess.run(
        [sys.executable, "-m", "epitravel", "build"],
        cwd=scratch if simulated else BOOK,
        env=os.environ | {"EPITRAVEL_DATA": str(data)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return Site((scratch if simulated else BOOK) / "_build" / "html", data, simulated, done.stdout)


@pytest.fixture
def visit(site, browser):
    """Opens pages, and fails the test on any console error or outside request."""
    contexts, problems = [], []

    def refuse(route):
        problems.append(route.request.url)
        route.abort()

    def open_page(name, **options):
        contexts.append(browser.new_context(**options))
        contexts[-1].route(re.compile("^https?:"), refuse)
        page = contexts[-1].new_page()
        page.on(
            "console", lambda message: message.type == "error" and problems.append(message.text)
        )
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.goto((site.folder / "chapters" / f"{name}.html").as_uri())
        if options.get("java_script_enabled", True):
            page.wait_for_function(
                "[...document.querySelectorAll('.explorer')].every(e => e.dataset.setting)"
            )
            page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []


def rows_after(page, number, field, **settings):
    explorer = page.locator(".explorer").nth(number)
    for label, text in settings.items():
        control = explorer.get_by_label(re.compile(f"^{label.replace('_', ' ')}", re.I)).first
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
    return explorer.evaluate(
        "(e, field) => e.explorer.view.data('rows').map(row => row[field])", field
    )


def test_the_site_is_whole_and_light(site):
    assert "chapters/intro.html" in (site.folder / "index.html").read_text()
    assert ("SIMULATED DATA" in site.log) == site.simulated
    for name in PAGES:
        html = site.html(name)
        assert len(html.encode()) < 3_000_000, name
        assert html.count('<figure class="explorer') == EXPLORERS.get(name, 0)
        assert str(BOOK) not in html
        if (CHAPTERS / f"{name}.py").exists():
            assert f'href="../_sources/chapters/{name}.ipynb"' in html
            nbformat.validate(nbformat.read(site.folder / "_sources/chapters" / f"{name}.ipynb", 4))


def test_simulated_results_are_labelled_and_never_bear_real_names(site, visit):
    for name in ("intro", "1-zhao", "3-jia", "4-menkir", "5-comparison", "6-your-outbreak"):
        page = visit(name)
        assert ("source files are missing" in page.inner_text("article")) == site.simulated
        if site.simulated:
            for figure in page.locator("article figure").all_text_contents():
                assert "Simulated data" in figure
                assert not re.search("Wuhan|Hubei|Beijing|Africa|Lodi", figure)
            computed = page.locator(".cell_output > p").all_inner_texts()
            assert name == "intro" or not re.search("Wuhan|Hubei|Africa|Lodi", " ".join(computed))
    for text in ("Recorded.", "Computed in this build"):
        assert (text in site.html("scorecard")) == site.simulated


@pytest.mark.parametrize("name", PAGES)
def test_a_page_fits_a_phone_with_its_maths_and_figures_intact(visit, name):
    page = visit(name, viewport={"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.locator("article .math").count() == page.locator("article mjx-container").count()
    assert page.locator("mjx-container [fill=red], [data-mml-node=merror]").count() == 0
    assert not re.search(
        r"\bnan\b|\*\*|\$\w", " ".join(page.locator("article p").all_inner_texts())
    )
    assert page.locator("article figure:not(:has(figcaption))").count() == 0
    assert page.locator(".panels > svg:not([aria-label])").count() == 0


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("name", PAGES)
def test_axe_finds_nothing_serious(site, visit, name, theme):
    page = visit(
        name, color_scheme=theme, viewport={"width": 375 if site.simulated else 1280, "height": 800}
    )
    # One of each kind of fold stands for the rest, which are made by the same code.
    for kind in (".tag_fold details", ".tag_solution details", "details.fold"):
        page.evaluate("kind => document.querySelector(kind)?.setAttribute('open', '')", kind)
    page.wait_for_function("document.getAnimations().length === 0")
    found = (
        Axe()
        .run(
            page,
            context="article.bd-article",
            options={"preload": False, "resultTypes": ["violations"]},
        )
        .response["violations"]
    )
    serious = [
        (rule["id"], rule["nodes"][0]["html"][:200])
        for rule in found
        if rule["impact"] in ("serious", "critical")
    ]
    assert serious == []


@pytest.mark.parametrize("name", EXPLORERS)
def test_every_control_changes_its_chart_by_keyboard_and_resets(visit, name):
    for explorer in visit(name).locator(".explorer").all():

        def state(explorer=explorer):
            explorer.evaluate(SETTLED)
            shapes = """e => [...e.querySelectorAll('.chart .role-mark path')]
                .map(p => p.getAttribute('d') + p.getAttribute('transform')).sort()"""
            return explorer.evaluate(shapes), explorer.locator(".readout").inner_text()

        start = state()
        for control in explorer.locator("input, select").all():
            control.press("End" if control.input_value() == "0" else "Home")
            assert state()[0] != start[0], control.get_attribute("aria-label")
            explorer.get_by_role("button", name="Reset").press("Enter")
            assert state() == start


def test_sampled_values_equal_the_librarys(site, visit, monkeypatch):
    monkeypatch.setenv("EPITRAVEL_DATA", str(site.data))
    data = datasets.load_migration()
    panel = lag_panels(*zhao.rebuild(data), data.source, [7])[7]
    fitted = fit_lag_model(panel, ["day"]).expected.groupby(panel["date"]).sum()
    shown = rows_after(visit("1-zhao"), 0, "fitted", lag="7", predictor="the date alone")
    assert shown == pytest.approx(fitted.tolist(), rel=1e-4)

    days = arrival_time(Epidemic(1.68, 200, border_control=0.75), hossain.inferred_mobility())
    shown = rows_after(visit("2-hossain"), 0, "day", **{"R₀": "1.68"}, journeys="75%")
    assert shown == pytest.approx(days, rel=1e-4)

    data = datasets.load_prefectures()
    panel = jia.Panel.from_data(data)
    expected = panel.fit(panel.totals, curve="gompertz").expected.iloc[40]
    shown = rows_after(visit("3-jia"), 1, "expected", place=expected.name, growth="Gompertz")
    assert shown == pytest.approx(expected.tolist(), rel=1e-4)

    predicted = contest.forecasts(data, "2020-01-26")["Gravity"] + 1
    shown = rows_after(visit("5-comparison"), 0, "predicted", known="26 January", entry="Gravity")
    assert shown == pytest.approx(predicted.tolist(), abs=0.06, rel=1e-4)

    data = datasets.load_air_travel()
    imports = menkir.to_destinations(menkir.run(data, Scenario(0.5, range(3))), data.region)
    shown = rows_after(visit("4-menkir"), 0, "imports", ascertainment="0.5", days="3")
    assert sum(shown) == pytest.approx(imports["imports"].sum(), rel=1e-4)


def test_a_chart_has_tooltips_and_text_that_follows_the_theme(visit):
    page = visit("2-hossain", color_scheme="dark")
    page.locator(".explorer .mark-rect path").first.hover()
    assert "Beijing" in page.inner_text("#vg-tooltip-element")
    ink = page.evaluate("getComputedStyle(document.querySelector('article')).color")
    for label in (".panels text", ".explorer .role-axis-label text"):
        assert page.locator(label).first.evaluate("e => getComputedStyle(e).fill") == ink


def test_a_still_picture_stands_in_without_javascript_and_in_print(visit):
    printed = visit("3-jia")
    assert not printed.locator(".still").first.is_visible()
    printed.emulate_media(media="print")
    for page in (printed, visit("3-jia", java_script_enabled=False)):
        assert page.locator(".still img:visible").count() == EXPLORERS["3-jia"]
        assert page.locator(".explorer form:visible").count() == 0
    assert printed.pdf().startswith(b"%PDF")


def test_a_table_downloads_as_csv(visit):
    page = visit("1-zhao")
    with page.expect_download() as download:
        page.locator("a.csv").first.click()
    lines = download.value.path().read_text(encoding="utf-8-sig").splitlines()
    assert lines[0].startswith("lag,Delta,lower,upper") and len(lines) == 6
