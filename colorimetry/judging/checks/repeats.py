from dataclasses import dataclass, field, replace
from math import isnan
from typing import Any

from colorimetry.arrays import Floats, floats
from colorimetry.colours import labs
from colorimetry.errors import BadInput
from colorimetry.formulas import Formula
from colorimetry.i18n import gettext as _
from colorimetry.illuminants import Viewing
from colorimetry.judging.checks.base import Check
from colorimetry.judging.checks.results import Obstacle, Pairs, Result, blocked
from colorimetry.judging.rule import Bounds, Outcome
from colorimetry.readings import Reading


def repeat_labs(reading: Reading, viewing: Viewing) -> Floats:
    """NaN where they are under another light."""
    mean = replace(reading.colour, others=())
    return labs([replace(mean, values=values) for values in reading.repeats], viewing)


def from_mean(reading: Reading, formula: Formula, viewing: Viewing) -> Floats:
    """Each repeat's dE from their mean. The greatest of these is the spread."""
    mean = labs([reading.colour], viewing)
    return floats(formula.difference(mean, repeat_labs(reading, viewing), viewing).de)


@dataclass(frozen=True, kw_only=True)
class RepeatsCheck(Check):
    """Too few repeats fail, or sending one reading would hide an uneven lot."""

    kind = "repeats"

    least: int = 2
    spread: float | None = None
    formula: Formula = field(default_factory=Formula)

    def __post_init__(self) -> None:
        if not 1 <= self.least <= 100:
            raise BadInput(_("The minimum number of repeats must be between 1 and 100."))
        if self.spread is not None:
            self._require_limit(self.spread)

    @property
    def method(self) -> str:
        if self.spread is None:
            return _("Repeats")
        return _("Repeats, and their spread in %s") % f"{self.formula} {self.viewing}"

    @property
    def limits(self) -> str:
        least = _("at least %d") % self.least
        return least if self.spread is None else f"{least}; {Bounds(high=self.spread)}"

    def make(self, pairs: Pairs) -> list[Result]:
        return list(map(self._judge, pairs.samples))

    def _judge(self, reading: Reading) -> Result:
        count = (float(len(reading.repeats) or 1),)
        if count[0] < self.least:
            return Result(Outcome.FAIL, components=count)
        if self.spread is None or not reading.repeats:
            return Result(Outcome.PASS, components=count)
        spread = float(from_mean(reading, self.formula, self.viewing).max())
        if isnan(spread):
            has_light = reading.colour.viewing in {None, self.viewing}
            return blocked(Obstacle.UNDEFINED if has_light else Obstacle.SAMPLE_VIEWING)
        return Result(self.rule.decide(spread, self.spread)[0], spread, count)

    def shown(self, result: Result) -> str:
        count = f"{(result.components or (1,))[0]:.0f}"
        if result.value is None:
            return count
        return f"{count}; {self.rule.show(result.value, Bounds(high=self.spread))}"

    def _own_json(self) -> dict[str, Any]:
        return {"least": self.least, "spread": self.spread, "formula": self.formula.to_json()}

    @classmethod
    def _own_fields(cls, data: dict[str, Any]) -> dict[str, Any]:
        return {
            "least": data["least"],
            "spread": data["spread"],
            "formula": Formula.from_json(data["formula"]),
        }
