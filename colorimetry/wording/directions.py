"""A difference in words."""

import math
from collections.abc import Sequence
from enum import StrEnum

from numpy.typing import ArrayLike

from colorimetry.arrays import floats
from colorimetry.differences import cielab, lch_differences
from colorimetry.i18n import gettext as _
from colorimetry.i18n import mark
from colorimetry.spaces import lab_to_lch

NEAR_NEUTRAL_CHROMA = 4.0
# BS 6923 has no dead band. This one only drops what would print as 0.00.
_UNSEEN = 0.005
_NOBBS_SAME = 0.5
# The trades set none. These are about what a good instrument repeats to.
_TRADE_SAME, SAME_STRENGTH = 0.1, 2.0
# A part this much smaller than the whole adds 3 % to it, and is not worth correcting for.
MINOR = 0.25
# People call a grey or a white yellower or bluer, and never speak of its chroma.
_GREY_CHROMA, _WHITE_LIGHTNESS, _WHITE_CHROMA = 8.0, 88.0, 15.0
_AXES = (mark("redder"), mark("yellower"), mark("greener"), mark("bluer"))


class Vocabulary(StrEnum):
    BS_6923 = "bs6923"
    NOBBS = "nobbs"
    PAINT = "paint"
    TEXTILE = "textile"


def is_near_neutral(standard: ArrayLike) -> bool:
    """BS 6923 reports no chroma or hue part here: near grey they match nothing the eye sees."""
    return _chroma_and_hue(standard)[0] <= NEAR_NEUTRAL_CHROMA


def _chroma_and_hue(lab: ArrayLike) -> tuple[float, float]:
    """Of one colour. numpy would take ten times as long, for each row of a list."""
    _lightness, a, b = floats(lab).tolist()
    return round(math.hypot(a, b), 9), round(math.degrees(math.atan2(b, a)) % 360, 9)


def component_words(
    standard: ArrayLike, sample: ArrayLike, *, names_two_hues: bool = True
) -> tuple[str, str, str]:
    """BS 6923's words for lightness, chroma and hue; empty where there is nothing to say."""
    dl, dc, dh = (d if abs(d) >= _UNSEEN else 0 for d in lch_differences(standard, sample).tolist())
    lightness = _("lighter") if dl > 0 else _("darker") if dl < 0 else ""
    if is_near_neutral(standard):
        return lightness, "", ""
    chroma = _("more chroma") if dc > 0 else _("less chroma") if dc < 0 else ""
    if not names_two_hues:
        return lightness, chroma, _either(dh, _UNSEEN, *one_word_hues(standard))
    hue = _hue_words(float(lab_to_lch(standard)[2]), anticlockwise=dh > 0) if dh else ""
    return lightness, chroma, hue


def opponent_words(parts: Sequence[float], dead_band: float = _UNSEEN) -> tuple[str, str, str]:
    """For lightness, red-green and yellow-blue."""
    return (
        _either(parts[0], dead_band, _("lighter"), _("darker")),
        _either(parts[1], dead_band, _("redder"), _("greener")),
        _either(parts[2], dead_band, _("yellower"), _("bluer")),
    )


def direction(
    standard: Sequence[float], sample: Sequence[float], parts: Sequence[float], *, is_polar: bool
) -> str:
    return ", ".join(map(_, main_errors(standard, sample, parts, is_polar=is_polar))) or _("equal")


def main_errors(
    standard: Sequence[float],
    sample: Sequence[float],
    parts: Sequence[float],
    *,
    is_polar: bool,
    whole: float = 0,
) -> list[str]:
    """The parts of a formula's dE that matter, the largest first, in words not yet translated.

    `whole` is a larger dE, of which these parts are what is left.
    """
    least, sizes = max(MINOR * (whole or math.hypot(*parts)), _UNSEEN), list(map(abs, parts))
    dl, da, db = (new - old for old, new in zip(standard, sample, strict=True))
    lightness = (dl, mark("lighter"), mark("darker"))
    if is_polar and _has_a_hue_to_follow(standard, sample):
        more_chroma = math.hypot(*sample[1:]) - math.hypot(*standard[1:])
        anticlockwise = standard[1] * sample[2] - standard[2] * sample[1]
        axes = [
            lightness,
            (more_chroma, mark("more chroma"), mark("less chroma")),
            (anticlockwise, *_neighbours(standard)),
        ]
    else:
        if is_polar:
            # The share of chroma and hue goes to the two opponent axes.
            scale = math.hypot(*parts[1:]) / (math.hypot(da, db) or 1)
            sizes[1:] = abs(da) * scale, abs(db) * scale
        else:
            da, db = parts[1:]
        axes = [lightness, (da, _AXES[0], _AXES[2]), (db, _AXES[1], _AXES[3])]
    ranked = sorted(zip(sizes, axes, strict=True), key=lambda each: -each[0])
    return [more if by > 0 else less for size, (by, more, less) in ranked if size >= least]


def _has_a_hue_to_follow(standard: Sequence[float], sample: Sequence[float]) -> bool:
    """Not a grey, a white, or a colour that the sample has left far behind or crossed grey from."""
    chroma = _chroma_and_hue(standard)[0]
    is_white = standard[0] >= _WHITE_LIGHTNESS and chroma <= _WHITE_CHROMA
    is_far = math.dist(standard[1:], sample[1:]) > chroma / 2
    return not (chroma <= _GREY_CHROMA or is_white or is_far)


