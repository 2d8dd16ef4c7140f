"""A folder into which an instrument's software exports."""

import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from colorimetry.errors import BadInput
from colorimetry.formats.limits import MOST_BYTES
from evidence.canonical import digest

_RECORD = ".shadebook-sent"
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", "~")


class Folder:
    """It notes what was sent by content, so a rename or a restart sends nothing twice."""

    def __init__(self, path: Path, settle: float) -> None:
        self.path, self.settle, self.record = path, settle, path / _RECORD
        try:
            self.record.touch()
            self.sent = set(self.record.read_text().split())
        except OSError as error:
            raise BadInput(
                f"{path} must be a folder that you can write to: {error.strerror}."
            ) from None

    def skip_existing(self) -> None:
        for path in self._look():
            with suppress(OSError):
                self._note(digest(_content(path)))

    def new_files(self) -> Iterator[tuple[Path, bytes]]:
        """For ever. A file is noted as sent when the next is asked for."""
        since: dict[tuple[Path, tuple[int, int]], float] = {}
        handled: set[tuple[Path, tuple[int, int]]] = set()
        while True:
            since = {each: since.get(each, time.monotonic()) for each in self._look().items()}
            for path, state in sorted(since.keys() - handled):
                if time.monotonic() - since[path, state] < self.settle:
                    continue
                try:
                    content = _content(path)
                    if _state(path) != state:
                        continue
                except OSError:  # Windows refuses a file that is still open for writing.
                    continue
                if content and digest(content) not in self.sent:
                    yield path, content
                    self._note(digest(content))
                handled.add((path, state))
            time.sleep(min(1, self.settle / 4 + 0.05))

    def _look(self) -> dict[Path, tuple[int, int]]:
        """Nothing while a network drive is away."""
        found = {}
        with suppress(OSError):
            for path in self.path.iterdir():
                name = path.name.lower()
                with suppress(OSError):
                    if (
                        path.is_file()
                        and not name.startswith((".", "~"))
                        and not name.endswith(_UNFINISHED)
                    ):
                        found[path] = _state(path)
        return found

    def _note(self, sha256: str) -> None:
        if sha256 not in self.sent:
            self.sent.add(sha256)
            with self.record.open("a") as record:
                record.write(f"{sha256}\n")


def _state(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _content(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(MOST_BYTES + 1)
