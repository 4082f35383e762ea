from playwright.sync_api import expect

from tools.notebooks import BOOK


def test_an_explorer_moves_in_jupyterlab(open_in_lab):
    page = open_in_lab(BOOK / "01-definition" / "sampling.ipynb")
    picture = page.locator("img.widget-image")
    before = picture.get_attribute("src")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before, timeout=60_000)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
