"""Running notebooks, each in a kernel of its own, several at a time."""

import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from traitlets.config import Config


def execute(notebook: Any, folder: Path) -> Any:
    """Replace the notebook's outputs by those of a fresh run in `folder`, and return it."""
    with tempfile.TemporaryDirectory() as sockets:
        # Kernels that start together can pick the same TCP port, but never the same file.
        local = {"transport": "ipc", "ip": f"{sockets}/kernel"} if os.name == "posix" else {}
        return NotebookClient(
            notebook,
            timeout=300,
            record_timing=False,
            coalesce_streams=True,
            store_widget_state=False,
            resources={"metadata": {"path": str(folder)}},
            config=Config(KernelManager=local),
        ).execute()


def workers() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(min(os.cpu_count() or 1, 4))
