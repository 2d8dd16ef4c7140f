"""Tells a file that holds no readings what it is."""

from colorimetry.errors import BadInput
from colorimetry.i18n import gettext as _

_PICTURES = (b"\xff\xd8\xff", b"\x89PNG", b"GIF87a", b"GIF89a", b"II*\x00", b"MM\x00*")
_ARCHIVES = (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a")


def what_would_work() -> str:
    return _(
        "Export the readings from your colour software as QTX, CxF, CGATS, MIF, XTF, CSV or a "
        "workbook, and send that."
    )


def refuse_other_kinds(data: bytes) -> None:
    if not data.strip(b" \t\r\n\x00\xef\xbb\xbf\xff\xfe"):
        what = _("The file is empty.")
    elif data.startswith(b"%PDF"):
        what = _("This is a PDF. A printed report does not contain the readings.")
    elif data.startswith(_PICTURES) or data[4:8] == b"ftyp" or data[8:12] == b"WEBP":
        what = _("This is a picture, and a colour cannot be measured from a picture.")
    elif data.startswith(_ARCHIVES):
        what = _("This is a compressed archive. Unpack it first.")
    else:
        return
    raise BadInput(f"{what} {what_would_work()}")
