"""Decides whether a file's values are percentages or fractions."""

from collections.abc import Sequence

import numpy as np

from colorimetry.colours import MOST_REFLECTANCE
from colorimetry.errors import BadInput
from colorimetry.formats.contents import Contents, Draft, Interview
from colorimetry.formats.mending import visible, visible_part
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import DAYLIGHT
from colorimetry.spaces import lab_to_xyz
from colorimetry.spectra import Bandpass, resampling, weights

_FULL_SCALES = {"percent": 100, "fraction": 1}
_BRIGHTEST_MEDIAN = 1.25
# In a table, “%” often heads values that run from 0 to 1.
_ALWAYS_IN_PERCENT = {"qtx", "mif", "xtf", "cgats"}


def _choices() -> dict[str, str]:
    return {
        "percent": _("Percent: a white is near 100"),
        "fraction": _("0 to 1: a white is near 1"),
    }


def spectral_scale(drafts: Sequence[Draft], contents: Contents, interview: Interview) -> int | None:
    """What a perfect white reads in these spectra, or None once the question has been asked.

    A maximum above 1 proves nothing: fluorescent ink reaches 1.4 as a fraction, and a black stays
    between 2 and 3 in percent.
    """
    if answer := interview.answered("scale", _choices()):
        return _FULL_SCALES[answer]
    dialects = {draft.full_scale for draft in drafts}
    if dialects == {100} and not all(map(_is_faint, drafts)):
        return 100
    # Outside the visible range an instrument's noise can be of any size.
    spectra = [
        visible(each.wavelengths, each.spectrum) for each in drafts if each.spectrum is not None
    ]
    faint = sum(map(_is_faint, drafts))
    # The median, so that one mistyped value does not decide for the whole file.
    too_high = any(np.median(each) > MOST_REFLECTANCE for each in spectra)
    # A black in percent is not too high to be a fraction, but no real surface is that bright.
    all_glowing = all(np.median(spectrum) > _BRIGHTEST_MEDIAN for spectrum in spectra)
    if dialects == {1} and not too_high and not all_glowing:
        return 1
    if from_lab := _scale_by_stated_lab(drafts):
        return from_lab
    if dialects == {100} and contents.format in _ALWAYS_IN_PERCENT:
        contents.warn(_("Every reflectance is under 1 %. Check that the file is in percent."))
        return 100
    is_any_high = too_high or any((each > MOST_REFLECTANCE).sum() > 2 for each in spectra)
    if faint and not is_any_high and faint >= len(spectra) / 2 and dialects != {100}:
        contents.warn(
            _(
                "The reflectances were read as 0 to 1, because in percent they would all be "
                "under 1 %."
            )
        )
        return 1
    high_peaks = sum(spectrum.max() > MOST_REFLECTANCE for spectrum in spectra)
    if (too_high or high_peaks == len(spectra)) and faint < len(spectra) / 2:
        return 100
    answer = interview.ask(
        "scale", _("Are the reflectances in percent, or from 0 to 1?"), _choices()
    )
    return _FULL_SCALES[answer] if answer else None


def _is_faint(draft: Draft) -> bool:
    if draft.spectrum is None:
        return False
    if 0 < draft.spectrum.max() <= 1:
        return True
    # A black in percent may be bright in the infrared, which shows that it is in percent.
    core = visible_part(draft.wavelengths)
    ends = draft.spectrum[: core.start], draft.spectrum[core.stop :]
    is_low = all(np.median(each) <= MOST_REFLECTANCE for each in ends if each.size)
    return bool(is_low and 0 < visible(draft.wavelengths, draft.spectrum).max() <= 1)


def _scale_by_stated_lab(drafts: Sequence[Draft]) -> int | None:
    """The two scales are a hundredfold apart, so lightness under any light tells them apart."""
    votes = set()
    for draft in drafts[:50]:
        stated = next((each for each in draft.coordinates if each.space in {"lab", "lch"}), None)
        if (
            stated is None
            or draft.spectrum is None
            or len(draft.spectrum) > 5000
            or not 1 < stated.values[0] < 130
        ):
            continue
        try:
            grid, matrix = resampling(draft.wavelengths)
        except BadInput:
            continue
        values = draft.spectrum if matrix is None else matrix @ draft.spectrum
        ours = values @ weights(DAYLIGHT, grid, Bandpass.CORRECTED)[:, 1]
        theirs = lab_to_xyz((stated.values[0], 0, 0), DAYLIGHT.white)[1]
        votes |= {scale for scale in (1, 100) if 1 / 3 < ours / scale / theirs < 3}
    return votes.pop() if len(votes) == 1 else None


def tristimulus_scale(luminances: Sequence[float], interview: Interview) -> int | None:
    """XYZ and filter readings run to 100 by custom, but some programs write them to 1."""
    if max(luminances) > 1.5:
        return 100
    answer = interview.ask("scale", _("Do the values run to 100, or from 0 to 1?"), _choices())
    return _FULL_SCALES[answer] if answer else None
