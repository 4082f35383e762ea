"""The built site, a headless Chromium and a JupyterLab on loopback."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import sync_playwright

from tools.notebooks import ROOT

DESKTOP = {"width": 1300, "height": 900}


def unavailable(reason):
    (pytest.fail if os.environ.get("GLDLIB_REQUIRE_BROWSER") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def site():
    folder = ROOT / "_build" / "html"
    if not (folder / "index.html").exists():
        unavailable("the site is not built; run: python tasks.py book")
    return folder


@pytest.fixture(scope="module")
def browser():
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable("no Chromium on PATH; set CHROMIUM to its location")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        # Without a graphics card, Chromium would spend its time emulating one.
        chromium = playwright.chromium.launch(executable_path=path, args=[*quiet, "--disable-gpu"])
        yield chromium
        chromium.close()


def watched_page(browser):
    """Yield a page whose `faults` lists script errors, failed requests and requests elsewhere."""
    context = browser.new_context(viewport=DESKTOP)
    page = context.new_page()
    page.set_default_timeout(90_000)
    page.faults = []

    def refuse(route):
        page.faults.append(f"outside request: {route.request.url}")
        route.abort()

    context.route(lambda url: url.startswith("http") and "://127.0.0.1:" not in url, refuse)
    page.on("pageerror", lambda error: page.faults.append(f"script error: {error}"))
    page.on("requestfailed", lambda request: page.faults.append(f"failed: {request.url}"))
    yield page
    context.close()


page = pytest.fixture(watched_page, name="page")
_kept_page = pytest.fixture(watched_page, name="_kept_page", scope="module")


@pytest.fixture
def tab(_kept_page):
    """One page for a whole module. Its scripts stay compiled, which halves the time of a visit."""
    _kept_page.goto("about:blank")
    _kept_page.set_viewport_size(DESKTOP)
    _kept_page.faults.clear()
    return _kept_page


@pytest.fixture
def open_in_lab(page, tmp_path):
    """Return a function that opens a copy of a notebook in JupyterLab and runs all its cells.

    The copy is in the folder `tmp_path / "work"`, outside the checkout.
    """
    work, home = tmp_path / "work", tmp_path / "jupyter"
    work.mkdir()
    for plugin, setting in [
        ("notebook-extension/tracker", '{"windowingMode": "none"}'),
        ("apputils-extension/notification", '{"fetchNews": "false"}'),
    ]:
        path = home / "lab" / "user-settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(setting)
    token = secrets.token_hex(16)
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--expose-app-in-browser",
        f"--IdentityProvider.token={token}",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    folders = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"], str(home))
    with open(tmp_path / "lab.log", "w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            cwd=work,
            env={**os.environ, **folders},
            stdout=log,
            stderr=log,
        )

    def address():
        for _ in range(900):
            for record in home.glob("jpserver-*.json"):
                if "is running at" in (tmp_path / "lab.log").read_text():
                    return json.loads(record.read_text())["url"]
            time.sleep(0.1)
        pytest.fail((tmp_path / "lab.log").read_text())

    def open_notebook(path):
        shutil.copy(path, work)
        page.goto(f"{address()}lab/tree/{path.name}?token={token}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'"
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
        return page

    yield open_notebook
    server.terminate()
    server.wait(60)
