"""The folder where an installation keeps its secrets and its embedded database."""

import fcntl
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex

from portal.services import CannotStart, say


def default_path(name: str) -> Path:
    # Root's data stays out of /root, which the database's own user could not enter.
    if os.geteuid() == 0:
        return Path("/var/lib/shadebook") / name
    return (
        Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "shadebook" / name
    )


def write_private(path: Path, text: str) -> None:
    """Whole or not at all, and for its owner's eyes only."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        try:
            self.path.mkdir(mode=0o711, parents=True, exist_ok=True)
        except OSError as error:
            raise CannotStart(
                f"The data folder {self.path} cannot be made ({error.strerror}). "
                "Choose another with --data."
            ) from None
        if not os.access(self.path, os.W_OK):
            raise CannotStart(f"You cannot write to {self.path}. Choose another with --data.")

    def secret(self, name: str, make: Callable[[], str] = lambda: token_hex(32)) -> str:
        """Made on first use, and the same ever after."""
        with self.secrets() as known:
            if name not in known:
                known[name] = make()
            return known[name]

    @contextmanager
    def secrets(self) -> Iterator[dict[str, str]]:
        """Changes to them are kept."""
        file = self.path / "secrets.json"
        with (self.path / "secrets.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            before: dict[str, str] = json.loads(file.read_text()) if file.exists() else {}
            yield (known := dict(before))
            if known != before:
                write_private(file, json.dumps(known, indent=2))

    @property
    def is_demo(self) -> bool:
        return (self.path / "DEMO").exists()

    @property
    def restored_demo(self) -> Path:
        """Marks a folder that holds a backup of the demo, which `serve` may be rehearsed on."""
        return self.path / "RESTORED_DEMO"

    def claim(self, *, demo: bool) -> None:
        """Made-up accounts with known passwords must never meet real records."""
        if self.restored_demo.exists():
            say("This is a restored demo, whose passwords are public. Keep real records out of it.")
            return
        if demo and not self.is_demo:
            if (self.path / "secrets.json").exists():
                raise CannotStart(
                    f"{self.path} holds a real installation. Give the demo a folder of its own."
                )
            (self.path / "DEMO").write_text("This folder holds made-up data, and may be deleted.\n")
        if self.is_demo and not demo:
            raise CannotStart(f"{self.path} holds the demo. Give `serve` a folder of its own.")

    @contextmanager
    def running(self) -> Iterator[None]:
        with (self.path / "running.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise CannotStart(
                    f"Shadebook is already running from {self.path}. Stop it first, or choose "
                    "another folder with --data."
                ) from None
            yield
