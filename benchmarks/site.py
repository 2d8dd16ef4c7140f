"""A real installation, which this process also opens in order to fill it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from portal.services import installation
from tests.servers import Server, database_url

SETTINGS = {"SHADEBOOK_UPLOADS_A_MINUTE": "100000"}


@contextmanager
def running() -> Iterator[Server]:
    with tempfile.TemporaryDirectory(prefix="shadebook-benchmarks-") as folder:
        Path(folder).chmod(0o711)
        with Server("serve", data := Path(folder) / "data", **SETTINGS) as server:
            os.environ.update(SETTINGS, DATABASE_URL=database_url(data), SHADEBOOK_URL=server.url)
            with installation.environment(data):
                installation.load_django()
                yield server
