"""The lab in real Chromium. Set CHROMIUM to a browser that is not on the path."""

import re
import subprocess
import sys

import pytest

pytest.importorskip("marimo")
playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

from ibmcml.lab.page import PAGES, address  # noqa: E402
from tests.browser import BROWSER  # noqa: E402

pytestmark = pytest.mark.skipif(BROWSER is None, reason="no Chromium found, so the lab was not tested in a browser")


@pytest.fixture
def link(tmp_path):
    command = [sys.executable, "-m", "ibmcml", "lab", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as lab:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", lab.stdout.readline())[0]
        finally:
            lab.kill()


@pytest.fixture
def page(link):
    """A page that may ask nothing of any other address, and must raise no error."""
    problems = []

    def note(request):
        if not request.url.startswith((link, "data:", "blob:")):
            problems.append(request.url)

    # Routing requests through Playwright would turn the browser's cache off, and slow every page.
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    expect.set_options(timeout=60_000)
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER, args=[offline])
        page = browser.new_page(viewport={"width": 1024, "height": 768})
        page.on("request", note)
        page.on("pageerror", lambda error: problems.append(error))
        page.goto(link)
        yield page
    assert not problems


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_whole_lecture(page):
    figures, command, lattice = page.locator("#figures"), page.locator("#command"), page.get_by_alt_text("ibm lattice")
    expect(command).to_contain_text("--s 5 --b 10")
    start = lattice.get_attribute("src")
    expect(page.locator("#meanings")).to_contain_text("A two-cycle:")
    value = page.locator("marimo-slider").first.get_by_text("10", exact=True)
    expect(value).to_have_css("font-size", "20px")
    press(page, "Step")
    expect(figures).to_contain_text("generation1Δ")
    expect(lattice.first).to_have_attribute("src", start)
    expect(lattice.nth(1)).not_to_have_attribute("src", start)
    expect(lattice.nth(1)).to_be_in_viewport(ratio=1)
    press(page, "Reset")
    expect(lattice).to_have_count(1)
    press(page, "Play")
    expect(figures).to_contain_text(re.compile(r"generation\d{2,}"))
    press(page, "Pause")
    before = figures.text_content()
    page.get_by_role("slider").first.press("ArrowRight")
    expect(command).to_contain_text("--b 11")
    expect(figures).not_to_have_text(before)
    press(page, "Where the published CML fails")
    expect(command).to_contain_text("--n 99 --s 3 --b 20")
    page.get_by_role("slider").nth(1).press("End")
    expect(command).to_contain_text("--s 25")
    page.get_by_role("slider").nth(2).press("Home")
    expect(page.get_by_text("s = 25 is too large for n = 10")).to_be_visible()

    for name, title in list(PAGES.items())[1:]:
        page.get_by_role("link", name=title, exact=True).click()
        page.wait_for_url(f"**{address(name)}")
        figure = page.locator("img[src^='data:image/png']").first
        expect(figure).to_be_visible()
        expect(page.locator(".katex").first).to_be_visible()
        before = figure.get_attribute("src")
        page.get_by_role("slider").first.press("End")
        expect(figure).not_to_have_attribute("src", before)
        answer = page.get_by_role("button", name="Show the answer")
        expect(answer).to_have_attribute("aria-expanded", "false")
        answer.click()
        expect(answer).to_have_attribute("aria-expanded", "true")
        expect(page.get_by_text(re.compile("internal error|Traceback|Exception"))).to_have_count(0)
