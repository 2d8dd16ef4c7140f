"""What one file may hold. Past these it is refused before it fills memory."""

from colorimetry.errors import BadInput
from colorimetry.i18n import gettext as _

MOST_BYTES = 100 * 2**20
MOST_READINGS = 200_000
MOST_UNPACKED_BYTES = 300 * 2**20


def too_large() -> BadInput:
    return BadInput(
        _("The file is larger than %d MB. Split it into several files.") % (MOST_BYTES // 2**20)
    )


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise too_large()


def check_count(count: int) -> None:
    if count > MOST_READINGS:
        raise BadInput(
            _("The file has more than %s readings. Split it into several files.")
            % f"{MOST_READINGS:,}"
        )