def describe(
    standard: ArrayLike,
    sample: ArrayLike,
    vocabulary: Vocabulary = Vocabulary.BS_6923,
    strength: float | None = None,
) -> str:
    """`strength` is from K/S, in percent, where there are spectra."""
    if vocabulary is Vocabulary.BS_6923:
        said: Sequence[str] = component_words(standard, sample)
        if is_near_neutral(standard):
            # BS 6923 stops at lightness here, which would leave a failing grey with no direction.
            _lightness, *cast = opponent_words(cielab(standard, sample).components.tolist())
            said = (said[0] or _("equal in lightness"), *cast)
        return ", ".join(filter(None, said)) or _("equal")
    if vocabulary is Vocabulary.NOBBS:
        words = ", ".join(filter(None, _nobbs(standard, sample, strength))) or _("the same")
        return f"{match_band(float(cielab(standard, sample).de))}: {words}"
    return ", ".join(filter(None, _trade(standard, sample, vocabulary, strength))) or _("equal")


def match_band(de: float) -> str:
    """Nobbs's, on dE*ab. It is no verdict."""
    exact = round(de, 9)
    return (
        _("acceptable match")
        if exact < 0.8
        else _("possible match")
        if exact <= 1.2
        else _("no match")
    )


def quadrant_words(vocabulary: Vocabulary) -> tuple[str, str, str, str]:
    """In the dC, dL plane, anticlockwise from lighter with more chroma."""
    if vocabulary is Vocabulary.PAINT:
        return _("cleaner"), _("weaker"), _("dirtier"), _("stronger")
    return _("brighter"), _("thinner"), _("duller"), _("fuller")


def _either(value: float, dead_band: float, more: str, less: str) -> str:
    return "" if abs(round(value, 9)) < dead_band else more if value > 0 else less


def _nobbs(standard: ArrayLike, sample: ArrayLike, strength: float | None) -> list[str]:
    dl, dc, dh = lch_differences(standard, sample).tolist()
    # Past a colorant's peak of chroma, more of it is less intense. So K/S has the last word.
    more, less = (
        (_("more intense (stronger)"), _("less intense (weaker)"))
        if strength is None
        else (_("more intense"), _("less intense"))
    )
    depth = (
        ""
        if strength is None
        else _either(strength - 100, SAME_STRENGTH, _("stronger"), _("weaker"))
    )
    if is_near_neutral(standard):
        parts = cielab(standard, sample).components.tolist()
        # Each of two parts can be unseen while their sum is not.
        is_seen = math.hypot(*parts[1:]) >= _NOBBS_SAME > max(map(abs, parts[1:]))
        return [*opponent_words(parts, _NOBBS_SAME / (2 if is_seen else 1)), depth]
    hue = float(lab_to_lch(standard)[2])
    turned = _either(
        dh, _NOBBS_SAME, *(_hue_words(hue, anticlockwise=each) for each in (True, False))
    )
    return [
        _either(dl, _NOBBS_SAME, _("lighter"), _("darker")),
        _either(dc, _NOBBS_SAME, more, less),
        turned,
        depth,
    ]


def _trade(
    standard: ArrayLike, sample: ArrayLike, vocabulary: Vocabulary, strength: float | None
) -> list[str]:
    dl, dc, dh = lch_differences(standard, sample).tolist()
    cleaner, weaker, dirtier, stronger = quadrant_words(vocabulary)
    depth = "" if strength is None else _either(strength - 100, SAME_STRENGTH, stronger, weaker)
    if is_near_neutral(standard):
        return [*opponent_words(cielab(standard, sample).components.tolist(), _TRADE_SAME), depth]
    quality = ""
    if dl * dc >= 0:
        quality = _either(dc, _TRADE_SAME, cleaner, dirtier)
    elif strength is None:
        quality = _either(dc, _TRADE_SAME, stronger, weaker)
    lightness = _either(dl, _TRADE_SAME, _("lighter"), _("darker"))
    return [lightness, depth, quality, _either(dh, _TRADE_SAME, *one_word_hues(standard))]


def one_word_hues(standard: ArrayLike) -> tuple[str, str]:
    """Anticlockwise and clockwise, from Nobbs's eight hues as sectors of 45 degrees."""
    one, other = _neighbours(standard)
    return _(one), _(other)


def _neighbours(standard: ArrayLike) -> tuple[str, str]:
    sector = int((_chroma_and_hue(standard)[1] + 22.5) // 45) % 8
    return _AXES[(sector // 2 + 1) % 4], _AXES[(sector - 1) // 2 % 4]


def _hue_words(hue: float, *, anticlockwise: bool) -> str:
    """The first two axes met on turning from the standard's hue, skipping one that it is on."""
    quadrant, beyond_axis = divmod(round(hue, 9), 90)
    if anticlockwise:
        first, turn = int(quadrant) + 1, 1
    else:
        first, turn = int(quadrant) - (beyond_axis == 0), -1
    return f"{_(_AXES[first % 4])} ({_(_AXES[(first + turn) % 4])})"
