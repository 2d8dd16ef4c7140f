"""Create or refresh .venv from a lock file, using only the standard library.

Usage: bootstrap.py run|dev. Silent and quick when there is nothing to do.
"""

import compileall
import fcntl
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"


def fingerprint(group: str) -> str:
    # The checkout's path counts, because a virtual environment does not survive a move.
    lock = (ROOT / "requirements" / f"{group}.txt").read_bytes()
    return hashlib.sha256(bytes(ROOT) + lock).hexdigest()


def is_ready(group: str) -> bool:
    stamp = VENV / f"{group}.stamp"
    return PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint(group)


def run(*command: object) -> None:
    if subprocess.run([str(word) for word in command], stdout=sys.stderr, check=False).returncode:
        sys.exit("Setting up .venv failed; the cause is above. Mend it and run this again.")


def pip_command() -> list[object]:
    """Make the environment if need be, and return the pip that installs into it."""
    # Debian and Ubuntu ship Python without ensurepip.
    has_ensurepip = importlib.util.find_spec("ensurepip") is not None
    if not has_ensurepip and importlib.util.find_spec("pip") is None:
        sys.exit("This Python has no pip. On Debian or Ubuntu: apt install python3-venv")
    if not PYTHON.exists() or (has_ensurepip and not (VENV / "bin" / "pip").exists()):
        shutil.rmtree(VENV, ignore_errors=True)
        run(sys.executable, "-m", "venv", *([] if has_ensurepip else ["--without-pip"]), VENV)
    if has_ensurepip:
        return [PYTHON, "-m", "pip"]
    return [sys.executable, "-m", "pip", "--python", PYTHON]


def install(group: str) -> None:
    os.umask(0o022)  # Under root, PostgreSQL runs as another user, who must be able to read it.
    print("Installing what Shadebook needs into .venv (once)...", file=sys.stderr)
    lock = ROOT / "requirements" / f"{group}.txt"
    run(
        *pip_command(), "install", "--quiet", "--disable-pip-version-check", "--no-deps", "-r", lock
    )
    for site in VENV.glob("lib/python*/site-packages"):
        (site / "shadebook.pth").write_text(f"{ROOT}\n")
    command = VENV / "bin" / "shadebook"
    command.write_text('#!/bin/sh\nexec "$(dirname "$0")/python" -P -m portal "$@"\n')
    command.chmod(0o755)
    # As pip would for an installed package. Some machines forbid Python to do it as it goes.
    for package in ROOT.glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=1)
    for covered in {"run", group}:
        (VENV / f"{covered}.stamp").write_text(fingerprint(covered))


def main(group: str) -> None:
    if is_ready(group):
        return
    if sys.hexversion < 0x030B0000:
        found = sysconfig.get_python_version()
        sys.exit(f"Shadebook needs Python 3.11 or newer; python3 here is {found}.")
    with (ROOT / ".venv.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not is_ready(group):
            install(group)


if __name__ == "__main__":
    main(sys.argv[1])
