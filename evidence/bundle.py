"""The evidence ZIP and its signed manifest, which docs/evidence.md describes."""

import io
import json
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from colorimetry.errors import BadInput
from colorimetry.i18n import gettext as _
from evidence.canonical import canonical, digest
from evidence.checkpoints import is_signature

FORMAT = "shadebook-evidence/2"
READABLE_FORMATS = ("shadebook-evidence/1", FORMAT)
MANIFEST, SEAL, KEY, CHECKPOINT = "manifest.json", "manifest.sig", "key.pub", "checkpoint.json"
HEADERS, BODIES = "ledger/headers.jsonl", "ledger/bodies.txt"
REPORT_PDF, REPORT_DATA = "report.pdf", "report.json"
ENDORSEMENTS = "keys/endorsements.json"
_MOST_BYTES = 4 * 2**30


class Tampered(Exception):
    """The evidence does not hold together. The message names the cause."""


def results_name(entry_number: int, standard: str) -> str:
    return f"results/{entry_number}-{standard}.csv"


def pack(
    members: Mapping[str, bytes], about: dict[str, Any], sign: Callable[[bytes], bytes]
) -> bytes:
    hashes = {name: digest(content) for name, content in members.items()}
    manifest = canonical(about | {"format": FORMAT, "members": hashes})
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in {
            MANIFEST: manifest,
            SEAL: sign(manifest).hex().encode(),
            **members,
        }.items():
            archive.writestr(name, content)
    return file.getvalue()


@dataclass(frozen=True)
class Bundle:
    members: dict[str, bytes]

    def __getitem__(self, name: str) -> bytes:
        if name not in self.members:
            raise Tampered(_("The file %s is missing.") % name)
        return self.members[name]

    @property
    def public_key(self) -> bytes:
        try:
            return bytes.fromhex(self[KEY].decode())
        except ValueError:
            raise Tampered(_("The file %s was changed.") % KEY) from None

    def manifest(self) -> dict[str, Any]:
        """Once it is known to be signed, and to list exactly these members."""
        if not is_signature(self[SEAL].decode(errors="replace"), self[MANIFEST], self.public_key):
            raise Tampered(
                _("The manifest's signature is not valid: %s was changed.")
                % f"{MANIFEST}, {SEAL} or {KEY}"
            )
        manifest: dict[str, Any] = json.loads(self[MANIFEST])
        if manifest["format"] not in READABLE_FORMATS:
            raise BadInput(_("This evidence comes from a newer Shadebook. Upgrade to verify it."))
        for name, expected in manifest["members"].items():
            if digest(self[name]) != expected:
                raise Tampered(_("The file %s was changed.") % name)
        if added := self.members.keys() - manifest["members"].keys() - {MANIFEST, SEAL}:
            raise Tampered(_("The file %s was added.") % min(added))
        return manifest


def unpack(data: bytes) -> Bundle:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise BadInput(
            _("This ZIP file is incomplete or damaged. Download the evidence again.")
        ) from None
    files = [each for each in archive.infolist() if not each.is_dir()]
    if (
        not {MANIFEST, HEADERS} & set(archive.namelist())
        or sum(each.file_size for each in files) > _MOST_BYTES
    ):
        raise BadInput(_("This ZIP file is not Shadebook's evidence."))
    members: dict[str, bytes] = {}
    for each in files:
        if each.filename in members:
            raise Tampered(_("The file %s is there twice.") % each.filename)
        try:
            members[each.filename] = archive.read(each)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
            raise Tampered(_("The file %s is damaged.") % each.filename) from None
    return Bundle(members)
