"""The first release beside this checkout, each with an installation of its own, taken by turns.

AGAINST names another commit to compare with.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median
from typing import Any
from uuid import uuid4

import psycopg

from benchmarks.timing import report
from benchmarks.uploads import file_of, standards_file
from portal.cli.client import Client
from tests.servers import Server, database_url, shadebook
from tests.shared import ROOT

RELEASE = os.environ.get("AGAINST", "6f030fa558ff61e8fb30cfcddcaff02dd842e826")
TURNS = 6


class Installation:
    def __init__(self, server: Server, access: dict[str, Any]) -> None:
        self.server, self.access = server, access

    def upload(self, side: str, content: bytes, **fields: str) -> float:
        """Seconds from the POST until it is done."""
        client = Client(self.server.url, self.access[side], 600)
        fields["partnership"], status = self.access["partnership"], "queued"
        with psycopg.connect(database_url(self.server.data), autocommit=True) as database:
            start = time.perf_counter()
            upload = client.upload("lots.qtx", content, fields, uuid4().hex)
            while status in {"queued", "running"}:
                time.sleep(0.03)
                asked = "SELECT status FROM measurements_upload WHERE id = %s"
                [(status,)] = database.execute(asked, [upload["id"]]).fetchall()
        assert status == "done", status
        return time.perf_counter() - start


@contextmanager
def installed(root: Path, data: Path, script: str) -> Iterator[Installation]:
    seeded = shadebook("manage", "--data", data, "shell", "-v0", "-c", script, root=root)
    assert seeded.returncode == 0, seeded.stderr
    with Server("serve", data, root=root) as server:
        yield Installation(server, json.loads(seeded.stdout))


@contextmanager
def both(script: str) -> Iterator[tuple[Installation, Installation]]:
    """The release's, and this checkout's. `script` fills each, and prints how to reach it."""
    with tempfile.TemporaryDirectory(prefix="shadebook-release-") as name, ExitStack() as stack:
        (folder := Path(name)).chmod(0o711)
        subprocess.run(["git", "clone", "-q", "--no-checkout", ROOT, folder / "code"], check=True)
        subprocess.run(["git", "-C", folder / "code", "checkout", "-q", RELEASE], check=True)
        setup = [sys.executable, str(folder / "code/scripts/bootstrap.py"), "dev"]
        subprocess.run(setup, check=True, capture_output=True)
        yield (
            stack.enter_context(installed(folder / "code", folder / "then", script)),
            stack.enter_context(installed(ROOT, folder / "now", script)),
        )


def run(_site: Server) -> None:
    with both("from tests.seeding import seed; seed()") as sites:
        for each in sites:
            each.upload(
                "buyer", standards_file(), kind="standards", tolerance=each.access["tolerance"]
            )
            each.upload("supplier", file_of(4000), kind="batches", stage="bulk")
        turns = [
            [each.upload("supplier", content, kind="batches", stage="bulk") for each in sites]
            for content in (file_of(20_000) for _ in range(TURNS))
        ]
    then, now = map(median, zip(*turns, strict=True))
    report("20,000 batches", f"{now:.2f} s: {now / then:.2f} times the release's {then:.2f} s")
