"""PostgreSQL will not run as root, so under root it gets a system user of its own."""

import fcntl
import os
import pwd
import stat
import struct
import subprocess
from pathlib import Path

from portal.services import CannotStart, say

NAME = "shadebook-db"

# Linux's layout of an access control list: a version, then (tag, permissions, id) in tag order.
_ACL = "system.posix_acl_access"
_OWNER, _USER, _GROUP, _MASK, _OTHER, _NOBODY = 1, 2, 4, 16, 32, 0xFFFFFFFF


def find_or_add() -> pwd.struct_passwd:
    # Two runs of useradd at once can both add the name, and the later one's id replaces the first.
    lock = os.open("/etc", os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX)
        return _find_or_add()
    finally:
        os.close(lock)


def _find_or_add() -> pwd.struct_passwd:
    try:
        return pwd.getpwnam(NAME)
    except KeyError:
        say(f"PostgreSQL cannot run as root, so the system user “{NAME}” is being added for it.")
    command = ["useradd", "--system", "--no-create-home", "--shell", "/bin/false", NAME]
    path = f"{os.environ.get('PATH', '')}:/usr/sbin:/sbin"
    try:
        subprocess.run(command, check=False, env=os.environ | {"PATH": path})
        return pwd.getpwnam(NAME)
    except (OSError, KeyError):
        raise CannotStart(
            f"The user “{NAME}” could not be added. Add it yourself, or run as an ordinary user."
        ) from None


def let_through(user: pwd.struct_passwd, target: Path) -> None:
    """Let `user` pass through, but not list, each folder on the way to `target`, and say so."""
    for folder in reversed(target.parents):
        if _can_enter(user, folder):
            continue
        try:
            _allow_entry(user, folder)
            say(f"Letting the user “{NAME}” pass through {folder}, to reach {target}.")
        except (OSError, AttributeError):
            folder.chmod(folder.stat().st_mode | stat.S_IXOTH)
            say(f"Letting all users pass through {folder} (chmod o+x), to reach {target}.")


def _can_enter(user: pwd.struct_passwd, folder: Path) -> bool:
    if folder.stat().st_mode & stat.S_IXOTH:
        return True
    test = ["test", "-x", str(folder)]
    as_user = subprocess.run(
        test, user=user.pw_uid, group=user.pw_gid, extra_groups=[], check=False
    )
    return as_user.returncode == 0


def _allow_entry(user: pwd.struct_passwd, folder: Path) -> None:
    mode = folder.stat().st_mode
    entries = {
        (_OWNER, _NOBODY): mode >> 6 & 7,
        (_GROUP, _NOBODY): mode >> 3 & 7,
        (_OTHER, _NOBODY): mode & 7,
    }
    if _ACL in os.listxattr(folder):
        stored = struct.iter_unpack("<HHI", os.getxattr(folder, _ACL)[4:])
        entries = {(tag, who): permissions for tag, permissions, who in stored}
    entries[_USER, user.pw_uid] = 1
    entries[_MASK, _NOBODY] = mode >> 3 & 7 | 1
    packed = (struct.pack("<HHI", tag, entries[tag, who], who) for tag, who in sorted(entries))
    os.setxattr(folder, _ACL, struct.pack("<I", 2) + b"".join(packed))
