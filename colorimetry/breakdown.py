"""A check's result taken apart, as pages, reports and the command line show it."""

from dataclasses import dataclass, replace

from colorimetry.colours import labs
from colorimetry.differences import cielab, lch_differences
from colorimetry.i18n import gettext as _
from colorimetry.readings import Reading
from colorimetry.spaces import lab_to_lch
from colorimetry.terms import DifferenceCheck
from colorimetry.verdicts import Result, Triple
from colorimetry.words import component_words, describe, is_near_neutral


@dataclass(frozen=True, slots=True)
class Component:
    name: str
    value: float
    words: str


@dataclass(frozen=True)
class Breakdown:
    check: DifferenceCheck
    result: Result

    @property
    def _pair(self) -> tuple[Triple, Triple] | None:
        standard, sample = self.result.standard_lab, self.result.sample_lab
        return (standard, sample) if standard and sample else None

    @property
    def de(self) -> str:
        return "" if self.result.value is None else self.check.show(self.result.value)

    @property
    def share(self) -> float | None:
        """Of the tolerance, in percent. It comes from the dE as shown, so the two agree."""
        return 100 * float(self.de) / self.check.limit if self.de else None

    @property
    def share_shown(self) -> int | None:
        """Never 100 unless it is exactly that, so that it cannot contradict the verdict."""
        if self.share is None:
            return None
        share = round(self.share, 9)
        return round(share) + ((share > 100) - (share < 100)) * (round(share) == 100)

    @property
    def near_neutral(self) -> bool:
        return self.result.standard_lab is not None and is_near_neutral(self.result.standard_lab)

    @property
    def components(self) -> list[Component]:
        """Only lightness for a near-neutral standard."""
        if not (self.result.components and self._pair):
            return []
        names = (_("Lightness"), _("Chroma"), _("Hue"))
        parts = map(Component, names, self.result.components, component_words(*self._pair))
        return list(parts)[: 1 if self.near_neutral else 3]

    @property
    def words(self) -> str:
        return describe(*self._pair) if self._pair and self.result.value is not None else ""

    @property
    def standard(self) -> list[float]:
        return lab_and_lch(self.result.standard_lab)

    @property
    def sample(self) -> list[float]:
        return lab_and_lch(self.result.sample_lab)

    @property
    def plain_differences(self) -> list[float]:
        """Unweighted dL*, da*, db*, dC*, dH*."""
        if self._pair is None:
            return []
        lab, lch = cielab(*self._pair).components.tolist(), lch_differences(*self._pair).tolist()
        return [*lab, *lch[1:]]

    @property
    def plain_de(self) -> float | None:
        return float(cielab(*self._pair).de) if self._pair else None


def lab_and_lch(lab: Triple | None) -> list[float]:
    """L*, a*, b*, C*, h."""
    return [*lab, *lab_to_lch(lab)[1:].tolist()] if lab else []


@dataclass(frozen=True, slots=True)
class Repeat:
    lab: list[float]
    from_mean: float


def repeats(check: DifferenceCheck, reading: Reading) -> list[Repeat]:
    """Each repeat, with its dE from their mean. The greatest of those is the spread."""
    mean = replace(reading.colour, others=())
    if not reading.repeats or not mean.under(check.viewing):
        return []
    each = labs([replace(mean, values=values) for values in reading.repeats], check.viewing)
    distances = check.formula.difference(labs([mean], check.viewing), each).de
    return list(map(Repeat, each.tolist(), distances.tolist()))
