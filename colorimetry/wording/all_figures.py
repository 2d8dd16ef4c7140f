"""Every formula and index for one pair, side by side, for the calculator and `--all`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from colorimetry.formulas import usual_formulas
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import DAYLIGHT, Viewing
from colorimetry.indices import INDICES, grey_scales
from colorimetry.judging.checks import Check, DifferenceCheck, IndexCheck, MetamerismCheck
from colorimetry.judging.checks.results import Pairs, Result
from colorimetry.judging.rule import Bounds
from colorimetry.readings import Reading
from colorimetry.wording.breakdown import Breakdown
from colorimetry.wording.directions import Vocabulary

_TEST_LIGHTS = ("D65", "A", "F2", "F11")
# Wide enough for cream, raw cotton and yellowed resin.
_PALE_LIGHTNESS, _PALE_CHROMA = 70, 30


class Figure(NamedTuple):
    key: str
    label: str
    value: float | None
    components: tuple[float, ...] = ()
    # The standard's own, for an index of one colour.
    standard: float | None = None
    note: str = ""

    @property
    def difference(self) -> float | None:
        return None if self.value is None or self.standard is None else self.value - self.standard


@dataclass(frozen=True)
class Survey:
    standard: Reading
    sample: Reading
    viewing: Viewing

    def _result(self, check: Check, sample: Reading | None = None) -> Result:
        return check.make(Pairs([self.standard], [sample or self.sample]))[0]

    def _figure(self, key: str, label: str, check: Check) -> Figure:
        result = self._result(check)
        caveat = result.caveat.message if result.caveat else ""
        note = check.why_not(result.obstacle) if result.obstacle else caveat
        return Figure(
            key, label, result.value, result.components or (), note=note.removeprefix(f"{label}: ")
        )

    @property
    def main(self) -> Breakdown:
        check = DifferenceCheck(viewing=self.viewing)
        return Breakdown(check, self._result(check), readings=(self.standard, self.sample))

    def differences(self) -> Iterator[Figure]:
        for formula in usual_formulas():
            check = DifferenceCheck(formula=formula, viewing=self.viewing)
            yield self._figure(formula.spelling, str(formula), check)

    def indices(self) -> Iterator[Figure]:
        for key, index in INDICES.items():
            check = IndexCheck(index=key, viewing=self.viewing, bounds=Bounds(low=0))
            own = self._result(check, self.standard).value
            figure = self._figure(key, index.label, check)._replace(standard=own)
            if key in {"cie_whiteness", "tint"} and self.viewing.illuminant != "D65":
                meant = _("This index is meant for D65.")
                figure = figure._replace(note=f"{meant} {figure.note}".strip())
            yield figure

    @property
    def is_near_white(self) -> bool:
        """Whether either colour is one that whiteness and yellowness are used on."""
        both = (self.main.standard, self.main.sample)
        return any(each[0] >= _PALE_LIGHTNESS and each[3] <= _PALE_CHROMA for each in both if each)

    def indices_that_apply(self) -> list[Figure]:
        skips_whiteness = not self.is_near_white
        return [
            each for each in self.indices() if not (skips_whiteness and INDICES[each.key].on_xyz)
        ]

    def metamerism(self) -> Iterator[Figure]:
        for name in _TEST_LIGHTS:
            if (test := Viewing(name, self.viewing.observer)) != self.viewing:
                for correction in ("additive", "multiplicative"):
                    check = MetamerismCheck(viewing=self.viewing, test=test, correction=correction)
                    yield self._figure(f"metamerism:{name}:{correction}", check.method, check)

    def grey_scales(self) -> Iterator[Figure]:
        labels = (_("Change of colour, ISO 105-A05"), _("Staining, ISO 105-A04"))
        untreated, treated = self.standard.colour.lab(DAYLIGHT), self.sample.colour.lab(DAYLIGHT)
        if untreated is None or treated is None:
            why = _("The grey scales need values under %s.") % DAYLIGHT
            yield Figure("change", labels[0], None, note=why)
            yield Figure("staining", labels[1], None, note=why)
            return
        de, change = map(float, grey_scales.change_of_colour(untreated, treated))
        rating = float(grey_scales.staining(untreated, treated)[1])
        grades = (grey_scales.change_grade(de), grey_scales.staining_grade(rating))
        for key, label, value, grade in zip(
            ("change", "staining"), labels, (change, rating), grades, strict=True
        ):
            yield Figure(key, label, value, note=_("Grade %s") % grey_scales.grade_label(grade))

    def words(self) -> dict[Vocabulary, str]:
        main = self.main
        return {each: replace(main, vocabulary=each).words for each in Vocabulary}

    def of_the_pair(self) -> list[Figure]:
        return [*self.metamerism(), *self.grey_scales()]

    def figures(self) -> list[Figure]:
        return [*self.differences(), *self.indices(), *self.of_the_pair()]
