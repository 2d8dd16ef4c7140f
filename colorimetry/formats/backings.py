"""Readings over black, white or a pile, as files label them."""

import re

from colorimetry.errors import BadInput
from colorimetry.formats.numbers import number
from colorimetry.i18n import gettext as _
from colorimetry.readings import Backing

# DIN 53146's and 53147's symbols, as headings of luminous reflectances.
SYMBOLS = {"R0": Backing.BLACK, "Rw": Backing.WHITE, "Rinf": Backing.PILE, "Rb": Backing.ALONE}
_WORDS = {
    Backing.ALONE: r"alone|only|^backing$|^rb$",
    Backing.PILE: r"pile|pad|stack|self|opaque|^rinf$",
    Backing.BLACK: r"black|dark|schwarz|^r0$",
    Backing.WHITE: r"white|light|wei(ss|ß)|^rw$",
}


def stated_backing(text: str) -> Backing | None:
    bare = text.strip().lower()
    return (
        next((each for each, words in _WORDS.items() if re.search(words, bare)), None)
        if bare
        else None
    )


def luminous_reflectance(text: str, symbol: str) -> float:
    value = number(text, symbol)
    if not 0 <= value <= 200:
        raise BadInput(_("%s must be a reflectance in percent. Check the value.") % symbol)
    return value
