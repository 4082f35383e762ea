"""A Sphinx extension that offers the student notebooks: as downloads, and on Colab and Binder."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from tools.student import copies
from tools.student.addresses import configured


def _add_launchers(_: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if page in copies.pages() and (links := configured().launchers(page)):
        buttons = [
            {"type": "link", "text": name, "tooltip": f"Run on {name}", "icon": "fas fa-play"}
            | {"url": url}
            for name, url in links.items()
        ]
        group = {"type": "group", "tooltip": "Run this page", "icon": "fas fa-rocket"}
        context["header_buttons"].insert(0, group | {"buttons": buttons, "label": "launch-buttons"})


def _replace_downloads(app: Sphinx, error: Exception | None) -> None:
    """The theme's download button gives a page's source, which Sphinx has copied by now."""
    if error is None and app.builder.format == "html":
        for name, content in copies.files(configured()).items():
            if (path := Path(app.outdir) / "_sources" / "book" / name).exists():
                path.write_bytes(content)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", _add_launchers, priority=600)  # after the theme's buttons
    app.connect("build-finished", _replace_downloads)
    return {"parallel_read_safe": True}
