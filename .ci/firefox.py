"""Work every explorer of a built site by keyboard, in Firefox. See .ci/try-firefox."""

import shutil
import socket
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from marionette_driver import By, Wait
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette, WebElement

STARTED = "return [...document.querySelectorAll('.explorer')].every(e => e.dataset.setting)"
STATE = """const [figure, done] = arguments;
    const shape = (path) => ['fill', 'd', 'transform'].map(name => path.getAttribute(name)).join();
    setTimeout(() => figure.explorer.settled().then(() => done([
        [...figure.querySelectorAll('.chart .role-mark path')].map(shape).sort(),
        figure.querySelector('.readout').textContent])))"""


def check_explorer(firefox: Marionette, figure: WebElement) -> None:
    def state() -> list:
        return firefox.execute_async_script(STATE, [figure], sandbox=None)

    start, title = state(), figure.find_element(By.TAG_NAME, "figcaption").text[:40]
    assert start[0], f"{title}: nothing is drawn"
    for control in figure.find_elements(By.CSS_SELECTOR, "input, select"):
        control.send_keys(Keys.END if control.get_property("value") == "0" else Keys.HOME)
        assert state()[0] != start[0], f"{title}: a control changes nothing"
        figure.find_element(By.CSS_SELECTOR, "[type=reset]").send_keys(Keys.ENTER)
        assert state() == start, f"{title}: Reset does not restore the chart"
    for play in figure.find_elements(By.CSS_SELECTOR, "button.play"):
        play.send_keys(Keys.ENTER)
        Wait(firefox, 30).until(lambda _: state() != start, message=f"{title}: Play does nothing")
        figure.find_element(By.CSS_SELECTOR, "[type=reset]").send_keys(Keys.ENTER)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def main(site: Path, scratch: str) -> None:
    pages = sorted(site.resolve().glob("chapters/*.html"))
    pages = [page for page in pages if b'<figure class="explorer' in page.read_bytes()]
    assert pages, f"{site} has no explorer"
    program = shutil.which("firefox-esr") or shutil.which("firefox") or sys.exit("no Firefox")
    firefox = Marionette(
        bin=program, port=free_port(), headless=True, workspace=scratch, gecko_log=scratch
    )
    try:
        version = firefox.start_session()["browserVersion"]
        for page in pages:
            firefox.navigate(page.as_uri())
            Wait(firefox, 60).until(lambda _: firefox.execute_script(STARTED), message=page.name)
            figures = firefox.find_elements(By.CSS_SELECTOR, ".explorer")
            for figure in figures:
                check_explorer(firefox, figure)
            print(f"{page.stem}: {len(figures)} explorers work in Firefox {version}", flush=True)
    finally:
        firefox.cleanup()


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), folder)
