"""Every page of the built site, opened from disk in Chromium."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect

import gldlib as gl
from gldlib.teaching import homework
from tools import notebooks

PAGES = notebooks.contents()

# What a reader would see of markup that failed, once code and rendered maths are set aside.
PROSE = """() => {
    const article = document.querySelector("article.bd-article").cloneNode(true);
    article.querySelectorAll("pre, code, script, mjx-container").forEach(e => e.remove());
    return article.textContent;
}"""


UNFOLD = """document.querySelectorAll(".toggle-hidden")
    .forEach(e => e.classList.remove("toggle-hidden"))"""


# Whatever is wider than its place must say so, and a formula in a sentence must not be.
NOTHING_IS_CUT_IN_SILENCE = """() => [...document.querySelectorAll("mjx-math, article table")]
    .filter(e => e.checkVisibility())
    .every(e => {
        const block = e.closest(".math, .gld-table, .pst-scrollable-table-container") ?? e;
        const fits = e.getBoundingClientRect().right <= block.getBoundingClientRect().right + 3;
        return fits || block.nextElementSibling?.className === "scroll-hint";
    })"""


@cache
def anchors(path):
    return set(re.findall(r'\bid="([^"]+)"', path.read_text(encoding="utf-8")))


def broken(link):
    parts = urlsplit(link)
    path = Path(url2pathname(parts.path))
    if parts.scheme != "file":
        return False
    return not path.exists() or (parts.fragment and unquote(parts.fragment) not in anchors(path))


def visit(page, site, name):
    page.goto((site / f"{name}.html").as_uri())
    page.evaluate("window.MathJax?.startup?.promise")


@pytest.mark.parametrize("name", PAGES)
def test_page(tab, site, name):
    visit(tab, site, name)
    assert tab.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert tab.locator("mjx-container [style*='color: red']").count() == 0  # an unknown macro
    assert re.findall(r".{0,30}(?::::|\$|\\[a-z(]|\{[a-z:]+\}|«).{0,30}", tab.evaluate(PROSE)) == []

    links = tab.locator("a[href]").evaluate_all("all => all.map(a => a.href)")
    assert [link for link in set(links) if broken(link)] == []
    images = tab.locator("article img").evaluate_all("all => all.map(i => [i.alt, i.naturalWidth])")
    assert [alt for alt, width in images if " " not in alt or not width] == []

    tab.evaluate(UNFOLD)
    for explorer in tab.locator(".gld-explorer").all():
        picture = explorer.locator("img")
        for slider in explorer.locator("label input").all():
            start = slider.input_value()
            slider.press("Home")
            before = picture.get_attribute("src")
            slider.press("End")
            assert picture.get_attribute("src") != before
            slider.fill(start)

    tab.set_viewport_size({"width": 390, "height": 800})
    tab.wait_for_function("document.documentElement.scrollWidth <= innerWidth", timeout=10_000)
    tab.wait_for_function(NOTHING_IS_CUT_IN_SILENCE, timeout=10_000)
    assert tab.faults == []


@pytest.mark.parametrize("name", PAGES)
def test_page_weight(site, name):
    html = (site / f"{name}.html").read_bytes()
    images = set(re.findall(rb'src="[./]*(_images/[^"]+)"', html))
    assert len(html) + sum((site / image.decode()).stat().st_size for image in images) < 3e6


def test_every_released_address_still_works(site):
    released = Path(__file__).with_name("released-pages.txt").read_text().split()
    assert [name for name in released if not (site / f"{name}.html").exists()] == []


def test_maths_renders(page, site):
    visit(page, site, "book/01-definition/quantiles")
    expect(page.locator("#equation-eq-gld mjx-container")).to_be_visible()


def test_a_correction_is_folded_and_says_whose_numbers_it_cites(page, site):
    visit(page, site, "book/01-definition/regions")
    box = page.locator(".erratum")
    expect(box.locator(".admonition-title")).to_contain_text("Correcting the source")
    expect(box.get_by_text("Lemma 1.3.26")).to_be_hidden()
    box.locator("button").click()
    expect(box.get_by_text("Lemma 1.3.26")).to_be_visible()


def test_the_landing_page_shows_the_cadmium_fit(page, site):
    visit(page, site, "book/intro")
    expect(page.locator(".output pre").first).to_have_text("GLD(41.7897, 0.01134, 0.09853, 0.3606)")


def test_tables_can_be_read_in_the_dark(page, site):
    page.emulate_media(color_scheme="dark")
    visit(page, site, "book/02-moments/data")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    holder = page.locator(".text_html:has(.gld-table):visible").first
    expect(holder).to_have_css("background-color", "rgba(0, 0, 0, 0)")


def test_the_library_page_has_every_public_name_and_what_it_returns(site):
    path = site / "book" / "reference" / "api.html"
    modules = {f"gldlib.{name}": getattr(gl, name) for name in ("datasets", "weibull", "plot")}
    modules |= {"gldlib": gl, "gldlib.teaching": gl.teaching, homework.__name__: homework}
    names = {f"{prefix}.{name}" for prefix, module in modules.items() for name in module.__all__}
    assert names - anchors(path) <= set(modules)
    assert "gldlib.goodness.chi_square.ChiSquareResult.pvalue" in anchors(path)
    assert "Alias for field" not in path.read_text(encoding="utf-8")


def test_search_finds_a_page(page, site):
    page.goto((site / "search.html").as_uri() + "?q=cadmium")
    expect(page.locator("ul.search a[href*='intro.html']").first).to_be_visible(timeout=30_000)


def test_the_sidebar_opens_on_a_phone(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, site, "book/intro")
    link = page.locator("a.reference[href$='notation.html']:visible").first
    page.locator("button.primary-toggle:visible").click()
    link.click()
    expect(page).to_have_title(re.compile("Notation"))
