"""Where the book is published, from pyproject.toml, and what follows from that."""

import re
import tomllib
from typing import NamedTuple
from urllib.parse import quote

from tools.environment import ROOT

BRANCH = "notebooks"  # the workflow publishes the student notebooks there


class Addresses(NamedTuple):
    repository: str = ""
    library: str = ""

    @property
    def requirement(self) -> str:
        """What pip installs the library from; empty if it is published nowhere."""
        return self.library or (self.repository and f"git+{self.repository}")

    def launchers(self, page: str) -> dict[str, str]:
        """Return the services that can run a page's notebook, each with its link."""
        if not self.repository:
            return {}
        name = self.repository.removeprefix("https://github.com/")
        path = f"{page.removeprefix('book/')}.ipynb"
        return {
            "Colab": f"https://colab.research.google.com/github/{name}/blob/{BRANCH}/{path}",
            "Binder": f"https://mybinder.org/v2/gh/{name}/{BRANCH}?urlpath=lab/tree/{quote(path)}",
        }


def configured() -> Addresses:
    given = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["gldlib"]
    repository = given["repository"].removesuffix("/").removesuffix(".git")
    if repository and not re.fullmatch(r"https://github\.com/[\w.-]+/[\w.-]+", repository):
        raise ValueError(
            "in pyproject.toml, repository must be empty or https://github.com/OWNER/NAME, which "
            f"is what Colab can open; got {given['repository']!r}"
        )
    return Addresses(repository, given["library"])
