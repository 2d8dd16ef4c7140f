"""A difference in BS 6923's words."""

from numpy.typing import ArrayLike

from colorimetry.differences import lch_differences
from colorimetry.i18n import gettext as _
from colorimetry.spaces import lab_to_lch

NEAR_NEUTRAL_CHROMA = 4.0
# BS 6923 has no dead band. This one only drops what would print as 0.00.
_UNSEEN = 0.005


def is_near_neutral(standard: ArrayLike) -> bool:
    """BS 6923 reports no chroma or hue part here: near grey they match nothing the eye sees."""
    return round(float(lab_to_lch(standard)[1]), 9) <= NEAR_NEUTRAL_CHROMA


def component_words(standard: ArrayLike, sample: ArrayLike) -> tuple[str, str, str]:
    """Words for lightness, chroma and hue; empty where there is nothing to say."""
    dl, dc, dh = (d if abs(d) >= _UNSEEN else 0 for d in lch_differences(standard, sample).tolist())
    lightness = _("lighter") if dl > 0 else _("darker") if dl < 0 else ""
    if is_near_neutral(standard):
        return lightness, "", ""
    chroma = _("more chroma") if dc > 0 else _("less chroma") if dc < 0 else ""
    hue = _hue_words(float(lab_to_lch(standard)[2]), anticlockwise=dh > 0) if dh else ""
    return lightness, chroma, hue


def describe(standard: ArrayLike, sample: ArrayLike) -> str:
    if words := ", ".join(filter(None, component_words(standard, sample))):
        return words
    return _("equal in lightness") if is_near_neutral(standard) else _("equal")


def _hue_words(hue: float, *, anticlockwise: bool) -> str:
    """The first two axes met on turning from the standard's hue, skipping one that it is on."""
    axes = (_("redder"), _("yellower"), _("greener"), _("bluer"))
    quadrant, beyond_axis = divmod(round(hue, 9), 90)
    if anticlockwise:
        first, turn = int(quadrant) + 1, 1
    else:
        first, turn = int(quadrant) - (beyond_axis == 0), -1
    return f"{axes[first % 4]} ({axes[(first + turn) % 4]})"
