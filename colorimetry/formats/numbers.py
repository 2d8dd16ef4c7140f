"""Numbers and settings as instruments and people write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from colorimetry.arrays import Floats
from colorimetry.errors import BadInput
from colorimetry.formats.mending import Spectrum, around_visible
from colorimetry.i18n import gettext as _
from colorimetry.readings import StatedDifference
from colorimetry.spectra import Bandpass

_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_ACCOUNTANTS_NEGATIVE = re.compile(r"\((\d{1,3}\.\d+)\)|(\d{1,3}\.\d+)-", re.ASCII)
_BLANKS = frozenset({"=", "undefined", "n/a", "#n/a", "na", "null", "none", "(none)"})


def is_blank(cell: str) -> bool:
    bare = cell.strip()
    return not bare.strip("-–—") or bare.lower() in _BLANKS


def try_number(text: str) -> float | None:
    """A comma is a decimal comma: no colour value runs into thousands."""
    if _NUMBER.fullmatch(text):
        return value if math.isfinite(value := float(text)) else None
    plain = unicodedata.normalize("NFKC", text).strip().removeprefix("'").removesuffix("%").strip()
    plain = plain.replace(",", ".").replace("−", "-").replace("–", "-")
    if not _NUMBER.fullmatch(plain):
        negative = _ACCOUNTANTS_NEGATIVE.fullmatch(plain)
        return -float(negative[1] or negative[2]) if negative else None
    value = float(plain)
    return value if math.isfinite(value) else None


def number(text: str, what: str) -> float:
    value = try_number(text)
    if value is not None:
        return value
    if is_blank(text):
        raise BadInput(_("%s has no value. Fill it in, or export the reading again.") % what)
    raise BadInput(
        _("%(what)s is “%(text)s”, which is not a number. Correct it, or measure again.")
        % {"what": what, "text": text.strip()[:40]}
    )


def spectrum_values(cells: Sequence[str], wavelengths: Sequence[float] | None) -> Floats:
    # `float` is far quicker, but also takes “nan”, “inf” and “1_0”.
    try:
        values = list(map(float, cells))
        if math.isfinite(sum(values)) and "_" not in "".join(cells):
            return np.array(values)
    except ValueError:
        pass
    if wavelengths is None:
        return np.array([number(cell, _("A reflectance")) for cell in cells])
    return np.array(
        [
            number(cell, _("The reflectance at %g nm") % nm)
            for cell, nm in zip(cells, wavelengths, strict=True)
        ]
    )


def visible_values(cells: Sequence[str], wavelengths: tuple[float, ...]) -> Spectrum:
    """Outside the visible range, a cell that is no number only ends the spectrum."""
    try:
        return wavelengths, spectrum_values(cells, wavelengths)
    except BadInput:
        is_bad = np.array([try_number(cell) is None for cell in cells])
        kept = around_visible(wavelengths, is_bad)
        return wavelengths[kept], spectrum_values(cells[kept], wavelengths[kept])


def stated_difference(formula: str, text: str) -> StatedDifference | None:
    value = try_number(text) if text else None
    return StatedDifference(formula, value) if value is not None and 0 <= value < 1000 else None


@lru_cache(maxsize=16)
def stated_bandpass(text: str) -> Bandpass | None:
    if text.strip().lower() in {"corrected", "true", "1", "yes"}:
        return Bandpass.CORRECTED
    is_raw = text.strip().lower() in {"uncorrected", "false", "0", "no"}
    return Bandpass.UNCORRECTED if is_raw else None
