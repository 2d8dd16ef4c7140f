"""The columns beside a column of wavelengths: which are samples, and which are not."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from colorimetry.arrays import Floats
from colorimetry.formats.contents import Draft, Hint, LeftOut
from colorimetry.formats.mending import visible
from colorimetry.formats.quantities import split_hint, to_fraction
from colorimetry.formats.tables import labels
from colorimetry.readings import Quantity

_PLAIN = {Quantity.REFLECTANCE, Quantity.TRANSMITTANCE}
# No reflectance is this high, even in percent.
_COUNTS = 300
# How many columns away a deviation may stand from its sample.
_NEAR = 50


@dataclass
class Series:
    draft: Draft
    # All that stands above it, such as “Navy” and “Abs”.
    headings: Sequence[str]

    @property
    def values(self) -> Floats:
        assert self.draft.spectrum is not None
        return visible(self.draft.wavelengths, self.draft.spectrum)

    @property
    def text(self) -> str:
        return " ".join(self.headings)

    @property
    def is_result(self) -> bool:
        """Its own heading says that it is a reflectance, or the like."""
        return any((hint := split_hint(each)[0]) and hint.is_certain for each in self.headings)

    @property
    def is_flat_white(self) -> bool:
        least, most = self.values.min(), self.values.max()
        return bool(least > 0.85 * most and (0.85 < most < 1.2 or 85 < most < 120))


def leave_out_what_is_no_sample(every: Sequence[Series]) -> None:
    series = [each for each in every if each.draft.spectrum is not None]
    words = [frozenset(labels.words_in(each.text)) for each in series]
    for at, each in enumerate(series):
        near = [*words[max(0, at - _NEAR) : at], *words[at + 1 : at + _NEAR]]
        kinds = (labels.kind_of_column(heading, near) for heading in each.headings)
        each.draft.left_out = next(filter(None, kinds), None)
        if labels.summary_word(each.draft.name) in labels.DOUBTFUL:
            each.draft.left_out = None
    for step in (_leave_out_signals, _leave_out_small_ones, _leave_out_means, _leave_out_repeats):
        step([each for each in series if not each.draft.left_out])
    if len(series) == 1 and np.median(series[0].values) <= _COUNTS:
        _keep_the_only_one(series[0])


def _leave_out_signals(series: Sequence[Series]) -> None:
    has_shades = any(re.search(r"(?i)\b(light|medium|pale|mid)\b", each.text) for each in series)
    results = [each for each in series if each.is_result]
    others = [each for each in series if not each.is_result]
    dark = [each for each in others if labels.is_dark(each.text) and not has_shades]
    raw = [
        each for each in others if labels.is_raw(each.text) or abs(np.median(each.values)) > _COUNTS
    ]
    # In a file of reflectances alone, “Reference” is the standard.
    references = [
        each
        for each in series
        if any(map(labels.is_reference, each.headings))
        and (each.is_flat_white or (not each.is_result and (dark or raw or results)))
    ]
    references += [each for each in results if labels.words_in(each.text)[:1] == ["baseline"]]
    signals = [*dark, *raw, *references]
    if any(not each.is_result and not each.is_flat_white for each in references) and (
        dark or results
    ):
        is_sample = re.compile(r"(?i)(sample|target|probe|measure\w*|spectrum)\W*")
        signals += [each for each in others if is_sample.fullmatch(each.text)]
    for each in signals:
        each.draft.left_out = LeftOut.RAW


def _leave_out_small_ones(series: Sequence[Series]) -> None:
    """A deviation under a heading that is not known, or under none, shows by its size."""
    plain = [each for each in series if not each.draft.hint or each.draft.hint.quantity in _PLAIN]
    white = 100 if any(each.values.max() > 3 for each in plain) else 1
    before = None
    for each in plain:
        share, words = np.abs(each.values).max() / white, labels.words_in(each.text)
        is_smaller = before is not None and each.values.mean() < 0.15 * before.values.mean()
        is_marked = bool(words) and (words[-1] in {"std", "s", *labels.SPREADS})
        if is_smaller and share < (0.1 if is_marked else 0.002 if each.draft.name else 0.01):
            each.draft.left_out = LeftOut.SPREAD
        else:
            before = each


def _leave_out_means(series: Sequence[Series]) -> None:
    means = [each for each in series if labels.summary_word(each.draft.name) in labels.MEANS]
    for each in means if len(means) < len(series) else ():
        each.draft.left_out = LeftOut.SUMMARY


def _leave_out_repeats(series: Sequence[Series]) -> None:
    """Absorbance beside the transmittance that it came from is no second sample."""
    for at, each in enumerate(series):
        if not (hint := each.draft.hint) or hint.quantity in _PLAIN:
            continue
        with np.errstate(all="ignore"):
            converted = to_fraction(each.values, hint.quantity)
        for other in (*series[max(0, at - 2) : at], *series[at + 1 : at + 3]):
            is_plain = not other.draft.hint or other.draft.hint.quantity in _PLAIN
            if (
                is_plain
                and other.values.shape == converted.shape
                and any(
                    np.allclose(other.values / white, converted, atol=0.005) for white in (1, 100)
                )
            ):
                each.draft.left_out = LeftOut.REPEATED


def _keep_the_only_one(only: Series) -> None:
    """With nothing beside it, its heading may be just a name. A signal's cannot be trusted."""
    draft = only.draft
    if labels.is_raw(only.text) or labels.words_in(only.text) == ["a"]:
        quantity = Quantity.REFLECTANCE if labels.is_raw(only.text) else Quantity.ABSORBANCE
        draft.hint = draft.hint or Hint(quantity, is_certain=False)
    if draft.left_out is not LeftOut.SPREAD:
        draft.left_out = None
